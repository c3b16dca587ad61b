#pragma once

#include <Eigen/Core>
#include <Eigen/Geometry>

namespace ridgelcs
{

using Vec3 = Eigen::Vector3d;
using Mat3 = Eigen::Matrix3d;
using Box = Eigen::AlignedBox3d;

constexpr double pi = 3.14159265358979323846;
constexpr double radiansPerDegree = pi / 180;
constexpr double earthRadius = 6371000; ///< In metres.

} // namespace ridgelcs
