#include "Crests/Sightings.h"

#include "Base/Pages.h"

namespace ridgelcs
{
namespace
{

/// A brick's layers from `first` to before `end`.
Brick::Mask layersOf(int axis, int first, int end)
{
  Brick::Mask mask = 0;
  for (int layer = first; layer < end; ++layer)
  {
    mask |= Brick::layer(axis, layer);
  }
  return mask;
}

} // namespace

Sightings::Sightings(const CrestField& field, const AxisSets& edges, Monitor& monitor)
  : starts_(unionOf(edges))
  , numberings_(numberEdges(edges))
  , sightings_(largeVector<Sighting>(totalSize(edges)))
{
  Sighting* first = sightings_.data();
  for (int axis = 0; axis < 3; ++axis)
  {
    const auto sight = [&](std::size_t number, const Node& start)
    {
      const CrestPoint& crest = field.crests(axis)[start];
      const Vec3 offset = field.placeOf(start, axis, crest.fraction) - start.cast<double>();
      first[number] = { &crest, start, offset.cast<float>(), crest.normal, crest.logStretch,
        static_cast<std::uint8_t>(axis) };
    };
    edges[axis].forEachRun(
      nodeGrain, [&](const NodeSet::Run& run) { run.forEachNode(sight); }, &monitor);
    first += edges[axis].size();
  }
}

const Sighting* Sightings::on(const Node& start, int axis) const
{
  const std::int32_t number = numberings_[axis].view(Brick::keyOf(start))[Brick::slotOf(start)];
  return number >= 0 ? &sightings_[number] : nullptr;
}

void Sightings::listAround(const Brick& brick, int below, int above, List& list) const
{
  std::array<std::array<Brick::Mask, 3>, 3> layers{};
  for (int axis = 0; axis < 3; ++axis)
  {
    layers[axis] = { layersOf(axis, Brick::side - below, Brick::side), ~Brick::Mask{ 0 },
      layersOf(axis, 0, above) };
  }
  list.clear();
  for (int corner = 0; corner < 27; ++corner)
  {
    const Node way(corner % 3, corner / 3 % 3, corner / 9);
    const Brick::Key key = Brick::keyOf(brick.corner() + Brick::side * (way - Node::Ones()));
    const Brick::Mask near = layers[0][way.x()] & layers[1][way.y()] & layers[2][way.z()];
    for (const NodeNumbering& numbering : numberings_)
    {
      const NodeNumbering::View view = numbering.view(key);
      Brick{ key, near & view.mask }.forEachSlot(
        [&](int slot) { list.push_back(&sightings_[view[slot]]); });
    }
  }
}

void Sightings::revise(const NodeSet& starts, Monitor& monitor, const Revision& revision)
{
  const std::vector<Brick>& bricks = starts.bricks();
  std::vector<std::vector<std::pair<std::ptrdiff_t, Sighting>>> changes(bricks.size());
  const auto reviseBricks = [&](std::size_t begin, std::size_t end)
  {
    List around;
    for (std::size_t i = begin; i < end; ++i)
    {
      listAround(bricks[i], Sighting::neighbourhood, Sighting::neighbourhood, around);
      for (std::size_t own = 0; own < around.size(); ++own)
      {
        const Brick at = Brick::of(around[own]->start);
        if (at.key != bricks[i].key || (at.mask & bricks[i].mask) == 0)
        {
          continue;
        }
        if (const std::optional<Sighting> revised = revision(around, own))
        {
          changes[i].emplace_back(around[own] - sightings_.data(), *revised);
        }
      }
    }
  };
  parallelFor(bricks.size(), brickGrain, reviseBricks, &monitor);
  for (const auto& ofBrick : changes)
  {
    for (const auto& [number, sighting] : ofBrick)
    {
      sightings_[number] = sighting;
    }
  }
}

} // namespace ridgelcs
