#include "Crests/Bisection.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ridgelcs
{

Bisection::Bisection(
  const Path& start, const Path& end, double length, int mostHalvings, bool isHump)
  : ends_{ start, end }
  , length_(length)
  , mostHalvings_(mostHalvings)
  , isHump_(isHump)
{
  if (!start.end.isValid() || !end.end.isValid())
  {
    profile_.emplace();
  }
}

void Bisection::take(const Path& middle, const PathTracer& tracer)
{
  // How uneven the halves may be, if the map is linear, on a flank, and at a jump.
  constexpr double even = 1.5;
  constexpr double sloping = 2;
  constexpr double sheer = 1000; // A crest has flanks, however thin it is, and a jump has none.
  constexpr double straight = 1.05;
  // Halves are also even where a thin crest lies between them, but then the bracket has just grown.
  constexpr double settledGrowth = 1.6;
  constexpr double shortImage = 16; // In edges. No thin crest parts its sides by so little.

  if (!middle.end.isValid())
  {
    profile_.emplace();
    return;
  }
  const double perHalf = 2 / (width_ * length_);
  const auto stretchTo = [&](const Path& end)
  { return std::max(leastStretch, perHalf * tracer.separation(middle, end)); };
  const std::array<double, 2> halves{ stretchTo(ends_[0]), stretchTo(ends_[1]) };
  stretch_ = halvings_ > 0 ? stretch_ : tracer.separation(ends_[0], ends_[1]) / length_;
  const double unevenness = std::max(halves[0], halves[1]) / std::min(halves[0], halves[1]);
  const bool isStraight = halves[0] + halves[1] <= straight * 2 * stretch_;
  const bool isResolved =
    isStraight && unevenness <= even &&
    (halvings_ > 0 ? growth_ <= settledGrowth : isHump_ || stretch_ <= shortImage);

  keep(halves[0] > halves[1] ? 0 : 1, middle, halves);

  const Parabola parabola = fit();
  if (isStraight && unevenness <= sloping && isOnFlank(parabola))
  {
    profile_ = { static_cast<float>(this->middle()), toFiniteFloat(stretch_), 0, EdgeShape::Plain,
      static_cast<std::uint8_t>(halvings_) };
  }
  else if (halvings_ >= mostHalvings_ && unevenness > sheer && isJumpOfNoFlow())
  {
    profile_.emplace();
  }
  else if (isResolved || halvings_ >= mostHalvings_)
  {
    profile_ = shapeAround(parabola);
    profile_->isResolved = isResolved;
  }
}

void Bisection::keep(int half, const Path& middle, const std::array<double, 2>& stretches)
{
  Side& side = sides_[1 - half];
  side.nearest = { Piece{ from_ + width_ * (half == 0 ? 0.75 : 0.25), stretches[1 - half] },
    side.nearest[0] };
  side.leastStretch = std::min(side.leastStretch, stretches[1 - half]);
  ends_[1 - half] = middle;
  width_ /= 2;
  from_ += half * width_;
  growth_ = stretches[half] / stretch_;
  stretch_ = stretches[half];
  ++halvings_;
}

/// Through the bracket and the two pieces nearest to it.
Bisection::Parabola Bisection::fit() const
{
  const double centre = middle();
  if (halvings_ < 2)
  {
    return { centre, stretch_, 0 };
  }
  const auto nearer = [&](const Piece& a, const Piece& b)
  { return std::abs(a.middle - centre) < std::abs(b.middle - centre); };
  const int first = nearer(sides_[1].nearest[0], sides_[0].nearest[0]) ? 1 : 0;
  const std::array pieces{ sides_[first].nearest[0],
    std::min(sides_[1 - first].nearest[0], sides_[first].nearest[1], nearer) };

  // It is 1 + slope * x + curve * x^2, from the bracket's middle and relative to its value.
  const auto chordSlope = [&](const Piece& piece)
  { return (std::pow(stretch_ / piece.stretch, 2) - 1) / (piece.middle - centre); };
  const double curve =
    (chordSlope(pieces[1]) - chordSlope(pieces[0])) / (pieces[1].middle - pieces[0].middle);
  const double slope = chordSlope(pieces[0]) - curve * (pieces[0].middle - centre);
  if (!(curve > 0))
  {
    return { centre - std::copysign(2 * width_, slope), stretch_, 0 };
  }
  const double offset = -slope / (2 * curve);
  const double least = std::max(1 + slope * offset / 2, 0.6);
  return { centre + offset, stretch_ / std::sqrt(least), curve / least };
}

bool Bisection::isOnFlank(const Parabola& parabola) const
{
  const double margin = width_ / 2;
  return halvings_ > 1 && ((from_ == 0 && parabola.top < -margin) ||
                            (from_ + width_ == 1 && parabola.top > 1 + margin));
}

/// The flow map jumps between a particle that leaves the data and one that just does not, and a
/// little where cells do not match. However small, that would pass for the highest of crests.
bool Bisection::isJumpOfNoFlow() const
{
  constexpr double leastJump = 2; // In edges.
  return ends_[0].end.status() == Status::Left || ends_[1].end.status() == Status::Left ||
         stretch_ * width_ < leastJump;
}

Profile Bisection::shapeAround(const Parabola& parabola) const
{
  // Velocity that is linear in each cell ripples the stretch, but by less than this.
  constexpr double prominence = 1.3;
  const bool risesFromStart = stretch_ >= prominence * sides_[0].leastStretch;
  const bool risesFromEnd = stretch_ >= prominence * sides_[1].leastStretch;
  const bool isTopOnEdge = parabola.bend > 0 && std::abs(parabola.top - 0.5) < 0.5 + width_ / 4;
  const EdgeShape shape = risesFromStart && risesFromEnd                    ? EdgeShape::Peak
                          : (risesFromStart || risesFromEnd) && isTopOnEdge ? EdgeShape::Shoulder
                                                                            : EdgeShape::Plain;
  const double top =
    parabola.bend > 0 ? std::clamp(parabola.top, from_ - width_, from_ + 2 * width_) : middle();
  return { static_cast<float>(std::clamp(top, 0.0, 1.0)), toFiniteFloat(stretch_),
    toFiniteFloat(parabola.bend), shape, static_cast<std::uint8_t>(halvings_) };
}

std::vector<Profile> bisectAll(std::vector<Bisection> bisections,
  const std::function<Vec3(std::size_t, double)>& placeOf, PathTracer& tracer, Monitor& monitor)
{
  constexpr std::size_t grain = 1024;
  std::vector<std::size_t> open(bisections.size());
  std::iota(open.begin(), open.end(), 0);
  const auto isAnyOpen = [&]
  {
    const auto isDone = [&](std::size_t number) { return bisections[number].isDone(); };
    open.erase(std::remove_if(open.begin(), open.end(), isDone), open.end());
    return !open.empty();
  };
  const auto halve = [&]
  {
    std::vector<Vec3> middles(open.size());
    forEachIndex(open.size(), 4 * grain,
      [&](std::size_t i) { middles[i] = placeOf(open[i], bisections[open[i]].middle()); });
    const std::vector<Path> paths = tracer.trace(middles, monitor);
    forEachIndex(
      open.size(), grain, [&](std::size_t i) { bisections[open[i]].take(paths[i], tracer); });
  };
  tracer.communicator().whileAny(isAnyOpen, halve);

  std::vector<Profile> profiles(bisections.size());
  std::transform(
    bisections.begin(), bisections.end(), profiles.begin(), std::mem_fn(&Bisection::profile));
  return profiles;
}

std::vector<Profile> bisectSegments(const std::vector<Vec3>& ends,
  const std::function<int(const Vec3&)>& mostHalvings, PathTracer& tracer, Monitor& monitor)
{
  const std::vector<Path> paths = tracer.trace(ends, monitor);
  std::vector<Bisection> bisections;
  for (std::size_t end = 0; end < ends.size(); end += 2)
  {
    const Vec3 step = ends[end + 1] - ends[end];
    bisections.emplace_back(
      paths[end], paths[end + 1], tracer.lengthOf(ends[end], step), mostHalvings(step));
  }
  const auto placeOf = [&](std::size_t segment, double fraction) -> Vec3
  { return (1 - fraction) * ends[2 * segment] + fraction * ends[2 * segment + 1]; };
  return bisectAll(std::move(bisections), placeOf, tracer, monitor);
}

} // namespace ridgelcs
