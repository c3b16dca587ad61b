#include "Transport/Itinerary.h"

#include <algorithm>

namespace ridgelcs
{
namespace
{

bool precedes(const Vec3& first, const Vec3& second)
{
  return std::lexicographical_compare(first.begin(), first.end(), second.begin(), second.end());
}

} // namespace

Itinerary::Itinerary(
  std::vector<Leg> legs, int sign, InputSpace space, Checkpoint earlier, Communicator& communicator)
  : legs_(std::move(legs))
  , space_(std::move(space))
  , communicator_(communicator)
{
  next_.sign = sign;
  std::transform(
    legs_.begin(), legs_.end() - 1, std::back_inserter(next_.legs), std::mem_fn(&Leg::interval));
  if (earlier.sign == sign && earlier.legs.size() <= next_.legs.size() &&
      std::equal(earlier.legs.begin(), earlier.legs.end(), next_.legs.begin()))
  {
    earlier_ = std::move(earlier);
  }
}

const Particle* Itinerary::recall(const Vec3& place) const
{
  const auto found = std::partition_point(earlier_.entries.begin(), earlier_.entries.end(),
    [&](const Checkpoint::Entry& entry) { return precedes(entry.start, place); });
  return found != earlier_.entries.end() && found->start == place ? &found->particle : nullptr;
}

/// Leaves them ready for the next leg.
void Itinerary::travel(
  Particles& particles, std::size_t first, std::size_t end, Monitor& monitor) const
{
  for (std::size_t leg = first; leg < end; ++leg)
  {
    const FlowMap& flowMap = *legs_[leg].flowMap;
    flowMap.advance(particles, flowMap.stepCount(), nullptr, monitor);
    const double duration = flowMap.duration();
    for (Particle& particle : particles.states)
    {
      particle.step = 0;
      if (particle.status == Status::Left)
      {
        particle.position += duration * particle.exitRate;
      }
    }
  }
}

std::vector<Arrival> Itinerary::carry(const std::vector<Vec3>& places, Monitor& monitor)
{
  Particles particles;
  particles.states.resize(places.size());
  std::vector<std::int32_t> unknown;
  for (std::size_t i = 0; i < places.size(); ++i)
  {
    if (const Particle* known = recall(places[i]))
    {
      particles.states[i] = *known;
    }
    else
    {
      unknown.push_back(static_cast<std::int32_t>(i));
    }
  }
  if (communicator_.any(!unknown.empty()))
  {
    const std::vector<Vec3> starts = selectRows(places, unknown);
    const std::vector<Vec3> points = pointsOf(starts, space_);
    Particles newcomers;
    legs_.front().flowMap->release(points, newcomers, nullptr);
    travel(newcomers, 0, earlier_.legs.size(), monitor);
    particles.assign(unknown, newcomers);
    advected_ += static_cast<std::int64_t>(unknown.size());
  }

  travel(particles, earlier_.legs.size(), next_.legs.size(), monitor);
  for (std::size_t i = 0; i < places.size() && !next_.legs.empty(); ++i)
  {
    if (places[i].allFinite())
    {
      next_.entries.push_back({ places[i], particles.states[i] });
    }
  }
  travel(particles, next_.legs.size(), legs_.size(), monitor);
  return arrivalsOf(places, particles, *legs_.back().flowMap, space_);
}

Itinerary::Checkpoint Itinerary::takeCheckpoint()
{
  std::sort(next_.entries.begin(), next_.entries.end(),
    [](const Checkpoint::Entry& a, const Checkpoint::Entry& b)
    { return precedes(a.start, b.start); });
  return std::move(next_);
}

} // namespace ridgelcs
