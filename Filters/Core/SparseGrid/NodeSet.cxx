#include "SparseGrid/NodeSet.h"

#include <algorithm>
#include <cstdlib>
#include <utility>

namespace ridgelcs
{
namespace
{

using Mask = Brick::Mask;

/// The slots of a brick whose index along the axis is in [from, to).
Mask layers(int axis, int from, int to)
{
  Mask mask = 0;
  for (int layer = std::max(from, 0); layer < std::min(to, Brick::side); ++layer)
  {
    mask |= Brick::layer(axis, layer);
  }
  return mask;
}

Mask slotsWithin(const Node& corner, const Node& low, const Node& high)
{
  Mask mask = ~Mask{ 0 };
  for (int axis = 0; axis < 3; ++axis)
  {
    if (corner[axis] < low[axis] || corner[axis] + Brick::side - 1 > high[axis])
    {
      mask &= layers(axis, low[axis] - corner[axis], high[axis] + 1 - corner[axis]);
    }
  }
  return mask;
}

/// Moves slots along an axis by less than a brick's side, and drops those that leave the brick.
class Slide
{
public:
  Slide(int axis, int distance)
    : kept_(layers(axis, -distance, Brick::side - distance))
    , up_(std::max(distance, 0) * Brick::slotStride(axis))
    , down_(std::max(-distance, 0) * Brick::slotStride(axis))
  {
  }

