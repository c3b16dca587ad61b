// Random values at the nodes, which only the right cell interpolates as expected. A linear field
// would come out of any cell.

#include "Mesh/CellWalk.h"
#include "Support/Fixtures.h"

#include <gtest/gtest.h>
#include <hwy/targets.h>

namespace ridgelcs::fixtures
{
namespace
{

/// The textbook's shape functions, at a place well inside the cell that three numbers pick.
std::vector<double> weightsIn(Shape shape, const Vec3& pick)
{
  const double r = pick.x();
  const double s = pick.y();
  const double t = pick.z();
  const bool isThreeSided =
    shape == Shape::Triangle || shape == Shape::Tetrahedron || shape == Shape::Wedge;
  std::vector<double> weights =
    isThreeSided ? std::vector{ (1 - r) * (1 - s), r * (1 - s), s }
                 : std::vector{ (1 - r) * (1 - s), r * (1 - s), r * s, (1 - r) * s };
  const std::vector<double> base = weights;
  if (shape > Shape::Quadrilateral)
  {
    std::for_each(weights.begin(), weights.end(), [t](double& weight) { weight *= 1 - t; });
    const bool hasApex = shape == Shape::Tetrahedron || shape == Shape::Pyramid;
    for (const double weight : hasApex ? std::vector{ 1.0 } : base)
    {
      weights.push_back(weight * t);
    }
  }
  return weights;
}

/// Points in random cells of a block, and its velocity there.
struct Expectation
{
  std::vector<Vec3> points;
  std::vector<Vec3> velocities;

