#include "Crests/PathTracer.h"

#include "Base/Monitor.h"

#include <algorithm>

namespace ridgelcs
{
namespace
{

constexpr std::size_t pathGrain = 2048;

} // namespace

PathTracer::PathTracer(const FlowMap& flowMap, const SamplingGrid& grid, Communicator& communicator)
  : flowMap_(flowMap)
  , grid_(grid)
  , communicator_(communicator)
  , deformation_(flowMap.geometry(), grid.spacing, unitReach(grid))
  , grain_(flowMap.rounding().position / deformation_.finestSpacing())
  , perCell_(toFiniteFloat(1 / deformation_.finestSpacing()))
  , squaredCell_(1 / (double{ perCell_ } * perCell_))
{
}

double PathTracer::fineWidth() const
{
  return std::clamp(200 * grain_, 1e-5, 0.25);
}

void PathTracer::inBatches(
  std::size_t count, const std::function<void(std::size_t, std::size_t)>& work)
{
  const std::size_t size = std::size_t{ 1 } << (flowMap_.prefersFewCalls() ? 19 : 15);
  communicator_.inStep((count + size - 1) / size, [&](std::size_t batch)
    { work(std::min(batch * size, count), std::min((batch + 1) * size, count)); });
}

/// Leaves a waypoint for each place and stop.
void PathTracer::follow(const std::vector<Vec3>& places, Span<const int> stops, Monitor& monitor)
{
  points_.resize(places.size());
  forEachIndex(places.size(), pathGrain,
    [&](std::size_t i) { points_[i] = deformation_.startOf(pointOf(places[i])); });
  waypoints_.resize(places.size() * stops.size());
  flowMap_.trace(points_, stops, waypoints_, monitor);
  for (std::size_t last = stops.size() - 1; last < waypoints_.size(); last += stops.size())
  {
    advected_ += stops[stops.size() - 1] > 0 && waypoints_[last].status != Status::Absent ? 1 : 0;
  }
}

EndPoint PathTracer::endOf(std::size_t waypoint, const Vec3& place) const
{
  const auto& [point, status] = waypoints_[waypoint];
  return deformation_.endOf(pointOf(place), point, status);
}

std::vector<Path> PathTracer::trace(const std::vector<Vec3>& places, Monitor& monitor)
{
  constexpr int last = Path::checkpoints - 1;
  const int steps = flowMap_.stepCount();
  std::array<int, Path::checkpoints> stops{};
  for (int checkpoint = 0; checkpoint <= last; ++checkpoint)
  {
    // With fewer steps than checkpoints, the first are at the start.
    const int step = (checkpoint + 1) * steps / Path::checkpoints;
    stops[checkpoint] = std::max(step, std::min(1, steps - 1));
  }
  follow(places, stops, monitor);

  std::vector<Path> paths(places.size());
  forEachIndex(places.size(), pathGrain,
    [&](std::size_t i)
    {
      const auto at = [&](int checkpoint)
      { return endOf(i * stops.size() + checkpoint, places[i]); };
      paths[i].end = at(last);
      const Vec3 end = paths[i].end.position();
      for (int checkpoint = 0; checkpoint < last; ++checkpoint)
      {
        paths[i].earlier.row(checkpoint) =
          steps > 1 ? toFiniteFloats(at(checkpoint).position() - end) : Eigen::Vector3f::Zero();
      }
    });
  return paths;
}

std::vector<std::uint8_t> PathTracer::areInFluid(const std::vector<Vec3>& places, Monitor& monitor)
{
  const int start = 0;
  follow(places, { &start, 1 }, monitor);
  std::vector<std::uint8_t> areThere(places.size());
  std::transform(waypoints_.begin(), waypoints_.end(), areThere.begin(),
    [](const Waypoint& waypoint) { return waypoint.status != Status::Absent ? 1 : 0; });
  return areThere;
}

std::vector<Deformation> PathTracer::deform(
  const std::vector<StencilSite>& sites, Span<const EndPoint> centres, Monitor& monitor)
{
  const Index3& reach = deformation_.reach();
  const std::size_t each = reach.sum() + (centres.empty() ? 1 : 0);
  std::vector<Vec3> places;
  places.reserve(each * sites.size());
  for (const auto& [place, width] : sites)
  {
    for (int axis = 0; axis < 3; ++axis)
    {
      if (reach[axis] != 0)
      {
        places.emplace_back(place + sideOf(place, axis) * width * Vec3::Unit(axis));
      }
    }
    if (centres.empty())
    {
      places.push_back(place);
    }
  }
  const int steps = flowMap_.stepCount();
  follow(places, { &steps, 1 }, monitor);

  std::vector<Deformation> deformations(sites.size());
  forEachIndex(sites.size(), pathGrain / 4,
    [&](std::size_t i)
    {
      const auto& [place, width] = sites[i];
      const EndPoint absent;
      const EndPoint centre = centres.empty() ? endOf(each * (i + 1) - 1, place) : centres[i];
      EndStencil stencil{ pointOf(place), &centre, { &centre, &centre, &centre },
        { &centre, &centre, &centre } };
      std::array<EndPoint, 3> neighbours;
      std::size_t particle = each * i;
      for (int axis = 0; axis < 3; ++axis)
      {
        if (reach[axis] != 0)
        {
          neighbours[axis] = endOf(particle, places[particle]);
          const bool isAbove = sideOf(place, axis) > 0;
          stencil.low[axis] = isAbove ? &absent : &neighbours[axis];
          stencil.high[axis] = isAbove ? &neighbours[axis] : &absent;
          ++particle;
        }
      }
      DeformationGradient(flowMap_.geometry(), width * grid_.spacing, unitReach(grid_))
        .deform(stencil, deformations[i]);
    });
  return deformations;
}

void PathTracer::deformRest(const std::vector<StencilSite>& sites, Span<const EndPoint> centres,
  std::vector<Deformation>& deformations, Monitor& monitor)
{
  std::vector<std::size_t> rest;
  std::vector<StencilSite> restSites;
  std::vector<EndPoint> restCentres;
  for (std::size_t i = 0; i < sites.size(); ++i)
  {
    if (!deformations[i].isValid)
    {
      rest.push_back(i);
      restSites.push_back(sites[i]);
      if (!centres.empty())
      {
        restCentres.push_back(centres[i]);
      }
    }
  }
  const std::vector<Deformation> found = deform(restSites, restCentres, monitor);
  forEachIndex(rest.size(), pathGrain, [&](std::size_t k) { deformations[rest[k]] = found[k]; });
}

double PathTracer::separationInAnyGeometry(const Path& first, const Path& second) const
{
  const Vec3 firstEnd = first.end.position();
  const Vec3 secondEnd = second.end.position();
  double farthest = deformation_.distance(firstEnd, secondEnd);
  for (int checkpoint = 0; checkpoint < Path::checkpoints - 1; ++checkpoint)
  {
    farthest = std::max(farthest, deformation_.distance(firstEnd + first.fromEndAt(checkpoint),
                                    secondEnd + second.fromEndAt(checkpoint)));
  }
  return farthest;
}

double PathTracer::lengthOf(const Vec3& place, const Vec3& step) const
{
  if (deformation_.isEuclidean() && !hasLevels())
  {
    return grid_.spacing.cwiseProduct(step).norm();
  }
  const bool isMeasured = step.cwiseAbs().dot(deformation_.reach().cast<double>()) > 0;
  const Vec3 measured = isMeasured ? step : Vec3(step.norm() * Vec3::UnitY());
  return deformation_.startDistance(pointOf(place), pointOf(place + measured));
}

} // namespace ridgelcs
