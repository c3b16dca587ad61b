#include "Advection/DistributedFlowMap.h"

#include <algorithm>

namespace ridgelcs
{
namespace
{

Ownership ownershipOf(const MeshDecomposition* decomposition, int rank)
{
  if (!decomposition)
  {
    return nullptr;
  }
  return [decomposition, rank](const Vec3& position)
  { return decomposition->ownerOf(position) == rank; };
}

/// How many particles the lender is to hand to each rank, for all to have an even load.
std::vector<std::int64_t> loansOf(int lender, std::vector<std::int64_t> loads)
{
  const auto ranks = static_cast<std::int64_t>(loads.size());
  const std::int64_t total = std::accumulate(loads.begin(), loads.end(), std::int64_t{ 0 });
  const std::int64_t even = (total + ranks - 1) / ranks;
  std::vector<std::int64_t> loans(ranks);
  for (int from = 0, to = 0; from <= lender; ++from)
  {
    while (loads[from] > even)
    {
      const std::int64_t loan = std::clamp<std::int64_t>(even - loads[to], 0, loads[from] - even);
      loans[to] += from == lender ? loan : 0;
      loads[from] -= loan;
      loads[to] += loan;
      to += loads[to] >= even ? 1 : 0;
    }
  }
  return loans;
}

bool isMoving(const Particle& particle)
{
  return particle.status == Status::Moving;
}

} // namespace

DistributedFlowMap::DistributedFlowMap(IntegrationPlan plan, Communicator& communicator,
  std::shared_ptr<const MeshDecomposition> decomposition)
  : communicator_(communicator)
  , decomposition_(std::move(decomposition))
  , local_(std::move(plan), ownershipOf(decomposition_.get(), communicator.rank()))
  , prefersFewCalls_(communicator.any(local_.prefersFewCalls()))
{
}

void DistributedFlowMap::start(Span<const Vec3> points, Span<Particle> particles) const
{
  if (!decomposition_)
  {
    local_.start(points, particles);
    return;
  }
  // The rank that holds the mesh there looks each up when it first advances.
  for (std::size_t place = 0; place < points.size(); ++place)
  {
    particles[place] = Particle();
    particles[place].position = points[place];
    particles[place].status = Status::Unplaced;
  }
}

void DistributedFlowMap::advance(
  Particles& particles, int lastStep, const Observer* observer, Monitor& monitor) const
{
  if (communicator_.size() == 1)
  {
    local_.advance(particles, lastStep, observer, monitor);
  }
  else if (decomposition_)
  {
    relay(particles, lastStep, observer, monitor);
  }
  else
  {
    shareEvenly(particles, lastStep, observer, monitor);
  }
}

/// Ranks with more than the mean lend the last of their particles to those with less.
void DistributedFlowMap::shareEvenly(
  Particles& particles, int lastStep, const Observer* observer, Monitor& monitor) const
{
  const std::vector<Particle>& states = particles.states;
  const std::vector<std::int64_t> loans = loansOf(communicator_.rank(),
    communicator_.allGather<std::int64_t>(std::count_if(states.begin(), states.end(), isMoving)));
  Parcels lent(communicator_.size());
  auto kept = static_cast<std::int32_t>(states.size());
  for (int borrower = 0; borrower < communicator_.size(); ++borrower)
  {
    const std::int32_t end = kept;
    for (std::int64_t owed = loans[borrower]; owed > 0; owed -= isMoving(states[kept]) ? 1 : 0)
    {
      --kept;
    }
    for (std::int32_t place = kept; place < end; ++place)
    {
      lent[borrower].add({ communicator_.rank(), place }, particles, place);
    }
  }

  Parcels borrowed = communicator_.exchange(std::move(lent));
  std::vector<Advector::List> lists{ { Span<Particle>(particles.states).subspan(0, kept),
    &particles.attributes } };
  for (Parcel& parcel : borrowed)
  {
    lists.push_back({ parcel.particles.states, &parcel.particles.attributes });
  }
  local_.advanceAll(lists, lastStep, observer, monitor);
  sendHome(std::move(borrowed), particles);
}

/// Passes each particle to the rank that holds the velocity where it is, and on from the end of
/// that rank's piece, until all are done.
void DistributedFlowMap::relay(
  Particles& particles, int lastStep, const Observer* observer, Monitor& monitor) const
{
  Parcels travelling(communicator_.size());
  Parcels done(communicator_.size());
  bool isUnderWay = false;
  const auto forward = [&](const Home& home, const Particles& from, std::size_t row)
  {
    const Particle& particle = from.states[row];
    const bool isDone = particle.status != Status::Unplaced && particle.step >= lastStep;
    isUnderWay = isUnderWay || !isDone;
    (isDone ? done[home.rank] : travelling[holderOf(particle)]).add(home, from, row);
  };
  for (std::int32_t place = 0; place < static_cast<std::int32_t>(particles.size()); ++place)
  {
    Particle& particle = particles.states[place];
    if (isMoving(particle) || particle.status == Status::Unplaced)
    {
      forward({ communicator_.rank(), place }, particles, place);
    }
    particle.step = std::max(particle.step, lastStep);
  }

  while (communicator_.any(std::exchange(isUnderWay, false)))
  {
    Parcel here;
    for (const Parcel& parcel :
      communicator_.exchange(std::exchange(travelling, Parcels(communicator_.size()))))
    {
      appendRows(here.homes, parcel.homes);
      here.particles.append(parcel.particles);
    }
    local_.renumberCells(here.particles.states, &Mesh::ownNumberOf);
    place(here.particles.states);
    local_.advance(here.particles, lastStep, observer, monitor);
    local_.renumberCells(here.particles.states, &Mesh::wholeNumberOf);
    for (std::size_t i = 0; i < here.homes.size(); ++i)
    {
      forward(here.homes[i], here.particles, i);
    }
  }
  sendHome(std::move(done), particles);
}

int DistributedFlowMap::holderOf(const Particle& particle) const
{
  const CoordinateSystem& coordinates = local_.coordinates();
  const bool isInMesh = particle.status != Status::Unplaced;
  return decomposition_->ownerOf(
    coordinates.wrap(isInMesh ? particle.position : coordinates.toMesh(particle.position)));
}

/// Starts those that are yet to be looked up in the mesh.
void DistributedFlowMap::place(std::vector<Particle>& arrivals) const
{
  std::vector<Vec3> points;
  for (const Particle& particle : arrivals)
  {
    if (particle.status == Status::Unplaced)
    {
      points.push_back(particle.position);
    }
  }
  std::vector<Particle> started(points.size());
  local_.start(points, started);
  auto next = started.begin();
  for (Particle& particle : arrivals)
  {
    if (particle.status == Status::Unplaced)
    {
      particle = *next++;
    }
  }
}

void DistributedFlowMap::sendHome(Parcels done, Particles& particles) const
{
  for (const Parcel& parcel : communicator_.exchange(std::move(done)))
  {
    std::vector<std::int32_t> places(parcel.homes.size());
    std::transform(
      parcel.homes.begin(), parcel.homes.end(), places.begin(), std::mem_fn(&Home::place));
    particles.assign(places, parcel.particles);
  }
}

} // namespace ridgelcs
