#pragma once

#include <Eigen/Core>
#include <Eigen/Geometry>

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace ridgelcs
{

using Vec3 = Eigen::Vector3d;
using Mat3 = Eigen::Matrix3d;
using Index3 = Eigen::Vector3i;
using Box = Eigen::AlignedBox3d;

constexpr double pi = 3.14159265358979323846;
constexpr double radiansPerDegree = pi / 180;
constexpr double earthRadius = 6371000; ///< In metres.

/// The point of the unit sphere at (degrees east, degrees north).
inline Vec3 onUnitSphere(const Vec3& lonLat)
{
  const double lon = lonLat.x() * radiansPerDegree;
  const double lat = lonLat.y() * radiansPerDegree;
  return { std::cos(lat) * std::cos(lon), std::cos(lat) * std::sin(lon), std::sin(lat) };
}

/// An order on which neighbours agree, even if they are in blocks that number their points apart.
inline bool comesBefore(const Vec3& a, const Vec3& b)
{
  return std::lexicographical_compare(a.begin(), a.end(), b.begin(), b.end());
}

/// The largest size that each coordinate has in the box.
inline Vec3 farthestFromOrigin(const Box& box)
{
  return box.min().cwiseAbs().cwiseMax(box.max().cwiseAbs());
}

/// Places in a three-dimensional array whose first index runs fastest.
/// @{
inline std::size_t countOf(const Index3& size)
{
  return size.cast<std::size_t>().prod();
}

inline std::size_t flatIndex(const Index3& at, const Index3& size)
{
  return at.x() + size.x() * (at.y() + static_cast<std::size_t>(size.y()) * at.z());
}

inline Index3 structuredIndex(std::size_t index, const Index3& size)
{
  const std::size_t row = index / size.x();
  return { static_cast<int>(index % size.x()), static_cast<int>(row % size.y()),
    static_cast<int>(row / size.y()) };
}
/// @}

} // namespace ridgelcs
