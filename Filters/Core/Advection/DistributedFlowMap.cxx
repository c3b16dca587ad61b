#include "Advection/DistributedFlowMap.h"

#include <algorithm>
#include <numeric>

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

/// For all ranks to have an even load.
struct Loans
{
  std::vector<std::int64_t> toEach; ///< How many particles this rank is to hand to each.
  bool areAny = false;              ///< Between any ranks.
};

/// For this rank's load of particles, which take so many steps each. It is collective.
Loans planLoans(std::int64_t load, int steps, Communicator& communicator)
{
  // Fewer are taken in about the time that the messages there and back would need.
  constexpr int stepsWorthLending = 4096;
  const int slack = stepsWorthLending / std::max(steps, 1);
  std::vector<std::int64_t> loads = communicator.allGather(load);
  const int ranks = communicator.size();
  const std::int64_t total = std::accumulate(loads.begin(), loads.end(), std::int64_t{ 0 });
  const std::int64_t even = (total + ranks - 1) / ranks;
  Loans loans{ std::vector<std::int64_t>(ranks) };
  for (int from = 0, to = 0; from < ranks; ++from)
  {
    while (loads[from] > even + slack)
    {
      const std::int64_t loan = std::clamp<std::int64_t>(even - loads[to], 0, loads[from] - even);
      loans.toEach[to] += from == communicator.rank() ? loan : 0;
      loans.areAny = true;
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
    advanceInRelay(particles, lastStep, observer, monitor);
  }
  else
  {
    shareEvenly(particles, lastStep, observer, monitor);
  }
}

void DistributedFlowMap::trace(
  Span<const Vec3> points, Span<const int> stops, Span<Waypoint> waypoints, Monitor& monitor) const
{
  if (communicator_.size() == 1)
  {
    local_.trace(points, stops, waypoints, monitor);
  }
  else if (decomposition_)
  {
    traceInRelay(points, stops, waypoints, monitor);
  }
  else
  {
    traceEvenly(points, stops, waypoints, monitor);
  }
}

/// Ranks with more than the mean lend the last of their particles to those with less.
void DistributedFlowMap::shareEvenly(
  Particles& particles, int lastStep, const Observer* observer, Monitor& monitor) const
{
  const std::vector<Particle>& states = particles.states;
  const Loans loans =
    planLoans(std::count_if(states.begin(), states.end(), isMoving), stepCount(), communicator_);
  if (!loans.areAny)
  {
    local_.advance(particles, lastStep, observer, monitor);
    return;
  }
  Parcels lent(communicator_.size());
  auto kept = static_cast<std::int32_t>(states.size());
  for (int borrower = 0; borrower < communicator_.size(); ++borrower)
  {
    const std::int32_t end = kept;
    for (std::int64_t owed = loans.toEach[borrower]; owed > 0;
         owed -= isMoving(states[kept]) ? 1 : 0)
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

/// The like with points, which are lent once for all the stops.
void DistributedFlowMap::traceEvenly(
  Span<const Vec3> points, Span<const int> stops, Span<Waypoint> waypoints, Monitor& monitor) const
{
  const Loans loans =
    planLoans(static_cast<std::int64_t>(points.size()), stepCount(), communicator_);
  if (!loans.areAny)
  {
    local_.trace(points, stops, waypoints, monitor);
    return;
  }
  const Vec3* next =
    points.end() - std::accumulate(loans.toEach.begin(), loans.toEach.end(), std::int64_t{ 0 });
  std::vector<Vec3> here(points.begin(), next);
  const std::size_t kept = here.size();
  std::vector<std::vector<Vec3>> lent;
  for (const std::int64_t loan : loans.toEach)
  {
    lent.emplace_back(next, next + loan);
    next += loan;
  }

  const std::vector<std::vector<Vec3>> borrowed = communicator_.exchange(std::move(lent));
  for (const std::vector<Vec3>& theirs : borrowed)
  {
    appendRows(here, theirs);
  }
  std::vector<Waypoint> found(here.size() * stops.size());
  local_.trace(here, stops, found, monitor);

  const Waypoint* first = found.data();
  Waypoint* out = std::copy_n(first, kept * stops.size(), waypoints.begin());
  first += kept * stops.size();
  std::vector<std::vector<Waypoint>> returned;
  for (const std::vector<Vec3>& theirs : borrowed)
  {
    first += returned.emplace_back(first, first + theirs.size() * stops.size()).size();
  }
  for (const std::vector<Waypoint>& mine : communicator_.exchange(std::move(returned)))
  {
    out = std::copy(mine.begin(), mine.end(), out);
  }
}

void DistributedFlowMap::advanceInRelay(
  Particles& particles, int lastStep, const Observer* observer, Monitor& monitor) const
{
  Parcels travelling(communicator_.size());
  for (std::int32_t place = 0; place < static_cast<std::int32_t>(particles.size()); ++place)
  {
    Particle& particle = particles.states[place];
    if (particle.status == Status::Unplaced || (isMoving(particle) && particle.step < lastStep))
    {
      travelling[holderOf(particle)].add({ communicator_.rank(), place }, particles, place);
    }
    particle.step = std::max(particle.step, lastStep);
  }
  Parcels done(communicator_.size());
  relay(std::move(travelling), { &lastStep, 1 }, observer, monitor,
    [&](const Parcel& here, std::size_t row)
    { done[here.homes[row].rank].add(here.homes[row], here.particles, row); });
  sendHome(std::move(done), particles);
}

void DistributedFlowMap::traceInRelay(
  Span<const Vec3> points, Span<const int> stops, Span<Waypoint> waypoints, Monitor& monitor) const
{
  Particles particles;
  release(points, particles, nullptr);
  Parcels travelling(communicator_.size());
  for (std::int32_t place = 0; place < static_cast<std::int32_t>(particles.size()); ++place)
  {
    travelling[holderOf(particles.states[place])].add(
      { communicator_.rank(), place }, particles, place);
  }

  struct Report
  {
    std::size_t place; ///< Among its home's waypoints.
    Waypoint waypoint;
  };
  std::vector<std::vector<Report>> reports(communicator_.size());
  relay(std::move(travelling), stops, nullptr, monitor,
    [&](const Parcel& here, std::size_t row)
    {
      const Home& home = here.homes[row];
      const Particle& particle = here.particles.states[row];
      reports[home.rank].push_back({ home.place * stops.size() + home.stopsMade,
        { local_.placeOf(particle), particle.status } });
    });
  for (const std::vector<Report>& mine : communicator_.exchange(std::move(reports)))
  {
    for (const Report& report : mine)
    {
      waypoints[report.place] = report.waypoint;
    }
  }
}

/// Passes each particle to the rank that holds the velocity where it is, and on from the end of
/// that rank's piece, until all have made the last stop. Calls `atStop(parcel, row)` at each.
void DistributedFlowMap::relay(Parcels travelling, Span<const int> stops, const Observer* observer,
  Monitor& monitor, const std::function<void(const Parcel&, std::size_t)>& atStop) const
{
  while (communicator_.exchangeAny(travelling))
  {
    Parcel here;
    for (const Parcel& parcel : std::exchange(travelling, Parcels(communicator_.size())))
    {
      appendRows(here.homes, parcel.homes);
      here.particles.append(parcel.particles);
    }
    local_.renumberCells(here.particles.states, &Mesh::ownNumberOf);
    place(here.particles.states);

    for (std::int32_t stop = 0; stop < static_cast<std::int32_t>(stops.size()); ++stop)
    {
      local_.advance(here.particles, stops[stop], observer, monitor);
      const bool isLast = stop + 1 == static_cast<std::int32_t>(stops.size());
      std::vector<std::int32_t> staying;
      for (std::size_t row = 0; row < here.homes.size(); ++row)
      {
        Home& home = here.homes[row];
        Particle& particle = here.particles.states[row];
        const bool isHandedOn = particle.step < stops[stop];
        if (isHandedOn || isLast)
        {
          local_.renumberCells({ &particle, 1 }, &Mesh::wholeNumberOf);
        }
        else
        {
          staying.push_back(static_cast<std::int32_t>(row));
        }
        if (isHandedOn)
        {
          travelling[holderOf(particle)].add(home, here.particles, row);
        }
        else if (home.stopsMade == stop)
        {
          atStop(here, row);
          ++home.stopsMade;
        }
      }
      here.homes = selectRows(here.homes, staying);
      here.particles.keep(staying);
    }
  }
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
