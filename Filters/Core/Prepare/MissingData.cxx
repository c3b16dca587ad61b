#include "Prepare/MissingData.h"

#include "Base/Threads.h"

#include <algorithm>
#include <cmath>

namespace ridgelcs
{
void markMissing(std::vector<Value>& values, double maximumSpeed)
{
  const double limit = maximumSpeed > 0 ? std::min(maximumSpeed, 1e30) : 1e30;
  forEachIndex(values.size(), valueGrain,
    [&](std::size_t node)
    {
      if (!(values[node].cast<double>().squaredNorm() <= limit * limit))
      {
        values[node] = missingValue();
      }
    });
}

Eigen::AlignedBox3f rangeOf(const std::vector<Value>& values)
{
  std::vector<Eigen::AlignedBox3f> parts(values.size() / valueGrain + 1);
  parallelFor(values.size(), valueGrain,
    [&](std::size_t begin, std::size_t end)
    {
      std::array<float, 3> lowest{};
      std::array<float, 3> highest{};
      for (std::size_t node = begin; node < end; ++node)
      {
        for (int axis = 0; axis < 3; ++axis)
        {
          // A missing value loses every comparison.
          lowest[axis] = std::min(lowest[axis], values[node][axis]);
          highest[axis] = std::max(highest[axis], values[node][axis]);
        }
      }
      parts[begin / valueGrain] = { Value(lowest.data()), Value(highest.data()) };
    });
  Eigen::AlignedBox3f range(Value(0, 0, 0));
  std::for_each(parts.begin(), parts.end(), [&](const auto& part) { range.extend(part); });
  return range;
}

std::optional<SuspectedFill> findSuspectedFill(
  const std::vector<Block>& blocks, Communicator& communicator)
{
  float lowest = 0;
  float highest = 0;
  for (const Block& block : blocks)
  {
    const Eigen::AlignedBox3f range = rangeOf(block.values);
    lowest = std::min(lowest, range.min().minCoeff());
    highest = std::max(highest, range.max().maxCoeff());
  }
  lowest = -communicator.largest(-lowest);
  highest = communicator.largest(highest);

  SuspectedFill fill{ -lowest >= highest ? lowest : highest, 0 };
  const float clear = std::abs(fill.value) / 4;
  bool inSeveralComponents = false;
  for (const Block& block : blocks)
  {
    for (auto value = block.values.begin();
         value != block.values.end() && fill.largestOther <= clear; ++value)
    {
      const auto holders = (value->array() == fill.value).count();
      inSeveralComponents = inSeveralComponents || holders > 1;
      if (holders == 0)
      {
        fill.largestOther = std::max(fill.largestOther, value->cwiseAbs().maxCoeff());
      }
    }
  }
  fill.largestOther = communicator.largest(fill.largestOther);
  if (fill.largestOther > clear)
  {
    return std::nullopt;
  }
  inSeveralComponents = communicator.any(inSeveralComponents);
  // A lid or an inlet is also one repeated value, but of one component, and not so far clear.
  const bool isSentinel = std::abs(fill.value) >= std::max(99.0F, 50 * fill.largestOther);
  if (fill.largestOther > 0 && (inSeveralComponents || isSentinel))
  {
    return fill;
  }
  return std::nullopt;
}

void solidifyBlankedCells(MeshPart& part)
{
  std::vector<std::int32_t> solid;
  for (std::size_t index = 0; index < part.cellStates.size(); ++index)
  {
    if (part.cellStates[index] != CellState::Blanked)
    {
      continue;
    }
    const Cell cell = part.cell(index);
    if (std::none_of(
          cell.begin(), cell.end(), [&](int node) { return isMissing(part.values[node]); }))
    {
      solid.insert(solid.end(), cell.begin(), cell.end());
    }
  }
  for (const std::int32_t node : solid)
  {
    part.values[node] = missingValue();
  }
  part.cellStates = {};
  part.refreshGhosts(part.values);
}

} // namespace ridgelcs
