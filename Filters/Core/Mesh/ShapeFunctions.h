#pragma once

// The cells' own coordinates (r, s, t), in doubles. At a place, each shape gives:
//  - `weights`: what each corner counts for. They reproduce any linear field, and two cells agree
//    on the face between them.
//  - `linearise`: the position, and its derivatives. A flat cell's third is the z axis.
//  - `margins`: how far inside each face of its ShapeTable the place is.
//  - `clamp`: a place in the cell that is near it.

#include "Mesh/Shapes.h"

#include <algorithm>
#include <array>

namespace ridgelcs::shapes
{

using Middle = std::array<double, 3>;

struct Linearised
{
  Vec3 position;
  Vec3 alongR;
  Vec3 alongS;
  Vec3 alongT;
};

inline Vec3 towards(const Vec3& from, const Vec3& to, double fraction)
{
  return from + (to - from) * fraction;
}

inline Vec3 clampToCube(const Vec3& at)
{
  return { std::clamp(at.x(), 0.0, 1.0), std::clamp(at.y(), 0.0, 1.0),
    std::clamp(at.z(), 0.0, 1.0) };
}

struct Triangle
{
  static constexpr std::size_t corners = 3;
  static constexpr bool isSimplex = true;
  static constexpr Middle middle{ 1.0 / 3, 1.0 / 3, 0 };

  static std::array<double, 3> weights(const Vec3& at)
  {
    return { 1 - at.x() - at.y(), at.x(), at.y() };
  }
  static std::array<double, 3> margins(const Vec3& at) { return weights(at); }
  static Linearised linearise(const Vec3* x, const Vec3& at)
  {
    return { x[0] + (x[1] - x[0]) * at.x() + (x[2] - x[0]) * at.y(), x[1] - x[0], x[2] - x[0],
      Vec3::UnitZ() };
  }
  static Vec3 clamp(const Vec3& at)
  {
    const Vec3 cube = clampToCube(at);
    const double excess = std::max(1.0, cube.x() + cube.y());
    return { cube.x() / excess, cube.y() / excess, cube.z() };
  }
};

struct Quadrilateral
{
  static constexpr std::size_t corners = 4;
  static constexpr bool isSimplex = false;
  static constexpr Middle middle{ 0.5, 0.5, 0 };

  static std::array<double, 4> weights(const Vec3& at)
  {
    return { (1 - at.x()) * (1 - at.y()), at.x() * (1 - at.y()), at.x() * at.y(),
      (1 - at.x()) * at.y() };
  }
  static std::array<double, 4> margins(const Vec3& at)
  {
    return { at.x(), 1 - at.x(), at.y(), 1 - at.y() };
  }
  static Linearised linearise(const Vec3* x, const Vec3& at)
  {
    const Vec3 near = x[1] - x[0];
    const Vec3 far = x[2] - x[3];
    const Vec3 start = x[0] + near * at.x();
    const Vec3 end = x[3] + far * at.x();
    return { towards(start, end, at.y()), towards(near, far, at.y()), end - start, Vec3::UnitZ() };
  }
  static Vec3 clamp(const Vec3& at) { return clampToCube(at); }
};

struct Tetrahedron
{
  static constexpr std::size_t corners = 4;
  static constexpr bool isSimplex = true;
  static constexpr Middle middle{ 0.25, 0.25, 0.25 };

  static std::array<double, 4> weights(const Vec3& at)
  {
    return { 1 - at.x() - at.y() - at.z(), at.x(), at.y(), at.z() };
  }
  static std::array<double, 4> margins(const Vec3& at) { return weights(at); }
  static Linearised linearise(const Vec3* x, const Vec3& at)
  {
    return { Triangle::linearise(x, at).position + (x[3] - x[0]) * at.z(), x[1] - x[0], x[2] - x[0],
      x[3] - x[0] };
  }
  static Vec3 clamp(const Vec3& at)
  {
    const Vec3 cube = clampToCube(at);
    return cube * (1 / std::max(1.0, cube.x() + cube.y() + cube.z()));
  }
};

/// r and s run to 1 - t. Unlike a collapsed hexahedron's, these coordinates hold at the apex.
struct Pyramid
{
  static constexpr std::size_t corners = 5;
  static constexpr bool isSimplex = false;
  static constexpr Middle middle{ 0.375, 0.375, 0.25 };

