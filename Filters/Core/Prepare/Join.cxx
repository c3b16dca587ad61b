#include "Prepare/Join.h"

#include "Base/Error.h"
#include "Base/Limits.h"

#include "Mesh/CellMesh.h"
#include "Prepare/Copies.h"
#include "Prepare/Tiling.h"

#include <algorithm>
#include <cstring>
#include <unordered_map>

namespace ridgelcs
{
namespace
{

bool has(const Block& block, CellState state)
{
  const auto& states = block.cellStates;
  return std::find(states.begin(), states.end(), state) != states.end();
}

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

void dropAbsentCells(Block& block)
{
  if (has(block, CellState::Absent) || !usesEveryPoint(block))
  {
    block = extractCells(block, cellsBelow(block, CellState::Absent));
  }
}

void keepHighestDimension(std::vector<Block>& blocks)
{
  int highest = 0;
  for (const Block& block : blocks)
  {
    highest = std::max(highest, block.dimension());
  }
  const auto isLower = [highest](const Block& block) { return block.dimension() < highest; };
  blocks.erase(std::remove_if(blocks.begin(), blocks.end(), isLower), blocks.end());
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

/// A collection file that lists a time twice arrives as two blocks on top of each other.
void refuseConflictingCopies(const std::vector<Block>& blocks, const std::vector<Box>& bounds)
{
  for (std::size_t a = 0; a < blocks.size(); ++a)
  {
    for (std::size_t b = 0; b < a; ++b)
    {
      const auto& mine = blocks[a].values;
      const auto& theirs = blocks[b].values;
      if (bounds[a].min() == bounds[b].min() && bounds[a].max() == bounds[b].max() &&
          mine.size() == theirs.size() && blocks[a].cellStates == blocks[b].cellStates &&
          fingerprintOf(blocks[a]) == fingerprintOf(blocks[b]) &&
          std::memcmp(mine.data(), theirs.data(), mine.size() * sizeof(Value)) != 0)
      {
        throw Error("Two data sets have the same mesh but different values, as when two steps "
                    "carry the same time. Give each step its own time, or choose one with "
                    "Extract Block.");
      }
    }
  }
}

void markRefinedCells(std::vector<Block>& blocks, const std::vector<Box>& bounds)
{
  for (std::size_t coarse = 0; coarse < blocks.size(); ++coarse)
  {
    Block& block = blocks[coarse];
    std::vector<Box> finer;
    for (std::size_t other = 0; other < blocks.size(); ++other)
    {
      if (blocks[other].level > block.level && bounds[other].intersects(bounds[coarse]))
      {
        finer.push_back(bounds[other]);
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

/// All the blocks in one, with the level of each point.
Block concatenate(std::vector<Block>& blocks, std::vector<int>& levels)
{
  Block all;
  all.valuesOnCells = blocks.front().valuesOnCells;
  for (Block& each : blocks)
  {
    Block block = std::move(each);
    dropAbsentCells(block);
    makeUnstructured(block);
    if (static_cast<std::int64_t>(std::max(all.points.size() + block.points.size(),
          all.cells.size() + block.cells.size())) > limits::meshItems)
    {
      throw Error("The mesh has more than the limit of ", limits::meshItems,
        " points or cells. Cut it down with Extract Block or Clip.");
    }
    const auto offset = static_cast<std::int32_t>(all.points.size());
    for (Cell& cell : block.cells)
    {
      std::for_each(cell.begin(), cell.end(), [offset](std::int32_t& node) { node += offset; });
    }
    const auto append = [](auto& to, const auto& more)
    { to.insert(to.end(), more.begin(), more.end()); };
    append(all.points, block.points);
    append(all.cells, block.cells);
    append(all.values, block.values);
    append(all.cellStates, block.cellStates);
    all.cellStates.resize(all.cells.size(), CellState::Present);
    all.precision = std::max(all.precision, block.precision);
    levels.resize(all.points.size(), block.level);
  }
  return all;
}

/// In an overset mesh, a blanked cell is a hole that another block fills, and no solid.
void markCoveredBlanks(Block& all)
{
  const Block visible = extractCells(all, cellsBelow(all, CellState::Blanked));
  if (visible.cells.empty() || (visible.dimension() == 2 && visible.bounds().sizes().z() != 0))
  {
    return;
  }
  auto points = std::make_shared<std::vector<Vec3>>(visible.points);
  for (Vec3& point : *points)
  {
    point.z() = visible.dimension() == 2 ? 0 : point.z();
  }
  const CellMesh mesh(std::make_shared<CellTopology>(visible), { points, points });
  std::int32_t hint = -1;
  for (std::size_t cell = 0; cell < all.cells.size(); ++cell)
  {
    InterpolationWeights stencil;
    if (all.cellStates[cell] == CellState::Blanked &&
        mesh.locate(all.centre(all.cells[cell]), 0, hint, stencil))
    {
      all.cellStates[cell] = CellState::Absent;
    }
  }
}

/// Makes one node of points that coincide, so that the mesh is as if it had never been split.
/// A reader leaves such copies between blocks, or within one, depending on the number of ranks.
/// Points of different `levels` stay apart; there may be none.
void stitch(Block& block, const std::vector<int>& levels, Baffles* baffles)
{
  std::vector<std::int32_t> first = firstCopies(block.points, levels);
  const auto isCopy = [&](const std::int32_t& node) { return node != &node - first.data(); };
  if (std::none_of(first.begin(), first.end(), isCopy))
  {
    return;
  }
  if (baffles)
  {
    findBaffles(block, first, *baffles);
    block.hasBaffles = baffles->areKept && baffles->found;
  }
  // Sums in doubles are exact, and so the same in whatever order the ranks brought the copies.
  std::unordered_map<std::int32_t, Eigen::Vector4d> totals;
  const auto termOf = [&](std::size_t node)
  {
    return Eigen::Vector4d(
      (block.valuesOnCells ? Value::Zero() : block.values[node]).cast<double>().homogeneous());
  };
  for (std::size_t node = 0; node < first.size(); ++node)
  {
    if (first[node] != static_cast<std::int32_t>(node))
    {
      totals.try_emplace(first[node], termOf(first[node])).first->second += termOf(node);
    }
  }
  for (const auto& [node, total] : totals)
  {
    if (!block.valuesOnCells)
    {
      block.values[node] = total.hnormalized().cast<float>();
    }
  }
  for (Cell& cell : block.cells)
  {
    std::for_each(cell.begin(), cell.end(), [&](std::int32_t& node) { node = first[node]; });
  }
  dropAbsentCells(block);
}

Block joinSeveral(std::vector<Block> blocks, Baffles* baffles)
{
  std::vector<Box> bounds;
  for (const Block& block : blocks)
  {
    if (block.valuesOnCells != blocks.front().valuesOnCells)
    {
      throw Error("The array is on the points of some blocks and the cells of others. Apply Cell "
                  "Data to Point Data first.");
    }
    bounds.push_back(block.bounds());
  }
  refuseConflictingCopies(blocks, bounds);
  // In one grid of cell values, nothing would show where a baffle was.
  const bool mayHideBaffles = baffles && baffles->areKept && blocks.front().valuesOnCells;
  if (std::optional<Block> whole = mayHideBaffles ? std::nullopt : tile(blocks))
  {
    return std::move(*whole);
  }

  markRefinedCells(blocks, bounds);
  std::vector<int> levels;
  Block all = concatenate(blocks, levels);
  if (has(all, CellState::Blanked))
  {
    markCoveredBlanks(all);
  }
  // A coarse level's point values must not reach into a fine one.
  stitch(all, all.valuesOnCells ? std::vector<int>() : levels, baffles);
  dropAbsentCells(all);
  return all;
}

} // namespace

Block join(std::vector<Block> blocks, Baffles* baffles)
{
  keepHighestDimension(blocks);
  for (Block& block : blocks)
  {
    trimAbsentLayers(block);
    if (!block.isStructured())
    {
      dropAbsentCells(block);
    }
    checkPoints(block);
  }
  keepHighestDimension(blocks);

  Block whole;
  if (blocks.size() > 1)
  {
    whole = joinSeveral(std::move(blocks), baffles);
  }
  else if (blocks.size() == 1)
  {
    whole = std::move(blocks.front());
    whole.isStructured() ? dropAbsentCells(whole) : stitch(whole, {}, baffles);
  }
  if (whole.dimension() < 2)
  {
    throw Error("The input is empty: it has no cells, or only ghost cells. Check that its file "
                "can be read, and that the filters before this one leave some cells.");
  }
  whole.first.setZero();
  return whole;
}

} // namespace ridgelcs
