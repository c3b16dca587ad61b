#pragma once

#include "Crests/PathTracer.h"

#include <array>
#include <cstdint>
#include <limits>
#include <optional>

namespace ridgelcs
{

/// Of the stretch along an edge.
enum class EdgeShape : std::uint8_t
{
  Gap,   ///< Some of it is not in the fluid, or the edge of the data tears it.
  Even,  ///< Much like that along the next edges in line. Only a wide crest can cross it.
  Hump,  ///< Even, and higher than both of those.
  Plain, ///< Level, or on a flank. If a crest crosses it, that is wide or runs nearly along it.
  Peak,  ///< The stretch stands out above that on both sides.
  /// It stands out above one side, and levels off near the other end. The crest may lie before
  /// that node or behind it.
  Shoulder
};

/// How the flow stretches one edge of the grid, from end to end.
struct Profile
{
  /// How far along the edge the stretch is greatest. Of an even edge it is the middle of a hump,
  /// and else the end at the higher of the two in line.
  float top = 0;
  float stretch = 0; ///< Of the edge, there.
  float bend = 0;    ///< Minus the second derivative of its logarithm, per edge squared.
  EdgeShape shape = EdgeShape::Gap;
  std::uint8_t halvings = 0;
  bool isResolved = true; ///< If not, `stretch` is only a lower bound.

  bool hasTop() const { return shape == EdgeShape::Peak || shape == EdgeShape::Shoulder; }
  bool isEven() const { return shape == EdgeShape::Even || shape == EdgeShape::Hump; }
  /// The stretch changes much within a quarter of the edge; or with `further`, within less.
  bool isSharp(int further = 0) const { return halvings >= 3 + further; }
  /// In a stirred flow a thin crest can stand on a hump. A ripple does not rise so far above it.
  bool standsOn(const Profile& hump) const
  {
    return shape == EdgeShape::Peak && stretch > 1.6F * hump.stretch;
  }
};

/// Closes in on where an edge is stretched most. It advects the middle of a bracket, and keeps the
/// half whose ends part further, until the flow map is nearly linear over the bracket:
///
///     while (!bisection.isDone())
///       bisection.take(pathFrom(bisection.middle()), tracer);
///
/// Beside a crest that a saddle makes, 1 / stretch^2 is a parabola. So that is what it fits to
/// the last samples, to place the crest, and to see early that it is only on a flank.
class Bisection
{
public:
  Bisection() = default;
  /// `length` is the edge's, in the units of the tracer's separations. If it is a hump, even
  /// halves are enough to end the search.
  Bisection(
    const Path& start, const Path& end, double length, int mostHalvings, bool isHump = false);

  /// The fraction of the edge from which the next particle is to start.
  double middle() const { return from_ + width_ / 2; }
  void take(const Path& middle, const PathTracer& tracer);
  bool isDone() const { return profile_.has_value(); }
  const Profile& profile() const { return *profile_; }

private:
  /// The mean stretch of a part of the edge.
  struct Piece
  {
    double middle = std::numeric_limits<double>::infinity();
    double stretch = 0;
  };
  /// The halves that were given up on one side of the bracket.
  struct Side
  {
    std::array<Piece, 2> nearest;
    double leastStretch = std::numeric_limits<double>::infinity();
  };
  struct Parabola
  {
    double top;
    double stretch;
    double bend; ///< 0 if it has no top.
  };

  void keep(int half, const Path& middle, const std::array<double, 2>& stretches);
  Parabola fit() const;
  bool isOnFlank(const Parabola& parabola) const;
  bool isJumpOfNoFlow() const;
  Profile shapeAround(const Parabola& parabola) const;

  std::array<Path, 2> ends_;
  std::array<Side, 2> sides_;
  double length_ = 1;
  double from_ = 0;
  double width_ = 1;
  double stretch_ = 0; ///< Of the bracket.
  double growth_ = 1;  ///< Of that, by the last halving.
  int halvings_ = 0;
  int mostHalvings_ = 0;
  bool isHump_ = false;
  std::optional<Profile> profile_;
};

/// Takes bisections to their ends together. `placeOf(number, fraction)` is the place of a point on
/// one's edge. It is collective.
std::vector<Profile> bisectAll(std::vector<Bisection> bisections,
  const std::function<Vec3(std::size_t, double)>& placeOf, PathTracer& tracer, Monitor& monitor);

/// The like for segments anywhere in index space, each of which has two of the `ends` in a row.
/// `mostHalvings(step)` is given the step from a segment's first end to its second.
std::vector<Profile> bisectSegments(const std::vector<Vec3>& ends,
  const std::function<int(const Vec3&)>& mostHalvings, PathTracer& tracer, Monitor& monitor);

} // namespace ridgelcs
