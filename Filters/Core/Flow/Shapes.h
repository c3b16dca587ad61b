#pragma once

#include "Base/Types.h"
#include "Flow/Cell.h"

#include <algorithm>
#include <array>
#include <cmath>

/// The cells' own coordinates (r, s, t). Each shape gives, at such a place:
///  - `weights`: what each corner counts for. They reproduce any linear field, and two cells agree
///    on the face between them.
///  - `jacobian`: the derivative of position. A flat cell's third column is z.
///  - `margins`: how far inside each face of its ShapeTable the place is.
///  - `clamp`: a place in the cell that is near it.
/// `anchor` is the place about which the cell is linearised.
namespace ridgelcs::shapes
{

template <std::size_t Count>
using Numbers = std::array<double, Count>;

inline Mat3 fromColumns(const Vec3& a, const Vec3& b, const Vec3& c)
{
  Mat3 matrix;
  matrix.col(0) = a;
  matrix.col(1) = b;
  matrix.col(2) = c;
  return matrix;
}

inline Vec3 clampToCube(const Vec3& at)
{
  return at.cwiseMax(0.0).cwiseMin(1.0);
}

inline Vec3 clampToPrism(const Vec3& at)
{
  Vec3 clamped = clampToCube(at);
  clamped.head<2>() /= std::max(1.0, clamped.x() + clamped.y());
  return clamped;
}

inline Vec3 mix(const Vec3& from, const Vec3& to, double share)
{
  return from + share * (to - from);
}

struct Triangle
{
  static constexpr std::size_t corners = 3;
  static Vec3 anchor() { return Vec3::Zero(); }
  static Numbers<3> weights(const Vec3& at) { return { 1 - at.x() - at.y(), at.x(), at.y() }; }
  static Numbers<3> margins(const Vec3& at) { return weights(at); }
  static Vec3 clamp(const Vec3& at) { return clampToPrism(at); }
  static Mat3 jacobian(const Vec3* x, const Vec3& /*at*/)
  {
    return fromColumns(x[1] - x[0], x[2] - x[0], Vec3::UnitZ());
  }
};

struct Quadrilateral
{
  static constexpr std::size_t corners = 4;
  static Vec3 anchor() { return { 0.5, 0.5, 0 }; }
  static Numbers<4> weights(const Vec3& at)
  {
    const double r = at.x();
    const double s = at.y();
    return { (1 - r) * (1 - s), r * (1 - s), r * s, (1 - r) * s };
  }
  static Numbers<4> margins(const Vec3& at) { return { at.x(), 1 - at.x(), at.y(), 1 - at.y() }; }
  static Vec3 clamp(const Vec3& at) { return clampToCube(at); }
  static Mat3 jacobian(const Vec3* x, const Vec3& at)
  {
    return fromColumns(
      mix(x[1] - x[0], x[2] - x[3], at.y()), mix(x[3] - x[0], x[2] - x[1], at.x()), Vec3::UnitZ());
  }
};

struct Tetrahedron
{
  static constexpr std::size_t corners = 4;
  static Vec3 anchor() { return Vec3::Zero(); }
  static Numbers<4> weights(const Vec3& at) { return { 1 - at.sum(), at.x(), at.y(), at.z() }; }
  static Numbers<4> margins(const Vec3& at) { return weights(at); }
  static Vec3 clamp(const Vec3& at)
  {
    const Vec3 clamped = clampToCube(at);
    return clamped / std::max(1.0, clamped.sum());
  }
  static Mat3 jacobian(const Vec3* x, const Vec3& /*at*/)
  {
    return fromColumns(x[1] - x[0], x[2] - x[0], x[3] - x[0]);
  }
};

/// r and s run to 1 - t. Unlike a collapsed hexahedron's, these coordinates hold at the apex.
struct Pyramid
{
  static constexpr std::size_t corners = 5;
  static Vec3 anchor() { return { 0.375, 0.375, 0.25 }; }
  /// r or s as a share of the width at that height, kept finite around the apex.
  static double across(double along, double t)
  {
    return std::clamp(along / std::max(1 - t, 1e-14), -1.0, 2.0);
  }
  static Numbers<5> weights(const Vec3& at)
  {
    const double twist = at.x() * across(at.y(), at.z());
    return { 1 - at.sum() + twist, at.x() - twist, twist, at.y() - twist, at.z() };
  }
  static Numbers<5> margins(const Vec3& at)
  {
    return { at.x(), 1 - at.z() - at.x(), at.y(), 1 - at.z() - at.y(), at.z() };
  }
  static Vec3 clamp(const Vec3& at)
  {
    const Vec3 clamped = clampToCube(at);
    return clamped.cwiseMin(Vec3(1 - clamped.z(), 1 - clamped.z(), 1));
  }
  static Mat3 jacobian(const Vec3* x, const Vec3& at)
  {
    const Vec3 twist = x[0] - x[1] + x[2] - x[3];
    const double r = across(at.x(), at.z());
    const double s = across(at.y(), at.z());
    return fromColumns(
      x[1] - x[0] + s * twist, x[3] - x[0] + r * twist, x[4] - x[0] + r * s * twist);
  }
};

/// A flat shape, swept along t.
template <typename Base>
struct Extruded
{
  static constexpr std::size_t corners = 2 * Base::corners;
  static Numbers<corners> weights(const Vec3& at)
  {
    const auto base = Base::weights(at);
    Numbers<corners> all;
    for (std::size_t corner = 0; corner < Base::corners; ++corner)
    {
      all[corner] = base[corner] * (1 - at.z());
      all[Base::corners + corner] = base[corner] * at.z();
    }
    return all;
  }
  static Numbers<Base::corners + 2> margins(const Vec3& at)
  {
    const auto base = Base::margins(at);
    Numbers<Base::corners + 2> all;
    std::copy(base.begin(), base.end(), all.begin());
    all[Base::corners] = at.z();
    all[Base::corners + 1] = 1 - at.z();
    return all;
  }
  static Vec3 clamp(const Vec3& at) { return Base::clamp(at); }
  static Mat3 jacobian(const Vec3* x, const Vec3& at)
  {
    const auto base = Base::weights(at);
    std::array<Vec3, Base::corners> section;
    Vec3 sweep = Vec3::Zero();
    for (std::size_t corner = 0; corner < Base::corners; ++corner)
    {
      const Vec3 edge = x[Base::corners + corner] - x[corner];
      section[corner] = x[corner] + at.z() * edge;
      sweep += base[corner] * edge;
    }
    Mat3 matrix = Base::jacobian(section.data(), at);
    matrix.col(2) = sweep;
    return matrix;
  }
};

struct Wedge : Extruded<Triangle>
{
  static Vec3 anchor() { return { 1.0 / 3, 1.0 / 3, 0.5 }; }
};

struct Hexahedron : Extruded<Quadrilateral>
{
  static Vec3 anchor() { return Vec3::Constant(0.5); }
};

/// Calls `work` with an object of the shape's type.
template <typename Work>
[[gnu::always_inline]] inline auto dispatch(Shape shape, const Work& work)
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

template <typename S>
Vec3 position(const Vec3* x, const Vec3& at)
{
  const auto weights = S::weights(at);
  Vec3 sum = weights[0] * x[0];
  for (std::size_t corner = 1; corner < S::corners; ++corner)
  {
    sum += weights[corner] * x[corner];
  }
  return sum;
}

/// Newton's method for the place of a point, from a guess. Far outside a warped cell it may find
/// none; it then returns false, and `at` still shows roughly on which side the point lies.
template <typename S>
bool invert(const Vec3* x, const Vec3& point, Vec3& at)
{
  constexpr int mostIterations = 16;
  constexpr double converged = 1e-5; // The error that is left is about its square.
  constexpr double farOutside = 4;
  for (int iteration = 0; iteration < mostIterations; ++iteration)
  {
    const Vec3 change = S::jacobian(x, at).inverse() * (point - position<S>(x, at));
    if (!std::isfinite(change.sum()))
    {
      return false;
    }
    at += change;
    if (change.cwiseAbs().maxCoeff() < converged || (S::corners <= 4 && S::anchor().isZero()))
    {
      return true;
    }
    if (at.cwiseAbs().maxCoeff() > farOutside)
    {
      return false;
    }
  }
  return false;
}

} // namespace ridgelcs::shapes
