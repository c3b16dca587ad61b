#include "Prepare/Parcels.h"

#include "Base/Error.h"
#include "Base/Limits.h"

namespace ridgelcs
{
namespace
{

MeshPart emptyLike(const MeshPart& model)
{
  MeshPart part({}, model.communicator());
  part.precision = model.precision;
  part.hasBaffles = model.hasBaffles;
  part.valuesOnCells = model.valuesOnCells;
  return part;
}

/// Where each item of the parcels, taken in turn, goes in a list that ascends by number. Unless
/// they are to stay apart, items of one number share a place. The list's length comes last.
std::vector<std::int32_t> placesOf(
  const std::vector<MeshPart>& parcels, std::vector<Identity> MeshPart::*ids, bool stayApart)
{
  std::vector<std::pair<std::int32_t, std::int32_t>> order;
  for (const MeshPart& parcel : parcels)
  {
    for (const Identity& id : parcel.*ids)
    {
      order.emplace_back(id.number, order.size());
    }
  }
  if (!std::is_sorted(order.begin(), order.end()))
  {
    std::stable_sort(order.begin(), order.end()); // It is quick on the runs that parcels make.
  }
  std::vector<std::int32_t> places(order.size() + 1);
  for (std::size_t i = 0; i < order.size(); ++i)
  {
    places.back() += i == 0 || stayApart || order[i].first != order[i - 1].first ? 1 : 0;
    places[order[i].second] = places.back() - 1;
  }
  return places;
}

/// Empties one list of each parcel into the same list of the merged part.
template <typename Member>
void pour(std::vector<MeshPart>& parcels, Member list, const std::vector<std::int32_t>& places,
  MeshPart& merged)
{
  // With room for the padding that a snapshot adds.
  (merged.*list).reserve(places.back() + 1);
  (merged.*list).resize(places.back());
  auto place = places.begin();
  for (MeshPart& parcel : parcels)
  {
    for (const auto& item : std::exchange(parcel.*list, {}))
    {
      (merged.*list)[*place++] = item;
    }
  }
}

/// Fills an empty part with all the parcels, in which nodes of one number are one.
MeshPart merge(std::vector<MeshPart> parcels, MeshPart merged)
{
  const std::vector<std::int32_t> nodes = placesOf(parcels, &MeshPart::nodeIds, false);
  const std::vector<std::int32_t> cells = placesOf(parcels, &MeshPart::cellIds, true);
  const bool hasStates = std::any_of(parcels.begin(), parcels.end(),
    [](const MeshPart& parcel) { return !parcel.cellStates.empty(); });
  const std::int32_t* renumbered = nodes.data();
  for (MeshPart& parcel : parcels)
  {
    for (Cell& cell : parcel.cells)
    {
      std::for_each(cell.begin(), cell.end(), [&](std::int32_t& node) { node = renumbered[node]; });
    }
    renumbered += parcel.nodeIds.size();
    parcel.cellStates.resize(hasStates ? parcel.cells.size() : 0, CellState::Present);
  }
  pour(parcels, &Block::cells, cells, merged);
  pour(parcels, &MeshPart::cellIds, cells, merged);
  pour(parcels, &Block::points, nodes, merged);
  pour(parcels, &MeshPart::nodeIds, nodes, merged);
  pour(parcels, &Block::values, merged.valuesOnCells ? cells : nodes, merged);
  if (hasStates)
  {
    pour(parcels, &Block::cellStates, cells, merged);
  }
  return merged;
}

} // namespace

void checkItemCount(std::size_t items)
{
  if (static_cast<std::int64_t>(items) > limits::meshItems)
  {
    throw Error("The mesh has more than the limit of ", limits::meshItems,
      " points or cells. Cut it down with Extract Block or Clip.");
  }
}

std::vector<MeshPart> parcelsOf(const MeshPart& part, const CellLists& lists)
{
  std::vector<MeshPart> parcels;
  std::vector<std::int32_t> renumbered(part.points.size(), -1);
  for (const std::vector<std::int32_t>& cells : lists)
  {
    MeshPart& parcel = parcels.emplace_back(emptyLike(part));
    parcel.cells = selectRows(part.cells, cells);
    std::vector<std::int32_t> nodes;
    for (Cell& cell : parcel.cells)
    {
      for (std::int32_t& node : cell)
      {
        if (renumbered[node] < 0)
        {
          renumbered[node] = static_cast<std::int32_t>(nodes.size());
          nodes.push_back(node);
        }
        node = renumbered[node];
      }
    }
    std::for_each(nodes.begin(), nodes.end(), [&](std::int32_t node) { renumbered[node] = -1; });
    parcel.cellIds = selectRows(part.cellIds, cells);
    parcel.nodeIds = selectRows(part.nodeIds, nodes);
    parcel.points = selectRows(part.points, nodes);
    parcel.values = selectRows(part.values, part.valuesOnCells ? cells : nodes);
    parcel.cellStates = selectRows(part.cellStates, part.cellStates.empty() ? Rows() : Rows(cells));
  }
  return parcels;
}

MeshPart sorted(MeshPart parcel)
{
  MeshPart merged = emptyLike(parcel);
  std::vector<MeshPart> one;
  one.push_back(std::move(parcel));
  return merge(std::move(one), std::move(merged));
}

MeshPart scatter(MeshPart part, const CellLists& lists)
{
  std::vector<MeshPart> parcels = parcelsOf(part, lists);
  part = emptyLike(part);
  parcels = part.communicator().exchange(std::move(parcels));
  return merge(std::move(parcels), std::move(part));
}

} // namespace ridgelcs
