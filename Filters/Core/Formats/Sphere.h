#pragma once

#include <array>
#include <cmath>

/// The little geometry that files need. It is kept apart from Eigen, which is slow to compile.
namespace ridgelcs::sphere
{

using Vector = std::array<double, 3>;

constexpr double degree = 3.14159265358979323846 / 180;
constexpr double radiusInKm = 6371;

inline double dot(const Vector& a, const Vector& b)
{
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/// a + factor * b
inline Vector added(const Vector& a, double factor, const Vector& b)
{
  return { a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2] };
}

inline Vector directionOf(double longitude, double latitude)
{
  const double across = std::cos(latitude * degree);
  return { across * std::cos(longitude * degree), across * std::sin(longitude * degree),
    std::sin(latitude * degree) };
}

inline double longitudeOf(const Vector& direction)
{
  return std::atan2(direction[1], direction[0]) / degree;
}

inline double latitudeOf(const Vector& direction)
{
  return std::atan2(direction[2], std::hypot(direction[0], direction[1])) / degree;
}

/// The same meridian, within half a turn of `near`.
inline double longitudeNear(double longitude, double near)
{
  return longitude - 360 * std::round((longitude - near) / 360);
}

} // namespace ridgelcs::sphere
