#include "Surface/Transform.h"

#include "Surface/SurfaceMesh.h"

namespace ridgelcs
{

void leaveIndexSpace(Vertices& vertices, const SamplingGrid& grid)
{
  std::vector<Eigen::Vector3f>& normals = vertices.attributes[attribute::normal];
  forEachIndex(vertices.size(), meshGrain,
    [&](std::size_t vertex)
    {
      vertices.points[vertex] = grid.origin + grid.spacing.cwiseProduct(vertices.points[vertex]);
      normals[vertex] =
        normals[vertex].cast<double>().cwiseQuotient(grid.spacing).normalized().cast<float>();
    });
}

void rotate(Vertices& vertices, const Mat3& rotation)
{
  for (Vec3& point : vertices.points)
  {
    point = rotation * point;
  }
  vertices.attributes.turn(rotation, 0, vertices.size());
}

} // namespace ridgelcs
