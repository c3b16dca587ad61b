#include "Advection/Advector.h"

#include "Base/Monitor.h"
#include "Base/Threads.h"
#include "Mesh/LatticeMesh.h"

#include <algorithm>
#include <cmath>

namespace ridgelcs
{
namespace
{

constexpr double floatRounding = std::numeric_limits<float>::epsilon() / 2;

/// The widest cell along the axes on which anything moves.
double coarsestCell(const IntegrationPlan& plan)
{
  Vec3 size = plan.extremes.cellSize;
  const CoordinateSystem& coordinates = plan.pairs.front().coordinates();
  size.z() = coordinates.geometry().traits().revolves ? coordinates.bounds.max().y() : size.z();
  return (plan.extremes.largestRate.array() > 0).select(size, 0).maxCoeff();
}

const LatticeMesh* latticeForFloats(const IntegrationPlan& plan)
{
  const Mesh* mesh = plan.pairs.front().end(0).mesh.get();
  const auto isOnMesh = [mesh](const SnapshotPair& pair)
  { return pair.hasOneMesh() && pair.end(0).mesh.get() == mesh; };
  const auto* lattice = dynamic_cast<const LatticeMesh*>(mesh);
  constexpr double mostNodesInACell = 1024;
  const bool suits = lattice && lattice->isUniform() &&
                     std::all_of(plan.pairs.begin(), plan.pairs.end(), isOnMesh) &&
                     coarsestCell(plan) <= mostNodesInACell * plan.finestSpacing;
  const bool fitsFloats = std::abs(std::log10(plan.window.length)) < 15;
  return suits && fitsFloats && makeLatticeKernel(*lattice, plan.pairs.front().coordinates())
           ? lattice
           : nullptr;
}

} // namespace

Advector::Advector(IntegrationPlan plan, Ownership owns)
  : plan_(std::move(plan))
  , owns_(std::move(owns))
  , lattice_(latticeForFloats(plan_))
{
  for (const SnapshotPair& pair : plan_.pairs)
  {
    streams_ |= pair.end(0).velocity->isOnDisk() || pair.end(1).velocity->isOnDisk();
  }
}

double Advector::elapsed(int steps) const
{
  return steps < stepCount() ? plan_.schedule[steps].elapsed : plan_.window.length;
}

Rounding Advector::rounding() const
{
  const double stepLength = plan_.extremes.rmsSpeed * plan_.window.length / stepCount();
  const Box& bounds = coordinates().bounds;
  const double farthest = bounds.min().cwiseAbs().cwiseMax(bounds.max().cwiseAbs()).maxCoeff();
  const double inDoubles = std::numeric_limits<double>::epsilon() * (farthest + stepLength);
  const double inFloats = lattice_ ? floatRounding * (coarsestCell(plan_) + 2 * stepLength) : 0;
  return { (inDoubles + inFloats) * std::sqrt(stepCount()), plan_.extremes.gradientRounding };
}

void Advector::start(Span<const Vec3> points, Span<Particle> particles) const
{
  const SnapshotPair& pair = plan_.pairs.front();
  const double timeFraction = plan_.schedule.front().firstFraction;
  const Box interiorBounds = pair.interiorBounds();
  forEachIndex(points.size(), 1024,
    [&](std::size_t i)
    {
      // Each is sought afresh: starting from its neighbour's cell would let the batch break ties.
      Particle& particle = particles[i] = Particle();
      particle.position = coordinates().toMesh(points[i]);
      if (interiorBounds.contains(particle.position) ||
          (particle.position.allFinite() &&
            pair.admits(particle.position, timeFraction, particle.cells)))
      {
        particle.status = Status::Moving;
      }
    });
}

void Advector::locate(Span<const Particle> particles, Span<Vec3> points) const
{
  forEachIndex(particles.size(), 4096,
    [&](std::size_t i)
    {
      const Particle& particle = particles[i];
      const double gone = particle.status == Status::Left ? elapsed(particle.step) : 0;
      points[i] = coordinates().fromMesh(particle.position + gone * particle.exitRate);
    });
}

std::unique_ptr<Kernel> Advector::makeKernel() const
{
  return lattice_ ? makeLatticeKernel(*lattice_, coordinates()) : makeGeneralKernel();
}

/// All particles take the steps of one sweep before any goes on. A sweep needs no more snapshots
/// from the disk than may be held, and is short enough for an abort to be noticed soon.
int Advector::endOfSweep(
  int firstStep, int lastStep, std::vector<const VelocityBuffer*>& onDisk) const
{
  constexpr int longestSweep = 512;
  lastStep = std::min(lastStep, firstStep + longestSweep);
  double bytes = 0;
  for (int step = firstStep; streams_ && step < lastStep; ++step)
  {
    for (int which = 0; which < 2; ++which)
    {
      const VelocityBuffer* buffer =
        plan_.pairs[plan_.schedule[step].interval].end(which).velocity.get();
      if (buffer->isOnDisk() && std::find(onDisk.begin(), onDisk.end(), buffer) == onDisk.end())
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
    std::vector<const VelocityBuffer*> onDisk;
    const int sweepEnd = endOfSweep(firstStep, lastStep, onDisk);
    for (const VelocityBuffer* buffer : onDisk)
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
    std::for_each(onDisk.begin(), onDisk.end(), std::mem_fn(&VelocityBuffer::release));
    firstStep = sweepEnd;
  }
}

void Advector::sweep(
  const List& list, int firstStep, int lastStep, const Observer* observer, Monitor& monitor) const
{
  // On a busy machine, waiting for another thread costs more than a few steps of a batch.
  const std::size_t forFewSteps = 16 / (lastStep - firstStep);
  const std::size_t batchesARange =
    std::max(forFewSteps, std::clamp<std::size_t>(list.states.size() >> 14, 1, 4));
  const auto advanceRange = [&](std::size_t begin, std::size_t end)
  {
    BatchStepper stepper(plan_, owns_, makeKernel(), list.states, *list.attributes, observer);
    for (; begin < end; begin += Kernel::lanes)
    {
      stepsTaken_ += stepper.advance(begin, std::min(begin + Kernel::lanes, end), lastStep);
    }
  };
  parallelFor(list.states.size(), batchesARange * Kernel::lanes, advanceRange, &monitor);
}

} // namespace ridgelcs
