#include "Extraction/Seeding.h"

#include <algorithm>
#include <cmath>

namespace ridgelcs
{
namespace
{

constexpr int sampleLines = 8;

/// Where a line meets the face that it starts from, each way between 0 and 1.
using Foot = Eigen::Vector2d;

/// The lines with these feet, along each axis. A flat grid uses only the first way.
AxisSets linesFrom(const SamplingGrid& grid, const std::vector<Foot>& feet)
{
  AxisSets lines;
  for (int axis = 0; axis < 3; ++axis)
  {
    if (grid.isFlat(axis))
    {
      continue;
    }
    const int u = (axis + (grid.isFlat((axis + 1) % 3) ? 2 : 1)) % 3;
    const int v = 3 - axis - u;
    std::vector<Brick> starts;
    for (const Foot& foot : feet)
    {
      Node node = Node::Zero();
      node[u] = static_cast<int>(foot.x() * grid.nodes[u]);
      node[v] = static_cast<int>(foot.y() * grid.nodes[v]);
      Brick::Mask mask = 0;
      for (; node[axis] < Brick::side; ++node[axis])
      {
        mask |= Brick::bit(Brick::slotOf(node));
      }
      node[axis] = 0;
      starts.push_back({ Brick::keyOf(node), mask });
    }
    std::vector<Brick> bricks;
    const NodeSet merged(std::move(starts));
    for (const Brick& start : merged.bricks())
    {
      for (Node node = start.corner(); node[axis] < grid.nodes[axis]; node[axis] += Brick::side)
      {
        bricks.push_back({ Brick::keyOf(node), start.mask });
      }
    }
    lines[axis] = NodeSet(std::move(bricks)).within(Node::Zero(), grid.nodes - Node::Ones());
  }
  return lines;
}

/// The feet of staggered lines, as the black and the white squares of a chessboard.
std::array<std::vector<Foot>, 2> staggeredFeet(const SamplingGrid& grid, int count)
{
  const int rows = grid.dimension() == 3 ? count : 1;
  std::array<std::vector<Foot>, 2> feet;
  for (int j = 0; j < rows; ++j)
  {
    for (int i = 0; i < count; ++i)
    {
      feet[(i + j) % 2].emplace_back(
        (i + (j + 0.5) / rows) / count, (j + (i + 0.5) / count) / rows);
    }
  }
  return feet;
}

} // namespace

AxisSets staggeredLines(const SamplingGrid& grid, int count)
{
  auto [feet, white] = staggeredFeet(grid, count);
  feet.insert(feet.end(), white.begin(), white.end());
  return linesFrom(grid, feet);
}

LineSequence::LineSequence(const SamplingGrid& grid)
  : grid_(grid)
  , count_(grid.dimension() == 3 ? sampleLines * sampleLines : sampleLines)
{
}

AxisSets LineSequence::doubled()
{
  // Steps of the golden ratio, and of its like in the plane, leave the smallest gaps.
  const Foot step = grid_.dimension() == 3 ? Foot(0.7548776662466927, 0.5698402909980532)
                                           : Foot(0.618033988749895, 0);
  std::vector<Foot> feet;
  for (std::size_t line = count_; line < 2 * count_; ++line)
  {
    const Foot unwrapped = static_cast<double>(line) * step;
    feet.emplace_back(unwrapped.array() - unwrapped.array().floor());
  }
  count_ *= 2;
  return linesFrom(grid_, feet);
}

std::size_t LineSequence::nextSize() const
{
  return count_ * grid_.nodes.dot(unitReach(grid_));
}

FirstLines::FirstLines(const SamplingGrid& grid)
  : further(grid)
{
  for (const std::vector<Foot>& feet : staggeredFeet(grid, sampleLines))
  {
    rounds.push_back(linesFrom(grid, feet));
  }
}

Error noValueIn(const SamplingGrid& grid, std::size_t tried, bool hasFlowMap)
{
  const Box box = grid.bounds();
  return Error("None of the ", tried, " points sampled in the Sampling Bounds (", box.min().x(),
    " to ", box.max().x(), ", ", box.min().y(), " to ", box.max().y(), ", ", box.min().z(), " to ",
    box.max().z(),
    ") has a value. Move the bounds onto the data, or raise the Resolution if the data is thin.",
    hasFlowMap ? " If Leaving Particles is Discard, shorten the Integration Time so that some stay."
               : "");
}

} // namespace ridgelcs
