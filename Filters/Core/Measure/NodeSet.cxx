#include "Measure/NodeSet.h"

#include "Measure/NodeMap.h"

#include <algorithm>
#include <cstdlib>
#include <new>
#include <utility>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace ridgelcs
{
namespace
{

using Mask = Brick::Mask;

constexpr std::size_t hugePage = std::size_t{ 2 } << 20;
/// The bits of a key that the bricks of one page of a NodeTable share.
constexpr Brick::Key pageBits =
  ~(3 * (1 | Brick::Key{ 1 } << Brick::keyBits | Brick::Key{ 1 } << 2 * Brick::keyBits));

/// How far apart neighbours along the axis are in a mask.
int slotStride(int axis)
{
  return 1 << (2 * axis);
}

/// The slots of a brick whose index along the axis is in [from, to).
Mask layers(int axis, int from, int to)
{
  constexpr std::array<Mask, 3> firstLayer{ 0x1111111111111111, 0x000f000f000f000f, 0xffff };
  Mask mask = 0;
  for (int layer = std::max(from, 0); layer < std::min(to, Brick::side); ++layer)
  {
    mask |= firstLayer[axis] << (layer * slotStride(axis));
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
    , up_(std::max(distance, 0) * slotStride(axis))
    , down_(std::max(-distance, 0) * slotStride(axis))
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
  std::sort(
    bricks.begin(), bricks.end(), [](const Brick& a, const Brick& b) { return a.key < b.key; });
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
  constexpr std::size_t grain = 256;
  std::vector<std::size_t> firsts;
  std::size_t count = 0;
  for (std::size_t i = 0; i < bricks_.size(); ++i)
  {
    if (i % grain == 0)
    {
      firsts.push_back(count);
    }
    count += countBits(bricks_[i].mask);
  }

  std::vector<Node> nodes(count);
  parallelFor(bricks_.size(), grain,
    [&](std::size_t begin, std::size_t end)
    {
      Node* next = &nodes[firsts[begin / grain]];
      for (std::size_t i = begin; i < end; ++i)
      {
        const Node corner = bricks_[i].corner();
        for (Mask rest = bricks_[i].mask; rest != 0; rest &= rest - 1)
        {
          const int slot = __builtin_ctzll(rest);
          *next++ = corner + Node(slot & 3, slot >> 2 & 3, slot >> 4);
        }
      }
    });
  return nodes;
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

NodeSet NodeSet::where(Span<const std::uint8_t> flags, unsigned bits) const
{
  const std::uint8_t* flag = flags.data();
  return masked(
    [&](const Brick& brick)
    {
      Mask kept = 0;
      for (Mask rest = brick.mask; rest != 0; rest &= rest - 1)
      {
        kept |= (rest & -rest) * ((*flag++ & bits) != 0 ? 1 : 0);
      }
      return kept;
    });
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
  const Brick::Key step = static_cast<Brick::Key>(bricks) << (Brick::keyBits * axis);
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

std::size_t NodeTable::slotOf(Brick::Key pageKey) const
{
  std::size_t at = pageKey * 0x9e3779b97f4a7c15 >> (64 - bits_);
  while (slots_[at].key != pageKey && slots_[at].key != noKey)
  {
    at = (at + 1) & (slots_.size() - 1);
  }
  return at;
}

NodeTable::Page& NodeTable::pageFor(Brick::Key key)
{
  if (4 * pageCount_ >= slots_.size())
  {
    const std::vector<Slot> old = std::exchange(slots_, std::vector<Slot>(2 * slots_.size()));
    ++bits_;
    for (const Slot& slot : old)
    {
      if (slot.page != nullptr)
      {
        slots_[slotOf(slot.key)] = slot;
      }
    }
  }
  Slot& slot = slots_[slotOf(key & pageBits)];
  if (slot.page == nullptr)
  {
    pages_.reserve(pageCount_ + 1);
    slot = { key & pageBits, new (pages_[pageCount_++]) Page() };
  }
  return *slot.page;
}

Brick::Mask NodeTable::maskOf(Brick::Key key) const
{
  const Page* page = slots_[slotOf(key & pageBits)].page;
  return page != nullptr ? page->masks[placeInPage(key)] : 0;
}

std::size_t NodeTable::serialOf(Brick::Key key) const
{
  const Page* page = slots_[slotOf(key & pageBits)].page;
  return page != nullptr ? page->serials[placeInPage(key)] : 0;
}

NodeSet NodeTable::add(const NodeSet& nodes)
{
  return nodes.masked(
    [&](const Brick& brick)
    {
      Page& page = pageFor(brick.key);
      const std::size_t place = placeInPage(brick.key);
      const Mask held = page.masks[place];
      if (held == 0)
      {
        page.serials[place] = static_cast<std::uint32_t>(brickCount_++);
      }
      page.masks[place] = held | brick.mask;
      return brick.mask & ~held;
    });
}

NodeSet NodeTable::lacking(const NodeSet& nodes) const
{
  return nodes.masked([&](const Brick& brick) { return brick.mask & ~maskOf(brick.key); });
}

NodeSet NodeTable::all() const
{
  std::vector<Brick> bricks;
  bricks.reserve(brickCount_);
  for (const auto& [key, page] : slots_)
  {
    for (Brick::Key place = 0; page != nullptr && place < page->masks.size(); ++place)
    {
      if (page->masks[place] != 0)
      {
        bricks.push_back({ key | (place & 3) | (place >> 2 & 3) << Brick::keyBits |
                             place >> 4 << 2 * Brick::keyBits,
          page->masks[place] });
      }
    }
  }
  return NodeSet(std::move(bricks));
}

NodeNumbering::NodeNumbering(const NodeSet& nodes, std::int32_t first)
  : firsts_{ first }
{
  table_.add(nodes);
  for (const Brick& brick : nodes.bricks())
  {
    firsts_.push_back(firsts_.back() + countBits(brick.mask));
  }
}

void BrickPool::reserve(std::size_t bricks)
{
  while (chunks_.size() * bricksPerChunk < bricks)
  {
    const std::size_t bytes = (bricksPerChunk * brickBytes_ + hugePage - 1) / hugePage * hugePage;
    std::unique_ptr<std::byte, Free> chunk(
      static_cast<std::byte*>(::operator new (bytes, std::align_val_t{ hugePage })));
#ifdef MADV_HUGEPAGE
    // Faults on small pages would cost as much as all other bookkeeping. Small pools stay small.
    const std::size_t small = chunks_.empty() ? hugePage : 0;
    madvise(chunk.get() + small, bytes - small, MADV_HUGEPAGE);
#endif
    chunks_.push_back(std::move(chunk));
  }
}

void BrickPool::Free::operator()(std::byte* chunk) const
{
  ::operator delete (chunk, std::align_val_t{ hugePage });
}

} // namespace ridgelcs
