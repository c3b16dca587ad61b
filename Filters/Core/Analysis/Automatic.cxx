#include "Analysis/Automatic.h"

#include "Advection/Advector.h"
#include "Analysis/Placement.h"
#include "Crests/StretchSample.h"

#include <algorithm>
#include <cmath>

namespace ridgelcs
{
namespace
{

/// Points spread evenly over the fluid, however little of its bounds that fills.
std::vector<Vec3> spreadPoints(const Advector& advector)
{
  const Box& bounds = advector.coordinates().bounds;
  constexpr std::size_t wanted = 1000;
  std::vector<Vec3> inFluid;
  std::vector<Vec3> points(wanted);
  std::vector<Particle> tried(wanted);
  for (std::size_t first = 0; inFluid.size() < wanted && first < 100 * wanted; first += wanted)
  {
    for (std::size_t i = 0; i < wanted; ++i)
    {
      points[i] = bounds.min() + bounds.sizes().cwiseProduct(evenlySpread(first + i));
    }
    advector.start(points, tried);
    for (std::size_t i = 0; i < wanted; ++i)
    {
      if (tried[i].status == Status::Moving)
      {
        inFluid.push_back(points[i]);
      }
    }
  }
  return inFluid;
}

/// Through one snapshot, frozen, for up to that long.
IntegrationPlan frozenPlan(Prepared prepared, double longest, MeshCache& meshes)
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
  // A layer of thin cells must not cut the window short.
  const StepLimits& limits = summary.stepLimits;
  const double step =
    std::min(std::max(summary.statistics.step, std::min(limits.typical, longest / mostSteps)),
      longest / fewestSteps);
  if (step > summary.statistics.step)
  {
    LocalSteps local(limits.lattice, limits.automatic, summary.coordinates);
    local.clamp(step / 16, 1.001 * step);
    plan.localSteps.emplace_back(std::move(local));
  }
  plan.window = Timeline({}).window(0, std::min(longest, mostSteps * step), 1, {}, 0);
  plan.schedule = makeSchedule(plan.window, step);
  return plan;
}

/// Particles with a close neighbour along each axis, which tell how far the fluid has stretched.
class StretchGauge
{
public:
  StretchGauge(const Advector& advector, const std::vector<Vec3>& points, const Vec3& cellSize)
    : advector_(advector)
    , width_(widthOf(advector.coordinates(), cellSize))
    , deformation_(advector.geometry(), Vec3::Constant(width_),
        (advector.coordinates().bounds.sizes().array() > 0).cast<int>())
  {
    for (const Vec3& point : points)
    {
      starts_.push_back(point);
      for (int axis = 0; axis < 3; ++axis)
      {
        starts_.emplace_back(point + width_ * deformation_.reach()[axis] * Vec3::Unit(axis));
      }
    }
    advector.release(starts_, particles_, nullptr);
  }

  /// The logarithm of the stretch that the highest tenth of the stirring has passed by that step.
  double highAt(int step, Monitor& monitor)
  {
    advector_.advance(particles_, step, nullptr, monitor);
    std::vector<Vec3> points(starts_.size());
    advector_.locate(particles_.states, points);
    std::vector<double> logStretches{ 0 };
    const EndPoint absent;
    for (std::size_t first = 0; first < starts_.size(); first += 4)
    {
      std::array<EndPoint, 4> ends;
      for (std::size_t i = 0; i < ends.size(); ++i)
      {
        ends[i] = deformation_.endOf(
          starts_[first + i], points[first + i], particles_.states[first + i].status);
      }
      const Deformation deformation = deformation_.at({ starts_[first], ends.data(),
        { &absent, &absent, &absent }, { &ends[1], &ends[2], &ends[3] } });
      if (deformation.isValid)
      {
        logStretches.push_back(logStretch(deformation.gradient));
      }
    }
    std::sort(logStretches.begin(), logStretches.end());
    return stirredQuantile(logStretches, 0.9);
  }

private:
  static double widthOf(const CoordinateSystem& coordinates, const Vec3& cellSize)
  {
    const int axes = coordinates.flat ? 2 : coordinates.geometry().stencilAxes();
    return 1e-3 * std::max(cellSize.head(axes).minCoeff(),
                    1e-6 * coordinates.bounds.sizes().head(2).norm());
  }

