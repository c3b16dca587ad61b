#include "Prepare/Tiling.h"

#include "Prepare/Baffles.h"
#include "Prepare/MissingData.h"

#include <algorithm>
#include <cmath>

namespace ridgelcs
{
namespace
{

Vec3 unsetPoint()
{
  return Vec3::Constant(std::numeric_limits<double>::infinity());
}

/// A structured block with no contents yet, and where each piece starts in it.
struct Plan
{
  Block whole;
  std::vector<Index3> starts;
};

/// Merges the pieces' coordinates along one axis. Each piece must be an unbroken run of them.
bool mergeAxis(const std::vector<Block>& pieces, int axis, Plan& plan)
{
  const Lattice& common = pieces.front().lattice;
  const std::vector<double>& model = common.axes[axis];
  const double sense = model.back() < model.front() ? -1 : 1;
  const double slack = model.size() > 1 ? 1e-6 * std::abs(model[1] - model[0]) : 0;

  std::vector<std::vector<double>> runs;
  std::vector<double> merged;
  for (const Block& piece : pieces)
  {
    const Vec3 shift = common.direction.inverse() * (piece.lattice.origin - common.origin);
    runs.push_back(piece.lattice.axes[axis]);
    for (double& coordinate : runs.back())
    {
      coordinate = sense * (coordinate + shift[axis]);
      merged.push_back(coordinate);
    }
  }
  std::sort(merged.begin(), merged.end());
  const auto near = [slack](double a, double b) { return std::abs(a - b) <= slack; };
  merged.erase(std::unique(merged.begin(), merged.end(), near), merged.end());

  for (std::size_t piece = 0; piece < pieces.size(); ++piece)
  {
    const std::vector<double>& run = runs[piece];
    const auto start = std::lower_bound(merged.begin(), merged.end(), run.front() - slack);
    if (static_cast<std::size_t>(merged.end() - start) < run.size() ||
        !std::equal(run.begin(), run.end(), start, near))
    {
      return false;
    }
    plan.starts[piece][axis] = static_cast<int>(start - merged.begin());
  }
  plan.whole.size[axis] = static_cast<int>(merged.size());
  for (const double coordinate : merged)
  {
    plan.whole.lattice.axes[axis].push_back(sense * coordinate);
  }
  return true;
}

std::optional<Plan> planTiles(const std::vector<Block>& pieces)
{
  const Block& model = pieces.front();
  const auto isLike = [&](const Block& piece)
  {
    return piece.isStructured() && piece.layout == model.layout && piece.level == model.level &&
           piece.lattice.direction == model.lattice.direction &&
           ((piece.size.array() > 1) == (model.size.array() > 1)).all();
  };
  if (!std::all_of(pieces.begin(), pieces.end(), isLike))
  {
    return std::nullopt;
  }

  Plan plan{ {}, std::vector<Index3>(pieces.size()) };
  plan.whole.layout = model.layout;
  plan.whole.valuesOnCells = model.valuesOnCells;
  if (model.layout == Layout::Lattice)
  {
    plan.whole.lattice.origin = model.lattice.origin;
    plan.whole.lattice.direction = model.lattice.direction;
    if (!mergeAxis(pieces, 0, plan) || !mergeAxis(pieces, 1, plan) || !mergeAxis(pieces, 2, plan))
    {
      return std::nullopt;
    }
  }
  else
  {
    Index3 lowest = model.first;
    for (const Block& piece : pieces)
    {
      lowest = lowest.cwiseMin(piece.first);
    }
    for (std::size_t piece = 0; piece < pieces.size(); ++piece)
    {
      plan.starts[piece] = pieces[piece].first - lowest;
      plan.whole.size = plan.whole.size.cwiseMax(plan.starts[piece] + pieces[piece].size);
    }
  }

  double cells = 0;
  for (const Block& piece : pieces)
  {
    cells += static_cast<double>(piece.cellCount());
    plan.whole.precision = std::max(plan.whole.precision, piece.precision);
  }
  if (plan.whole.dimension() != model.dimension() ||
      cells < plan.whole.cellSize().cast<double>().prod())
  {
    return std::nullopt;
  }
  return plan;
}

/// Calls `visit` with each item's number in the piece and in the whole.
template <typename Visit>
void forEachItem(const Index3& size, const Index3& start, const Index3& whole, const Visit& visit)
{
  std::size_t from = 0;
  for (int k = 0; k < size.z(); ++k)
  {
    for (int j = 0; j < size.y(); ++j)
    {
      const std::size_t row = flatIndex(start + Index3(0, j, k), whole);
      for (int i = 0; i < size.x(); ++i)
      {
        visit(from++, row + i);
      }
    }
  }
}

/// Whether another piece's value at one of this piece's nodes is from beyond a baffle.
bool isAcrossBaffle(const Block& piece, std::size_t node, const Value& other)
{
  const Value& own = piece.values[node];
  const float jump = (other - own).norm();
  if (!(jump > leastBaffleJump * own.norm()))
  {
    return false;
  }
  float change = 0;
  for (int axis = 0; axis < 3; ++axis)
  {
    for (const int side : { -1, 1 })
    {
      const Index3 next = (structuredIndex(node, piece.size) + side * Index3::Unit(axis))
                            .cwiseMax(0)
                            .cwiseMin(piece.size - Index3::Ones());
      change = std::max(change, (piece.values[flatIndex(next, piece.size)] - own).norm());
    }
  }
  return jump > leastBaffleSteepness * change;
}

/// The cells of a structured block that lie in a box of its indices. A lattice loses its axes.
Block cellsWithin(const Block& block, const Eigen::AlignedBox3i& box)
{
  const Index3 cells = box.sizes() + Index3::Ones();
  Block piece = outlineOf(block);
  piece.lattice.axes = {};
  piece.first += box.min();
  piece.size = (cells + Index3::Ones()).cwiseMin(block.size);
  const Layers cellLayers = layersOf(box.min(), cells);
  const Layers nodeLayers = layersOf(box.min(), piece.size);
  piece.cellStates = takeLayers(block.cellStates, block.cellSize(), cellLayers);
  piece.values = block.valuesOnCells ? takeLayers(block.values, block.cellSize(), cellLayers)
                                     : takeLayers(block.values, block.size, nodeLayers);
  piece.points = takeLayers(block.points, block.size, nodeLayers);
  return piece;
}

/// Gives each rank what its slab holds of all the pieces, with their `first` in the whole.
std::vector<Block> sendToSlabs(
  const std::vector<Block>& pieces, const Index3* starts, const MeshPart& slab)
{
  const int axis = slab.slabs.axis;
  std::vector<std::vector<Block>> parcels(slab.slabs.ranks);
  for (const Block& piece : pieces)
  {
    const Index3& start = *starts++;
    for (int rank = 0; rank < slab.slabs.ranks; ++rank)
    {
      const auto [begin, end] = slab.slabs.heldBy(rank);
      Eigen::AlignedBox3i box(Index3::Zero(), piece.cellSize() - Index3::Ones());
      box.min()[axis] = std::max(0, begin - start[axis]);
      box.max()[axis] = std::min(box.max()[axis], end - 2 - start[axis]);
      if (!box.isEmpty())
      {
        parcels[rank].emplace_back(cellsWithin(piece, box)).first = start + box.min();
      }
    }
  }
  std::vector<Block> received;
  for (std::vector<Block>& parcel : slab.communicator().exchange(std::move(parcels)))
  {
    std::move(parcel.begin(), parcel.end(), std::back_inserter(received));
  }
  return received;
}

/// This rank's slab of the whole, with nothing in it yet.
MeshPart emptySlabOf(Block whole, Communicator& communicator)
{
  MeshPart slab(std::move(whole), communicator);
  if (!slab.isWhole())
  {
    const Index3& size = slab.size;
    const int axis = size.x() == 1 || size.z() >= size.y() ? 2 : 1;
    slab.slabs = { axis, size[axis], communicator.size() };
    const auto [begin, end] = slab.slabs.heldBy(communicator.rank());
    slab.first[axis] = begin;
    slab.size[axis] = end - begin;
  }
  slab.points.resize(slab.layout == Layout::Lattice ? 0 : slab.pointCount(), unsetPoint());
  const std::size_t count = slab.valuesOnCells ? slab.cellCount() : slab.pointCount();
  slab.values.reserve(count + 1);
  slab.values.resize(count, missingValue());
  slab.cellStates.resize(slab.cellCount(), CellState::Absent);
  return slab;
}

/// Returns whether the piece agrees with those laid before it.
bool lay(const Block& piece, const Index3& start, MeshPart& slab)
{
  bool agrees = true;
  forEachItem(piece.size, start - slab.first, slab.size,
    [&](std::size_t from, std::size_t to)
    {
      if (!slab.points.empty())
      {
        agrees &= slab.points[to] == unsetPoint() || slab.points[to] == piece.points[from];
        slab.points[to] = piece.points[from];
      }
      if (!slab.valuesOnCells)
      {
        // A ghost may lack the neighbours by which a jump is judged.
        agrees &= isMissing(slab.values[to]) || !slab.ownsNode(to) ||
                  !isAcrossBaffle(piece, from, slab.values[to]);
        slab.values[to] = piece.values[from];
      }
    });
  forEachItem(piece.cellSize(), start - slab.first, slab.cellSize(),
    [&](std::size_t from, std::size_t to)
    {
      const CellState state =
        piece.cellStates.empty() ? CellState::Present : piece.cellStates[from];
      if (state < slab.cellStates[to])
      {
        slab.cellStates[to] = state;
        if (slab.valuesOnCells)
        {
          slab.values[to] = piece.values[from];
        }
      }
    });
  return agrees;
}

} // namespace

Block outlineOf(const Block& block)
{
  Block outline;
  outline.layout = block.layout;
  outline.first = block.first;
  outline.size = block.size;
  outline.lattice = block.lattice;
  outline.precision = block.precision;
  outline.level = block.level;
  outline.valuesOnCells = block.valuesOnCells;
  return outline;
}

void trimAbsentLayers(Block& block)
{
  if (!block.isStructured() || block.cellStates.empty())
  {
    return;
  }
  const Index3 cells = block.cellSize();
  Eigen::AlignedBox3i kept;
  for (std::size_t cell = 0; cell < block.cellStates.size(); ++cell)
  {
    if (block.cellStates[cell] != CellState::Absent)
    {
      kept.extend(structuredIndex(cell, cells));
    }
  }
  if (kept.isEmpty())
  {
    return;
  }

  Block trimmed = cellsWithin(block, kept);
  for (int axis = 0; axis < 3 && block.layout == Layout::Lattice; ++axis)
  {
    const auto first = block.lattice.axes[axis].begin() + kept.min()[axis];
    trimmed.lattice.axes[axis].assign(first, first + trimmed.size[axis]);
    trimmed.first[axis] = 0;
  }
  block = std::move(trimmed);
}

std::optional<MeshPart> tile(const std::vector<Block>& pieces, Communicator& communicator)
{
  std::vector<Block> outlines(pieces.size());
  std::transform(pieces.begin(), pieces.end(), outlines.begin(), outlineOf);
  const std::size_t firstOwn = countBefore(pieces.size(), communicator);
  std::optional<Plan> plan = planTiles(communicator.concatenate(std::move(outlines)));
  if (!plan)
  {
    return std::nullopt;
  }
  const Index3* starts = plan->starts.data() + firstOwn;
  MeshPart slab = emptySlabOf(std::move(plan->whole), communicator);
  bool fits = true;
  if (slab.isWhole())
  {
    std::for_each(pieces.begin(), pieces.end(),
      [&](const Block& piece) { fits &= lay(piece, *starts++, slab); });
  }
  else
  {
    for (const Block& piece : sendToSlabs(pieces, starts, slab))
    {
      fits &= lay(piece, piece.first, slab);
    }
  }
  if (communicator.any(!fits || slab.has(CellState::Absent)))
  {
    return std::nullopt;
  }
  if (!slab.valuesOnCells)
  {
    slab.refreshGhosts(slab.values);
  }
  return slab;
}

} // namespace ridgelcs
