#include "Analysis/AutomaticTime.h"

#include "Advection/Advector.h"
#include "Base/SamplingGrid.h"

#include <algorithm>
#include <cmath>

namespace ridgelcs
{
namespace
{

/// Particles spread evenly over the fluid, however little of its bounds that fills.
std::vector<Particle> spreadParticles(const Advector& advector)
{
  const Box& bounds = advector.coordinates().bounds;
  // Multiples of these, modulo 1, fill a cube evenly however many are taken.
  const Vec3 stride(0.8191725133961645, 0.6710436067037893, 0.5497004779019703);
  constexpr std::size_t wanted = 1000;
  std::vector<Particle> inFluid;
  std::vector<Vec3> points(wanted);
  std::vector<Particle> tried(wanted);
  for (std::size_t first = 0; inFluid.size() < wanted && first < 100 * wanted; first += wanted)
  {
    for (std::size_t i = 0; i < wanted; ++i)
    {
      const Vec3 multiple = static_cast<double>(first + i + 1) * stride;
      points[i] =
        bounds.min() + bounds.sizes().cwiseProduct(multiple - multiple.array().floor().matrix());
    }
    advector.start(points, tried);
    std::copy_if(tried.begin(), tried.end(), std::back_inserter(inFluid),
      [](const Particle& particle) { return particle.status == Status::Moving; });
  }
  return inFluid;
}

/// In the snapshot, frozen. It is `longest` if half of the particles stay for that long.
double medianTimeToLeave(Prepared prepared, double longest, MeshCache& meshes, Monitor& monitor)
{
  const Summary& summary = prepared.summary;
  const SnapshotPair::End frozen{
    meshes.meshOf(prepared.block, summary.coordinates.period, summary.fingerprint)->still(),
    std::make_shared<VelocityBuffer>(std::move(prepared.block.values))
  };
  IntegrationPlan plan;
  plan.pairs.emplace_back(frozen, frozen, summary.coordinates);
  plan.extremes = summary.statistics;
  constexpr double fewestSteps = 64;
  constexpr double mostSteps = 2000;
  const double step = std::min(summary.statistics.step, longest / fewestSteps);
  plan.window = Timeline({}).window(0, std::min(longest, mostSteps * step), 1, {}, 0);
  plan.schedule = makeSchedule(plan.window, step);

  const Advector advector(std::move(plan));
  Particles particles{ spreadParticles(advector), {} };
  for (int steps = 1; steps <= advector.stepCount(); ++steps)
  {
    advector.advance(particles, steps, nullptr, monitor);
    const std::size_t gone = std::count_if(particles.states.begin(), particles.states.end(),
      [](const Particle& particle) { return particle.status != Status::Moving; });
    if (2 * gone > particles.size())
    {
      return advector.elapsed(steps);
    }
  }
  return longest;
}

double toTwoDigits(double value)
{
  const double unit = std::pow(10, std::floor(std::log10(value)) - 1);
  return std::round(value / unit) * unit;
}

} // namespace

double automaticIntegrationTime(const Timeline& timeline, SnapshotReader& reader, MeshCache& meshes,
  Communicator& communicator, Monitor& monitor)
{
  const std::size_t count = timeline.times().size();
  const Prepared& middle = reader.peek(count / 2);
  const Statistics& statistics = middle.summary.statistics;

  double allowed = std::numeric_limits<double>::infinity();
  if (!timeline.isSteady())
  {
    allowed = timeline.span() * std::min(0.5, 50 / static_cast<double>(count - 1));
  }
  // A flow with no gradient to speak of is given the time to cross the data a hundred times.
  const double crossing = middle.summary.coordinates.bounds.sizes().norm() / statistics.rmsSpeed;
  double time = std::min({ 5 / statistics.rmsGradient, 100 * crossing, allowed });
  if (communicator.isRoot() && std::isfinite(time))
  {
    time = medianTimeToLeave(middle, time, meshes, monitor);
  }
  communicator.broadcast(time);
  if (!std::isfinite(time))
  {
    return 1; // Nothing moves, so any time gives the same.
  }
  return time == allowed ? time : std::min(toTwoDigits(time), allowed);
}

double automaticTimePeriod(
  const Timeline& timeline, SnapshotReader& reader, Communicator& communicator)
{
  const std::vector<double>& times = timeline.times();
  const Prepared& first = reader.peek(0);
  const Prepared& last = reader.peek(times.size() - 1);
  const auto slack = static_cast<float>(1e-4 * first.summary.statistics.largestRate.norm());
  bool match = std::equal(first.block.values.begin(), first.block.values.end(),
    last.block.values.begin(), last.block.values.end(),
    [slack](const Value& a, const Value& b) { return (a - b).norm() <= slack; });
  communicator.broadcast(match);
  return timeline.span() + (match ? 0 : times.back() - times[times.size() - 2]);
}

} // namespace ridgelcs
