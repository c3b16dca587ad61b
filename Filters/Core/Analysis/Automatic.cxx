#include "Analysis/Automatic.h"

#include "Advection/DistributedFlowMap.h"
#include "Analysis/Placement.h"
#include "Crests/StretchSample.h"

#include <algorithm>
#include <cmath>

namespace ridgelcs
{
namespace
{

/// Points spread evenly over the fluid, however little of its bounds that fills. Only the first
/// rank has any.
std::vector<Vec3> spreadPoints(
  const DistributedFlowMap& flow, Communicator& ranks, Monitor& monitor)
{
  const Box& bounds = flow.local().coordinates().bounds;
  constexpr std::size_t wanted = 1000;
  std::vector<Vec3> inFluid;
  std::vector<Vec3> points(ranks.isRoot() ? wanted : 0);
  Particles tried;
  for (std::size_t first = 0; ranks.sum(inFluid.size()) < wanted && first < 100 * wanted;
       first += wanted)
  {
    for (std::size_t i = 0; i < points.size(); ++i)
    {
      points[i] = bounds.min() + bounds.sizes().cwiseProduct(evenlySpread(first + i));
    }
    flow.release(points, tried, nullptr);
    flow.advance(tried, 0, nullptr, monitor);
    for (std::size_t i = 0; i < points.size(); ++i)
    {
      if (tried.states[i].status == Status::Moving)
      {
        inFluid.push_back(points[i]);
      }
    }
  }
  return inFluid;
}

/// Through one snapshot, frozen, for up to that long. A whole one shares its mesh with the windows.
DistributedFlowMap frozenFlow(const Prepared& prepared, double longest, MeshCache& wholeMeshes)
{
  const Summary& summary = prepared.summary;
  IntegrationPlan plan;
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

  std::optional<Cutter> cutter;
  if (!prepared.part.isWhole())
  {
    cutter.emplace(prepared, haloOf({ &summary }, step, false), false);
  }
  Block block =
    cutter ? cutter->cut(prepared.part, summary).block : static_cast<const Block&>(prepared.part);
  MeshCache unshared;
  const SnapshotPair::End frozen{ (cutter ? unshared : wholeMeshes)
                                    .meshOf(block, summary.coordinates.period, summary.fingerprint)
                                    ->still(),
    std::make_shared<VelocityBuffer>(std::move(block.values)) };
  plan.pairs.emplace_back(frozen, frozen, summary.coordinates);
  return { std::move(plan), prepared.part.communicator(),
    cutter ? cutter->decomposition() : nullptr };
}

/// Particles with a close neighbour along each axis, which tell how far the fluid has stretched.
class StretchGauge
{
public:
  StretchGauge(
    const DistributedFlowMap& flow, const std::vector<Vec3>& points, const Vec3& cellSize)
    : flow_(flow)
    , width_(widthOf(flow.local().coordinates(), cellSize))
    , deformation_(flow.geometry(), Vec3::Constant(width_),
        (flow.local().coordinates().bounds.sizes().array() > 0).cast<int>())
  {
    for (const Vec3& point : points)
    {
      starts_.push_back(point);
      for (int axis = 0; axis < 3; ++axis)
      {
        starts_.emplace_back(point + width_ * deformation_.reach()[axis] * Vec3::Unit(axis));
      }
    }
    flow.release(starts_, particles_, nullptr);
  }

  /// The logarithm of the stretch that the highest tenth of the stirring has passed by that step.
  double highAt(int step, Monitor& monitor)
  {
    flow_.advance(particles_, step, nullptr, monitor);
    std::vector<Vec3> points(starts_.size());
    flow_.locate(particles_.states, points);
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

  const FlowMap& flow_;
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
  Communicator& ranks = prepared.part.communicator();
  const DistributedFlowMap flow = frozenFlow(prepared, longest, meshes);
  const std::vector<Vec3> points = spreadPoints(flow, ranks, monitor);
  Particles particles;
  flow.release(points, particles, nullptr);
  std::optional<StretchGauge> gauge;
  if (purpose == Purpose::Crests)
  {
    gauge.emplace(flow, points, prepared.summary.statistics.cellSize);
  }
  for (int steps = 1, gauged = 0; steps <= flow.stepCount(); ++steps)
  {
    flow.advance(particles, steps, nullptr, monitor);
    const std::size_t gone = std::count_if(particles.states.begin(), particles.states.end(),
      [](const Particle& particle) { return particle.status != Status::Moving; });
    const bool isDue = gauge && steps > gauged + gauged / 20;
    gauged = isDue ? steps : gauged;
    const bool isStretched = isDue && gauge->highAt(steps, monitor) >= std::log(publishedStretch);
    if (ranks.any(isStretched ||
                  static_cast<double>(gone) > mostLeavers * static_cast<double>(particles.size())))
    {
      return flow.elapsed(steps);
    }
  }
  return gauge ? flow.duration() : longest;
}

/// The part of a grid in which the snapshot, frozen, stretches the fluid markedly.
double stirredPartOf(const SamplingGrid& grid, const Prepared& prepared, double windowLength,
  MeshCache& meshes, Monitor& monitor)
{
  constexpr std::size_t points = 1024;
  const DistributedFlowMap flow = frozenFlow(prepared, windowLength, meshes);
  PathTracer tracer(flow, grid, prepared.part.communicator());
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

/// Whether this rank has the snapshot, or a part of it.
bool holds(const Prepared& prepared, const Communicator& communicator)
{
  return communicator.isRoot() || !prepared.part.isWhole();
}

/// Whether each node has about the same value in both. It is collective among those that hold them.
bool haveLikeValues(const MeshPart& first, const MeshPart& last, float slack)
{
  const auto isNear = [slack](const Value& a, const Value& b) { return (a - b).norm() <= slack; };
  if (first.isWhole() || last.isWhole())
  {
    return std::equal(
      first.values.begin(), first.values.end(), last.values.begin(), last.values.end(), isNear);
  }
  // A mesh that moves has other owners at each time.
  struct Entry
  {
    std::int64_t number;
    Value value;
  };
  Communicator& communicator = first.communicator();
  const auto dealtByNumber = [&](const MeshPart& part)
  {
    std::vector<std::vector<Entry>> parcels(communicator.size());
    for (std::size_t node = 0; node < part.values.size(); ++node)
    {
      if (const std::int64_t number = part.numberOfNode(node); part.ownsNode(node))
      {
        parcels[number % parcels.size()].push_back({ number, part.values[node] });
      }
    }
    std::vector<Entry> nodes = joined(communicator.exchange(std::move(parcels)));
    std::sort(nodes.begin(), nodes.end(),
      [](const Entry& a, const Entry& b) { return a.number < b.number; });
    return nodes;
  };
  const std::vector<Entry> early = dealtByNumber(first);
  const std::vector<Entry> late = dealtByNumber(last);
  return !communicator.any(!std::equal(early.begin(), early.end(), late.begin(), late.end(),
    [&](const Entry& a, const Entry& b) { return isNear(a.value, b.value); }));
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
  if (holds(middle, communicator) && std::isfinite(time))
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
  double stirred = holds(middle, communicator)
                     ? stirredPartOf(trial.sampled, middle, windowLength, meshes, monitor)
                     : 0;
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
  bool match = haveLikeValues(first.part, last.part, slack);
  communicator.broadcast(match);
  return timeline.span() + (match ? 0 : times.back() - times[times.size() - 2]);
}

} // namespace ridgelcs
