#include "Surface/Extrude.h"

#include <utility>

namespace ridgelcs
{

void extrude(SurfaceMesh& mesh, int axis, double low, double high)
{
  checkMeshSize(4 * mesh.size());
  const auto count = static_cast<std::int32_t>(mesh.size());
  Vertices rim{ mesh.points, mesh.attributes };
  for (const double level : { low, high })
  {
    for (Vec3& point : rim.points)
    {
      point[axis] = level;
    }
    mesh.Vertices::append(rim);
  }

  const std::vector<Eigen::Vector3f>& normals = mesh.attributes[attribute::normal];
  mesh.corners = 3;
  for (const Simplex& segment : std::exchange(mesh.cells, {}))
  {
    const Vec3 facing = (mesh.points[segment[1]] - mesh.points[segment[0]]).cross(Vec3::Unit(axis));
    const bool isBack = facing.dot((normals[segment[0]] + normals[segment[1]]).cast<double>()) < 0;
    const std::int32_t a = segment[isBack ? 1 : 0];
    const std::int32_t b = segment[isBack ? 0 : 1];
    for (const auto& [below, above] : { std::pair(count, 0), { 0, 2 * count } })
    {
      mesh.cells.push_back({ a + below, b + below, b + above });
      mesh.cells.push_back({ a + below, b + above, a + above });
    }
  }
}

} // namespace ridgelcs
