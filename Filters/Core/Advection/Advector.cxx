#include "Advection/Advector.h"

#include "Base/Monitor.h"
#include "Base/Threads.h"
#include "Mesh/LatticeMesh.h"

#include <algorithm>
#include <cmath>
#include <functional>

namespace ridgelcs
{
namespace
{

constexpr double floatRounding = std::numeric_limits<float>::epsilon() / 2;

/// In steps. An abort is noticed only between one range's sweep and the next.
constexpr int longestSweep = 512;

/// Up to a few batches, in whole vectors. Where steps are local, the more particles take turns in
/// the lanes the fuller those are, but each thread still gets several ranges.
std::size_t particlesInARange(std::size_t particles, bool takeTurns = false)
{
  constexpr std::size_t width = 16;
  const std::size_t batches = takeTurns
                                ? evenGrain(particles / 4, 8 * Kernel::lanes) / Kernel::lanes
                                : std::clamp<std::size_t>(particles >> 14, 1, 4);
  return (evenGrain(particles, batches * Kernel::lanes) + width - 1) / width * width;
}

/// The widest cell along the axes on which anything moves.
double coarsestCell(const IntegrationPlan& plan)
{
  Vec3 size = plan.extremes.cellSize;
  const CoordinateSystem& coordinates = plan.pairs.front().coordinates();
  size.z() = coordinates.geometry().traits().revolves ? coordinates.bounds.max().y() : size.z();
  return (plan.extremes.largestRate.array() > 0).select(size, 0).maxCoeff();
}

} // namespace

Advector::Advector(IntegrationPlan plan, Ownership owns)
  : plan_(std::move(plan))
  , owns_(std::move(owns))
{
  chooseKernel();
  for (const SnapshotPair& pair : plan_.pairs)
  {
    streams_ |= !pair.onDisk().empty();
  }
}

void Advector::chooseKernel()
{
  const Mesh* mesh = plan_.pairs.front().end(0).mesh.get();
  const bool hasOneMesh = std::all_of(plan_.pairs.begin(), plan_.pairs.end(),
    [mesh](const SnapshotPair& pair)
    { return pair.hasOneMesh() && pair.end(0).mesh.get() == mesh; });
  constexpr double mostNodesInACell = 1024;
  const bool floatsServe = coarsestCell(plan_) <= mostNodesInACell * plan_.finestSpacing &&
                           std::abs(std::log10(plan_.window.length)) < 15;
  if (const auto* lattice = dynamic_cast<const LatticeMesh*>(mesh))
  {
    makeKernel_ = floatsServe && hasOneMesh ? latticeKernels(*lattice, coordinates()) : nullptr;
    kernel_ = makeKernel_ ? KernelKind::Lattice : KernelKind::General;
    precision_ = makeKernel_ ? Precision::Floats : Precision::Doubles;
  }
  else if (floatsServe)
  {
    // A table for each of many meshes would take several times the memory that they do.
    precision_ = hasOneMesh ? Precision::Tabulated : Precision::Floats;
  }
  if (precision_ == Precision::Tabulated)
  {
    mesh->tabulate();
  }
  makeKernel_ = makeKernel_ ? makeKernel_ : generalKernels(precision_);
}

double Advector::elapsed(int steps) const
{
  return steps < stepCount() ? plan_.schedule[steps].elapsed : plan_.window.length;
}

Rounding Advector::rounding() const
{
  const double stepLength = plan_.extremes.rmsSpeed * plan_.window.length / stepCount();
  const Box& bounds = coordinates().bounds;
  const double farthest = farthestFromOrigin(bounds).maxCoeff();
  const double inDoubles = std::numeric_limits<double>::epsilon() * (farthest + stepLength);
  const double inFloats =
    precision_ == Precision::Doubles ? 0 : floatRounding * (coarsestCell(plan_) + 2 * stepLength);
  // Where steps differ from place to place, so does RK4's error.
  const double truncation =
    plan_.hasLocalSteps() ? std::pow(turnPerStep, 4) / 120 * plan_.extremes.stiffness : 0;
  return { (inDoubles + inFloats) * std::sqrt(stepCount()),
    plan_.extremes.gradientRounding + truncation };
}

/// Each starts from its own hint: its neighbour's would let the batch break ties.
void Advector::findCells(Span<Particle> batch, const Vec3& shift) const
{
  std::array<Vec4, Kernel::lanes> timed;
  std::array<std::array<std::int32_t, Kernel::lanes>, 2> cells;
  std::array<std::uint8_t, Kernel::lanes> outside;
  const Vec3 middle = coordinates().bounds.center();
  for (std::size_t i = 0; i < batch.size(); ++i)
  {
    // Inwards, so that a point on a wall of a box stays in it.
    const Vec3& position = batch[i].position;
    const Vec3 shifted = position + (position.array() > middle.array()).select(-shift, shift);
    timed[i] << coordinates().wrap(shifted), plan_.schedule.front().firstFraction;
    outside[i] = !position.allFinite();
    cells[0][i] = batch[i].cells[0];
    cells[1][i] = batch[i].cells[1];
  }
  plan_.pairs.front().sample(
    { { timed.data(), batch.size() }, cells[0].data(), outside.data(), {}, precision_ },
    cells[1].data());
  for (std::size_t i = 0; i < batch.size(); ++i)
  {
    batch[i].cells = outside[i] ? CellHints{ -1, -1 } : CellHints{ cells[0][i], cells[1][i] };
  }
}

bool Advector::isOfCells() const
{
  return !dynamic_cast<const LatticeMesh*>(plan_.pairs.front().end(0).mesh.get());
}

void Advector::startBatch(Span<const Vec3> points, Span<Particle> batch) const
{
  const SnapshotPair& pair = plan_.pairs.front();
  const double timeFraction = plan_.schedule.front().firstFraction;
  const Box interiorBounds = pair.interiorBounds();
  for (std::size_t i = 0; i < batch.size(); ++i)
  {
    batch[i] = Particle();
    batch[i].position = coordinates().toMesh(points[i]);
  }
  if (isOfCells())
  {
    // Grids put many points on faces, where a cell is slow to find unless there is a hint.
    findCells(batch, plan_.extremes.cellSize.cwiseProduct(Vec3(6.18e-4, 4.14e-4, 7.32e-4)));
    findCells(batch, Vec3::Zero());
  }
  for (Particle& particle : batch)
  {
    if ((particle.cells[0] >= 0 && !pair.hasSolids()) ||
        interiorBounds.contains(particle.position) ||
        (particle.position.allFinite() &&
          pair.admits(particle.position, timeFraction, particle.cells)))
    {
      particle.status = Status::Moving;
    }
  }
}

void Advector::start(Span<const Vec3> points, Span<Particle> particles) const
{
  parallelFor(points.size(), isOfCells() ? Kernel::lanes : 8 * Kernel::lanes,
    [&](std::size_t begin, std::size_t end)
    {
      for (; begin < end; begin += Kernel::lanes)
      {
        const std::size_t count = std::min<std::size_t>(end - begin, Kernel::lanes);
        startBatch(points.subspan(begin, count), particles.subspan(begin, count));
      }
    });
}

/// A lattice's steps cost so little that to fetch each particle from memory again at every stop
/// would add half to them. So there a batch goes the whole way at once.
void Advector::trace(
  Span<const Vec3> points, Span<const int> stops, Span<Waypoint> waypoints, Monitor& monitor) const
{
  if (kernel_ != KernelKind::Lattice || streams_ || owns_ || stepCount() > longestSweep)
  {
    FlowMap::trace(points, stops, waypoints, monitor);
    return;
  }
  const auto traceRange = [&](std::size_t begin, std::size_t end)
  {
    std::array<Particle, Kernel::lanes> batch;
    Attributes none;
    BatchStepper stepper(plan_, owns_, makeKernel_(), batch, none, nullptr);
    for (; begin < end; begin += Kernel::lanes)
    {
      const std::size_t count = std::min<std::size_t>(end - begin, Kernel::lanes);
      startBatch(points.subspan(begin, count), { batch.data(), count });
      stepper.advanceThrough(count, stops,
        [&](std::size_t stop)
        {
          for (std::size_t i = 0; i < count; ++i)
          {
            waypoints[(begin + i) * stops.size() + stop] = { placeOf(batch[i]), batch[i].status };
          }
        });
    }
    addToTally(stepper.tally());
  };
  parallelFor(points.size(), particlesInARange(points.size()), traceRange, &monitor);
}

void Advector::addToTally(const AdvectionTally& more) const
{
  const std::scoped_lock lock(tallying_);
  tally_ += more;
}

void Advector::locate(Span<const Particle> particles, Span<Vec3> points) const
{
  forEachIndex(particles.size(), 4096, [&](std::size_t i) { points[i] = placeOf(particles[i]); });
}

Vec3 Advector::placeOf(const Particle& particle) const
{
  const double gone = particle.status == Status::Left ? elapsed(particle.step) : 0;
  return coordinates().fromMesh(particle.position + gone * particle.exitRate);
}

void Advector::renumberCells(
  Span<Particle> particles, std::int32_t (Mesh::*numberOf)(std::int32_t) const) const
{
  for (Particle& particle : particles)
  {
    const SnapshotPair& pair =
      plan_.pairs[plan_.schedule[std::min(particle.step, stepCount() - 1)].interval];
    for (int which = 0; which < 2; ++which)
    {
      particle.cells[which] = std::invoke(numberOf, *pair.end(which).mesh, particle.cells[which]);
    }
  }
}

/// All particles take the steps of one sweep before any goes on. A sweep needs no more snapshots
/// from the disk than may be held, and is short enough for an abort to be noticed soon.
int Advector::endOfSweep(int firstStep, int lastStep, std::size_t count, const Observer* observer,
  std::vector<const Spillable*>& onDisk) const
{
  // On cells, a batch then finds in the cache what the batches before it have brought there.
  const bool sharesCache = precision_ == Precision::Tabulated && count > 8192 && !streams_;
  lastStep = std::min(lastStep, firstStep + (sharesCache ? 40 : longestSweep));
  double bytes = 0;
  for (int step = firstStep; streams_ && step < lastStep; ++step)
  {
    const int interval = plan_.schedule[step].interval;
    std::vector<const Spillable*> needed = plan_.pairs[interval].onDisk();
    if (const SnapshotPair* integrand = observer ? observer->integrand(interval) : nullptr)
    {
      const std::vector<const Spillable*> more = integrand->onDisk();
      needed.insert(needed.end(), more.begin(), more.end());
    }
    for (const Spillable* buffer : needed)
    {
      if (std::find(onDisk.begin(), onDisk.end(), buffer) == onDisk.end())
      {
        bytes += static_cast<double>(buffer->bytes());
        if (bytes > plan_.streamingBytes && step > firstStep)
        {
          return step;
        }
        onDisk.push_back(buffer);
      }
    }
  }
  return lastStep;
}

void Advector::advanceAll(
  const std::vector<List>& lists, int lastStep, const Observer* observer, Monitor& monitor) const
{
  int firstStep = lastStep;
  std::size_t count = 0;
  for (const auto& [particles, attributes] : lists)
  {
    count += particles.size();
    for (std::size_t i = 0; i < particles.size() && firstStep > 0; ++i)
    {
      firstStep = std::min(firstStep, particles[i].step);
    }
  }
  scratchPasses_ += streams_ ? static_cast<double>(lastStep - firstStep) / stepCount() : 0;

  while (firstStep < lastStep)
  {
    std::vector<const Spillable*> onDisk;
    const int sweepEnd = endOfSweep(firstStep, lastStep, count, observer, onDisk);
    for (const Spillable* buffer : onDisk)
    {
      // A few particles meet only a few pages.
      constexpr std::size_t bytesThatOneMeets = 1 << 16;
      if (count * bytesThatOneMeets >= buffer->bytes())
      {
        buffer->prefetch();
      }
    }
    for (const List& list : lists)
    {
      sweep(list, firstStep, sweepEnd, observer, monitor);
    }
    std::for_each(onDisk.begin(), onDisk.end(), std::mem_fn(&Spillable::release));
    firstStep = sweepEnd;
  }
}

void Advector::sweep(
  const List& list, int firstStep, int lastStep, const Observer* observer, Monitor& monitor) const
{
  // On a busy machine, waiting for another thread costs more than a few steps of a batch.
  const std::size_t forFewSteps = 16 / (lastStep - firstStep);
  const std::size_t count = list.states.size();
  const bool isLocal = plan_.hasLocalSteps();
  const std::size_t grain =
    std::max(forFewSteps * Kernel::lanes, particlesInARange(count, isLocal));
  const std::size_t batch = isLocal ? grain : Kernel::lanes;
  const auto advanceRange = [&](std::size_t begin, std::size_t end)
  {
    BatchStepper stepper(plan_, owns_, makeKernel_(), list.states, *list.attributes, observer);
    for (; begin < end; begin += batch)
    {
      stepper.advance(begin, std::min(begin + batch, end), lastStep);
    }
    addToTally(stepper.tally());
  };
  parallelFor(count, grain, advanceRange, &monitor);
}

} // namespace ridgelcs
