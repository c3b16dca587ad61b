#pragma once

#include "Base/Types.h"

#include <array>
#include <cstdint>
#include <vector>

namespace ridgelcs
{

/// One rank's share of the ridges, as triangles or, where the grid is flat, as polylines.
struct Surface
{
  std::vector<Vec3> points;
  std::vector<std::array<std::int32_t, 3>> triangles;
  std::vector<std::vector<std::int32_t>> polylines;

  /// One of each for every point.
  /// @{
  std::vector<float> values;
  std::vector<Eigen::Vector3f> normals;
  std::vector<std::int32_t> regionIds;
  std::vector<float> ridgeStrength;
  std::vector<float> errorBound;
  std::vector<float> normalRepulsion;   ///< Empty for a stored scalar.
  std::vector<std::uint8_t> leftDomain; ///< Empty for a stored scalar.
  std::vector<std::int8_t> direction;   ///< Likewise; else +1 or -1.
  /// @}

  bool empty() const { return points.empty(); }

  template <typename Archive>
  void transfer(Archive& archive)
  {
    archive(points, triangles, polylines, values, normals, regionIds, ridgeStrength, errorBound,
      normalRepulsion, leftDomain, direction);
  }
};

} // namespace ridgelcs
