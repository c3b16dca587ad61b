#pragma once

#include "Prepare/MeshPart.h"

#include <optional>
#include <vector>

namespace ridgelcs
{

inline bool isMissing(const Value& value)
{
  return std::isnan(value.x());
}

/// Makes missing what is not finite, is past 1e30, or is faster than `maximumSpeed` if that is set.
void markMissing(std::vector<Value>& values, double maximumSpeed);

/// The least box that holds zero and all values that are not missing.
Eigen::AlignedBox3f rangeOf(const std::vector<Value>& values);

struct SuspectedFill
{
  float value;
  float largestOther; ///< Of the components of all other nodes.
};

/// A repeated value that stands far clear of all the others, on all ranks.
std::optional<SuspectedFill> findSuspectedFill(
  const std::vector<Block>& blocks, Communicator& communicator);

/// Makes blanked cells solid, unless a missing corner already does. Values must be on points.
void solidifyBlankedCells(MeshPart& part);

} // namespace ridgelcs
