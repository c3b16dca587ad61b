#include "Crests/StretchSlope.h"

#include "Surface/Fans.h"

#include <cmath>

namespace ridgelcs
{
namespace
{

/// Takes each slope from a particle to either side, along the direction that is stretched most.
class SlopeGauge
{
public:
  SlopeGauge(const std::vector<SlopeSite>& sites, double cellsInDataCell, PathTracer& tracer,
    Monitor& monitor)
    : sites_(sites)
    , cellsInDataCell_(cellsInDataCell)
    , tracer_(tracer)
    , monitor_(monitor)
    , errorOfVelocity_(tracer.flowMap().rounding().rate * tracer.flowMap().duration())
    , slopes_(sites.size())
  {
  }

  std::vector<Slope> run()
  {
    std::vector<Chord> chords = firstChords();
    measure(chords);
    chords.erase(std::remove_if(chords.begin(), chords.end(),
                   [&](const Chord& chord) { return secondLengthOf(chord) == 0; }),
      chords.end());
    if (tracer_.communicator().any(!chords.empty()))
    {
      for (Chord& chord : chords)
      {
        chord.length = secondLengthOf(chord);
      }
      measure(chords);
    }
    return std::move(slopes_);
  }

private:
  struct Chord
  {
    std::size_t site;
    Vec3 normal;
    double length; ///< To each side, in cells. It is 0 if the site has no normal.
  };

  /// In cells. A shorter chord would measure the ripples of interpolated velocity.
  static constexpr double shortest = 0.3;

  std::vector<Chord> firstChords() const
  {
    std::vector<StencilSite> stencils(sites_.size());
    std::vector<EndPoint> ends(sites_.size());
    std::vector<Deformation> deformations(sites_.size());
    forEachIndex(sites_.size(), 4 * nodeGrain,
      [&](std::size_t i)
      {
        stencils[i] = { sites_[i].place, tracer_.fineWidth() };
        ends[i] = sites_[i].path->end;
        deformations[i] = sites_[i].byNodes;
      });
    tracer_.deformRest(stencils, ends, deformations, monitor_);

    // In cells of the data: long enough to span its ripples, but with an image that is not.
    constexpr double longest = 0.5;
    constexpr double longestImage = 2;
    std::vector<Chord> chords(sites_.size());
    forEachIndex(sites_.size(), nodeGrain,
      [&](std::size_t i)
      {
        const Mat3& gradient = deformations[i].gradient;
        const double length =
          std::max(cellsInDataCell_ * std::min(longestImage / gradient.norm(), longest),
            sites_[i].byNodes.isValid ? 1 : shortest);
        chords[i] = { i, tracer_.deformation().normal(tracer_.pointOf(sites_[i].place), gradient),
          deformations[i].isValid ? length : 0 };
      });
    chords.erase(std::remove_if(chords.begin(), chords.end(),
                   [](const Chord& chord) { return chord.length == 0; }),
      chords.end());
    return chords;
  }

  /// Of a chord that told nothing, or else 0.
  double secondLengthOf(const Chord& chord) const
  {
    const Slope& slope = slopes_[chord.site];
    if (slope.direction().isZero(0)) // An end was not in the fluid.
    {
      return chord.length > shortest ? shortest : 0;
    }
    // Velocity that is linear in each cell can give a crest a level top, two of those cells wide.
    return slope.rise < slope.noise ? 1.5 * cellsInDataCell_ : 0;
  }

  Vec3 stepOf(const Chord& chord) const
  {
    const Vec3& place = sites_[chord.site].place;
    const Vec3 way = tracer_.deformation().across(tracer_.pointOf(place), chord.normal);
    // It keeps to a face of the grid, which may be a wall, if the crest is steep to that.
    return chord.length *
           (onFaces(place, tracer_.grid()) && way.array().abs() < 0.5).select(0, way).normalized();
  }

  void measure(const std::vector<Chord>& chords)
  {
    std::vector<Vec3> ends(2 * chords.size());
    forEachIndex(chords.size(), 4 * nodeGrain,
      [&](std::size_t i)
      {
        const Vec3 step = stepOf(chords[i]);
        ends[2 * i] = sites_[chords[i].site].place - step;
        ends[2 * i + 1] = sites_[chords[i].site].place + step;
      });
    const std::vector<Path> paths = tracer_.trace(ends, monitor_);
    forEachIndex(chords.size(), nodeGrain,
      [&](std::size_t i)
      {
        const Path& behind = paths[2 * i];
        const Path& ahead = paths[2 * i + 1];
        if (behind.end.isValid() && ahead.end.isValid())
        {
          const SlopeSite& site = sites_[chords[i].site];
          slopes_[chords[i].site] =
            slopeOver(site, ends[2 * i + 1] - site.place, chords[i].normal, behind, ahead);
        }
      });
  }

  Slope slopeOver(const SlopeSite& site, const Vec3& step, const Vec3& normal, const Path& behind,
    const Path& ahead) const
  {
    const Path& middle = *site.path;
    // No sides meet again where the map is nearly linear, so there the ends tell all.
    const auto stretchTo = [&](const Path& side, double length)
    {
      const double apart = site.byNodes.isValid ? tracer_.deformation().distance(
                                                    middle.end.position(), side.end.position())
                                                : tracer_.separation(middle, side);
      return std::max(leastStretch, apart / length);
    };
    const double length = tracer_.lengthOf(site.place, step);
    const double before = stretchTo(behind, tracer_.lengthOf(site.place, -step));
    const double after = stretchTo(ahead, length);
    const double least = std::min(before, after);

    // As parts of the stretch: from advection, from keeping paths as floats, and from the velocity.
    constexpr double noiseMargin = 10;
    const double error =
      tracer_.grain() / step.norm() * std::max(1.0, 1 / least) +
      std::numeric_limits<float>::epsilon() * middle.fromEndAt(0).norm() / (least * length) +
      errorOfVelocity_;
    const double noise = noiseMargin * error / (least * least * step.norm());
    // Of the two reciprocals. A long chord's end far down a steep flank must not count too much.
    const double sum = site.byNodes.isValid ? 2 / std::max(before, after) : 1 / before + 1 / after;
    const double rise = sum * (1 / before - 1 / after) / step.dot(normal);
    Slope slope = Slope::along(normal, rise, noise / 4);
    slope.noise = toFiniteFloat(noise);
    return slope;
  }

  const std::vector<SlopeSite>& sites_;
  double cellsInDataCell_;
  PathTracer& tracer_;
  Monitor& monitor_;
  double errorOfVelocity_;
  std::vector<Slope> slopes_;
};

} // namespace

std::vector<Slope> slopesAt(
  const std::vector<SlopeSite>& sites, double cellsInDataCell, PathTracer& tracer, Monitor& monitor)
{
  return SlopeGauge(sites, cellsInDataCell, tracer, monitor).run();
}

} // namespace ridgelcs