  explicit Expectation(const Block& block)
  {
    std::mt19937 random(3);
    for (const Vec3& pick : randomPoints(cube(0.03, 0.97), 301))
    {
      const Cell cell = block.cell(random() % block.cellCount());
      const std::vector<double> weights = weightsIn(cell.shape, pick);
      Vec3& point = points.emplace_back(Vec3::Zero());
      Vec3& velocity = velocities.emplace_back(Vec3::Zero());
      for (int corner = 0; corner < cell.size(); ++corner)
      {
        point += weights[corner] * block.point(cell.nodes[corner]);
        velocity += weights[corner] * block.values[cell.nodes[corner]].cast<double>();
      }
    }
  }
};

Block withRandomValues(Block block)
{
  const Vec3 most(1, 1, block.dimension() == 3 ? 1 : 0);
  for (const Vec3& value : randomPoints({ -most, most }, block.pointCount(), 5))
  {
    block.values.emplace_back(value.cast<float>());
  }
  return block;
}

Vec3 pushed(const Vec3& p)
{
  const Vec3 wave(std::sin(7 * p.y() + 3 * p.z()), std::cos(5 * p.z() + 6 * p.x()),
    std::sin(9 * p.x() - 4 * p.y()));
  return p + 0.15 * wave.cwiseProduct(p).cwiseProduct(Vec3::Ones() - p);
}

std::map<std::string, Block> everyMesh()
{
  const Block solid = image(cube(0, 1), { 6, 5, 7 });
  const Block flat = image({ Vec3::Zero(), Vec3(1, 1, 0) }, { 9, 8, 1 });
  std::map<std::string, Block> meshes{ { "image", solid }, { "flat image", flat },
    { "stretched", solid }, { "flat and stretched", flat },
    { "curvilinear", warped(solid, pushed) } };
  for (const char* name : { "stretched", "flat and stretched" })
  {
    for (double& node : meshes[name].lattice.axes[0])
    {
      node = std::pow(node, 3);
    }
  }
  for (const Shape shape : { Shape::Triangle, Shape::Quadrilateral, Shape::Tetrahedron,
         Shape::Pyramid, Shape::Wedge, Shape::Hexahedron })
  {
    meshes["shape " + std::to_string(static_cast<int>(shape))] =
      split(warped(shape <= Shape::Quadrilateral ? flat : solid, pushed), shape);
  }
  for (auto& [name, mesh] : meshes)
  {
    mesh = withRandomValues(mesh);
  }
  return meshes;
}

/// From hints that are anywhere, one point at a time and then in batches.
void expectToFind(const Mesh& mesh, double fraction, const Block& block)
{
  const Expectation expected(block);
  const VelocityBuffer velocity(block.values);
  std::vector<std::int32_t> hints(expected.points.size());
  for (std::size_t i = 0; i < hints.size(); ++i)
  {
    std::int32_t hint = hints[i] = static_cast<std::int32_t>(i * 31 % 150) - 3;
    InterpolationWeights stencil;
    ASSERT_TRUE(mesh.locate(expected.points[i], fraction, hint, stencil));
    ASSERT_LT((stencil.interpolate(velocity.data()) - expected.velocities[i]).norm(), 1e-8);
  }
  for (const auto& [precision, error] : precisions)
  {
    std::vector<std::int32_t> cells = hints;
    const std::vector<Vec3> found =
      sampled(mesh, velocity, fraction, expected.points, cells, precision);
    for (std::size_t i = 0; i < hints.size(); ++i)
    {
      ASSERT_LT((found[i] - expected.velocities[i]).norm(), std::max(error, 1e-8));
    }
  }
}

TEST(Location, FindsTheRightCellOfEveryMeshOnEverySimdTarget)
{
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets())
  {
    hwy::SetSupportedTargetsForTest(target);
    for (const auto& [name, block] : everyMesh())
    {
      SCOPED_TRACE(name + " on " + hwy::TargetName(target));
      Block taken = block;
      expectToFind(*SnapshotMesh(taken, Vec3::Zero(), {}, nullptr).still(), 0, block);
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST(Location, FindsTheRightCellOfEveryMeshOnItsWayOnEverySimdTarget)
{
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets())
  {
    hwy::SetSupportedTargetsForTest(target);
    for (const auto& [name, block] : everyMesh())
    {
      if (block.layout == Layout::Lattice)
      {
        continue;
      }
      SCOPED_TRACE(name + " on " + hwy::TargetName(target));
      const auto at = [](const Block& mesh, double fraction) {
        return warped(mesh, [=](const Vec3& p) -> Vec3 { return p + fraction * (pushed(p) - p); });
      };
      Block early = block;
      Block late = at(block, 1);
      const SnapshotMesh before(early, Vec3::Zero(), {}, nullptr);
      expectToFind(*before.movingTo({ late, Vec3::Zero(), {}, &before }), 0.3, at(block, 0.3));
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST(Location, TheWalkInFloatsFindsEveryShapeWithoutHelp)
{
  for (const auto& [name, block] : everyMesh())
  {
    if (block.layout == Layout::Lattice || hwy::SupportedTargets() == HWY_SCALAR)
    {
      continue;
    }
    const CellTopology topology(block);
    std::vector<Vec3> padded = block.points;
    padded.emplace_back(Vec3::Zero());
    const auto nodes = std::make_shared<SpillableArray<Vec3>>(padded);
    const CellFrames frames = tabulateFrames(topology, padded);
    const BoxTree noTree(BoxTree::arrange(0, nullptr), nullptr);
    const Expectation expected(block);
    for (const CellFrames* table : { &frames, static_cast<const CellFrames*>(nullptr) })
    {
      constexpr std::size_t count = SampleBatch::largest;
      std::vector cells(count, static_cast<std::int32_t>(block.cellCount() / 2 + 12));
      std::vector<std::uint8_t> outside(count);
      std::vector<Vec4> points(count);
      std::transform(expected.points.begin(), expected.points.begin() + count, points.begin(),
        [](const Vec3& point) { return Vec4(point.homogeneous()); });
      PointList stranded;
      sampleByWalking({ topology, { nodes, nodes }, noTree, table },
        { points, cells.data(), outside.data(), {}, Precision::Floats }, stranded);
      // These walks cross the whole mesh, and a few of them are too long.
      EXPECT_LT(stranded.size, 20) << name;
    }
  }
}

TEST(Location, KeepsItsDigitsInMapCoordinatesAndInThinCellsThatLieAskew)
{
  for (const Shape shape : { Shape::Tetrahedron, Shape::Hexahedron })
  {
    for (const double angle : { 0.0, 0.7 })
    {
      const auto place = [angle](const Vec3& p) -> Vec3
      {
        return Vec3(5e5, 6e6, 0) + Eigen::AngleAxisd(angle, Vec3::UnitX()) *
                                     pushed(p).cwiseProduct(Vec3(1e3, 1e3, 0.1));
      };
      const Block block =
        withRandomValues(split(warped(image(cube(0, 1), { 6, 5, 7 }), place), shape));
      Block taken = block;
      const auto mesh = SnapshotMesh(taken, Vec3::Zero(), {}, nullptr).still();
      const Expectation expected(block);
      for (const Precision precision : { Precision::Floats, Precision::Tabulated })
      {
        std::vector<std::int32_t> cells(expected.points.size(), 50);
        const std::vector<Vec3> found =
          sampled(*mesh, VelocityBuffer(block.values), 0, expected.points, cells, precision);
        for (std::size_t i = 0; i < found.size(); ++i)
        {
          ASSERT_LT((found[i] - expected.velocities[i]).norm(), 1e-5) << angle;
        }
      }
    }
  }
}

TEST(Location, EveryKernelSetsOffWithTheRightCellsVelocity)
{
  constexpr double instant = 1e-4;
  for (const auto& [name, block] : everyMesh())
  {
    const Expectation expected(block);
    const Series series({}, [&mesh = block](double) { return mesh; });
    const Ends ends =
      advect(Advector(planThrough(series, 0, instant, withStep(instant))), expected.points);
    for (std::size_t i = 0; i < ends.points.size(); ++i)
    {
      // Neighbouring cells differ by about 1. The thinnest turn the velocity by 0.05 in the step.
      const Vec3 velocity = (ends.points[i] - expected.points[i]) / instant;
      ASSERT_LT((velocity - expected.velocities[i]).norm(), 0.06) << name;
    }
  }
}

} // namespace
} // namespace ridgelcs::fixtures
