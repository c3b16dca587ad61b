#include "Prepare/Join.h"

#include "Base/Error.h"
#include "Base/Hash.h"
#include "Prepare/JoinCells.h"
#include "Prepare/Tiling.h"

#include <algorithm>

namespace ridgelcs
{
namespace
{

int keepHighestDimension(std::vector<Block>& blocks, Communicator& communicator)
{
  int highest = 0;
  for (const Block& block : blocks)
  {
    highest = std::max(highest, block.dimension());
  }
  highest = communicator.largest(highest);
  const auto isLower = [highest](const Block& block) { return block.dimension() < highest; };
  blocks.erase(std::remove_if(blocks.begin(), blocks.end(), isLower), blocks.end());
  return highest;
}

void checkPoints(const Block& block)
{
  const auto isSane = [](const Vec3& point) { return (point.array().abs() < 1e100).all(); };
  const auto wild = std::find_if_not(block.points.begin(), block.points.end(), isSane);
  if (wild != block.points.end())
  {
    throw Error("The mesh has a point at (", wild->x(), ", ", wild->y(), ", ", wild->z(),
      "). Remove the cells whose coordinates are not finite, with Threshold or Clean to Grid.");
  }
}

bool haveSameBounds(const Box& a, const Box& b)
{
  return a.min() == b.min() && a.max() == b.max();
}

/// A collection file that lists a time twice arrives as two blocks on top of each other.
void refuseConflictingCopies(
  const std::vector<Block>& blocks, const std::vector<Listing>& all, Communicator& communicator)
{
  // The hashes of the mesh, and then of the values.
  std::vector<std::array<std::size_t, 2>> suspects;
  for (const Block& block : blocks)
  {
    const auto isAlike = [bounds = block.bounds()](const Listing& other)
    { return haveSameBounds(bounds, other.bounds); };
    if (std::count_if(all.begin(), all.end(), isAlike) > 1)
    {
      const auto [cells, points] = fingerprintOf(block);
      suspects.push_back(
        { mix(mix(cells, points), hashOfBytes(block.cellStates)), hashOfBytes(block.values) });
    }
  }
  suspects = communicator.concatenate(std::move(suspects));
  std::sort(suspects.begin(), suspects.end());
  const auto conflict = [](const auto& a, const auto& b) { return a[0] == b[0] && a[1] != b[1]; };
  if (std::adjacent_find(suspects.begin(), suspects.end(), conflict) != suspects.end())
  {
    throw Error("Two data sets have the same mesh but different values, as when two steps carry "
                "the same time. Give each step its own time, or choose one with Extract Block.");
  }
}

[[noreturn]] void refuseEmpty()
{
  throw Error("The input is empty: it has no cells, or only ghost cells. Check that its file can "
              "be read, and that the filters before this one leave some cells.");
}

} // namespace

MeshPart join(std::vector<Block> blocks, Baffles* baffles, Communicator& communicator)
{
  keepHighestDimension(blocks, communicator);
  for (Block& block : blocks)
  {
    trimAbsentLayers(block);
    if (!block.isStructured())
    {
      dropAbsentCells(block);
    }
    checkPoints(block);
  }
  if (keepHighestDimension(blocks, communicator) < 2)
  {
    refuseEmpty();
  }
  if (communicator.size() == 1 && blocks.size() == 1 && blocks[0].isStructured() &&
      !blocks[0].has(CellState::Absent))
  {
    blocks[0].first.setZero();
    return MeshPart(std::move(blocks[0]));
  }

  std::vector<Listing> listings(blocks.size());
  std::transform(blocks.begin(), blocks.end(), listings.begin(),
    [](const Block& block) -> Listing {
      return { block.bounds(), block.level, block.valuesOnCells };
    });
  listings = communicator.concatenate(std::move(listings));
  const bool areOnCells = listings.front().valuesOnCells;
  if (std::any_of(listings.begin(), listings.end(),
        [&](const Listing& listing) { return listing.valuesOnCells != areOnCells; }))
  {
    throw Error("The array is on the points of some blocks and the cells of others. Apply Cell "
                "Data to Point Data first.");
  }
  if (listings.size() > 1)
  {
    refuseConflictingCopies(blocks, listings, communicator);
  }
  // In one grid of cell values, nothing would show where a baffle was.
  const bool mayHideBaffles = listings.size() > 1 && baffles && baffles->areKept && areOnCells;
  if (std::optional<MeshPart> slab = mayHideBaffles ? std::nullopt : tile(blocks, communicator))
  {
    return std::move(*slab);
  }
  MeshPart all = joinCells(std::move(blocks), listings, baffles, communicator);
  if (all.wholeDimension() < 2)
  {
    refuseEmpty();
  }
  return all;
}

} // namespace ridgelcs
