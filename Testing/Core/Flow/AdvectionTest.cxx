#include "Analysis/FlowAnalysis.h"
#include "Base/Threads.h"
#include "Support/Fixtures.h"

#include <gtest/gtest.h>

#include <hwy/targets.h>
#include <set>

namespace ridgelcs::fixtures
{
namespace
{

FlowOptions periodicWithStep(double stepSize)
{
  FlowOptions options = withStep(stepSize);
  options.velocity.periodic = { true, true, true };
  return options;
}

TEST(RungeKutta, ConvergesAtFourthOrderOnAnUnsteadyLinearFlow)
{
  // A turn about z at the rate 2 + t, fast enough for the error to stand clear of float rounding.
  const Flow flow = [](double t, const Vec3& p)
  { return Vec3(-(2 + t) * p.y(), (2 + t) * p.x(), -p.z() / 2); };
  const std::vector<Vec3> starts = randomPoints(cube(-0.5, 0.5), 20);
  std::vector<Vec3> exact = starts;
  for (Vec3& point : exact)
  {
    point = Eigen::AngleAxisd(6, Vec3::UnitZ()) * point.cwiseProduct(Vec3(1, 1, std::exp(-1)));
  }
  for (const Block& mesh : bothPaths(cube(-1, 1), { 9, 9, 9 }))
  {
    const auto errorWith = [&](double step)
    {
      const Advector advector(planThrough({ { 0, 2 }, mesh, flow }, 0, 2, withStep(step)));
      return farthestApart(advect(advector, starts).points, exact);
    };
    EXPECT_NEAR(std::log2(errorWith(0.25) / errorWith(0.125)), 4, 0.1);
    EXPECT_NEAR(std::log2(errorWith(0.125) / errorWith(0.0625)), 4, 0.1);
  }
}

TEST(RungeKutta, EverySimdTargetAgreesWithTheReference)
{
  const std::vector<std::int64_t> targets = hwy::SupportedAndGeneratedTargets();
  ASSERT_FALSE(targets.empty());
  for (const std::int64_t target : targets)
  {
    hwy::SetSupportedTargetsForTest(target);
    for (const int layers : { 1, 15 })
    {
      for (const std::vector<double>& times : { std::vector<double>{ 0 }, { 0, 1, 2, 3 } })
      {
        const Box box(Vec3::Zero(), Vec3(2 * pi, 2 * pi, layers > 1 ? 2 * pi : 0));
        const Block mesh = image(box, { 17, 13, layers });
        const reference::ImageSeries plain = referenceOf(mesh, abc, times);
        // An odd count leaves a vector part full.
        const std::vector<Vec3> starts = randomPoints(box, 301);
        std::vector<Vec3> expected;
        expected.reserve(starts.size());
        for (const Vec3& start : starts)
        {
          expected.emplace_back(
            plain.advect({ start.x(), start.y(), start.z() }, 3, -3, 24).data());
        }
        const Advector advector(planThrough({ times, mesh, abc }, 3, -3, periodicWithStep(0.125)));
        EXPECT_EQ(advector.kernel() == KernelKind::Lattice, target != HWY_SCALAR);
        EXPECT_LT(farthestApart(advect(advector, starts).points, expected), 1e-5)
          << hwy::TargetName(target) << ", " << layers << " layers, " << times.size() << " times";
      }
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}

#if HWY_ARCH_ARM_A64 || HWY_ARCH_X86_64
TEST(RungeKutta, TheProcessorsBestTargetHasRealVectors)
{
  const std::int64_t best = hwy::SupportedAndGeneratedTargets().front();
  EXPECT_EQ(best & (HWY_SCALAR | HWY_EMU128), 0) << hwy::TargetName(best);

  const Block mesh = image(cube(0, 2 * pi), { 9, 9, 9 });
  const Advector advector(planThrough({ { 0 }, mesh, abc }, 0, 1, periodicWithStep(0.125)));
  EXPECT_EQ(advector.kernel(), KernelKind::Lattice);
}
#endif

TEST(RungeKutta, GradedLatticesInFloatsAgreeWithDoubles)
{
  Block mesh = image(cube(0, 2 * pi), { 17, 13, 15 });
  for (const int axis : { 0, 2 })
  {
    for (double& node : mesh.lattice.axes[axis])
    {
      node -= 0.999 * std::sin(node);
    }
  }
  const std::vector<Vec3> starts = randomPoints(cube(0, 2 * pi), 301);
  IntegrationPlan plan = planThrough({ { 0, 1, 2 }, mesh, abc }, 0, 2, periodicWithStep(0.125));
  IntegrationPlan inDoubles = plan;
  inDoubles.finestSpacing = 0;
  const Ends expected = advect(Advector(inDoubles), starts);
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets())
  {
    hwy::SetSupportedTargetsForTest(target);
    const Advector advector(plan);
    EXPECT_EQ(advector.kernel() == KernelKind::Lattice, target != HWY_SCALAR);
    EXPECT_LT(farthestApart(advect(advector, starts).points, expected.points), 1e-5);
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST(RungeKutta, PathsDoNotDependOnBatchesCutsThreadsOrTheDisk)
{
  for (const Block& mesh : bothPaths(cube(0, 2 * pi), { 12, 11, 10 }))
  {
    // Particles wrap along x and y, and leave along z.
    FlowOptions options = periodicWithStep(0.2);
    options.velocity.periodic[2] = false;
    const Series series({ 0, 0.7, 2, 3.1, 5 }, mesh, abc);
    const Advector advector(planThrough(series, 0.3, 4, options));
    const std::vector<Vec3> starts = randomPoints(cube(-0.1, 2 * pi), 700);
    const Ends whole = advect(advector, starts);
    ASSERT_GT(countWith(whole, Status::Left), 50U);
    ASSERT_GT(countWith(whole, Status::Moving), 50U);
    ASSERT_GT(countWith(whole, Status::Absent), 0U);

    EXPECT_EQ(advect(advector, starts, 3).points, whole.points);
    const std::vector<Vec3> reversed = advect(advector, { starts.rbegin(), starts.rend() }).points;
    EXPECT_TRUE(std::equal(reversed.rbegin(), reversed.rend(), whole.points.begin()));

    const ThreadCount three(3);
    options.storage.memoryLimit = 0.01;
    const Advector streaming(planThrough(series, 0.3, 4, options));
    EXPECT_TRUE(streaming.prefersFewCalls());
    EXPECT_EQ(advect(streaming, starts).points, whole.points);
  }
}

TEST(RungeKutta, AMovingMeshGoesToDiskThoughItsVelocityWouldFit)
{
  const Series series({ 0, 1, 2, 3, 4, 5 },
    [](double t)
    {
      const auto move = [t](const Vec3& p) -> Vec3 { return p + 0.02 * t * abc(0, p); };
      return carrying(warped(image(cube(0, 2 * pi), { 12, 12, 12 }), move), abc, t);
    });
  FlowOptions options = withStep(0.2);
  const std::vector<Vec3> starts = randomPoints(cube(1, 5), 300);
  for (const auto& [start, duration] : { std::pair(0, 5), { 5, -5 } })
  {
    options.storage.memoryLimit = 0;
    const Ends expected = advect(Advector(planThrough(series, start, duration, options)), starts);

    const double limit = 3 * 6 * 12 * 12 * 12 * sizeof(Value);
    options.storage.memoryLimit = limit / (1 << 20);
    const IntegrationPlan plan = planThrough(series, start, duration, options);
    std::set<const Spillable*> arrays;
    for (const SnapshotPair& pair : plan.pairs)
    {
      const std::vector<const Spillable*> ofMesh = pair.end(0).mesh->arrays();
      arrays.insert(ofMesh.begin(), ofMesh.end());
      arrays.insert({ pair.end(0).velocity.get(), pair.end(1).velocity.get() });
    }
    std::array<double, 2> inMemoryAndOnDisk{};
    for (const Spillable* array : arrays)
    {
      inMemoryAndOnDisk[array->isOnDisk() ? 1 : 0] += static_cast<double>(array->bytes());
    }
    EXPECT_LT(inMemoryAndOnDisk[0], limit);
    EXPECT_GT(inMemoryAndOnDisk[1], limit);
    EXPECT_EQ(advect(Advector(plan), starts).points, expected.points);
  }
}

TEST(RungeKutta, DoublesTakeOverWhereFloatsCouldNotTellNodesApart)
{
  const Flow saddle = [](double, const Vec3& p) { return Vec3(p.x(), -p.y(), 0); };
  IntegrationPlan plan =
    planThrough({ {}, image(cube(-1, 1), { 3, 3, 3 }), saddle }, 0, 1, withStep(0.01));
  EXPECT_EQ(Advector(plan).kernel(), KernelKind::Lattice);
  plan.finestSpacing = 1e-9;
  EXPECT_EQ(Advector(plan).kernel(), KernelKind::General);
  const Ends ends = advect(Advector(plan), { { 0.1, 0.2, 0.3 }, { 0.1 + 1e-9, 0.2, 0.3 } });
  EXPECT_NEAR((ends.points[1] - ends.points[0]).x() / 1e-9, std::exp(1), 1e-4);
}

TEST(RungeKutta, WholeExecutionsOnLatticesGetTheLatticeKernel)
{
  const auto kernelFor = [](const Block& mesh, GeometryKind geometry)
  {
    FlowOptions options;
    options.velocity.geometry = geometry;
    options.grid.resolution = 8;
    Series series({ 0, 1, 2 }, mesh, abc);
    Channel alone;
    Monitor silent;
    return FlowAnalysis().sampleField({ series, alone, silent }, 0, options).report.kernel;
  };
  const Block solid = image(cube(1, 2), { 5, 6, 7 });
  Block flat = image({ Vec3(1, 1, 0), Vec3(2, 2, 0) }, { 5, 6, 1 });
  EXPECT_EQ(kernelFor(solid, GeometryKind::Cartesian), KernelKind::Lattice);
  EXPECT_EQ(
    kernelFor(split(solid, Shape::Hexahedron), GeometryKind::Cartesian), KernelKind::General);
  for (const auto geometry :
    { GeometryKind::Cartesian, GeometryKind::Axisymmetric, GeometryKind::Geographic })
  {
    EXPECT_EQ(kernelFor(flat, geometry), KernelKind::Lattice);
  }
  flat.lattice.axes[0][1] += 0.1;
  EXPECT_EQ(kernelFor(flat, GeometryKind::Cartesian), KernelKind::Lattice);
  flat.lattice.axes[0][1] = 1 + 1e-7;
  EXPECT_EQ(kernelFor(flat, GeometryKind::Cartesian), KernelKind::General);
}

TEST(Boundary, TheExitIsLocatedWithinTheStep)
{
  const Flow saddle = [](double, const Vec3& p) { return Vec3(p.x(), -p.y(), 0); };
  const std::vector<Vec3> starts = randomPoints({ Vec3(0.3, -0.5, -0.5), Vec3(1, 0.5, 0.5) }, 50);
  for (const Block& mesh : bothPaths(cube(-1, 1), { 5, 5, 5 }))
  {
    for (const LeavingParticles leaving : { LeavingParticles::Extrapolate, LeavingParticles::Stop })
    {
      std::vector<Vec3> exact;
      for (const Vec3& start : starts)
      {
        const Vec3 exit(1, start.y() * start.x(), start.z());
        const double beyond = leaving == LeavingParticles::Stop ? 0 : 2 + std::log(start.x());
        exact.emplace_back(exit + beyond * saddle(0, exit));
      }
      FlowOptions options = withStep(0.1);
      options.integration.leavingParticles = leaving;
      const Ends ends = advect(Advector(planThrough({ {}, mesh, saddle }, 0, 2, options)), starts);
      EXPECT_EQ(countWith(ends, Status::Left), starts.size());
      EXPECT_LT(farthestApart(ends.points, exact), 2e-5);
    }
  }
}

TEST(Boundary, FluidThatLeavesAtAGrazingAngleTakesParticlesWithIt)
{
  const Flow drift = [](double, const Vec3&) { return Vec3(0.1, 0.001, 0); };
  for (const Block& mesh : bothPaths(cube(0, 1), { 5, 5, 5 }))
  {
    const Ends ends = advect(
      Advector(planThrough({ {}, mesh, drift }, 0, 5, withStep(0.5))), { { 0.1, 0.999, 0.5 } });
    EXPECT_EQ(ends.particles[0].status, Status::Left);
    EXPECT_LT((ends.points[0] - Vec3(0.6, 1.004, 0.5)).norm(), 1e-6);
  }
}

TEST(Boundary, ParticlesSlideAlongACurvedWallOfFlatFacets)
{
  const Block ring = warped(image({ Vec3(0.5, 0, 0), Vec3(1, 2 * pi, 0) }, { 5, 25, 1 }),
    [](const Vec3& p) { return Vec3(p.x() * std::cos(p.y()), p.x() * std::sin(p.y()), 0); });
  const Flow turn = [](double, const Vec3& p) { return Vec3(-p.y(), p.x(), 0); };
  const Ends ends =
    advect(Advector(planThrough({ {}, ring, turn }, 0, 7, withStep(0.07))), ring.points);
  EXPECT_EQ(countWith(ends, Status::Moving), ring.points.size());
  for (std::size_t node = 0; node < ring.points.size(); ++node)
  {
    // A facet lies up to 1 - cos(7.5 degrees) inside the circle.
    EXPECT_LT(
      (ends.points[node] - Eigen::AngleAxisd(7, Vec3::UnitZ()) * ring.points[node]).norm(), 0.03);
  }
}

TEST(Boundary, FluidBesideAPistonStaysInside)
{
  const auto length = [](double t) { return 1 + 0.4 * std::sin(t); };
  const auto snapshot = [&](double t)
  {
    const auto stretch = [&](const Vec3& p) { return Vec3(length(t) * p.x(), p.y(), p.z()); };
    return carrying(warped(image(cube(0, 1), { 6, 3, 3 }), stretch),
      [&](double, const Vec3& p) { return Vec3(0.4 * std::cos(t) / length(t) * p.x(), 0, 0); });
  };
  std::vector<double> times(26);
  std::generate(times.begin(), times.end(), [t = -0.25]() mutable { return t += 0.25; });
  const Ends ends = advect(Advector(planThrough({ times, snapshot }, 0, 6, withStep(0.06))),
    { { 1, 0.5, 0.5 }, { 0.999, 0.2, 0.1 } });
  EXPECT_EQ(countWith(ends, Status::Moving), 2U);
  EXPECT_NEAR(ends.points[0].x(), length(6), 0.01);
}

TEST(Boundary, AMeshThatTurnsFarIsNotBlended)
{
  const Flow saddle = [](double, const Vec3& p) { return Vec3(p.x() / 2, -p.y() / 2, 0); };
  const auto snapshot = [&](double t)
  {
    const auto turn = [t](const Vec3& p)
    { return Vec3(Eigen::AngleAxisd(3 * t, Vec3::UnitZ()) * p); };
    return carrying(warped(image(cube(-1, 1), { 5, 5, 2 }), turn), saddle);
  };
  const Ends ends = advect(
    Advector(planThrough({ { 0, 1 }, snapshot }, 0, 1, withStep(0.05))), { { 0.4, 0.5, 0 } });
  EXPECT_LT((ends.points[0] - Vec3(0.4 * std::exp(0.5), 0.5 * std::exp(-0.5), 0)).norm(), 1e-6);
}

TEST(Sphere, ATurningGlobeCarriesParticlesOverThePoles)
{
  const Flow turnAboutX = [](double, const Vec3& p) -> Vec3
  {
    const double lon = p.x() * radiansPerDegree;
    return earthRadius *
           Vec3(-std::sin(p.y() * radiansPerDegree) * std::cos(lon), std::sin(lon), 0);
  };
  FlowOptions options = withStep(0.02);
  options.velocity.geometry = GeometryKind::Geographic;
  const Block globe = image({ Vec3(0, -89, 0), Vec3(358, 89, 0) }, { 180, 90, 1 });
  std::vector<Vec3> starts = randomPoints({ Vec3(-180, -90, 0), Vec3(180, 90, 0) }, 100);
  starts.insert(starts.end(), { { 90, 0, 0 }, { -90, 30, 0 }, { 90.3, 10, 0 } });
  const Ends ends = advect(Advector(planThrough({ {}, globe, turnAboutX }, 0, 4, options)), starts);
  EXPECT_EQ(countWith(ends, Status::Moving), starts.size());
  for (std::size_t i = 0; i < starts.size(); ++i)
  {
    // Interpolating over 2 degrees slows the turn by some 2 parts in 10,000.
    const Vec3 exact = Eigen::AngleAxisd(4, Vec3::UnitX()) * onUnitSphere(starts[i]);
    EXPECT_LT((onUnitSphere(ends.points[i]) - exact).norm(), 1.5e-3) << starts[i].transpose();
  }
}

} // namespace
} // namespace ridgelcs::fixtures
