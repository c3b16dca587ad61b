#pragma once

#include "Base/Error.h"
#include "SparseGrid/AxisSets.h"

#include <vector>

namespace ridgelcs
{

/// The paper's seed lines: `count` x `count` along each axis, or `count` if the grid is flat. They
/// are staggered, so that no two share a plane of the grid until they must.
AxisSets staggeredLines(const SamplingGrid& grid, int count);

/// An endless supply of lines along each axis, of which each falls in a gap between the others.
class LineSequence
{
public:
  explicit LineSequence(const SamplingGrid& grid);

  /// As many lines again as there have been, the sample's own included.
  AxisSets doubled();
  /// How many nodes that will be, at most.
  std::size_t nextSize() const;

private:
  SamplingGrid grid_;
  std::size_t count_;
};

/// The lines on which a search begins.
struct FirstLines
{
  explicit FirstLines(const SamplingGrid& grid);

  std::vector<AxisSets> rounds; ///< Each has as many lines as all before it.
  LineSequence further;
  double fractionInData = 1; ///< Of the grid.
};

/// For when a sample of that many points has found none in the data.
Error noValueIn(const SamplingGrid& grid, std::size_t tried, bool hasFlowMap);

} // namespace ridgelcs
