#include "Analysis/FrozenFlow.h"

#include "Advection/DistributedFlowMap.h"
#include "Analysis/Placement.h"
#include "Crests/StretchSample.h"
#include "Snapshots/Cutter.h"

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
    const DistributedFlowMap& flow, const std::vector<Vec3>& points, const Statistics& statistics)
    : flow_(flow)
    , width_(widthOf(flow.local().coordinates(), statistics))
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
  static double widthOf(const CoordinateSystem& coordinates, const Statistics& statistics)
  {
    return 1e-3 * std::max(typicalCell(coordinates, statistics).minCoeff(),
                    1e-6 * coordinates.bounds.sizes().head(2).norm());
  }

  const FlowMap& flow_;
  double width_;
  DeformationGradient deformation_;
  std::vector<Vec3> starts_;
  Particles particles_;
};

} // namespace

double timeToStop(
  bool isForCrests, const Prepared& prepared, double longest, MeshCache& meshes, Monitor& monitor)
{
  constexpr double publishedStretch = 50;
  // Crest would draw the line between those that left and those that did not.
  const double mostLeavers = isForCrests ? 0.3 : 0.5;
  Communicator& ranks = prepared.part.communicator();
  const DistributedFlowMap flow = frozenFlow(prepared, longest, meshes);
  const std::vector<Vec3> points = spreadPoints(flow, ranks, monitor);
  Particles particles;
  flow.release(points, particles, nullptr);
  std::optional<StretchGauge> gauge;
  if (isForCrests)
  {
    gauge.emplace(flow, points, prepared.summary.statistics);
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

} // namespace ridgelcs
