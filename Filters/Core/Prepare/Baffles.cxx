#include "Prepare/Baffles.h"

#include "Prepare/PointValues.h"

#include <algorithm>
#include <map>

namespace ridgelcs
{
namespace
{

/// At the first of the copies that have a jump, the most that velocity changes within their cells.
std::vector<float> changesBeside(const std::vector<float>& jumps, const std::vector<Cell>& cells,
  const std::vector<Value>& values, const std::vector<std::int32_t>& first)
{
  std::vector<float> changes(first.size());
  for (const Cell& cell : cells)
  {
    for (const std::int32_t node : cell)
    {
      if (jumps[first[node]] > 0)
      {
        float& change = changes[first[node]];
        for (const std::int32_t other : cell)
        {
          change = std::max(change, (values[other] - values[node]).norm());
        }
      }
    }
  }
  return changes;
}

/// The first copy on the node's side of a baffle. `sides` has that of each side met so far, and
/// gains the node if it is the first on its own.
std::int32_t firstOnSideOf(
  std::int32_t node, float jump, const std::vector<Value>& values, std::vector<std::int32_t>& sides)
{
  const auto found = std::find_if(sides.begin(), sides.end(),
    [&](std::int32_t other) { return (values[other] - values[node]).norm() < jump / 2; });
  return found != sides.end() ? *found : sides.emplace_back(node);
}

} // namespace

void findBaffles(const MeshPart& part, std::vector<std::int32_t>& first, Baffles& baffles)
{
  const std::vector<Value> averaged =
    part.valuesOnCells ? pointValuesOf(part, Vec3::Zero()) : std::vector<Value>();
  const std::vector<Value>& values = part.valuesOnCells ? averaged : part.values;

  // Kept at the first of the copies. A missing value loses every comparison.
  std::vector<float> jumps(first.size());
  bool hasJumps = false;
  for (std::size_t node = 0; node < first.size(); ++node)
  {
    const float jump = (values[node] - values[first[node]]).norm();
    if (jump > leastBaffleJump * values[node].norm())
    {
      jumps[first[node]] = std::max(jumps[first[node]], jump);
      hasJumps = true;
    }
  }
  if (!part.communicator().any(hasJumps))
  {
    return;
  }
  const std::vector<float> changes = changesBeside(jumps, part.cells, values, first);
  std::map<std::int32_t, std::vector<std::int32_t>> firstOfEachSide;
  for (std::int32_t node = 0; node < static_cast<std::int32_t>(first.size()); ++node)
  {
    const float jump = jumps[first[node]];
    if (jump > leastBaffleSteepness * changes[first[node]])
    {
      if (part.ownsNode(node))
      {
        baffles.found = part.points[node];
      }
      if (baffles.areKept)
      {
        first[node] = firstOnSideOf(node, jump, values, firstOfEachSide[first[node]]);
      }
    }
  }
  baffles.found = firstOfRanks(baffles.found, part.communicator());
}

} // namespace ridgelcs
