#include "Prepare/Stitch.h"

#include "Prepare/Copies.h"
#include "Prepare/Parcels.h"

#include <unordered_map>

namespace ridgelcs
{
namespace
{

void giveFirstCopiesTheMean(std::vector<Value>& values, const std::vector<std::int32_t>& first)
{
  // Sums in doubles are exact, and so the same in whatever order the ranks brought the copies.
  std::unordered_map<std::int32_t, Eigen::Vector4d> totals;
  const auto termOf = [&](std::size_t node)
  { return Eigen::Vector4d(values[node].cast<double>().homogeneous()); };
  for (std::size_t node = 0; node < first.size(); ++node)
  {
    if (first[node] != static_cast<std::int32_t>(node))
    {
      totals.try_emplace(first[node], termOf(first[node])).first->second += termOf(node);
    }
  }
  for (const auto& [node, total] : totals)
  {
    values[node] = total.hnormalized().cast<float>();
  }
}

/// Each node becomes its first copy, as its owner sees that. A ghost's may not be here.
void becomeFirstCopies(MeshPart& part, const std::vector<std::int32_t>& first)
{
  struct Node
  {
    Identity id;
    Vec3 point;
    Value value;
  };
  const auto firstCopyOf = [&](std::size_t node) -> Node
  {
    const std::int32_t copy = first[node];
    return { part.nodeIds[copy], part.points[copy],
      part.valuesOnCells ? Value::Zero() : part.values[copy] };
  };
  const auto become = [&](std::size_t node, const Node& other)
  {
    part.nodeIds[node] = other.id;
    part.points[node] = other.point;
    if (!part.valuesOnCells)
    {
      part.values[node] = other.value;
    }
  };
  const std::vector<std::int32_t> ghosts = part.ghostNodes();
  const std::vector<Node> ofGhosts = part.askOwners(ghosts, firstCopyOf);
  for (std::size_t node = 0; node < first.size(); ++node)
  {
    become(node, firstCopyOf(node));
  }
  for (std::size_t i = 0; i < ghosts.size(); ++i)
  {
    become(ghosts[i], ofGhosts[i]);
  }
  part = sorted(std::move(part));
}

} // namespace

bool stitch(MeshPart& part, const std::vector<int>& levels, Baffles* baffles)
{
  std::vector<std::int32_t> first = firstCopies(part.points, levels, Places(part.wholeBounds()));
  const auto isCopy = [&](const std::int32_t& node) { return node != &node - first.data(); };
  if (!part.communicator().any(std::any_of(first.begin(), first.end(), isCopy)))
  {
    return false;
  }
  if (baffles)
  {
    findBaffles(part, first, *baffles);
    part.hasBaffles = baffles->areKept && baffles->found;
  }
  if (!part.valuesOnCells)
  {
    giveFirstCopiesTheMean(part.values, first);
  }
  if (!part.isWhole())
  {
    becomeFirstCopies(part, first);
    return true;
  }
  for (Cell& cell : part.cells)
  {
    std::for_each(cell.begin(), cell.end(), [&](std::int32_t& node) { node = first[node]; });
  }
  return true;
}

} // namespace ridgelcs
