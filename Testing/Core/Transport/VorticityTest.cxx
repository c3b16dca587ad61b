#include "Prepare/Prepare.h"
#include "Support/Fixtures.h"

#include <gtest/gtest.h>

namespace ridgelcs::fixtures
{
namespace
{

Prepared withVorticity(const Block& mesh, const Flow& flow, VelocityOptions options = {})
{
  Reading reading;
  reading.blocks.push_back(carrying(mesh, flow));
  options.withVorticity = true;
  return prepareVelocity(std::move(reading), options);
}

/// The largest, among the nodes in a box.
double errorOf(const Prepared& prepared, const Flow& exact, const Box& box = cube(-1e3, 1e3))
{
  std::vector<Vec3> found;
  std::vector<Vec3> expected;
  for (std::size_t node = 0; node < prepared.vorticity.size(); ++node)
  {
    if (const Vec3 point = prepared.part.point(node); box.contains(point))
    {
      found.emplace_back(prepared.vorticity[node].cast<double>());
      expected.push_back(exact(0, point));
    }
  }
  EXPECT_FALSE(found.empty());
  return farthestApart(found, expected);
}

TEST(Vorticity, OfAbcIsItsVelocityAcrossTheSeamsToo)
{
  VelocityOptions options;
  options.periodic = { 1, 1, 1 };
  // A central difference of a sine is short by h^2 / 6, which is 1.1% here.
  EXPECT_LT(
    errorOf(withVorticity(image(cube(0, 2 * pi), { 25, 25, 25 }), abc, options), abc), 0.025);
}

TEST(Vorticity, IsLessItsMeanInEveryShapeOfCell)
{
  const Flow flow = [](double, const Vec3& p) -> Vec3
  { return Vec3(p.y() * p.y(), p.z() * p.z(), p.x() * p.x()) + Vec3(1, 2, 3).cross(p); };
  const Flow deviation = [](double, const Vec3& p) -> Vec3
  { return -2 * Vec3(p.z(), p.x(), p.y()); };
  const Block lattice = image(cube(-1, 1), { 6, 7, 8 });
  EXPECT_LT(errorOf(withVorticity(lattice, flow), deviation, cube(-0.7, 0.7)), 1e-5);
  for (const Shape shape : { Shape::Tetrahedron, Shape::Wedge, Shape::Hexahedron, Shape::Pyramid })
  {
    EXPECT_LT(errorOf(withVorticity(split(lattice, shape), flow), deviation, cube(-0.7, 0.7)), 0.01)
      << static_cast<int>(shape);
  }
}

TEST(Vorticity, MeanIsByVolumeOnAnUnevenLattice)
{
  Block lattice = image({ Vec3::Zero(), Vec3(1, 1, 0) }, { 3, 41, 1 });
  for (double& y : lattice.lattice.axes[1])
  {
    y *= y;
  }
  const Flow flow = [](double, const Vec3& p) { return Vec3(p.y() * p.y(), 0, 0); };
  const Flow deviation = [](double, const Vec3& p) { return Vec3(0, 0, 1 - 2 * p.y()); };
  // The last cell, 0.05 wide, has a one-sided difference. A mean over nodes would be off by 1/3.
  EXPECT_LT(errorOf(withVorticity(lattice, flow), deviation, cube(-1, 0.99)), 0.05 * 0.05);
}

TEST(Vorticity, FeelsNoJumpAtASolid)
{
  const Flow flow = [](double, const Vec3& p) -> Vec3
  { return p.norm() < 0.4 ? Vec3::Constant(std::nan("")) : Vec3(3 - p.y(), p.x(), 0); };
  const Flow none = [](double, const Vec3&) -> Vec3 { return Vec3::Zero(); };
  const Block lattice = image({ Vec3(-1, -1, 0), Vec3(1, 1, 0) }, { 21, 21, 1 });
  for (const Block& mesh : { lattice, split(lattice, Shape::Triangle) })
  {
    EXPECT_LT(errorOf(withVorticity(mesh, flow), none), 1e-4);
  }
}

} // namespace
} // namespace ridgelcs::fixtures