  const Advector& advector_;
  double width_;
  DeformationGradient deformation_;
  std::vector<Vec3> starts_;
  Particles particles_;
};

/// In the snapshot, frozen: until many particles have left or, for crests, until the fluid
/// has stretched as far as it has in published pictures. It is `longest` if neither comes sooner.
double timeToStop(
  Purpose purpose, const Prepared& prepared, double longest, MeshCache& meshes, Monitor& monitor)
{
  constexpr double publishedStretch = 50;
  // Crest would draw the line between those that left and those that did not.
  const double mostLeavers = purpose == Purpose::Crests ? 0.3 : 0.5;
  const Advector advector(frozenPlan(prepared, longest, meshes));
  const std::vector<Vec3> points = spreadPoints(advector);
  Particles particles;
  advector.release(points, particles, nullptr);
  std::optional<StretchGauge> gauge;
  if (purpose == Purpose::Crests)
  {
    gauge.emplace(advector, points, prepared.summary.statistics.cellSize);
  }
  for (int steps = 1, gauged = 0; steps <= advector.stepCount(); ++steps)
  {
    advector.advance(particles, steps, nullptr, monitor);
    const std::size_t gone = std::count_if(particles.states.begin(), particles.states.end(),
      [](const Particle& particle) { return particle.status != Status::Moving; });
    const bool isDue = gauge && steps > gauged + gauged / 20;
    gauged = isDue ? steps : gauged;
    if (static_cast<double>(gone) > mostLeavers * static_cast<double>(particles.size()) ||
        (isDue && gauge->highAt(steps, monitor) >= std::log(publishedStretch)))
    {
      return advector.elapsed(steps);
    }
  }
  return gauge ? advector.duration() : longest;
}

/// The part of a grid in which the snapshot, frozen, stretches the fluid markedly.
double stirredPartOf(const SamplingGrid& grid, const Prepared& prepared, double windowLength,
  MeshCache& meshes, Monitor& monitor)
{
  constexpr std::size_t points = 1024;
  const Advector advector(frozenPlan(prepared, windowLength, meshes));
  PathTracer tracer(advector, grid, Communicator::alone());
  const StretchSample sample(tracer, grid, points, monitor);
  const std::vector<double>& logarithms = sample.logStretches();
  if (logarithms.empty())
  {
    return 1;
  }
  const auto stirred = std::lower_bound(
    logarithms.begin(), logarithms.end(), std::min(1.0, stirredQuantile(logarithms, 0.9) / 3));
  return sample.fractionInData() * static_cast<double>(logarithms.end() - stirred + 1) /
         static_cast<double>(logarithms.size() + 1);
}

double toTwoDigits(double value)
{
  const double unit = std::pow(10, std::floor(std::log10(value)) - 1);
  return std::round(value / unit) * unit;
}

} // namespace

double automaticIntegrationTime(Purpose purpose, const Timeline& timeline, SnapshotReader& reader,
  MeshCache& meshes, Communicator& communicator, Monitor& monitor)
{
  purpose =
    purpose == Purpose::Nodes || purpose == Purpose::Seeds ? Purpose::Nodes : Purpose::Crests;
  const std::size_t count = timeline.times().size();
  const Prepared& middle = reader.peek(count / 2);
  const Statistics& statistics = middle.summary.statistics;

  const bool isForCrests = purpose == Purpose::Crests;
  const double mostSnapshots = isForCrests ? 200 : 50;
  const double mostStrain = isForCrests ? 50 : 5;
  double allowed = std::numeric_limits<double>::infinity();
  if (!timeline.isSteady())
  {
    allowed = timeline.span() * std::min(0.5, mostSnapshots / static_cast<double>(count - 1));
  }
  // A flow with no gradient to speak of is given the time to cross the data a hundred times.
  const double crossing = middle.summary.coordinates.bounds.sizes().norm() / statistics.rmsSpeed;
  double time = std::min({ mostStrain / statistics.rmsGradient, 100 * crossing, allowed });
  if (communicator.isRoot() && std::isfinite(time))
  {
    time = timeToStop(purpose, middle, time, meshes, monitor);
  }
  communicator.broadcast(time);
  if (!std::isfinite(time))
  {
    return 1; // Nothing moves, so any time gives the same.
  }
  return time == allowed ? time : std::min(toTwoDigits(time), allowed);
}

int automaticResolution(const GridOptions& grid, double windowLength, const Timeline& timeline,
  SnapshotReader& reader, MeshCache& meshes, Communicator& communicator, Monitor& monitor)
{
  const Prepared& middle = reader.peek(timeline.times().size() / 2);
  const Summary& summary = middle.summary;
  const Placement trial =
    placeCrests(summary.coordinates, summary.coordinates.bounds, grid, summary.statistics);
  double stirred =
    communicator.isRoot() ? stirredPartOf(trial.sampled, middle, windowLength, meshes, monitor) : 0;
  communicator.broadcast(stirred);

  // The cost is a particle's steps, times the crests' length or area in cells. A step through a
  // mesh of cells takes some five times as long as one through a lattice.
  constexpr double fewestSteps = 20;
  const double step = std::max(summary.statistics.step, summary.stepLimits.typical / 2);
  const double steps =
    std::max(fewestSteps, windowLength / step) * (summary.layout == Layout::Lattice ? 1 : 5);
  const int dimension = trial.sampled.dimension();
  // Across the stirred fluid, were it a square or a cube. A revolved curve becomes a surface.
  const bool isCurves = dimension == 2 && !trial.revolves;
  const double cells = isCurves ? std::clamp(2e5 / steps, 256.0, 512.0)
                                : std::clamp(std::sqrt(1e6 / steps), 30.0, 80.0);
  const double trialCells = std::pow(
    stirred * (trial.sampled.nodes.array() - 1).max(1).cast<double>().prod(), 1.0 / dimension);
  const double most = isCurves ? 2048 : 256;
  constexpr double rung = 16;
  return static_cast<int>(
    rung * std::ceil(std::min(trial.resolution * cells / trialCells, most) / rung));
}

int resolutionOfData(const GridOptions& grid, const Timeline& timeline, SnapshotReader& reader)
{
  const Summary& summary = reader.peek(timeline.times().size() / 2).summary;
  const Placement trial =
    placeCrests(summary.coordinates, summary.coordinates.bounds, grid, summary.statistics);
  const double cells = 2 * trial.resolution * trial.finestSpacing /
                       typicalWidth(summary.coordinates, summary.statistics);
  const bool isVolume = trial.sampled.dimension() == 3;
  const double most = isVolume ? 128 : summary.layout == Layout::Lattice ? 2048 : 1024;
  constexpr double rung = 16;
  return static_cast<int>(
    rung * std::ceil(std::clamp(cells, isVolume ? 64.0 : 256.0, most) / rung));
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
