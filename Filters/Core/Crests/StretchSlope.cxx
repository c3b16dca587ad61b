#include "Crests/StretchSlope.h"

#include "Surface/Fans.h"

#include <cmath>

namespace ridgelcs
{
namespace
{

/// The step to each side of a place over which its slope is taken, given its length in cells.
Vec3 chordAcross(const Vec3& place, const Vec3& normal, double length, const PathTracer& tracer)
{
  constexpr double shortest = 2e-3; // So that it tells a wall from the fluid.
  Vec3 way = tracer.deformation().across(tracer.pointOf(place), normal);
  // On a face of the grid, which may be a wall, it keeps to the face if the crest is steep to that.
  way = (onFaces(place, tracer.grid()) && way.array().abs() < 0.5).select(0, way).normalized();
  return std::max({ length, shortest, tracer.fineWidth() }) * way;
}

/// From the paths of a chord's start, middle and end.
Slope slopeOver(const Vec3& place, const Vec3& chord, const Vec3& normal, const Path& behind,
  const Path& middle, const Path& ahead, const PathTracer& tracer)
{
  const auto stretchTo = [&](const Path& side, const Vec3& step) {
    return std::max(leastStretch, tracer.separation(middle, side) / tracer.lengthOf(place, step));
  };
  const double before = stretchTo(behind, -chord);
  const double after = stretchTo(ahead, chord);
  const double mean = (before + after) / 2;

  // As parts of the stretch: from advection, from keeping paths as floats, and from the velocity.
  constexpr double noiseMargin = 10;
  const FlowMap& flowMap = tracer.flowMap();
  const double error = tracer.grain() / chord.norm() * std::max(1.0, 1 / mean) +
                       std::numeric_limits<float>::epsilon() * middle.earlier[0].norm() /
                         (mean * tracer.lengthOf(place, chord)) +
                       flowMap.rounding().rate * flowMap.duration();
  const double noise = noiseMargin * error / (mean * mean * chord.norm());
  const double rise = (1 / (before * before) - 1 / (after * after)) / chord.dot(normal);
  Slope slope = Slope::along(normal, rise, noise / 4);
  slope.noise = toFiniteFloat(noise);
  return slope;
}

} // namespace

std::vector<Slope> slopesAt(const std::vector<Vec3>& places, const std::vector<Path>& paths,
  double cellsInDataCell, PathTracer& tracer, Monitor& monitor)
{
  std::vector<StencilSite> sites;
  std::vector<EndPoint> ends;
  for (std::size_t i = 0; i < places.size(); ++i)
  {
    sites.push_back({ places[i], tracer.fineWidth() });
    ends.push_back(paths[i].end);
  }
  const std::vector<Deformation> deformations = tracer.deform(sites, ends, monitor);

  // In cells of the data: long enough to span its ripples, but with an image that is not.
  constexpr double longest = 0.5;
  constexpr double longestImage = 2;
  std::vector<Vec3> normals(places.size());
  std::vector<double> lengths(places.size());
  forEachIndex(places.size(), nodeGrain,
    [&](std::size_t i)
    {
      const Mat3& gradient = deformations[i].gradient;
      normals[i] = tracer.deformation().normal(tracer.pointOf(places[i]), gradient);
      lengths[i] =
        cellsInDataCell * std::min(longestImage / std::exp(logStretch(gradient)), longest);
    });

  std::vector<Slope> slopes(places.size());
  const auto measure = [&](const std::vector<std::size_t>& chosen)
  {
    std::vector<Vec3> chordEnds(2 * chosen.size());
    forEachIndex(chosen.size(), 4 * nodeGrain,
      [&](std::size_t k)
      {
        const std::size_t i = chosen[k];
        const Vec3 chord = chordAcross(places[i], normals[i], lengths[i], tracer);
        chordEnds[2 * k] = places[i] - chord;
        chordEnds[2 * k + 1] = places[i] + chord;
      });
    const std::vector<Path> sides = tracer.trace(chordEnds, monitor);
    forEachIndex(chosen.size(), nodeGrain,
      [&](std::size_t k)
      {
        const std::size_t i = chosen[k];
        const Path& behind = sides[2 * k];
        const Path& ahead = sides[2 * k + 1];
        if (behind.end.isValid() && ahead.end.isValid())
        {
          const Vec3 chord = chordEnds[2 * k + 1] - places[i];
          slopes[i] = slopeOver(places[i], chord, normals[i], behind, paths[i], ahead, tracer);
        }
      });
  };

  std::vector<std::size_t> chosen;
  for (std::size_t i = 0; i < places.size(); ++i)
  {
    if (deformations[i].isValid)
    {
      chosen.push_back(i);
    }
  }
  measure(chosen);

  // Velocity that is linear in each cell can give a crest a level top, two of those cells wide.
  const auto isSloping = [&](std::size_t i) { return !(slopes[i].rise < slopes[i].noise); };
  chosen.erase(std::remove_if(chosen.begin(), chosen.end(), isSloping), chosen.end());
  if (tracer.communicator().any(!chosen.empty()))
  {
    std::fill(lengths.begin(), lengths.end(), 1.5 * cellsInDataCell);
    measure(chosen);
  }
  return slopes;
}

} // namespace ridgelcs
