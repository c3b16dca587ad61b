#include "Mesh/BoxTree.h"
#include "Prepare/Join.h"
#include "Support/Fixtures.h"

#include <gtest/gtest.h>
#include <hwy/targets.h>

namespace ridgelcs::fixtures
{
namespace
{

constexpr double anyDistance = std::numeric_limits<double>::infinity();

std::shared_ptr<const Mesh> meshOf(Block block)
{
  return SnapshotMesh(block, Vec3::Zero(), {}, nullptr).still();
}

class EveryShape : public testing::TestWithParam<Shape>
{
protected:
  static bool isFlat() { return GetParam() <= Shape::Quadrilateral; }
  static Box box() { return { Vec3::Zero(), Vec3(1, 1, isFlat() ? 0 : 1) }; }

  /// The unit square or cube, with its inner nodes pushed about.
  static Block distorted()
  {
    const auto push = [](const Vec3& p) -> Vec3
    {
      const Vec3 wave(std::sin(7 * p.y() + 3 * p.z()), std::cos(5 * p.z() + 6 * p.x()),
        std::sin(9 * p.x() - 4 * p.y()));
      return p + 0.15 * wave.cwiseProduct(p).cwiseProduct(Vec3::Ones() - p);
    };
    return split(warped(image(box(), { 6, 5, isFlat() ? 1 : 7 }), push), GetParam());
  }
};

TEST_P(EveryShape, InterpolatesPositionExactlyFromAnyHint)
{
  const Block block = distorted();
  const auto mesh = meshOf(block);
  std::vector<Vec3> points = randomPoints(box(), 500);
  points.insert(points.end(), block.points.begin(), block.points.end());
  std::int32_t hint = -7;
  for (const Vec3& point : points)
  {
    InterpolationWeights stencil;
    hint = hint * 31 % 1500 + 3;
    ASSERT_TRUE(mesh->locate(point, 0, hint, stencil)) << point.transpose();
    EXPECT_LT((stencil.interpolate(block.points.data()) - point).norm(), 1e-9);
    EXPECT_GT(
      *std::min_element(stencil.weights.data(), stencil.weights.data() + stencil.size), -1e-6);
  }
}

TEST_P(EveryShape, FindsTheNearestPointOfTheBoundary)
{
  const Block block = distorted();
  const auto mesh = meshOf(block);
  const Box around(-box().max(), 2 * box().max());
  for (const Vec3& point : randomPoints(around, 300))
  {
    InterpolationWeights stencil;
    std::int32_t hint = 0;
    ASSERT_EQ(mesh->locate(point, 0, hint, stencil), box().contains(point));
    if (!box().contains(point))
    {
      const Vec3 expected = point.cwiseMax(box().min()).cwiseMin(box().max());
      const std::optional<Contact> contact = mesh->nearest(point, 0, anyDistance);
      ASSERT_TRUE(contact && contact->onBoundary);
      EXPECT_LT((contact->stencil.interpolate(block.points.data()) - expected).norm(), 1e-8);
      EXPECT_GE(contact->normal.dot((point - expected).normalized()), 0.95);
      EXPECT_FALSE(mesh->nearest(point, 0, 0.99 * (point - expected).norm()));
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Cells, EveryShape,
  testing::Values(Shape::Triangle, Shape::Quadrilateral, Shape::Tetrahedron, Shape::Pyramid,
    Shape::Wedge, Shape::Hexahedron));

TEST(Cells, ABatchWalksThroughMixedShapesOnEverySimdTarget)
{
  const Flow position = [](double, const Vec3& p) { return p; };
  std::vector<Block> slabs;
  for (const Shape shape : { Shape::Pyramid, Shape::Hexahedron, Shape::Wedge, Shape::Tetrahedron })
  {
    const Vec3 corner(static_cast<double>(slabs.size()), 0, 0);
    slabs.push_back(
      carrying(split(image({ corner, corner + Vec3::Ones() }, { 3, 3, 3 }), shape), position));
  }
  const MeshPart block = join(slabs);
  const VelocityBuffer velocity(block.values);
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets())
  {
    hwy::SetSupportedTargetsForTest(target);
    const auto mesh = meshOf(static_cast<const Block&>(block));
    std::vector<std::int32_t> cells(SampleBatch::largest, -1);
    for (unsigned round = 0; round < 8; ++round)
    {
      const std::vector<Vec3> points =
        randomPoints({ Vec3(-0.2, 0, 0), Vec3(4, 1, 1) }, cells.size() - round, round);
      for (const auto& [precision, error] : precisions)
      {
        std::vector<std::int32_t> hints = cells;
        const std::vector<Vec3> found = sampled(*mesh, velocity, 0, points, hints, precision);
        for (std::size_t i = 0; i < points.size(); ++i)
        {
          ASSERT_EQ(found[i].hasNaN(), points[i].x() < 0);
          EXPECT_FALSE((found[i] - points[i]).norm() > error) << hwy::TargetName(target);
        }
      }
      sampled(*mesh, velocity, 0, points, cells, Precision::Doubles);
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST(Cells, ASampleIsTheSameBesidePointsInOtherShapes)
{
  const auto bend = [](const Vec3& p) -> Vec3
  { return p + 0.1 * Vec3(p.y() * p.z(), std::sin(p.x() + p.z()), std::sin(p.x() * p.y())); };
  std::vector<Block> slabs;
  for (const Shape shape : { Shape::Pyramid, Shape::Hexahedron, Shape::Wedge, Shape::Tetrahedron })
  {
    const Vec3 corner(static_cast<double>(slabs.size()), 0, 0);
    const Block slab = warped(image({ corner, corner + Vec3::Ones() }, { 3, 3, 3 }), bend);
    slabs.push_back(carrying(split(slab, shape), abc));
  }
  const MeshPart block = join(slabs);
  const VelocityBuffer velocity(block.values);
  const std::vector<Vec3> points =
    randomPoints({ Vec3::Constant(0.2), Vec3(3.8, 0.8, 0.8) }, SampleBatch::largest);
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets())
  {
    hwy::SetSupportedTargetsForTest(target);
    const auto mesh = meshOf(static_cast<const Block&>(block));
    for (const auto& [precision, error] : precisions)
    {
      std::vector<std::int32_t> hints(points.size(), -1);
      const std::vector<Vec3> together = sampled(*mesh, velocity, 0, points, hints, precision);
      for (std::size_t i = 0; i < points.size(); ++i)
      {
        std::vector<std::int32_t> hint{ -1 };
        const Vec3 alone = sampled(*mesh, velocity, 0, { points[i] }, hint, precision).front();
        ASSERT_TRUE(alone == together[i] || (alone.hasNaN() && together[i].hasNaN()))
          << hwy::TargetName(target) << " at " << points[i].transpose();
      }
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST(Cells, APointOnACollapsedEdgeIsInside)
{
  const auto polar = [](const Vec3& p)
  { return Vec3(p.x() * std::cos(p.y()), p.x() * std::sin(p.y()), p.z()); };
  const Block block = warped(image({ Vec3::Zero(), Vec3(1, 2 * pi, 1) }, { 4, 13, 3 }), polar);
  const Flow rise = [](double, const Vec3& p) { return Vec3(0, 0, p.z()); };
  const Ends ends =
    advect(Advector(planThrough({ {}, block, rise }, 0, 1, withStep(0.05))), { { 0, 0, 0.2 } });
  EXPECT_EQ(ends.particles[0].status, Status::Moving);
  EXPECT_LT((ends.points[0] - Vec3(0, 0, 0.2 * std::exp(1))).norm(), 1e-6);
}

TEST(Cells, APointOnACollapsedEdgePassesAJoinThatDoesNotMatch)
{
  const auto polar = [](const Vec3& p)
  { return Vec3(p.x() * std::cos(p.y()), p.x() * std::sin(p.y()), p.z()); };
  const Flow rise = [](double, const Vec3&) { return Vec3(0, 0, 1); };
  const auto pipe = [&](double z, int rings, int sectors)
  {
    return carrying(
      warped(image({ Vec3(0, 0, z), Vec3(1, 2 * pi, z + 1) }, { rings, sectors, 3 }), polar), rise);
  };
  const MeshPart joined = join({ pipe(0, 4, 13), pipe(1, 5, 10) });
  const Series series({}, static_cast<const Block&>(joined), rise);
  const Ends ends =
    advect(Advector(planThrough(series, 0, 1.5, withStep(0.07))), { { 0, 0, 0.2 } });
  EXPECT_EQ(ends.particles[0].status, Status::Moving);
  EXPECT_LT((ends.points[0] - Vec3(0, 0, 1.7)).norm(), 1e-6);
}

TEST(Lattices, StretchedAndTurnedAxesInterpolatePositionExactly)
{
  Block block = image(cube(0, 1), { 30, 4, 5 });
  for (double& node : block.lattice.axes[0])
  {
    node = std::pow(node, 4);
  }
  block.lattice.direction = Eigen::AngleAxisd(1, Vec3(1, 2, 3).normalized()).toRotationMatrix();
  block.lattice.origin = { 5e5, 7e6, -3 };
  const auto mesh = meshOf(block);
  const Lattice lattice = block.lattice;
  makeCurvilinear(block);
  for (Vec3 local : randomPoints(cube(0, 1), 300))
  {
    local.x() = 1e-7 + std::pow(local.x(), 4) * 0.99;
    const Vec3 point = lattice.origin + lattice.direction * local;
    InterpolationWeights stencil;
    std::int32_t hint = 0;
    ASSERT_TRUE(mesh->locate(point, 0, hint, stencil));
    EXPECT_LT((stencil.interpolate(block.points.data()) - point).norm(), 1e-8);
    EXPECT_GT(*std::min_element(stencil.weights.begin(), stencil.weights.end()), -1e-6);
  }
}

TEST(Trees, FindWhatTryingEveryPointFinds)
{
  for (const std::size_t count : { 1, 6, 7, 1000 })
  {
    const std::vector<Vec3> points = randomPoints(cube(0, 1), count);
    const PointTree tree(points);
    for (const Vec3& asked : randomPoints(cube(-1, 2), 50, 2))
    {
      const auto nearest = std::min_element(points.begin(), points.end(),
        [&](const Vec3& a, const Vec3& b) { return (a - asked).norm() < (b - asked).norm(); });
      EXPECT_EQ(tree.nearest(asked, anyDistance), nearest - points.begin());
    }
  }
}

TEST(MeshCache, BuildsAMeshOnceAndSharesAMovingOnesCells)
{
  MeshCache cache;
  const auto meshShiftedBy = [&](double shift)
  {
    Block block = warped(
      image(cube(0, 1), { 3, 3, 3 }), [shift](const Vec3& p) -> Vec3 { return p.array() + shift; });
    return cache.meshOf(block, Vec3::Zero(), fingerprintOf(block));
  };
  const auto first = meshShiftedBy(0);
  const auto moved = meshShiftedBy(0.1);
  EXPECT_EQ(meshShiftedBy(0), first);
  EXPECT_TRUE(first->canMoveTo(*moved));
  EXPECT_FALSE(first->distortsOnTheWayTo(*moved));
}

} // namespace
} // namespace ridgelcs::fixtures
