#include "Support/Fixtures.h"

#include <gtest/gtest.h>

namespace ridgelcs::fixtures
{
namespace
{

TEST(ClosedBoundaries, MakeParticlesSlideWhereTheyWouldLeave)
{
  const Flow rising = [](double, const Vec3& p) { return Vec3(0.3 * p.x(), 1, 0); };
  FlowOptions options = withStep(0.1);
  options.integration.closedBoundaries = true;
  for (const Block& mesh : bothPaths(cube(-1, 1), { 9, 9, 3 }))
  {
    const Ends ends =
      advect(Advector(planThrough({ {}, mesh, rising }, 0, 3, options)), { { 0.2, 0.75, 0.1 } });
    EXPECT_EQ(ends.particles[0].status, Status::Moving);
    EXPECT_LT((ends.points[0] - Vec3(0.2 * std::exp(0.9), 1, 0.1)).norm(), 1e-5);
  }
}

TEST(ClosedBoundaries, HoldAParticleInFewStepsAndLetItGoInTime)
{
  // The flow presses on the wall at x = 1 until then. Only at that wall are substeps short.
  constexpr double release = 1.87;
  const Flow pressing = [](double t, const Vec3& p)
  { return Vec3(release - t, p.x() > 0.9 ? -40 * p.y() : 0, 0); };
  FlowOptions options;
  options.integration.closedBoundaries = true;
  for (const Block& mesh : bothPaths(cube(-1, 1), { 17, 17, 3 }))
  {
    const Advector advector(planThrough({ { 0, 2 }, mesh, pressing }, 0, 2, options));
    const Ends ends = advect(advector, { { 1, 0, 0.1 } });
    EXPECT_NEAR(ends.points[0].x(), 1 - std::pow(2 - release, 2) / 2, 5e-4);
    EXPECT_LT(advector.stepsTaken(), 1.5 * advector.stepCount());
  }
}

/// One block, with the cells of another beside its own.
Block together(Block first, const Block& second)
{
  for (Cell cell : second.cells)
  {
    std::for_each(cell.begin(), cell.end(),
      [&](std::int32_t& node) { node += static_cast<std::int32_t>(first.points.size()); });
    first.cells.push_back(cell);
  }
  appendRows(first.points, second.points);
  appendRows(first.values, second.values);
  return first;
}

/// Quadrilaterals between two radii, whose last meet their first.
Block annulus(double inner, double outer, int around, double angle = 0)
{
  const auto place = [&](const Vec3& p)
  {
    const double turn = (angle + std::fmod(std::round(p.y()), around) * 2 * pi / around);
    return Vec3(p.x() * std::cos(turn), p.x() * std::sin(turn), 0);
  };
  const Block strip = image({ Vec3(inner, 0, 0), Vec3(outer, around, 0) }, { 7, around + 1, 1 });
  return split(warped(strip, place), Shape::Quadrilateral);
}

Flow spinning(double rate)
{
  return [rate](double, const Vec3& p) { return Vec3(-rate * p.y(), rate * p.x(), 0); };
}

TEST(ThinSolids, ThatAreGapsInTheMeshAreNotLeapt)
{
  const Flow onward = [](double, const Vec3&) { return Vec3(1, 0.1, 0); };
  const std::vector<Vec3> starts = randomPoints({ Vec3(0.1, 0.1, 0), Vec3(0.9, 0.8, 0) }, 40);
  for (const double thickness : { 0.005, 0.05, 0.1 })
  {
    const auto slab = [&](double from)
    {
      Block block = image({ Vec3(from, 0, 0), Vec3(from + 1, 1, 0) }, { 21, 21, 1 });
      makeUnstructured(block);
      return carrying(block, onward);
    };
    Block both = together(slab(0), slab(1 + thickness));
    for (const bool isClosed : { false, true })
    {
      FlowOptions options = withStep(isClosed ? 0 : 0.3);
      options.integration.closedBoundaries = isClosed;
      options.integration.leavingParticles = LeavingParticles::Stop;
      const Ends ends =
        advect(Advector(planThrough({ {}, [&](double) { return both; } }, 0, 1, options)), starts);
      for (std::size_t i = 0; i < starts.size(); ++i)
      {
        const double time = isClosed ? 1 : 1 - starts[i].x();
        EXPECT_LT((ends.points[i] - Vec3(1, starts[i].y() + 0.1 * time, 0)).norm(), 1e-5)
          << thickness;
      }
    }
  }
}

Vec3 wind(double /*time*/, const Vec3& /*point*/)
{
  return { 0.3, 0, 0 };
}

std::vector<Vec3> pointsUpwind(int count)
{
  return randomPoints({ Vec3(-1.1, 0.45, 0), Vec3(0.2, 0.8, 0) }, count);
}

TEST(Cracks, BetweenBlocksMoveNoParticle)
{
  const auto rings = [](double)
  { return together(carrying(annulus(0.4, 1, 61), wind), carrying(annulus(1, 1.6, 72), wind)); };
  const std::vector<Vec3> starts = pointsUpwind(300);
  for (const bool isClosed : { false, true })
  {
    FlowOptions options = withStep(0.01);
    options.integration.closedBoundaries = isClosed;
    const Ends ends = advect(Advector(planThrough({ {}, rings }, 0, 3, options)), starts);
    EXPECT_GT(countWith(ends, Status::Moving), 295U);
    for (std::size_t i = 0; i < starts.size(); ++i)
    {
      if (ends.particles[i].status == Status::Moving)
      {
        EXPECT_LT((ends.points[i] - starts[i] - Vec3(0.9, 0, 0)).norm(), 1e-6);
      }
    }
  }
}

TEST(Baffles, PartTwoBodiesInCounterflow)
{
  Block both = together(
    carrying(annulus(0.5, 1, 48), spinning(1)), carrying(annulus(1, 1.5, 48), spinning(-1)));
  FlowOptions options = withStep(0.05);
  options.velocity.keepBaffles = true;
  const Advector advector(planThrough({ {}, [&](double) { return both; } }, 0, 3, options));
  // The baffle's facets reach from 0.998 to 1, so the nearest of these meet it.
  for (const double radius : { 0.95, 0.9995, 1.0005, 1.05 })
  {
    const Ends ends = advect(advector, { { radius, 0, 0 } });
    const Vec3 exact = Eigen::AngleAxisd(radius < 1 ? 3 : -3, Vec3::UnitZ()) * Vec3(radius, 0, 0);
    EXPECT_EQ(ends.particles[0].status, Status::Moving);
    EXPECT_LT((ends.points[0] - exact).norm(), 0.003) << radius;
  }
}

TEST(Baffles, AreNamedInAWarningButASplitMeshIsNot)
{
  const auto warningsOf = [](double outerRate, bool onCells)
  {
    Reading reading;
    reading.blocks = { carrying(annulus(0.5, 1, 48), spinning(1)),
      carrying(annulus(1, 1.5, 48), spinning(outerRate)) };
    for (Block& block : reading.blocks)
    {
      std::vector<Value> ofCells;
      ofCells.reserve(block.cells.size());
      for (const Cell& cell : block.cells)
      {
        ofCells.emplace_back((block.values[cell.nodes[0]] + block.values[cell.nodes[2]]) / 2);
      }
      block.valuesOnCells = onCells;
      block.values = onCells ? ofCells : block.values;
    }
    return prepareVelocity(reading, {}).summary.warnings;
  };
  for (const bool onCells : { false, true })
  {
    EXPECT_TRUE(warningsOf(1, onCells).empty());
    const std::vector<std::string> warnings = warningsOf(-1, onCells);
    ASSERT_EQ(warnings.size(), 1U);
    EXPECT_NE(warnings[0].find("Keep Baffles"), std::string::npos);
  }
}

/// A mixer: the fluid turns at the rate 1, and the rotor's also circles as seen from the rotor.
struct Mixer
{
  static constexpr double interval = pi / 5;

