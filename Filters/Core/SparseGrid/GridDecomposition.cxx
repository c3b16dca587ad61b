#include "SparseGrid/GridDecomposition.h"

#include <algorithm>
#include <cmath>

namespace ridgelcs
{
namespace
{

/// In nodes. Smaller tiles would even the load further, but have more border to pass on.
double sideOfTiles(const SamplingGrid& grid, int ranks)
{
  constexpr double tilesPerRank = 32;
  constexpr double smallest = 2 * Brick::side;
  const auto tilesOf = [&](double side)
  { return (grid.nodes.cast<double>() / side).array().round().max(1).prod(); };
  double side = grid.nodes.maxCoeff();
  while (side > smallest && tilesOf(side) < tilesPerRank * ranks)
  {
    side *= 0.95;
  }
  return side;
}

/// The slots that touch the brick which lies in that direction.
Brick::Mask slotsFacing(const Node& direction)
{
  Brick::Mask mask = ~Brick::Mask{ 0 };
  for (int axis = 0; axis < 3; ++axis)
  {
    if (direction[axis] != 0)
    {
      mask &= Brick::layer(axis, direction[axis] < 0 ? 0 : Brick::side - 1);
    }
  }
  return mask;
}

std::vector<NodeSet> setsOf(std::vector<std::vector<Brick>> lists)
{
  std::vector<NodeSet> sets;
  sets.reserve(lists.size());
  for (std::vector<Brick>& bricks : lists)
  {
    sets.emplace_back(std::move(bricks));
  }
  return sets;
}

} // namespace

GridDecomposition::GridDecomposition(const SamplingGrid& grid, Communicator& communicator)
  : communicator_(&communicator)
{
  // Steps of the golden ratio's like in space give every line and plane of tiles an even mix.
  const Vec3 steps(0.8191725133961645, 0.6710436067037893, 0.5497004779019703);
  const bool isShared = communicator.size() > 1;
  const double side = sideOfTiles(grid, communicator.size());
  for (int axis = 0; axis < 3; ++axis)
  {
    const int bricks = (grid.nodes[axis] - 1) / Brick::side + 1;
    const int tiles = isShared ? std::max<int>(std::lround(grid.nodes[axis] / side), 1) : 1;
    const auto step = static_cast<std::uint32_t>(std::ldexp(steps[axis], 32));
    for (int brick = 0; brick < bricks; ++brick)
    {
      turns_[axis].push_back(step * static_cast<std::uint32_t>(brick * tiles / bricks));
    }
  }
}

int GridDecomposition::ownerOf(Brick::Key key) const
{
  // What lies beyond the grid's faces goes with the nearest tile.
  const Node brick = Brick{ key, 0 }.corner() / Brick::side;
  std::uint32_t turn = 0;
  for (int axis = 0; axis < 3; ++axis)
  {
    turn += turns_[axis][std::clamp(brick[axis], 0, static_cast<int>(turns_[axis].size()) - 1)];
  }
  return static_cast<int>(std::uint64_t{ turn } * communicator_->size() >> 32);
}

NodeSet GridDecomposition::own(const NodeSet& nodes) const
{
  return nodes.masked([&](const Brick& brick) { return owns(brick.key) ? brick.mask : 0; });
}

NodeSet GridDecomposition::foreign(const NodeSet& nodes) const
{
  return nodes.masked([&](const Brick& brick) { return owns(brick.key) ? 0 : brick.mask; });
}

GridDecomposition::Sets GridDecomposition::byOwner(const NodeSet& nodes) const
{
  std::vector<std::vector<Brick>> lists(communicator_->size());
  for (const Brick& brick : nodes.bricks())
  {
    lists[ownerOf(brick.key)].push_back(brick);
  }
  return setsOf(std::move(lists));
}

std::vector<GridDecomposition::Sets> GridDecomposition::eachByOwner(Span<const NodeSet> sets) const
{
  std::vector<Sets> parcels(communicator_->size());
  for (std::size_t place = 0; place < sets.size(); ++place)
  {
    Sets parts = byOwner(sets[place]);
    for (std::size_t rank = 0; rank < parts.size(); ++rank)
    {
      if (!parts[rank].empty())
      {
        parcels[rank].resize(sets.size());
        parcels[rank][place] = std::move(parts[rank]);
      }
    }
  }
  return parcels;
}

NodeSet GridDecomposition::unionAt(const std::vector<Sets>& parcels, std::size_t place)
{
  Sets sets(parcels.size());
  std::transform(parcels.begin(), parcels.end(), sets.begin(),
    [&](const Sets& parcel) { return parcel.empty() ? NodeSet() : parcel[place]; });
  return NodeSet::unionOf(std::move(sets));
}

NodeSet GridDecomposition::deliver(NodeSet nodes) const
{
  if (communicator_->size() == 1)
  {
    return nodes;
  }
  return NodeSet::unionOf(communicator_->exchange(byOwner(nodes)));
}

AxisSets GridDecomposition::deliver(AxisSets sets) const
{
  if (communicator_->size() == 1)
  {
    return sets;
  }
  const std::vector<Sets> parcels = communicator_->exchange(eachByOwner(sets));
  return { unionAt(parcels, 0), unionAt(parcels, 1), unionAt(parcels, 2) };
}

NodeSet GridDecomposition::deliverDuring(
  const NodeSet& nodes, const std::function<void()>& work) const
{
  return NodeSet::unionOf(communicator_->exchangeDuring(byOwner(nodes), work));
}

NodeSet GridDecomposition::heldByOwners(const NodeSet& nodes, const NodeTable& own) const
{
  std::vector<NodeSet> asked = communicator_->exchange(byOwner(nodes));
  for (NodeSet& set : asked)
  {
    set = set.masked([&](const Brick& brick) { return brick.mask & own[brick.key].mask; });
  }
  return NodeSet::unionOf(communicator_->exchange(std::move(asked)));
}

NodeSet GridDecomposition::withBorder(const NodeSet& own) const
{
  if (communicator_->size() == 1)
  {
    return own;
  }
  std::vector<std::vector<Brick>> lists(communicator_->size());
  for (const Node& direction : NodeSet::box(-Node::Ones(), Node::Ones()).nodes())
  {
    const Brick::Mask facing = slotsFacing(direction);
    const Brick::Key step = Brick::keyOf(Brick::side * direction) - Brick::keyOf(Node::Zero());
    for (const Brick& brick : own.bricks())
    {
      if ((brick.mask & facing) != 0 && !owns(brick.key + step))
      {
        lists[ownerOf(brick.key + step)].push_back({ brick.key, brick.mask & facing });
      }
    }
  }
  return own | NodeSet::unionOf(communicator_->exchange(setsOf(std::move(lists))));
}

} // namespace ridgelcs
