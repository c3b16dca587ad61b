#pragma once

#include "Base/Options.h"
#include "Base/SamplingGrid.h"
#include "Parallel/Communicator.h"

#include <cstdint>
#include <vector>

namespace ridgelcs
{

class FlowMap;
class Monitor;

constexpr std::int64_t mostDenseNodes = 2000000000;

/// A measure at every node of a part of a grid, with x running fastest.
struct DenseField
{
  SamplingGrid grid;
  Extent extent;
  std::vector<float> values; ///< 0 where not valid.
  std::vector<std::uint8_t> valid;
  std::vector<std::uint8_t> leftDomain;
  std::int64_t particlesAdvected = 0; ///< For this rank.
};

/// Each rank names its own extent. If all name the same, they share the work, and all get all of
/// it.
DenseField sampleDensely(const FlowMap& flowMap, const SamplingGrid& grid, const Extent& extent,
  const MeasureOptions& options, Monitor& monitor,
  Communicator& communicator = Communicator::alone());

/// Turns a whole field in (axial, radius, 0) about a coordinate axis, and samples it on the grid.
DenseField revolve(const DenseField& meridian, int symmetryAxis, const SamplingGrid& worldGrid,
  const Extent& extent);

} // namespace ridgelcs
