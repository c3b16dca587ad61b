#include "Ranks/SharedFlowMap.h"

#include <algorithm>

namespace ridgelcs
{
namespace
{

Advector::Ownership ownershipOf(const Regions* regions, int rank)
{
  if (!regions)
  {
    return nullptr;
  }
  return [regions, rank](const Vec3& position) { return regions->ownerOf(position) == rank; };
}

} // namespace

SharedFlowMap::SharedFlowMap(Course course, Team& team, std::shared_ptr<const Regions> regions)
  : team_(team)
  , regions_(std::move(regions))
  , local_(std::move(course), ownershipOf(regions_.get(), team.rank()))
{
  for (const int prefers : team.allGather<int>(regions_ || local_.prefersFewCalls()))
  {
    prefersFewCalls_ = prefersFewCalls_ || prefers;
  }
}

void SharedFlowMap::Parcel::add(std::size_t place, const Particle& particle)
{
  places.push_back(place);
  particles.push_back(particle);
}

int SharedFlowMap::ownerOf(std::size_t place, const Vec3& position) const
{
  // Dealing out short runs evens the work, however unevenly it lies, and keeps neighbours together.
  return regions_ ? regions_->ownerOf(local_.chart().wrap(position))
                  : static_cast<int>(place / Kernel::lanes % team_.size());
}

void SharedFlowMap::publish(Parcel& mine, Span<Particle> all) const
{
  const std::vector<Bytes> parcels = team_.allGatherBytes(pack(mine));
  for (int rank = 0; rank < team_.size(); ++rank)
  {
    const Parcel parcel =
      rank == team_.rank() ? std::exchange(mine, {}) : unpack<Parcel>(parcels[rank]);
    for (std::size_t i = 0; i < parcel.places.size(); ++i)
    {
      all[parcel.places[i]] = parcel.particles[i];
    }
  }
}

void SharedFlowMap::start(Span<const Vec3> points, Span<Particle> particles) const
{
  if (team_.size() == 1)
  {
    local_.start(points, particles);
    return;
  }
  // Their owners look them up when they advance, which saves sending them all round once more.
  for (std::size_t place = 0; place < points.size(); ++place)
  {
    particles[place] = Particle();
    particles[place].position = points[place];
    particles[place].status = Status::Unplaced;
  }
}

SharedFlowMap::Parcel SharedFlowMap::claim(Span<Particle> all, int lastStep) const
{
  Parcel mine;
  mine.places.reserve(all.size() / team_.size() + Kernel::lanes);
  mine.particles.reserve(mine.places.capacity());
  std::vector<Vec3> starts;
  for (std::size_t place = 0; place < all.size(); ++place)
  {
    Particle& particle = all[place];
    if (particle.status == Status::Unplaced)
    {
      const Vec3 position = regions_ ? local_.chart().toMesh(particle.position) : particle.position;
      if (ownerOf(place, position) == team_.rank())
      {
        mine.places.push_back(place);
        starts.push_back(particle.position);
      }
    }
  }
  mine.particles.resize(starts.size());
  local_.start(starts, mine.particles);

  for (std::size_t place = 0; place < all.size(); ++place)
  {
    Particle& particle = all[place];
    if (particle.status != Status::Moving)
    {
      particle.step = std::max(particle.step, lastStep);
    }
    else if (ownerOf(place, particle.position) == team_.rank())
    {
      mine.add(place, particle);
    }
  }
  return mine;
}

/// Advances particles, and passes each that reaches the end of this rank's piece to its owner,
/// until all are done. Returns those that ended here.
SharedFlowMap::Parcel SharedFlowMap::relay(Parcel travelling, int lastStep, Monitor& monitor) const
{
  Parcel done;
  while (true)
  {
    local_.advance(travelling.particles, lastStep, monitor);
    std::vector<Parcel> outgoing(team_.size());
    int leaving = 0;
    for (std::size_t i = 0; i < travelling.places.size(); ++i)
    {
      Particle& particle = travelling.particles[i];
      const bool isDone = particle.step >= lastStep;
      leaving += isDone ? 0 : 1;
      particle.cells = { -1, -1 }; // They are numbers on this rank's piece.
      (isDone ? done : outgoing[ownerOf(0, particle.position)]).add(travelling.places[i], particle);
    }
    const std::vector<int> counts = team_.allGather(leaving);
    if (*std::max_element(counts.begin(), counts.end()) == 0)
    {
      return done;
    }

    std::vector<Bytes> packed(outgoing.size());
    std::transform(outgoing.begin(), outgoing.end(), packed.begin(),
      [](Parcel& parcel) { return parcel.places.empty() ? Bytes() : pack(parcel); });
    travelling = {};
    for (const Bytes& bytes : team_.exchange(std::move(packed)))
    {
      const auto parcel = unpack<Parcel>(bytes);
      for (std::size_t i = 0; i < parcel.places.size(); ++i)
      {
        travelling.add(parcel.places[i], parcel.particles[i]);
      }
    }
  }
}

void SharedFlowMap::advance(Span<Particle> particles, int lastStep, Monitor& monitor) const
{
  if (team_.size() == 1)
  {
    local_.advance(particles, lastStep, monitor);
    return;
  }
  Parcel mine = claim(particles, lastStep);
  if (regions_)
  {
    mine = relay(std::move(mine), lastStep, monitor);
  }
  else
  {
    local_.advance(mine.particles, lastStep, monitor);
  }
  publish(mine, particles);
}

} // namespace ridgelcs
