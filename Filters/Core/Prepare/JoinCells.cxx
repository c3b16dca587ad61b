#include "Prepare/JoinCells.h"

#include "Mesh/CellMesh.h"
#include "Prepare/Copies.h"
#include "Prepare/MeshDecomposition.h"
#include "Prepare/Parcels.h"
#include "Prepare/Stitch.h"

#include <algorithm>

namespace ridgelcs
{
namespace
{

/// The nodes from this number on are of this level of refinement.
struct LevelStart
{
  std::size_t number;
  int level;
};

std::vector<std::int32_t> cellsBelow(const Block& block, CellState state)
{
  std::vector<std::int32_t> cells;
  for (std::size_t cell = 0; cell < block.cellCount(); ++cell)
  {
    if (block.cellStates.empty() || block.cellStates[cell] < state)
    {
      cells.push_back(static_cast<std::int32_t>(cell));
    }
  }
  return cells;
}

bool usesEveryPoint(const Block& block)
{
  std::vector<std::uint8_t> used(block.points.size(), block.isStructured());
  for (const Cell& cell : block.cells)
  {
    for (const std::int32_t node : cell)
    {
      used[node] = 1;
    }
  }
  return std::find(used.begin(), used.end(), 0) == used.end();
}

void dropAbsentCellsOfPart(MeshPart& part)
{
  if (part.has(CellState::Absent) || !usesEveryPoint(part))
  {
    part.keepCells(cellsBelow(part, CellState::Absent));
  }
}

void markRefinedCells(std::vector<Block>& blocks, const std::vector<Listing>& all)
{
  for (Block& block : blocks)
  {
    const Box bounds = block.isStructured() ? block.bounds() : Box();
    std::vector<Box> finer;
    for (const Listing& other : all)
    {
      if (other.level > block.level && other.bounds.intersects(bounds))
      {
        finer.push_back(other.bounds);
      }
    }
    if (finer.empty())
    {
      continue;
    }
    block.cellStates.resize(block.cellCount(), CellState::Present);
    for (std::size_t cell = 0; cell < block.cellCount(); ++cell)
    {
      const Vec3 centre = block.centre(block.cell(cell));
      const auto covers = [&](const Box& box)
      { return box.exteriorDistance(centre) <= 1e-12 * centre.norm(); };
      if (std::any_of(finer.begin(), finer.end(), covers))
      {
        block.cellStates[cell] = CellState::Absent;
      }
    }
  }
}

/// All of this rank's blocks in one, and where the points of each start.
Block concatenate(std::vector<Block> blocks, std::vector<LevelStart>& starts)
{
  Block all;
  for (Block& each : blocks)
  {
    Block block = std::move(each);
    if (block.has(CellState::Absent))
    {
      dropAbsentCells(block);
    }
    makeUnstructured(block);
    starts.push_back({ all.points.size(), block.level });
    if (blocks.size() == 1)
    {
      return block;
    }
    checkItemCount(
      std::max(all.points.size() + block.points.size(), all.cells.size() + block.cells.size()));
    const auto offset = static_cast<std::int32_t>(all.points.size());
    for (Cell& cell : block.cells)
    {
      std::for_each(cell.begin(), cell.end(), [offset](std::int32_t& node) { node += offset; });
    }
    appendRows(all.points, block.points);
    appendRows(all.cells, block.cells);
    appendRows(all.values, block.values);
    appendRows(all.cellStates, block.cellStates);
    all.cellStates.resize(all.cells.size(), CellState::Present);
    all.precision = std::max(all.precision, block.precision);
  }
  return all;
}

/// Numbers the nodes and cells in order of rank, as if one rank had read them all.
MeshPart numberAcrossRanks(Block own, std::vector<LevelStart>& starts, Communicator& communicator)
{
  MeshPart part(std::move(own), communicator);
  part.precision = communicator.largest(part.precision);
  if (part.isWhole())
  {
    return part;
  }
  const auto identify = [&](std::vector<Identity>& ids, std::size_t count)
  {
    const std::size_t first = countBefore(count, communicator);
    checkItemCount(first + count);
    for (std::size_t number = first; number < first + count; ++number)
    {
      ids.push_back({ static_cast<std::int32_t>(number), communicator.rank() });
    }
    return first;
  };
  identify(part.cellIds, part.cells.size());
  const std::size_t firstNode = identify(part.nodeIds, part.points.size());
  std::for_each(
    starts.begin(), starts.end(), [&](LevelStart& start) { start.number += firstNode; });
  starts = communicator.concatenate(std::move(starts));
  return part;
}

/// Gives each rank a box, with all the cells that meet it. The copies of a point, which a reader
/// leaves on each side of its cuts, then have one owner.
MeshPart sortIntoBoxes(MeshPart part)
{
  const MeshDecomposition boxes(part);
  const Vec3 margin = Vec3::Constant(Places(part.wholeBounds()).tolerance());
  for (std::size_t node = 0; node < part.points.size(); ++node)
  {
    part.nodeIds[node].owner = boxes.ownerOf(part.points[node]);
  }
  CellLists lists(boxes.size());
  std::vector<int> ranks;
  for (std::int32_t cell = 0; cell < static_cast<std::int32_t>(part.cells.size()); ++cell)
  {
    part.cellIds[cell].owner = boxes.ownerOf(part.centre(part.cells[cell]));
    const Box box = boxOf(part.cells[cell], part.points);
    ranks.clear();
    boxes.collect({ box.min() - margin, box.max() + margin }, ranks);
    std::for_each(ranks.begin(), ranks.end(), [&](int rank) { lists[rank].push_back(cell); });
  }
  return scatter(std::move(part), lists);
}

/// Empty if there is only one.
std::vector<int> levelsOfNodes(const MeshPart& part, const std::vector<LevelStart>& starts)
{
  const auto differ = [](const LevelStart& a, const LevelStart& b) { return a.level != b.level; };
  const bool areSeveral = std::adjacent_find(starts.begin(), starts.end(), differ) != starts.end();
  std::vector<int> levels(areSeveral ? part.points.size() : 0);
  auto next = starts.begin();
  for (std::size_t node = 0; node < levels.size(); ++node)
  {
    const std::size_t number = part.numberOfNode(node);
    next =
      std::find_if(next, starts.end(), [&](const auto& start) { return start.number > number; });
    levels[node] = next[-1].level;
  }
  return levels;
}

/// In an overset mesh, a blanked cell is a hole that another block fills, and no solid.
void markCoveredBlanks(MeshPart& all)
{
  Communicator& communicator = all.communicator();
  const Block visible = extractCells(all, cellsBelow(all, CellState::Blanked));
  const Box bounds = boundsOverRanks(visible.bounds(), communicator);
  if (bounds.isEmpty() || (all.wholeDimension() == 2 && bounds.sizes().z() != 0))
  {
    return;
  }
  std::vector<Vec3> pressed = visible.points;
  for (Vec3& point : pressed)
  {
    point.z() = visible.dimension() == 2 ? 0 : point.z();
  }
  std::optional<CellMesh> mesh;
  if (!visible.cells.empty())
  {
    const auto points = std::make_shared<SpillableArray<Vec3>>(std::move(pressed));
    mesh.emplace(std::make_shared<CellTopology>(visible), MovingPoints{ points, points });
  }

  // A cell's owner holds all that lies around its centre.
  std::vector<std::int32_t> blanked;
  std::vector<int> owners;
  std::vector<Vec3> centres;
  for (std::int32_t cell = 0; cell < static_cast<std::int32_t>(all.cellStates.size()); ++cell)
  {
    if (all.cellStates[cell] == CellState::Blanked)
    {
      blanked.push_back(cell);
      owners.push_back(all.ownerOfCell(cell));
      centres.push_back(all.centre(all.cells[cell]));
    }
  }
  std::int32_t hint = -1;
  const auto stateAt = [&](const Vec3& centre)
  {
    InterpolationWeights stencil;
    return mesh && mesh->locate(centre, 0, hint, stencil) ? CellState::Absent : CellState::Blanked;
  };
  assignRows(all.cellStates, blanked, communicator.ask(owners, centres, stateAt));
}

} // namespace

void dropAbsentCells(Block& block)
{
  if (block.has(CellState::Absent) || !usesEveryPoint(block))
  {
    block = extractCells(block, cellsBelow(block, CellState::Absent));
  }
}

MeshPart joinCells(std::vector<Block> blocks, const std::vector<Listing>& listings,
  Baffles* baffles, Communicator& communicator)
{
  markRefinedCells(blocks, listings);
  std::vector<LevelStart> starts;
  Block own = concatenate(std::move(blocks), starts);
  own.valuesOnCells = listings.front().valuesOnCells;
  MeshPart all = numberAcrossRanks(std::move(own), starts, communicator);
  if (!all.isWhole())
  {
    all = sortIntoBoxes(std::move(all));
  }
  if (listings.size() > 1 && communicator.any(all.has(CellState::Blanked)))
  {
    markCoveredBlanks(all);
  }
  // A coarse level's point values must not reach into a fine one.
  if (stitch(all, all.valuesOnCells ? std::vector<int>() : levelsOfNodes(all, starts), baffles) ||
      all.has(CellState::Absent))
  {
    dropAbsentCellsOfPart(all);
  }
  return all;
}

} // namespace ridgelcs
