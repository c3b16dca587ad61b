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
  const std::size_t most = communicator_.largest(count);
  for (std::size_t begin = 0; begin < most; begin += size)
  {
    work(std::min(begin, count), std::min(begin + size, count));
  }
}

void PathTracer::release(const std::vector<Vec3>& places)
{
  points_.resize(places.size());
  forEachIndex(places.size(), pathGrain,
    [&](std::size_t i) { points_[i] = deformation_.startOf(pointOf(places[i])); });
  flowMap_.release(points_, particles_, nullptr);
}

void PathTracer::advanceTo(int step, Monitor& monitor)
{
  flowMap_.advance(particles_, step, nullptr, monitor);
  flowMap_.locate(particles_.states, points_);
  if (step == flowMap_.stepCount())
  {
    advected_ += std::count_if(particles_.states.begin(), particles_.states.end(),
      [](const Particle& particle) { return particle.status != Status::Absent; });
  }
}

EndPoint PathTracer::endOf(std::size_t particle, const Vec3& place) const
{
  return deformation_.endOf(pointOf(place), points_[particle], particles_.states[particle].status);
}

std::vector<Path> PathTracer::trace(const std::vector<Vec3>& places, Monitor& monitor)
{
  constexpr int last = Path::checkpoints - 1;
  release(places);
  const int steps = flowMap_.stepCount();
  std::vector<std::array<Vec3, last>> earlier(places.size());
  for (int checkpoint = 0; checkpoint < last; ++checkpoint)
  {
    // With fewer steps than checkpoints, the first are at the start.
    const int step = (checkpoint + 1) * steps / Path::checkpoints;
    advanceTo(std::max(step, std::min(1, steps - 1)), monitor);
    forEachIndex(places.size(), pathGrain,
      [&](std::size_t i) { earlier[i][checkpoint] = endOf(i, places[i]).position(); });
  }
  advanceTo(steps, monitor);
  std::vector<Path> paths(places.size());
  forEachIndex(places.size(), pathGrain,
    [&](std::size_t i)
    {
      paths[i].end = endOf(i, places[i]);
      const Vec3 end = paths[i].end.position();
      for (int checkpoint = 0; checkpoint < last; ++checkpoint)
      {
        paths[i].earlier[checkpoint] =
          steps > 1 ? (earlier[i][checkpoint] - end).unaryExpr(&toFiniteFloat).eval()
                    : Eigen::Vector3f::Zero();
      }
    });
  return paths;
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
  release(places);
  advanceTo(flowMap_.stepCount(), monitor);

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

Separations PathTracer::distances(const Path& first, const Path& second) const
{
  const Vec3 firstEnd = first.end.position();
  const Vec3 secondEnd = second.end.position();
  Separations apart;
  for (int checkpoint = 0; checkpoint < Path::checkpoints - 1; ++checkpoint)
  {
    apart[checkpoint] = deformation_.distance(firstEnd + first.earlier[checkpoint].cast<double>(),
      secondEnd + second.earlier[checkpoint].cast<double>());
  }
  apart[Path::checkpoints - 1] = deformation_.distance(firstEnd, secondEnd);
  return apart;
}

double PathTracer::lengthOf(const Vec3& place, const Vec3& step) const
{
  const bool isMeasured = step.cwiseAbs().dot(deformation_.reach().cast<double>()) > 0;
  const Vec3 measured = isMeasured ? step : Vec3(step.norm() * Vec3::UnitY());
  return deformation_.startDistance(pointOf(place), pointOf(place + measured));
}

} // namespace ridgelcs
