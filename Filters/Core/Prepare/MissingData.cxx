#include "Prepare/MissingData.h"

#include "Base/Threads.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <unordered_map>

namespace ridgelcs
{
namespace
{

/// A node on a face of a grid is filled from that face alone, or it might open a wall. A corner has
/// only other faces beside it.
bool staysOnWall(const Block& block, std::int32_t node, std::int32_t other)
{
  if (!block.isStructured())
  {
    return true;
  }
  const Index3 at = structuredIndex(node, block.size);
  const Eigen::Array<bool, 3, 1> onFace = at.array() == 0 || at.array() == block.size.array() - 1;
  return onFace.all() ||
         (!onFace || at.array() == structuredIndex(other, block.size).array()).all();
}

/// For each missing node, the nodes that share an edge with it.
using Neighbourhoods = std::unordered_map<std::int32_t, std::vector<std::int32_t>>;

Neighbourhoods neighbourhoodsOfMissing(const Block& block)
{
  Neighbourhoods around;
  const auto link = [&](std::int32_t node, std::int32_t other)
  {
    if (node != other && isMissing(block.values[node]) && staysOnWall(block, node, other))
    {
      std::vector<std::int32_t>& list = around[node];
      if (std::find(list.begin(), list.end(), other) == list.end())
      {
        list.push_back(other);
      }
    }
  };
  for (std::size_t index = 0; index < block.cellCount(); ++index)
  {
    const Cell cell = block.cell(index);
    if (std::none_of(
          cell.begin(), cell.end(), [&](int node) { return isMissing(block.values[node]); }))
    {
      continue;
    }
    for (int side = 0; side < cell.table().faceCount; ++side)
    {
      const Face& face = cell.table().faces[side];
      for (int corner = 0; corner < face.size; ++corner)
      {
        const std::int32_t a = cell.nodes[face.corners[corner]];
        const std::int32_t b = cell.nodes[face.corners[(corner + 1) % face.size]];
        link(a, b);
        link(b, a);
      }
    }
  }
  return around;
}

/// In an unstructured mesh, restricts the nodes of small holes that lie on a wall to their
/// neighbours on it. A wall is a face that only one cell has.
void keepToWalls(const Block& block, const std::vector<bool>& isFilled, Neighbourhoods& around)
{
  const auto touchesHole = [&](const auto& nodes)
  {
    return std::any_of(
      nodes.begin(), nodes.end(), [&](std::int32_t node) { return isFilled[node]; });
  };
  std::set<std::set<std::int32_t>> walls;
  for (const Cell& cell : block.cells)
  {
    for (int side = 0; touchesHole(cell) && side < cell.table().faceCount; ++side)
    {
      const Face& face = cell.table().faces[side];
      std::set<std::int32_t> nodes;
      for (int corner = 0; corner < face.size; ++corner)
      {
        nodes.insert(cell.nodes[face.corners[corner]]);
      }
      if (touchesHole(nodes) && walls.erase(nodes) == 0)
      {
        walls.insert(nodes);
      }
    }
  }

  std::unordered_map<std::int32_t, std::set<std::int32_t>> onWall;
  for (const std::set<std::int32_t>& wall : walls)
  {
    for (const std::int32_t node : wall)
    {
      onWall[node].insert(wall.begin(), wall.end());
    }
  }
  for (const auto& [node, others] : onWall)
  {
    if (isFilled[node])
    {
      std::vector<std::int32_t>& list = around.at(node);
      const auto isOffWall = [&wall = others](std::int32_t other)
      { return wall.count(other) == 0; };
      list.erase(std::remove_if(list.begin(), list.end(), isOffWall), list.end());
    }
  }
}

/// Relaxes each node of the hole to the mean of its neighbours, weighted by their nearness. On a
/// lattice that restores a linear field exactly.
void relax(Block& block, const std::vector<std::int32_t>& hole, const Neighbourhoods& around)
{
  const double tiny = std::numeric_limits<float>::min();
  const std::size_t mostSweeps = std::min<std::size_t>(100 * hole.size(), 2000);
  for (std::size_t sweep = 0; sweep < mostSweeps; ++sweep)
  {
    bool changed = false;
    for (const std::int32_t node : hole)
    {
      Vec3 sum = Vec3::Zero();
      double total = 0;
      for (const std::int32_t other : around.at(node))
      {
        if (!isMissing(block.values[other]))
        {
          const double weight = 1 / ((block.point(other) - block.point(node)).norm() + tiny);
          sum += weight * block.values[other].cast<double>();
          total += weight;
        }
      }
      const Value mean = (sum / total).cast<float>();
      changed = changed || (total > 0 && mean != block.values[node]);
      block.values[node] = mean;
    }
    if (!changed)
    {
      break;
    }
  }
}

} // namespace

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

std::optional<SuspectedFill> findSuspectedFill(const std::vector<Block>& blocks)
{
  float lowest = 0;
  float highest = 0;
  for (const Block& block : blocks)
  {
    const Eigen::AlignedBox3f range = rangeOf(block.values);
    lowest = std::min(lowest, range.min().minCoeff());
    highest = std::max(highest, range.max().maxCoeff());
  }

  SuspectedFill fill{ -lowest >= highest ? lowest : highest, 0 };
  const float clear = std::abs(fill.value) / 4;
  bool inSeveralComponents = false;
  for (const Block& block : blocks)
  {
    for (const Value& value : block.values)
    {
      const auto holders = (value.array() == fill.value).count();
      inSeveralComponents = inSeveralComponents || holders > 1;
      if (holders == 0)
      {
        fill.largestOther = std::max(fill.largestOther, value.cwiseAbs().maxCoeff());
      }
      if (fill.largestOther > clear)
      {
        return std::nullopt;
      }
    }
  }
  // A lid or an inlet is also one repeated value, but of one component, and not so far clear.
  const bool isSentinel = std::abs(fill.value) >= std::max(99.0F, 50 * fill.largestOther);
  if (fill.largestOther > 0 && (inSeveralComponents || isSentinel))
  {
    return fill;
  }
  return std::nullopt;
}

void solidifyBlankedCells(Block& block)
{
  std::vector<std::int32_t> solid;
  for (std::size_t index = 0; index < block.cellStates.size(); ++index)
  {
    if (block.cellStates[index] != CellState::Blanked)
    {
      continue;
    }
    const Cell cell = block.cell(index);
    if (std::none_of(
          cell.begin(), cell.end(), [&](int node) { return isMissing(block.values[node]); }))
    {
      solid.insert(solid.end(), cell.begin(), cell.end());
    }
  }
  for (const std::int32_t node : solid)
  {
    block.values[node] = missingValue();
  }
  block.cellStates = {};
}

void fillGaps(Block& block, int largest)
{
  if (largest == 0 || std::none_of(block.values.begin(), block.values.end(), isMissing))
  {
    return;
  }
  Neighbourhoods around = neighbourhoodsOfMissing(block);
  std::vector<std::vector<std::int32_t>> holes;
  std::vector<bool> isFilled(block.values.size());
  std::vector<bool> seen(block.values.size());
  for (std::size_t first = 0; first < seen.size(); ++first)
  {
    std::vector<std::int32_t> hole;
    const auto meet = [&](std::int32_t node)
    {
      if (!seen[node] && isMissing(block.values[node]) && around.count(node) > 0)
      {
        seen[node] = true;
        hole.push_back(node);
      }
    };
    meet(static_cast<std::int32_t>(first));
    // NOLINTNEXTLINE(modernize-loop-convert): the hole grows as it is walked.
    for (std::size_t next = 0; next < hole.size(); ++next)
    {
      const std::vector<std::int32_t>& neighbours = around.at(hole[next]);
      std::for_each(neighbours.begin(), neighbours.end(), meet);
    }
    if (!hole.empty() && hole.size() <= static_cast<std::size_t>(largest))
    {
      std::for_each(hole.begin(), hole.end(), [&](std::int32_t node) { isFilled[node] = true; });
      holes.push_back(std::move(hole));
    }
  }
  keepToWalls(block, isFilled, around);
  for (const std::vector<std::int32_t>& hole : holes)
  {
    relax(block, hole, around);
  }
}

} // namespace ridgelcs