  Mask operator()(const Brick& brick) const { return (brick.mask & kept_) << up_ >> down_; }

private:
  Mask kept_;
  int up_;
  int down_;
};

} // namespace

NodeSet::NodeSet(std::vector<Brick> bricks)
{
  const auto precedes = [](const Brick& a, const Brick& b) { return a.key < b.key; };
  if (!std::is_sorted(bricks.begin(), bricks.end(), precedes))
  {
    std::sort(bricks.begin(), bricks.end(), precedes);
  }
  bricks_.reserve(bricks.size());
  for (const Brick& brick : bricks)
  {
    if (!bricks_.empty() && bricks_.back().key == brick.key)
    {
      bricks_.back().mask |= brick.mask;
    }
    else if (brick.mask != 0)
    {
      bricks_.push_back(brick);
    }
  }
}

NodeSet NodeSet::box(const Node& low, const Node& high)
{
  NodeSet result;
  if ((low.array() > high.array()).any())
  {
    return result;
  }
  const Node first = Brick{ Brick::keyOf(low), 0 }.corner();
  for (int z = first.z(); z <= high.z(); z += Brick::side)
  {
    for (int y = first.y(); y <= high.y(); y += Brick::side)
    {
      for (int x = first.x(); x <= high.x(); x += Brick::side)
      {
        const Node corner(x, y, z);
        result.bricks_.push_back({ Brick::keyOf(corner), slotsWithin(corner, low, high) });
      }
    }
  }
  return result;
}

NodeSet NodeSet::unionOf(std::vector<NodeSet> sets)
{
  for (std::size_t gap = 1; gap < sets.size(); gap *= 2)
  {
    for (std::size_t first = 0; first + gap < sets.size(); first += 2 * gap)
    {
      sets[first] = sets[first] | sets[first + gap];
    }
  }
  return std::move(sets.front());
}

std::size_t NodeSet::size() const
{
  std::size_t count = 0;
  for (const Brick& brick : bricks_)
  {
    count += countBits(brick.mask);
  }
  return count;
}

std::vector<Node> NodeSet::nodes() const
{
  std::vector<Node> nodes(size());
  forEachRun(16 * nodeGrain, [&](const Run& run)
    { run.forEachNode([&](std::size_t place, const Node& node) { nodes[place] = node; }); });
  return nodes;
}

void NodeSet::forEachRun(
  std::size_t grain, const std::function<void(const Run&)>& work, Monitor* monitor) const
{
  std::vector<Run> runs;
  for (std::size_t end = 0, first = 0; end < bricks_.size(); first += runs.back().count)
  {
    const std::size_t begin = end;
    std::size_t count = 0;
    while (end < bricks_.size() && count < grain)
    {
      count += countBits(bricks_[end++].mask);
    }
    runs.push_back({ { &bricks_[begin], end - begin }, first, count });
  }
  forEachIndex(
    runs.size(), 1, [&](std::size_t run) { work(runs[run]); }, monitor);
}

NodeSet NodeSet::operator|(const NodeSet& other) const
{
  NodeSet result;
  result.bricks_.resize(bricks_.size() + other.bricks_.size());
  auto out = result.bricks_.begin();
  auto a = bricks_.begin();
  auto b = other.bricks_.begin();
  while (a != bricks_.end() && b != other.bricks_.end())
  {
    // Arithmetic in place of branches, which would be mispredicted half the time.
    const int fromA = a->key <= b->key ? 1 : 0;
    const int fromB = b->key <= a->key ? 1 : 0;
    *out++ = { std::min(a->key, b->key), a->mask * fromA | b->mask * fromB };
    a += fromA;
    b += fromB;
  }
  out = std::copy(b, other.bricks_.end(), std::copy(a, bricks_.end(), out));
  result.bricks_.erase(out, result.bricks_.end());
  return result;
}

NodeSet NodeSet::operator&(const NodeSet& other) const
{
  auto match = other.bricks_.begin();
  return masked(
    [&](const Brick& brick)
    {
      while (match != other.bricks_.end() && match->key < brick.key)
      {
        ++match;
      }
      return match != other.bricks_.end() && match->key == brick.key ? brick.mask & match->mask : 0;
    });
}

NodeSet NodeSet::within(const Node& low, const Node& high) const
{
  return masked(
    [&](const Brick& brick) { return brick.mask & slotsWithin(brick.corner(), low, high); });
}

std::vector<NodeSet> NodeSet::split(std::size_t size) const
{
  std::vector<NodeSet> parts;
  std::size_t count = size;
  for (const Brick& brick : bricks_)
  {
    if (count >= size)
    {
      parts.emplace_back();
      count = 0;
    }
    parts.back().bricks_.push_back(brick);
    count += countBits(brick.mask);
  }
  return parts;
}

NodeSet NodeSet::takeFirst(std::size_t size)
{
  auto end = bricks_.begin();
  for (std::size_t count = 0; end != bricks_.end() && count < size; ++end)
  {
    count += countBits(end->mask);
  }
  NodeSet first;
  first.bricks_.assign(bricks_.begin(), end);
  bricks_.erase(bricks_.begin(), end);
  return first;
}

NodeSet NodeSet::movedByBricks(int axis, int bricks) &&
{
  const Brick::Key step = static_cast<Brick::Key>(bricks) * Brick::keyStride(axis);
  for (Brick& brick : bricks_)
  {
    brick.key += step;
  }
  return std::move(*this);
}

/// The part of a shift that moves by `distance / side` bricks.
NodeSet NodeSet::staying(int axis, int distance) const
{
  return masked(Slide(axis, distance % Brick::side)).movedByBricks(axis, distance / Brick::side);
}

/// The part of a shift that spills into the brick after that.
NodeSet NodeSet::crossing(int axis, int distance) const
{
  const int rest = distance % Brick::side;
  if (rest == 0)
  {
    return {};
  }
  const int sign = rest > 0 ? 1 : -1;
  return masked(Slide(axis, rest - sign * Brick::side))
    .movedByBricks(axis, distance / Brick::side + sign);
}

NodeSet NodeSet::shifted(int axis, int distance) const
{
  return staying(axis, distance) | crossing(axis, distance);
}

NodeSet NodeSet::withStar(const Node& reach) const
{
  // What stays in its brick needs no merging, which is where the time goes.
  std::vector<Slide> slides;
  NodeSet elsewhere;
  for (int axis = 0; axis < 3; ++axis)
  {
    const int distance = reach[axis];
    if (distance >= Brick::side)
    {
      elsewhere = elsewhere | shifted(axis, distance) | shifted(axis, -distance);
    }
    else if (distance > 0)
    {
      slides.insert(slides.end(), { Slide(axis, distance), Slide(axis, -distance) });
      NodeSet spilled = crossing(axis, distance) | crossing(axis, -distance);
      elsewhere = elsewhere.empty() ? std::move(spilled) : elsewhere | spilled;
    }
  }
  return elsewhere | masked(
                       [&](const Brick& brick)
                       {
                         Mask mask = brick.mask;
                         for (const Slide& slide : slides)
                         {
                           mask |= slide(brick);
                         }
                         return mask;
                       });
}

NodeSet NodeSet::withBlock(const Node& reach) const
{
  return withStar({ reach.x(), 0, 0 }).withStar({ 0, reach.y(), 0 }).withStar({ 0, 0, reach.z() });
}

NodeSet NodeSet::withCorners(const Node& diagonal) const
{
  NodeSet result = *this;
  for (int axis = 0; axis < 3; ++axis)
  {
    const int distance = diagonal[axis];
    if (std::abs(distance) >= Brick::side)
    {
      result = result | result.shifted(axis, distance);
    }
    else if (distance != 0)
    {
      const Slide slide(axis, distance);
      result = result.masked([&](const Brick& brick) { return brick.mask | slide(brick); }) |
               result.crossing(axis, distance);
    }
  }
  return result;
}

NodeSet NodeSet::withBricks(const Node& reach) const
{
  return masked([](const Brick&) { return ~Mask{ 0 }; }).withBlock(reach * Brick::side);
}

} // namespace ridgelcs
