#include "Formats/PIV/VectorGrid.h"

#include "Base/Error.h"
#include "Base/MirrorTest.h"

#include <algorithm>
#include <cmath>

namespace ridgelcs::piv
{
namespace
{

/// The distinct values of a column, rounding aside.
std::vector<double> axisOf(const Table& table, std::size_t column)
{
  std::vector<double> values(table.rowCount());
  for (std::size_t row = 0; row < values.size(); ++row)
  {
    values[row] = table.at(row, column);
    if (!(std::abs(values[row]) < 1e30))
    {
      throw Error("Row ", row + 1, " of its vectors has the position ", values[row], ".");
    }
  }
  std::sort(values.begin(), values.end());
  const double rounding = 1e-5 * (values.back() - values.front());
  values.erase(std::unique(values.begin(), values.end(),
                 [&](double a, double b) { return b - a <= rounding; }),
    values.end());
  return values;
}

std::size_t indexOn(const std::vector<double>& axis, double value)
{
  return std::upper_bound(axis.begin(), axis.end(), value) - axis.begin() - 1;
}

/// Where a node has no neighbour on some side, it stands in for that one itself.
std::array<std::size_t, 4> neighboursOf(const VectorGrid& grid, std::size_t node)
{
  const std::size_t columns = grid.axes[0].size();
  const std::size_t column = node % columns;
  return { column > 0 ? node - 1 : node, column + 1 < columns ? node + 1 : node,
    node >= columns ? node - columns : node,
    node + columns < grid.states.size() ? node + columns : node };
}

/// Marks each connected patch of dropouts that holds a square as wide as a body.
std::vector<bool> bodiesIn(const VectorGrid& grid)
{
  const std::size_t columns = grid.axes[0].size();
  std::vector<int> squares(grid.states.size()); // The widest that has each node as its last corner.
  std::vector<std::size_t> front;
  for (std::size_t node = 0; node < squares.size(); ++node)
  {
    if (grid.states[node] == VectorState::Dropout)
    {
      const bool isFirst = node < columns || node % columns == 0;
      squares[node] = 1 + (isFirst ? 0
                                   : std::min({ squares[node - 1], squares[node - columns],
                                       squares[node - columns - 1] }));
      if (squares[node] >= widthOfBody)
      {
        front.push_back(node);
      }
    }
  }
  std::vector<bool> isBody(squares.size());
  while (!front.empty())
  {
    const std::size_t node = front.back();
    front.pop_back();
    for (const std::size_t other : neighboursOf(grid, node))
    {
      if (grid.states[other] == VectorState::Dropout && !isBody[other])
      {
        isBody[other] = true;
        front.push_back(other);
      }
    }
  }
  return isBody;
}

/// Returns how far the node's vector moved.
double relax(VectorGrid& grid, std::size_t node)
{
  std::array<double, 2> sum{};
  int count = 0;
  for (const std::size_t other : neighboursOf(grid, node))
  {
    if (other != node && !std::isnan(grid.vectors[other][0]))
    {
      sum = { sum[0] + grid.vectors[other][0], sum[1] + grid.vectors[other][1] };
      ++count;
    }
  }
  if (count == 0)
  {
    return 0;
  }
  const std::array<double, 2> before = grid.vectors[node];
  grid.vectors[node] = { sum[0] / count, sum[1] / count };
  return std::isnan(before[0])
           ? HUGE_VAL
           : std::abs(sum[0] / count - before[0]) + std::abs(sum[1] / count - before[1]);
}

} // namespace

VectorGrid gridOf(const Table& table, const Columns& columns)
{
  const std::size_t rows = table.rowCount();
  if (columns.statedRows && *columns.statedRows != static_cast<double>(rows))
  {
    throw Error("Its header counts ", *columns.statedRows, " vectors, and it has ", rows,
      ". The file may be cut short.");
  }
  VectorGrid grid;
  grid.axes = { axisOf(table, columns.xyuv[0]), axisOf(table, columns.xyuv[1]) };
  const std::size_t nodes = grid.axes[0].size() * grid.axes[1].size();
  if (grid.axes[0].size() < 2 || grid.axes[1].size() < 2 || nodes > 4 * rows)
  {
    throw Error("Its ", rows, " vectors have ", grid.axes[0].size(), " values of x and ",
      grid.axes[1].size(),
      " of y, and so fill no grid. Scattered vectors need CSV Reader and Delaunay 2D.");
  }
  grid.vectors.assign(nodes, { NAN, NAN });
  grid.states.assign(nodes, VectorState::Dropout);
  grid.absentCount = nodes - std::min(rows, nodes);
  std::vector<bool> isTaken(nodes);
  for (std::size_t row = 0; row < rows; ++row)
  {
    const double x = table.at(row, columns.xyuv[0]);
    const double y = table.at(row, columns.xyuv[1]);
    const std::size_t node =
      indexOn(grid.axes[1], y) * grid.axes[0].size() + indexOn(grid.axes[0], x);
    if (isTaken[node])
    {
      throw Error(
        "It has two vectors at (", x, ", ", y, "). Export one plane and one frame to each file.");
    }
    isTaken[node] = true;
    grid.states[node] = columns.stateOf(table, row);
    if (grid.states[node] == VectorState::Measured)
    {
      grid.vectors[node] = { table.at(row, columns.xyuv[2]), table.at(row, columns.xyuv[3]) };
    }
  }
  return grid;
}

std::size_t fillDropouts(VectorGrid& grid)
{
  const std::vector<bool> isBody = bodiesIn(grid);
  std::vector<std::size_t> holes;
  double largest = 0;
  for (std::size_t node = 0; node < grid.states.size(); ++node)
  {
    largest = std::fmax(largest, std::abs(grid.vectors[node][0]) + std::abs(grid.vectors[node][1]));
    if (grid.states[node] == VectorState::Dropout && !isBody[node])
    {
      holes.push_back(node);
    }
  }
  // The holes are narrow, so they settle in few sweeps.
  constexpr int mostSweeps = 200;
  double change = HUGE_VAL;
  for (int sweep = 0; sweep < mostSweeps && change > 1e-8 * largest; ++sweep)
  {
    change = 0;
    for (const std::size_t node : holes)
    {
      change = std::max(change, relax(grid, node));
    }
  }
  std::size_t left = 0;
  for (std::size_t node = 0; node < grid.states.size(); ++node)
  {
    left += grid.states[node] == VectorState::Dropout && std::isnan(grid.vectors[node][0]) ? 1 : 0;
  }
  return left;
}

bool seemsMirrored(const VectorGrid& grid)
{
  const auto& [x, y] = grid.axes;
  MirrorTest test;
  for (std::size_t j = 1; j + 1 < y.size(); ++j)
  {
    for (std::size_t i = 1; i + 1 < x.size(); ++i)
    {
      const std::size_t node = j * x.size() + i;
      test.add((grid.vectors[node + 1][0] - grid.vectors[node - 1][0]) / (x[i + 1] - x[i - 1]),
        (grid.vectors[node + x.size()][1] - grid.vectors[node - x.size()][1]) /
          (y[j + 1] - y[j - 1]));
    }
  }
  return test.flippingRemovesDivergence();
}

} // namespace ridgelcs::piv