  static Vec3 seenFromRotor(const Vec3& p)
  {
    // The stream function is (r - 0.4)^2 (1 - r)^2 y, which is level on both rims.
    const double r = p.norm();
    const double bump = (r - 0.4) * (1 - r);
    const double slope = 2 * bump * (1.4 - 2 * r) / r;
    return { bump * bump + slope * p.y() * p.y(), -slope * p.x() * p.y(), 0 };
  }

  /// At the times 0, 5 and 10 intervals the interface's points coincide, and are welded.
  static Block at(double time)
  {
    const Eigen::AngleAxisd turn(time, Vec3::UnitZ());
    const Flow inRotor = [&](double, const Vec3& p) -> Vec3
    { return spinning(1)(0, p) + turn * seenFromRotor(turn.inverse() * p); };
    return together(
      carrying(annulus(0.4, 1, 96, time), inRotor), carrying(annulus(1, 1.4, 96), spinning(1)));
  }
};

TEST(TurningZones, AreInterpolatedAsATurn)
{
  std::vector<double> times(7);
  std::generate(times.begin(), times.end(), [n = 0]() mutable { return n++ * Mixer::interval; });
  const IntegrationPlan plan = planThrough({ times, Mixer::at }, 0, times.back(), {});
  EXPECT_TRUE(plan.warnings.empty());
  std::vector<Vec3> starts;
  for (const Vec3& polar : randomPoints({ Vec3(0.41, 0, 0), Vec3(1.1, 2 * pi, 0) }, 300))
  {
    const double radius = starts.size() % 10 == 0 ? 0.9997 : polar.x();
    starts.emplace_back(radius * std::cos(polar.y()), radius * std::sin(polar.y()), 0);
  }
  const Ends ends = advect(Advector(plan), starts);
  EXPECT_EQ(countWith(ends, Status::Left), 0U);

  // The same rotor, at rest.
  const Flow relative = [](double, const Vec3& p) { return Mixer::seenFromRotor(p); };
  const Ends inRotor = advect(
    Advector(planThrough({ {}, annulus(0.4, 1, 96), relative }, 0, times.back(), withStep(0.05))),
    starts);
  for (std::size_t i = 0; i < starts.size(); ++i)
  {
    const Vec3 exact = Eigen::AngleAxisd(times.back(), Vec3::UnitZ()) * inRotor.points[i];
    if (ends.particles[i].status == Status::Moving)
    {
      // The facets of the interface are 5e-4 from the circle. Straight node paths are 0.05 from it.
      EXPECT_LT((ends.points[i] - exact).norm(), 2e-3) << starts[i].norm();
    }
  }
}

/// The farthest that a particle ends from `exact(start)`, in a rotor that turns by the angle from
/// one snapshot to the next.
double missInRotor(const Flow& flow, double angle, const std::function<Vec3(const Vec3&)>& exact)
{
  const auto snapshot = [&](double time)
  { return carrying(together(annulus(0.2, 1, 61, angle * time), annulus(1, 2, 72)), flow, time); };
  const std::vector<Vec3> starts = pointsUpwind(100);
  const Ends ends =
    advect(Advector(planThrough({ { 0, 1, 2 }, snapshot }, 0, 1.7, withStep(0.02))), starts);
  EXPECT_GT(countWith(ends, Status::Moving), 95U);
  double miss = 0;
  for (std::size_t i = 0; i < starts.size(); ++i)
  {
    if (ends.particles[i].status == Status::Moving)
    {
      miss = std::max(miss, (ends.points[i] - exact(starts[i])).norm());
    }
  }
  return miss;
}

TEST(TurningZones, LetACrosswindThroughUnslowed)
{
  for (const double angle : { 0.1, -0.6, 2.9 })
  {
    EXPECT_LT(
      missInRotor(wind, angle, [](const Vec3& p) { return Vec3(p + Vec3(0.51, 0, 0)); }), 1e-5);
  }
}

TEST(TurningZones, FollowACrosswindAndWhatTurnsWithThemAtOnce)
{
  // A swirl about (0, 0.1) is one about the axis, and a wind.
  const Vec3 eye(0, 0.1, 0);
  const Flow swirl = [&](double, const Vec3& p) { return spinning(1)(0, p - eye); };
  const auto exact = [&](const Vec3& p)
  { return Vec3(eye + Eigen::AngleAxisd(1.7, Vec3::UnitZ()) * (p - eye)); };
  EXPECT_LT(missInRotor(swirl, 0.6, exact), 1e-3);
}

TEST(TurningZones, DoNotBendASwirlThatGathersSpeed)
{
  const Flow starting = [](double time, const Vec3& p) { return spinning(time)(0, p); };
  const auto exact = [](const Vec3& p)
  { return Vec3(Eigen::AngleAxisd(1.7 * 1.7 / 2, Vec3::UnitZ()) * p); };
  EXPECT_LT(missInRotor(starting, 0.6, exact), 1e-3);
}

TEST(TurningZones, WithMissingValuesDrawAWarning)
{
  const auto snapshot = [](double time)
  {
    Block block = Mixer::at(time);
    std::fill_n(block.values.begin(), block.values.size() / 8, Value::Constant(NAN));
    return block;
  };
  const IntegrationPlan plan = planThrough({ { 0.1, 0.7 }, snapshot }, 0.1, 0.5, {});
  ASSERT_EQ(plan.warnings.size(), 1U);
  EXPECT_NE(plan.warnings[0].find("blades"), std::string::npos);
}

TEST(TurningZones, ThatAlsoDeformDrawAWarningThatNamesTheInterval)
{
  const auto snapshot = [](double time)
  {
    return carrying(
      together(annulus(0.4 + time / 10, 1, 48, time), annulus(1, 1.4, 48)), spinning(1));
  };
  const IntegrationPlan plan = planThrough({ { 0.25, 1 }, snapshot }, 0.25, 0.5, {});
  ASSERT_EQ(plan.warnings.size(), 1U);
  EXPECT_NE(plan.warnings[0].find("interval of 0.75"), std::string::npos);
}

} // namespace
} // namespace ridgelcs::fixtures
