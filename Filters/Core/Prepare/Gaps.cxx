#include "Prepare/Gaps.h"

#include "Prepare/MissingData.h"

#include <set>
#include <unordered_map>

namespace ridgelcs
{
namespace
{

/// A node that shares an edge with a missing one.
struct Neighbour
{
  std::int64_t number;
  Vec3 point;
  Value value;
  /// A node on a wall is filled from that wall alone, or it might open it.
  bool counts;
};

/// A missing node, with all that any rank needs to fill it.
struct Gap
{
  std::int64_t number;
  int owner;
  Vec3 point;
  std::vector<Neighbour> around;
};

using Hole = std::vector<Gap>;
using Walls = std::unordered_map<std::int32_t, std::set<std::int32_t>>;

/// A corner of a grid has only other faces beside it.
bool staysOnFace(const MeshPart& grid, std::int32_t node, std::int32_t other)
{
  const Index3 at = grid.first + structuredIndex(node, grid.size);
  const Index3 to = grid.first + structuredIndex(other, grid.size);
  const Eigen::Array<bool, 3, 1> onFace =
    at.array() == 0 || at.array() == grid.wholeSize().array() - 1;
  return onFace.all() || (!onFace || at.array() == to.array()).all();
}

/// For each missing node, the nodes that share an edge with it.
using Neighbourhoods = std::unordered_map<std::int32_t, std::vector<std::int32_t>>;

Neighbourhoods neighbourhoodsOfMissing(const Block& block)
{
  Neighbourhoods around;
  const auto link = [&](std::int32_t node, std::int32_t other)
  {
    if (node != other && isMissing(block.values[node]))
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

/// For each node of a small hole that lies on a wall of an unstructured mesh, the nodes of the
/// wall's faces there. A wall is a face that only one cell has.
Walls wallsAt(const Block& block, const std::vector<bool>& isFilled)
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

  Walls onWall;
  for (const std::set<std::int32_t>& wall : walls)
  {
    for (const std::int32_t node : wall)
    {
      onWall[node].insert(wall.begin(), wall.end());
    }
  }
  return onWall;
}

/// The holes, as far as they lie among this rank's own nodes, but for those that are too large.
std::vector<std::vector<std::int32_t>> smallHolesOf(
  const MeshPart& part, const Neighbourhoods& around, std::size_t largest)
{
  std::vector<std::vector<std::int32_t>> holes;
  std::vector<bool> seen(part.values.size());
  for (std::size_t first = 0; first < seen.size(); ++first)
  {
    std::vector<std::int32_t> hole;
    const auto meet = [&](std::int32_t node)
    {
      if (!seen[node] && isMissing(part.values[node]) && part.ownsNode(node))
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
    if (!hole.empty() && hole.size() <= largest)
    {
      holes.push_back(std::move(hole));
    }
  }
  return holes;
}

Gap gapAt(const MeshPart& part, std::int32_t node, const Neighbourhoods& around, const Walls& walls)
{
  Gap gap{ part.numberOfNode(node), part.ownerOfNode(node), part.point(node), {} };
  const auto wall = walls.find(node);
  for (const std::int32_t other : around.at(node))
  {
    const bool counts = part.isStructured() ? staysOnFace(part, node, other)
                                            : wall == walls.end() || wall->second.count(other) > 0;
    gap.around.push_back(
      { part.numberOfNode(other), part.point(other), part.values[other], counts });
  }
  return gap;
}

/// Puts together the holes that cross between ranks. One that leads to a missing node which nobody
/// has listed is too large.
std::vector<Hole> holesAmong(std::vector<Gap> gaps, std::size_t largest)
{
  std::unordered_map<std::int64_t, Gap*> numbered;
  std::for_each(gaps.begin(), gaps.end(), [&](Gap& gap) { numbered[gap.number] = &gap; });
  std::vector<Hole> holes;
  for (const Gap& first : gaps)
  {
    Hole hole;
    bool isClosed = true;
    for (std::vector<std::int64_t> waiting{ first.number }; !waiting.empty();)
    {
      const auto found = numbered.find(waiting.back());
      waiting.pop_back();
      isClosed = isClosed && found != numbered.end();
      if (found != numbered.end() && found->second)
      {
        hole.push_back(std::move(*found->second));
        found->second = nullptr; // It is listed, and has been taken.
        for (const Neighbour& other : hole.back().around)
        {
          if (isMissing(other.value))
          {
            waiting.push_back(other.number);
          }
        }
      }
    }
    if (isClosed && !hole.empty() && hole.size() <= largest)
    {
      holes.push_back(std::move(hole));
    }
  }
  return holes;
}

/// Relaxes each node of the hole to the mean of its neighbours, weighted by their nearness. On a
/// lattice that restores a linear field exactly. It goes by the nodes' places, not their numbers.
void relax(Hole hole, MeshPart& part)
{
  const auto byPlace = [](const auto& a, const auto& b) { return comesBefore(a.point, b.point); };
  std::sort(hole.begin(), hole.end(), byPlace);
  std::unordered_map<std::int64_t, Value> filled;
  for (Gap& gap : hole)
  {
    std::sort(gap.around.begin(), gap.around.end(), byPlace);
    filled[gap.number] = missingValue();
  }
  struct Pull
  {
    const Value* value;
    double weight;
  };
  std::vector<std::pair<Value*, std::vector<Pull>>> nodes;
  for (const Gap& gap : hole)
  {
    std::vector<Pull>& pulls = nodes.emplace_back(&filled[gap.number], 0).second;
    for (const Neighbour& other : gap.around)
    {
      if (other.counts)
      {
        const double distance =
          (other.point - gap.point).norm() + std::numeric_limits<float>::min();
        pulls.push_back(
          { isMissing(other.value) ? &filled[other.number] : &other.value, 1 / distance });
      }
    }
  }

  const std::size_t mostSweeps = std::min<std::size_t>(100 * hole.size(), 2000);
  bool changed = true;
  for (std::size_t sweep = 0; sweep < mostSweeps && std::exchange(changed, false); ++sweep)
  {
    for (const auto& [own, pulls] : nodes)
    {
      Vec3 sum = Vec3::Zero();
      double total = 0;
      for (const auto& [value, weight] : pulls)
      {
        if (!isMissing(*value))
        {
          sum += weight * value->cast<double>();
          total += weight;
        }
      }
      const Value mean = (sum / total).cast<float>();
      changed = changed || (total > 0 && mean != *own);
      *own = mean;
    }
  }
  for (const Gap& gap : hole)
  {
    if (gap.owner == part.communicator().rank())
    {
      part.values[part.nodeNumbered(gap.number)] = filled[gap.number];
    }
  }
}

} // namespace

void fillGaps(MeshPart& part, int largest)
{
  Communicator& communicator = part.communicator();
  if (largest == 0 ||
      !communicator.any(std::any_of(part.values.begin(), part.values.end(), isMissing)))
  {
    return;
  }
  const Neighbourhoods around = neighbourhoodsOfMissing(part);
  const std::vector<std::vector<std::int32_t>> small = smallHolesOf(part, around, largest);
  std::vector<bool> isFilled(part.values.size());
  for (const std::vector<std::int32_t>& nodes : small)
  {
    std::for_each(nodes.begin(), nodes.end(), [&](std::int32_t node) { isFilled[node] = true; });
  }
  const Walls walls = wallsAt(part, isFilled);

  std::vector<Gap> onBorders;
  for (const std::vector<std::int32_t>& nodes : small)
  {
    Hole hole;
    bool isOwn = true;
    for (const std::int32_t node : nodes)
    {
      hole.push_back(gapAt(part, node, around, walls));
      isOwn = isOwn && std::all_of(around.at(node).begin(), around.at(node).end(),
                         [&](std::int32_t other)
                         { return !isMissing(part.values[other]) || part.ownsNode(other); });
    }
    if (isOwn)
    {
      relax(std::move(hole), part);
    }
    else
    {
      appendRows(onBorders, hole);
    }
  }
  for (Hole& hole : holesAmong(communicator.concatenate(std::move(onBorders)), largest))
  {
    if (std::any_of(hole.begin(), hole.end(),
          [&](const Gap& gap) { return gap.owner == communicator.rank(); }))
    {
      relax(std::move(hole), part);
    }
  }
  part.refreshGhosts(part.values);
}

} // namespace ridgelcs
