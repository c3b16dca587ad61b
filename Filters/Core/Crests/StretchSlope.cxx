#include "Crests/StretchSlope.h"

#include "Surface/Fans.h"

#include <cmath>

namespace ridgelcs
{
namespace
{

/// The step to each side of a place over which its slope is taken. It is long enough to span the
/// data's ripples, but its image is not.
Vec3 chordAcross(const Vec3& place, const Vec3& normal, double stretch, double cellsInDataCell,
  const PathTracer& tracer)
{
  constexpr double shortest = 2e-3; // In cells, so that it tells a wall from the fluid.
  constexpr double longest = 0.5;   // In cells of the data, as is the next.
  constexpr double longestImage = 2;
  Vec3 way = tracer.deformation().across(tracer.pointOf(place), normal);
  // On a face of the grid, which may be a wall, it keeps to the face if the crest is steep to that.
  way = (onFaces(place, tracer.grid()) && way.array().abs() < 0.5).select(0, way).normalized();
  const double length = cellsInDataCell * std::min(longestImage / stretch, longest);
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

  std::vector<Vec3> normals(places.size());
  std::vector<Vec3> chordEnds(2 * places.size());
  forEachIndex(places.size(), nodeGrain,
    [&](std::size_t i)
    {
      const Mat3& gradient = deformations[i].gradient;
      normals[i] = tracer.deformation().normal(tracer.pointOf(places[i]), gradient);
      const double stretch = std::exp(logStretch(gradient));
      const Vec3 chord = deformations[i].isValid
                           ? chordAcross(places[i], normals[i], stretch, cellsInDataCell, tracer)
                           : Vec3::Zero();
      chordEnds[2 * i] = places[i] - chord;
      chordEnds[2 * i + 1] = places[i] + chord;
    });
  const std::vector<Path> sides = tracer.trace(chordEnds, monitor);

  std::vector<Slope> slopes(places.size());
  forEachIndex(places.size(), nodeGrain,
    [&](std::size_t i)
    {
      const Path& behind = sides[2 * i];
      const Path& ahead = sides[2 * i + 1];
      if (deformations[i].isValid && behind.end.isValid() && ahead.end.isValid())
      {
        const Vec3 chord = chordEnds[2 * i + 1] - places[i];
        slopes[i] = slopeOver(places[i], chord, normals[i], behind, paths[i], ahead, tracer);
      }
    });
  return slopes;
}

} // namespace ridgelcs
