#include "Advection/DistributedFlowMap.h"

#include <algorithm>

namespace ridgelcs
{
namespace
{

Advector::Ownership ownershipOf(const MeshDecomposition* decomposition, int rank)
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

void DistributedFlowMap::Parcel::add(const Home& home, const Particle& particle)
{
  homes.push_back(home);
  particles.push_back(particle);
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

void DistributedFlowMap::advance(Span<Particle> particles, int lastStep, Monitor& monitor) const
{
  if (communicator_.size() == 1)
  {
    local_.advance(particles, lastStep, monitor);
  }
  else if (decomposition_)
  {
    relay(particles, lastStep, monitor);
  }
  else
  {
    shareEvenly(particles, lastStep, monitor);
  }
}

/// Ranks with more than the mean lend the last of their particles to those with less.
void DistributedFlowMap::shareEvenly(Span<Particle> particles, int lastStep, Monitor& monitor) const
{
  const std::vector<std::int64_t> loans =
    loansOf(communicator_.rank(), communicator_.allGather<std::int64_t>(
                                    std::count_if(particles.begin(), particles.end(), isMoving)));
  Parcels lent(communicator_.size());
  auto kept = static_cast<std::uint32_t>(particles.size());
  for (int borrower = 0; borrower < communicator_.size(); ++borrower)
  {
    const std::uint32_t end = kept;
    for (std::int64_t owed = loans[borrower]; owed > 0; owed -= isMoving(particles[kept]) ? 1 : 0)
    {
      --kept;
    }
    lent[borrower].particles.assign(particles.begin() + kept, particles.begin() + end);
    for (std::uint32_t place = kept; place < end; ++place)
    {
      lent[borrower].homes.push_back({ communicator_.rank(), place });
    }
  }

  Parcels borrowed = communicator_.exchange(std::move(lent));
  std::vector<Span<Particle>> lists{ particles.subspan(0, kept) };
  for (Parcel& parcel : borrowed)
  {
    if (!parcel.empty())
    {
      lists.emplace_back(parcel.particles);
    }
  }
  local_.advanceAll(lists, lastStep, monitor);
  sendHome(std::move(borrowed), particles);
}

/// Passes each particle to the rank that holds the velocity where it is, and on from the end of
/// that rank's piece, until all are done.
void DistributedFlowMap::relay(Span<Particle> particles, int lastStep, Monitor& monitor) const
{
  Parcels travelling(communicator_.size());
  Parcels done(communicator_.size());
  bool isUnderWay = false;
  const auto forward = [&](const Home& home, const Particle& particle)
  {
    const bool isDone = particle.status != Status::Unplaced && particle.step >= lastStep;
    isUnderWay = isUnderWay || !isDone;
    (isDone ? done[home.rank] : travelling[holderOf(particle)]).add(home, particle);
  };
  for (std::uint32_t place = 0; place < particles.size(); ++place)
  {
    Particle& particle = particles[place];
    if (isMoving(particle) || particle.status == Status::Unplaced)
    {
      forward({ communicator_.rank(), place }, particle);
    }
    particle.step = std::max(particle.step, lastStep);
  }

  while (communicator_.any(std::exchange(isUnderWay, false)))
  {
    Parcel here;
    for (const Parcel& parcel :
      communicator_.exchange(std::exchange(travelling, Parcels(communicator_.size()))))
    {
      here.homes.insert(here.homes.end(), parcel.homes.begin(), parcel.homes.end());
      here.particles.insert(here.particles.end(), parcel.particles.begin(), parcel.particles.end());
    }
    place(here.particles);
    local_.advance(here.particles, lastStep, monitor);
    for (std::size_t i = 0; i < here.homes.size(); ++i)
    {
      here.particles[i].cells = { -1, -1 }; // They are numbers on this rank's piece.
      forward(here.homes[i], here.particles[i]);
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

void DistributedFlowMap::sendHome(Parcels done, Span<Particle> particles) const
{
  for (const Parcel& parcel : communicator_.exchange(std::move(done)))
  {
    for (std::size_t i = 0; i < parcel.homes.size(); ++i)
    {
      particles[parcel.homes[i].place] = parcel.particles[i];
    }
  }
}

} // namespace ridgelcs