  /// r or s as a fraction of the width at that height, kept finite around the apex.
  static double across(const double& along, const double& t)
  {
    return std::clamp(along / std::max(1 - t, 1e-14), -1.0, 2.0);
  }
  static std::array<double, 5> weights(const Vec3& at)
  {
    const double twist = at.x() * across(at.y(), at.z());
    return { 1 - at.x() - at.y() - at.z() + twist, at.x() - twist, twist, at.y() - twist, at.z() };
  }
  static std::array<double, 5> margins(const Vec3& at)
  {
    return { at.x(), 1 - at.z() - at.x(), at.y(), 1 - at.z() - at.y(), at.z() };
  }
  static Linearised linearise(const Vec3* x, const Vec3& at)
  {
    const Vec3 twist = x[0] - x[1] + x[2] - x[3];
    const double r = across(at.x(), at.z());
    const double s = across(at.y(), at.z());
    const Vec3 alongR = x[1] - x[0] + twist * s;
    return { x[0] + alongR * at.x() + (x[3] - x[0]) * at.y() + (x[4] - x[0]) * at.z(), alongR,
      x[3] - x[0] + twist * r, x[4] - x[0] + twist * (r * s) };
  }
  static Vec3 clamp(const Vec3& at)
  {
    const Vec3 cube = clampToCube(at);
    return { std::min(cube.x(), 1 - cube.z()), std::min(cube.y(), 1 - cube.z()), cube.z() };
  }
};

/// A flat shape, swept along t.
template <typename Base>
struct Extruded
{
  static constexpr std::size_t corners = 2 * Base::corners;
  static constexpr bool isSimplex = false;
  static constexpr Middle middle{ Base::middle[0], Base::middle[1], 0.5 };

  static std::array<double, corners> weights(const Vec3& at)
  {
    const auto base = Base::weights(at);
    std::array<double, corners> all;
    for (std::size_t corner = 0; corner < Base::corners; ++corner)
    {
      all[corner] = base[corner] * (1 - at.z());
      all[Base::corners + corner] = base[corner] * at.z();
    }
    return all;
  }
  static std::array<double, Base::corners + 2> margins(const Vec3& at)
  {
    const auto base = Base::margins(at);
    std::array<double, Base::corners + 2> all;
    for (std::size_t face = 0; face < Base::corners; ++face)
    {
      all[face] = base[face];
    }
    all[Base::corners] = at.z();
    all[Base::corners + 1] = 1 - at.z();
    return all;
  }
  static Linearised linearise(const Vec3* x, const Vec3& at)
  {
    const Linearised low = Base::linearise(x, at);
    const Linearised high = Base::linearise(x + Base::corners, at);
    return { towards(low.position, high.position, at.z()), towards(low.alongR, high.alongR, at.z()),
      towards(low.alongS, high.alongS, at.z()), high.position - low.position };
  }
  static Vec3 clamp(const Vec3& at) { return Base::clamp(at); }
};

using Wedge = Extruded<Triangle>;
using Hexahedron = Extruded<Quadrilateral>;

/// Calls `work` with an object of the shape's type.
template <typename Work>
auto dispatch(Shape shape, const Work& work)
{
  switch (shape)
  {
    case Shape::Tetrahedron:
      return work(Tetrahedron());
    case Shape::Hexahedron:
      return work(Hexahedron());
    case Shape::Triangle:
      return work(Triangle());
    case Shape::Quadrilateral:
      return work(Quadrilateral());
    case Shape::Wedge:
      return work(Wedge());
    default:
      return work(Pyramid());
  }
}

/// Finds a point's place by Newton's method. The corners are measured from the point, so far-off
/// coordinates cost no digits.
template <typename S>
CellLocation place(const Vec3* x, bool isHasty)
{
  constexpr double wellOutside = 0.8;
  constexpr int mostIterations = S::isSimplex ? 1 : 16;
  constexpr double converged = 1e-5; // The error that is left is about its square.
  constexpr double farOutside = 4;   // Leaves room to overshoot in a warped cell.
  const Vec3 middle(S::middle.data());
  Vec3 at = middle;
  bool isSolved = false;
  for (int iteration = 0; iteration < mostIterations && !isSolved; ++iteration)
  {
    const auto [miss, r, s, t] = S::linearise(x, at);
    const Vec3 across = s.cross(t);
    const Vec3 turned = miss.cross(r);
    const double volume = r.dot(across);
    // A cell of no volume holds no point.
    if (!(volume * volume > 1e-26 * r.dot(r) * across.dot(across)) ||
        (at - middle).cwiseAbs().maxCoeff() >= farOutside)
    {
      break;
    }
    const Vec3 change = Vec3(miss.dot(across), -turned.dot(t), turned.dot(s)) * (1 / volume);
    at -= change;
    isSolved = S::isSimplex || change.squaredNorm() < converged * converged;
    if (isHasty && (at - middle).cwiseAbs().maxCoeff() > wellOutside)
    {
      break;
    }
  }

  const auto margins = S::margins(at);
  // With no branch, since which face it is cannot be foreseen.
  double least = margins[0];
  int face = 0;
  for (int other = 1; other < static_cast<int>(margins.size()); ++other)
  {
    face += (other - face) * static_cast<int>(margins[other] < least);
    least = std::min(least, margins[other]);
  }
  constexpr double tooFarToWalk = -12; // As after passing a periodic seam.
  if (tooFarToWalk < least && least < -cellTolerance)
  {
    return { at, face };
  }
  return { at, isSolved && least >= -cellTolerance ? CellLocation::inside : CellLocation::lost };
}

} // namespace ridgelcs::shapes
