#include "Transport/Carrier.h"

#include "Base/Monitor.h"

#include <algorithm>

namespace ridgelcs
{
namespace
{

constexpr std::size_t placeGrain = 4096;

/// No step, and then the unit steps towards the nodes of a lattice that lie within a distance.
std::vector<Vec3> waysWithin(int distance, const Index3& axes)
{
  std::vector<Vec3> ways{ Vec3::Zero() };
  const Index3 size = 2 * distance * axes + Index3::Ones();
  for (std::size_t index = 0; index < countOf(size); ++index)
  {
    const Vec3 way = (structuredIndex(index, size) - distance * axes).cast<double>();
    if (!way.isZero() && way.norm() <= distance)
    {
      ways.push_back(way.normalized());
    }
  }
  return ways;
}

/// By least squares, from the neighbours that are in the fluid. Where all are, that is the central
/// difference. The first particle is the centre.
Deformation gradientOf(Span<const Arrival> starts, Span<const Arrival> ends, const Index3& axes,
  double width, const InputSpace& space)
{
  Deformation result;
  result.leftDomain = ends[0].status >= Status::Left;
  if (!ends[0].isValid())
  {
    return result;
  }
  const Vec3 measured = axes.cast<double>();
  const Mat3 toFrame = measured.asDiagonal() * space.frameAt(starts[0].place).transpose() / width;
  const Vec3 start = space.embed(starts[0].place);
  const Vec3 end = space.embed(ends[0].place);
  Mat3 spread = (Vec3::Ones() - measured).asDiagonal();
  Mat3 moments = Mat3::Zero();
  for (std::size_t i = 1; i < ends.size(); ++i)
  {
    result.leftDomain = result.leftDomain || ends[i].status >= Status::Left;
    if (ends[i].isValid())
    {
      const Vec3 offset = toFrame * (space.embed(starts[i].place) - start);
      spread += offset * offset.transpose();
      moments += (space.embed(ends[i].place) - end) * offset.transpose();
    }
  }
  constexpr double leastSpread = 0.01;
  result.isValid = spread.determinant() > leastSpread;
  if (result.isValid)
  {
    result.gradient = moments * spread.inverse() / width;
    result.isValid = result.gradient.allFinite();
  }
  return result;
}

} // namespace

std::vector<Vec3> placesOf(
  Span<const Node> nodes, const SamplingGrid& grid, const InputSpace& space)
{
  std::vector<Vec3> places(nodes.size());
  forEachIndex(places.size(), placeGrain,
    [&](std::size_t i) { places[i] = space.placeOf(grid.position(nodes[i])); });
  return places;
}

std::vector<Vec3> pointsOf(Span<const Vec3> places, const InputSpace& space)
{
  std::vector<Vec3> points(places.size());
  forEachIndex(
    points.size(), placeGrain, [&](std::size_t i) { points[i] = space.pointOf(places[i]); });
  return points;
}

std::vector<Arrival> arrivalsOf(Span<const Vec3> starts, const Particles& particles,
  const FlowMap& flowMap, const InputSpace& space)
{
  std::vector<Vec3> ends(starts.size());
  flowMap.locate(particles.states, ends);
  std::vector<Arrival> arrivals(starts.size());
  forEachIndex(starts.size(), placeGrain,
    [&](std::size_t i)
    {
      Arrival& arrival = arrivals[i];
      arrival = { space.arrival(starts[i], ends[i]), particles.states[i].status };
      if (arrival.isValid() && !arrival.place.allFinite())
      {
        arrival.status = Status::Discarded;
      }
      arrival.place = arrival.isValid() ? arrival.place : starts[i];
    });
  return arrivals;
}

Carrier::Carrier(
  const FlowMap& flowMap, InputSpace space, double dataCell, Communicator& communicator)
  : flowMap_(flowMap)
  , space_(std::move(space))
  , dataCell_(dataCell)
  , communicator_(communicator)
{
}

void Carrier::inBatches(std::size_t count, std::size_t particlesOfEach, Monitor& monitor,
  const std::function<void(std::size_t, std::size_t)>& work) const
{
  const std::size_t size =
    (std::size_t{ 1 } << (flowMap_.prefersFewCalls() ? 20 : 16)) / particlesOfEach;
  const std::size_t most = communicator_.largest(count);
  for (std::size_t begin = 0; begin < most; begin += size)
  {
    monitor.progress(static_cast<double>(begin) / static_cast<double>(most));
    work(std::min(begin, count), std::min(begin + size, count));
  }
}

std::vector<Arrival> Carrier::finish(
  Span<const Vec3> places, Particles& particles, const Observer* observer, Monitor& monitor)
{
  flowMap_.advance(particles, flowMap_.stepCount(), observer, monitor);
  advected_ += std::count_if(particles.states.begin(), particles.states.end(),
    [](const Particle& particle) { return particle.status != Status::Absent; });
  return arrivalsOf(places, particles, flowMap_, space_);
}

std::vector<Arrival> Carrier::carry(Span<const Vec3> places, Monitor& monitor)
{
  Attributes nothing;
  return carry(places, nullptr, nothing, monitor);
}

std::vector<Arrival> Carrier::carry(
  Span<const Vec3> places, const Observer* observer, Attributes& noted, Monitor& monitor)
{
  std::vector<Arrival> arrivals;
  arrivals.reserve(places.size());
  if (observer)
  {
    observer->start(noted, 0);
  }
  Particles particles;
  inBatches(places.size(), 1, monitor,
    [&](std::size_t begin, std::size_t end)
    {
      const Span<const Vec3> batch = places.subspan(begin, end - begin);
      const std::vector<Vec3> points = pointsOf(batch, space_);
      flowMap_.release(points, particles, observer);
      appendRows(arrivals, finish(batch, particles, observer, monitor));
      noted.append(particles.attributes);
    });
  return arrivals;
}

std::vector<Carrier::Fit> Carrier::fit(
  const std::vector<Stencil>& stencils, const Index3& axes, int reach, Monitor& monitor)
{
  const std::vector<Vec3> ways = waysWithin(reach, axes);
  const std::size_t each = ways.size();
  std::vector<Fit> fits(stencils.size());
  Particles particles;
  inBatches(stencils.size(), each, monitor,
    [&](std::size_t begin, std::size_t end)
    {
      std::vector<Vec3> places(each * (end - begin));
      forEachIndex(end - begin, placeGrain / each,
        [&](std::size_t i)
        {
          const auto& [centre, width] = stencils[begin + i];
          const Mat3 frame = width * space_.frameAt(centre);
          for (std::size_t way = 0; way < each; ++way)
          {
            places[each * i + way] = space_.displaced(centre, frame * ways[way]);
          }
        });
      const std::vector<Vec3> points = pointsOf(places, space_);
      flowMap_.release(points, particles, nullptr);
      // A point that misses the boundary by rounding starts on it, which a narrow stencil feels.
      if (communicator_.any(!points.empty() && particles.states[0].status == Status::Unplaced))
      {
        flowMap_.advance(particles, 0, nullptr, monitor);
      }
      const std::vector<Arrival> starts = arrivalsOf(places, particles, flowMap_, space_);
      const std::vector<Arrival> ends = finish(places, particles, nullptr, monitor);
      forEachIndex(end - begin, placeGrain / each,
        [&](std::size_t i)
        {
          fits[begin + i] = { gradientOf({ &starts[each * i], each }, { &ends[each * i], each },
                                axes, stencils[begin + i].width, space_),
            ends[each * i].isValid() };
        });
    });
  return fits;
}

std::vector<Deformation> Carrier::deform(
  Span<const Vec3> places, const Index3& axes, Monitor& monitor)
{
  const double rounding = flowMap_.rounding().position;
  const double usual = std::clamp(1000 * rounding, 1e-5 * dataCell_, 0.1 * dataCell_);
  const double narrowest = std::max(30 * rounding, 1e-8 * dataCell_);
  std::vector<Stencil> stencils(places.size());
  std::transform(places.begin(), places.end(), stencils.begin(),
    [&](const Vec3& place) {
      return Stencil{ place, usual };
    });
  std::vector<Fit> fits = fit(stencils, axes, 1, monitor);

  SubMonitor last(monitor, 1, 1);
  const auto refit = [&](int reach, const auto& needsIt)
  {
    std::vector<std::int32_t> rows;
    for (std::int32_t row = 0; row < static_cast<std::int32_t>(fits.size()); ++row)
    {
      if (needsIt(fits[row], stencils[row]))
      {
        rows.push_back(row);
      }
    }
    const std::vector<Fit> again = fit(selectRows(stencils, rows), axes, reach, last);
    for (std::size_t i = 0; i < rows.size(); ++i)
    {
      fits[rows[i]] = again[i].deformation.isValid ? again[i] : fits[rows[i]];
    }
  };
  // A stencil that ends wider than a cell was not linear. That lowers its stretch, and turns its
  // direction towards a diagonal.
  refit(1,
    [&](const Fit& first, Stencil& stencil)
    {
      const double stretch = first.deformation.gradient.norm();
      const bool isTooWide = stretch * usual > 0.2 * dataCell_ && usual > 2 * narrowest;
      stencil.width = isTooWide ? std::max(0.01 * dataCell_ / stretch, narrowest) : usual;
      return isTooWide;
    });
  // In a corner of the data, both neighbours along an axis may be outside.
  refit(3,
    [](const Fit& first, const Stencil&) { return first.hasCentre && !first.deformation.isValid; });

  std::vector<Deformation> deformations(fits.size());
  std::transform(fits.begin(), fits.end(), deformations.begin(), std::mem_fn(&Fit::deformation));
  return deformations;
}

} // namespace ridgelcs
