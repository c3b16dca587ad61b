#include "Prepare/Baffles.h"

#include "Prepare/PointValues.h"

#include <algorithm>
#include <map>

namespace ridgelcs
{

void findBaffles(const MeshPart& part, std::vector<std::int32_t>& first, Baffles& baffles)
{
  const std::vector<Value> averaged =
    part.valuesOnCells ? pointValuesOf(part, Vec3::Zero()) : std::vector<Value>();
  const std::vector<Value>& values = part.valuesOnCells ? averaged : part.values;

  // Both are kept at the first of the copies. A missing value loses every comparison.
  std::vector<float> jumps(first.size());
  std::vector<float> changes(first.size());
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
  for (const Cell& cell : part.cells)
  {
    for (const std::int32_t node : cell)
    {
      for (const std::int32_t* other = cell.begin(); jumps[first[node]] > 0 && other != cell.end();
           ++other)
      {
        changes[first[node]] =
          std::max(changes[first[node]], (values[*other] - values[node]).norm());
      }
    }
  }
  std::map<std::int32_t, std::vector<std::int32_t>> firstOfEachSide;
  for (std::int32_t node = 0; node < static_cast<std::int32_t>(first.size()); ++node)
  {
    const float jump = jumps[first[node]];
    if (jump > leastBaffleSteepness * changes[first[node]])
    {
      baffles.found = part.ownsNode(node) ? part.points[node] : baffles.found;
      std::vector<std::int32_t>& sides = firstOfEachSide[first[node]];
      sides.push_back(node);
      const auto isOnSameSide = [&](std::int32_t other)
      { return other == node || (values[other] - values[node]).norm() < jump / 2; };
      first[node] =
        baffles.areKept ? *std::find_if(sides.begin(), sides.end(), isOnSameSide) : first[node];
      sides.resize(sides.size() - (first[node] == node ? 0 : 1));
    }
  }
  baffles.found = firstOfRanks(baffles.found, part.communicator());
}

} // namespace ridgelcs
