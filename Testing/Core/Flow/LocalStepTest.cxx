#include "Base/Threads.h"
#include "Support/Fixtures.h"

#include <gtest/gtest.h>
#include <hwy/targets.h>

namespace ridgelcs::fixtures
{
namespace
{

Box unitSquare()
{
  return { Vec3::Zero(), Vec3(1, 1, 0) };
}

double spinAt(const Vec3& p)
{
  return 20 * std::exp(-p.head<2>().squaredNorm() / (0.08 * 0.08));
}

/// A small, fierce vortex, with a weak stream along its axis or across it.
Flow vortexIn(const Vec3& stream)
{
  return [stream](double, const Vec3& p) -> Vec3
  { return spinAt(p) * Vec3(-p.y(), p.x(), 0) + stream; };
}

std::vector<Block> flatMeshes(const Box& box, int nodes)
{
  const Block grid = image(box, { nodes, nodes, 1 });
  Block graded = grid;
  for (double& node : graded.lattice.axes[0])
  {
    node -= 0.1 * std::sin(pi * node);
  }
  return { grid, graded, split(grid, Shape::Triangle) };
}

TEST(LocalSteps, AreShortInAVortexAndLongElsewhere)
{
  const Box box(Vec3(-1, -1, 0), Vec3(1, 1, 0));
  const std::vector<Vec3> inside = randomPoints({ 0.1 * box.min(), 0.1 * box.max() }, 200);
  std::vector<Vec3> exact(inside.size());
  std::transform(inside.begin(), inside.end(), exact.begin(),
    [](const Vec3& p) -> Vec3 { return Eigen::AngleAxisd(2 * spinAt(p), Vec3::UnitZ()) * p; });
  for (const Block& mesh : flatMeshes(box, 129))
  {
    const Series series({ 0, 1, 2 }, mesh, vortexIn(Vec3::Zero()));
    const Advector automatic(planThrough(series, 0, 2, {}));
    advect(automatic, randomPoints(box, 1000));
    EXPECT_LT(automatic.stepsTaken(), 20 * 1000);
    const Ends fine = advect(Advector(planThrough(series, 0, 2, withStep(0.001))), inside);
    // The steps' error is small beside that of interpolating the vortex on the mesh.
    EXPECT_LT(farthestApart(advect(automatic, inside).points, fine.points),
      farthestApart(fine.points, exact) / 3);
  }
}

TEST(LocalSteps, DoNotLeapIntoAVortexDownstream)
{
  const Box box(Vec3(-1, -1, 0), Vec3(1, 1, 0));
  const std::vector<Vec3> starts = randomPoints({ Vec3(-0.9, -0.2, 0), Vec3(-0.5, 0.2, 0) }, 200);
  for (const Block& mesh : flatMeshes(box, 129))
  {
    const Series series({}, mesh, vortexIn({ 1, 0, 0 }));
    const Ends fine = advect(Advector(planThrough(series, 0, 1.3, withStep(0.001))), starts);
    const Ends ends = advect(Advector(planThrough(series, 0, 1.3, {})), starts);
    EXPECT_LT(farthestApart(ends.points, fine.points), 0.08 / 50);
  }
}

TEST(LocalSteps, AreFewFarFromALayerOfThinCells)
{
  Block mesh = image(unitSquare(), { 11, 41, 1 });
  for (int node = 1; node <= 40; ++node)
  {
    mesh.lattice.axes[1][node] = std::pow(1e-7, (40 - node) / 39.0);
  }
  const Flow stream = [](double, const Vec3&) { return Vec3(1, 0.1, 0); };
  for (const Block& layer : { mesh, split(mesh, Shape::Quadrilateral) })
  {
    const Advector advector(planThrough({ {}, layer, stream }, 0, 0.3, {}));
    EXPECT_LT((advect(advector, { { 0.2, 0.5, 0 } }).points[0] - Vec3(0.5, 0.53, 0)).norm(), 1e-7);
    EXPECT_LE(advector.stepsTaken(), 15);
  }
}

TEST(LocalSteps, LeaveNoJumpInTheFlowMapWhereTheirNumberChanges)
{
  const Block mesh = image({ Vec3(-1, -1, 0), Vec3(1, 1, 0) }, { 129, 129, 1 });
  IntegrationPlan plan = planThrough({ {}, mesh, vortexIn(Vec3::Zero()) }, 0, 1, {});
  plan.finestSpacing = 0;
  const Advector advector(plan);
  const auto stepsFrom = [&](double radius)
  {
    const std::int64_t before = advector.stepsTaken();
    advect(advector, { { radius, 0, 0 } });
    return advector.stepsTaken() - before;
  };
  double inner = 0.1;
  double outer = 0.3;
  const std::int64_t innerSteps = stepsFrom(inner);
  ASSERT_GT(innerSteps, 2 * stepsFrom(outer));
  while (outer - inner > 1e-12)
  {
    const double middle = (inner + outer) / 2;
    (stepsFrom(middle) > innerSteps - 5 ? inner : outer) = middle;
  }
  // Steps that doubled here would part these two by RK4's error, which is some 1e-5.
  const Ends ends = advect(advector, { { inner, 0, 0 }, { outer, 0, 0 } });
  EXPECT_LT((ends.points[0] - ends.points[1]).norm(), 1e-8);
}

TEST(LocalSteps, DependOnNeitherBatchesCutsNorThreads)
{
  for (const Block& mesh : bothPaths(cube(-0.6, 0.6), { 33, 33, 4 }))
  {
    const Series series({ 0, 0.4, 1 }, mesh, vortexIn({ 0.05, 0, 0.4 }));
    const IntegrationPlan plan = planThrough(series, 1, -1, {});
    ASSERT_TRUE(plan.localSteps.front());
    const std::vector<Vec3> starts = randomPoints(cube(-0.3, 0.3), 700);
    const Ends whole = advect(Advector(plan), starts);
    ASSERT_GT(std::min(countWith(whole, Status::Left), countWith(whole, Status::Moving)), 50U);

    const ThreadCount three(3);
    const Advector advector(planThrough(series, 1, -1, {}));
    const std::vector<Vec3> reversed =
      advect(advector, { starts.rbegin(), starts.rend() }, 3).points;
    EXPECT_TRUE(std::equal(reversed.rbegin(), reversed.rend(), whole.points.begin()));
  }
}

TEST(LocalSteps, AreTheSameWhenParticlesTakeTurnsInTheLanes)
{
  const ThreadCount one(1);
  for (const Block& mesh : bothPaths(cube(-0.6, 0.6), { 33, 33, 4 }))
  {
    // The vortex dies, so that only some intervals have local steps.
    const Flow dying = [](double t, const Vec3& p) -> Vec3 {
      return t < 0.3 ? vortexIn({ 0.05, 0, 0.4 })(t, p) : Vec3(0.05, 0, 0.4);
    };
    const IntegrationPlan plan = planThrough({ { 0, 0.4, 1 }, mesh, dying }, 0, 1, {});
    ASSERT_TRUE(plan.localSteps.front() && !plan.localSteps.back());
    const Advector advector(plan);
    const std::vector<Vec3> starts = randomPoints(cube(-0.3, 0.3), 3000);
    const Ends whole = advect(advector, starts);
    ASSERT_GT(std::min(countWith(whole, Status::Left), countWith(whole, Status::Moving)), 200U);
    for (auto first = starts.begin(); first != starts.end(); first += 100)
    {
      const std::vector<Vec3> few = advect(advector, { first, first + 100 }).points;
      ASSERT_TRUE(
        std::equal(few.begin(), few.end(), whole.points.begin() + (first - starts.begin())));
    }
  }
}

TEST(LocalSteps, AreMultilinearOnAnyLatticeAndSimdTarget)
{
  // A product of lines is its own interpolant, however the nodes are spaced.
  const auto product = [](const Vec3& local) { return (local.array() + 0.5).prod(); };
  // In the second, dozens of nodes crowd at each end. Floats cannot tell the third's apart.
  for (const auto& [grading, depth] : { std::pair(0.1, 1), { 5.0, 0 }, { 5.0, 1 }, { 9.0, 1 } })
  {
    Lattice lattice{ { { {}, { 0, 1 }, { 0, 0.3, 1 } } }, Vec3(5e6, -4e5, 0) };
    lattice.axes[2].resize(depth == 0 ? 1 : 3);
    for (int node = -60; node <= 60; ++node)
    {
      lattice.axes[0].push_back(0.5 + std::tanh(grading * node / 60) / std::tanh(grading) / 2);
    }
    lattice.direction = Eigen::AngleAxisd(depth * 0.7, Vec3::UnitX()).toRotationMatrix();
    CoordinateSystem coordinates;
    coordinates.period.x() = 1;
    coordinates.periodStart = lattice.origin;
    const Index3 size = countsOf(lattice.axes);
    std::vector<float> atNodes;
    for (std::size_t node = 0; node < countOf(size); ++node)
    {
      const Vec3 offset = lattice.pointAt(structuredIndex(node, size)) - lattice.origin;
      atNodes.push_back(static_cast<float>(product(lattice.direction.transpose() * offset)));
    }
    const LocalSteps local(lattice, atNodes, coordinates);

    StepLookup::Positions positions;
    std::vector<double> expected;
    for (Vec3 point : randomPoints(cube(-0.2, 1.2), positions.size() - 1))
    {
      point.x() = 0.5 + 0.4999 * std::tanh(8 * (point.x() - 0.5));
      point.z() *= depth;
      const Vec3 laps(static_cast<double>(expected.size() % 5) - 2, 0, 0);
      positions[expected.size()] << lattice.origin + lattice.direction * point + laps, 0;
      expected.push_back(product(point.cwiseMax(0).cwiseMin(1)));
    }
    positions.back().fill(std::numeric_limits<double>::quiet_NaN());
    for (const std::int64_t target : hwy::SupportedAndGeneratedTargets())
    {
      hwy::SetSupportedTargetsForTest(target);
      StepLookup::Steps steps;
      local.lookUp(positions, static_cast<int>(positions.size()), steps);
      for (std::size_t i = 0; i < expected.size(); ++i)
      {
        ASSERT_NEAR(steps[i], expected[i], 2e-6) << hwy::TargetName(target) << ", " << grading;
      }
      EXPECT_GT(steps.back(), 0);
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST(LocalSteps, CrossNoSolidOfOneNodeWhateverStepIsGiven)
{
  const std::vector<Vec3> starts = randomPoints({ Vec3(0.05, 0.4, 0), Vec3(0.4, 0.6, 0) }, 200);
  for (const Block& mesh : flatMeshes(unitSquare(), 65))
  {
    const double wall = mesh.point(40).x();
    const Flow stream = [wall](double, const Vec3& p)
    { return p.x() == wall ? Vec3::Constant(std::nan("")) : Vec3(1, 0.1, 0); };
    for (const double step : { 0.0, 0.03, 0.3, 2.0 })
    {
      const Advector advector(planThrough({ {}, mesh, stream }, 0, 2, withStep(step)));
      for (const Vec3& end : advect(advector, starts).points)
      {
        ASSERT_LE(end.x(), wall + 1e-7) << step;
        ASSERT_GT(end.x(), wall - 0.001) << step;
      }
    }
  }
}

} // namespace
} // namespace ridgelcs::fixtures
