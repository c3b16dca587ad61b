#include "Prepare/Tiling.h"

#include "Prepare/Baffles.h"

#include <algorithm>
#include <cmath>

namespace ridgelcs
{
namespace
{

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

} // namespace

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

  const Index3 keptCells = kept.sizes() + Index3::Ones();
  const Index3 keptNodes = (keptCells + Index3::Ones()).cwiseMin(block.size);
  const Layers cellLayers = layersOf(kept.min(), keptCells);
  const Layers nodeLayers = layersOf(kept.min(), keptNodes);
  block.cellStates = takeLayers(block.cellStates, cells, cellLayers);
  block.values = block.valuesOnCells ? takeLayers(block.values, cells, cellLayers)
                                     : takeLayers(block.values, block.size, nodeLayers);
  block.points = takeLayers(block.points, block.size, nodeLayers);
  for (int axis = 0; axis < 3 && block.layout == Layout::Lattice; ++axis)
  {
    std::vector<double>& nodes = block.lattice.axes[axis];
    nodes.erase(nodes.begin(), nodes.begin() + kept.min()[axis]);
    nodes.resize(keptNodes[axis]);
  }
  block.first += kept.min();
  block.size = keptNodes;
}

std::optional<Block> tile(const std::vector<Block>& pieces)
{
  std::optional<Plan> plan = planTiles(pieces);
  if (!plan)
  {
    return std::nullopt;
  }
  Block& whole = plan->whole;
  const Vec3 unset = Vec3::Constant(std::numeric_limits<double>::infinity());
  whole.points.resize(whole.layout == Layout::Lattice ? 0 : whole.pointCount(), unset);
  whole.values.resize(whole.valuesOnCells ? whole.cellCount() : whole.pointCount(),
    Value::Constant(std::numeric_limits<float>::quiet_NaN()));
  whole.cellStates.resize(whole.cellCount(), CellState::Absent);

  bool pointsAgree = true;
  for (std::size_t number = 0; number < pieces.size(); ++number)
  {
    const Block& piece = pieces[number];
    const Index3& start = plan->starts[number];
    forEachItem(piece.size, start, whole.size,
      [&](std::size_t from, std::size_t to)
      {
        if (!whole.points.empty())
        {
          pointsAgree &= whole.points[to] == unset || whole.points[to] == piece.points[from];
          whole.points[to] = piece.points[from];
        }
        if (!whole.valuesOnCells)
        {
          pointsAgree &= !isAcrossBaffle(piece, from, whole.values[to]);
          whole.values[to] = piece.values[from];
        }
      });
    forEachItem(piece.cellSize(), start, whole.cellSize(),
      [&](std::size_t from, std::size_t to)
      {
        const CellState state =
          piece.cellStates.empty() ? CellState::Present : piece.cellStates[from];
        if (state < whole.cellStates[to])
        {
          whole.cellStates[to] = state;
          if (whole.valuesOnCells)
          {
            whole.values[to] = piece.values[from];
          }
        }
      });
  }
  const auto& states = whole.cellStates;
  if (!pointsAgree || std::find(states.begin(), states.end(), CellState::Absent) != states.end())
  {
    return std::nullopt;
  }
  return std::move(whole);
}

} // namespace ridgelcs
