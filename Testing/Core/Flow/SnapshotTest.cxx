#include "Base/Error.h"
#include "Base/Units.h"
#include "Prepare/Join.h"
#include "Prepare/MissingData.h"
#include "Support/Fixtures.h"

#include <gtest/gtest.h>

namespace ridgelcs::fixtures
{
namespace
{

Vec3 linear(double /*time*/, const Vec3& p)
{
  return { 1 + p.x() - 2 * p.y(), p.z() + p.x() / 2, -p.y() };
}

Prepared prepared(std::vector<Block> blocks, const VelocityOptions& options = {})
{
  Reading reading;
  reading.blocks = std::move(blocks);
  return prepareVelocity(std::move(reading), options);
}

std::vector<std::size_t> snapshotsMet(const TimeWindow& window)
{
  std::vector<std::size_t> met{ window.sign > 0 ? window.intervals[0].before
                                                : window.intervals[0].after };
  for (const TimeInterval& interval : window.intervals)
  {
    met.push_back(window.sign > 0 ? interval.after : interval.before);
  }
  return met;
}

using Indices = std::vector<std::size_t>;

TEST(Time, ABackwardWindowStartsAndEndsBetweenUnevenSnapshots)
{
  const TimeWindow window =
    Timeline({ 0, 1, 1.5, 4 }).window(2, 1.25, -1, OutsideTimeRange::Error, 0);
  EXPECT_EQ(snapshotsMet(window), Indices({ 3, 2, 1, 0 }));
  EXPECT_DOUBLE_EQ(window.intervals.front().firstFraction, 0.2);
  EXPECT_DOUBLE_EQ(window.intervals.back().lastFraction, 0.75);
  EXPECT_DOUBLE_EQ(window.length, 1.25);
}

TEST(Time, RoundingNeitherWarnsNorAsksForAnotherSnapshot)
{
  const Timeline floats({ 0.1F, 0.2F, 0.3F, 0.7F });
  const TimeWindow window = floats.window(0.2, 0.5, 1, OutsideTimeRange::Error, 0);
  EXPECT_EQ(snapshotsMet(window), Indices({ 1, 2, 3 }));
  EXPECT_EQ(window.remark, "");
}

TEST(Time, APeriodicSeriesRepeatsItsLastCycleBothWays)
{
  const Timeline cycle({ 200, 400, 600 });
  EXPECT_EQ(snapshotsMet(cycle.window(500, 700, 1, OutsideTimeRange::Periodic, 600)),
    Indices({ 1, 2, 0, 1, 2 }));
  EXPECT_EQ(snapshotsMet(cycle.window(-5900, 300, -1, OutsideTimeRange::Periodic, 600)),
    Indices({ 0, 2, 1 }));
  // The first snapshot is a transient, which is not repeated.
  EXPECT_EQ(snapshotsMet(cycle.window(200, 1000, 1, OutsideTimeRange::Periodic, 400)),
    Indices({ 0, 1, 2, 1, 2, 1 }));
  EXPECT_THROW(cycle.window(200, 1e12, 1, OutsideTimeRange::Periodic, 600), Error);
}

TEST(Time, StepsTileAnyWindowAndEndOnSnapshots)
{
  std::mt19937 generator(5);
  std::uniform_real_distribution<double> random(0.01, 3);
  for (int trial = 0; trial < 200; ++trial)
  {
    std::vector<double> times(2 + trial % 5);
    std::generate(
      times.begin(), times.end(), [&, t = 0.0]() mutable { return t += random(generator); });
    const Timeline timeline(times);
    const double length = 4 * random(generator);
    const double longest = random(generator);
    const TimeWindow window = timeline.window(5 * random(generator) - 4, length, trial % 2 ? 1 : -1,
      trial % 3 ? OutsideTimeRange::Periodic : OutsideTimeRange::Hold, timeline.span() + 0.5);
    double elapsed = 0;
    for (const TimeStep& step : makeSchedule(window, longest))
    {
      EXPECT_NEAR(step.elapsed, elapsed, 1e-12);
      EXPECT_LE(std::abs(step.duration), longest * (1 + 2e-6));
      EXPECT_NEAR(
        (step.lastFraction - step.firstFraction) * window.intervals[step.interval].spacing,
        step.duration, 1e-12);
      EXPECT_LE(std::max(std::abs(step.firstFraction - 0.5), std::abs(step.lastFraction - 0.5)),
        0.5 + 1e-12);
      elapsed += std::abs(step.duration);
    }
    EXPECT_NEAR(elapsed, length, 1e-4);
  }
}

TEST(Units, AreReadAsOceanAndWeatherFilesSpellThem)
{
  const std::map<std::string, double> metresPerSecond{ { "m s-1", 1 }, { "m/s", 1 },
    { "m s**-1", 1 }, { "m.s^-1", 1 }, { "ms-1", 1 }, { "meter second-1", 1 },
    { "Meters per second", 1 }, { "centimeter/s", 0.01 }, { "cm/sec", 0.01 },
    { "km/day", 1000.0 / 86400 }, { "knots", 1852.0 / 3600 } };
  for (const auto& [spelling, expected] : metresPerSecond)
  {
    const auto unit = parseSpeedUnit(spelling);
    ASSERT_TRUE(unit) << spelling;
    EXPECT_DOUBLE_EQ(unit->metres / unit->seconds, expected) << spelling;
  }
  for (const char* other :
    { "", "s", "m", "m s", "m2/s", "m s-2", "Pa/s", "m s-1 east", "m/s 10", "1" })
  {
    EXPECT_FALSE(parseSpeedUnit(other)) << other;
  }
  EXPECT_EQ(parseTimeUnit("hours since 1950-01-01 00:00:00"), 3600);
  EXPECT_EQ(parseTimeUnit("Days"), 86400);
  EXPECT_FALSE(parseTimeUnit("day as %Y%m%d.%f"));
}

TEST(Blocks, PiecesOfAnImageBecomeThatImage)
{
  const Block whole = carrying(image({ Vec3::Zero(), Vec3(2, 1, 1) }, { 9, 3, 3 }), linear);
  const MeshPart joined =
    join({ carrying(image({ Vec3(1, 0, 0), Vec3(2, 1, 1) }, { 5, 3, 3 }), linear),
      carrying(image(cube(0, 1), { 5, 3, 3 }), linear) });
  EXPECT_EQ(fingerprintOf(joined), fingerprintOf(whole));
  EXPECT_EQ(joined.values, whole.values);
}

TEST(Blocks, CellValuesAreAveragedAcrossBlocksAndSeams)
{
  const auto half = [](double from, float value)
  {
    Block block =
      split(image({ Vec3(from, 0, 0), Vec3(from + 1, 1, 1) }, { 2, 2, 2 }), Shape::Hexahedron);
    block.valuesOnCells = true;
    block.values = { Value::Constant(value) };
    return block;
  };
  VelocityOptions options;
  options.periodic[0] = true;
  const MeshPart block = prepared({ half(0, 1), half(1, 3) }, options).part;
  EXPECT_EQ(block.values, std::vector<Value>(12, Value::Constant(2)));
}

TEST(Blocks, CellValuesAreAveragedAcrossTheCutOfAnOGrid)
{
  Block ring = warped(image({ Vec3(1, 0, 0), Vec3(2, 2 * pi, 0) }, { 2, 5, 1 }),
    [](const Vec3& p) { return Vec3(p.x() * std::cos(p.y()), p.x() * std::sin(p.y()), 0); });
  ring.valuesOnCells = true;
  ring.values = { { 1, 0, 0 }, { 2, 0, 0 }, { 4, 0, 0 }, { 8, 0, 0 } };
  const MeshPart block = prepared({ ring }).part;
  EXPECT_EQ(block.values.front(), Value(4.5, 0, 0));
  EXPECT_EQ(block.values.back(), Value(4.5, 0, 0));
}

TEST(Periods, ALastPlaneThatDoesNotRepeatTheFirstIsNamed)
{
  const Block block =
    carrying(image({ Vec3::Zero(), Vec3(2 * pi * 15 / 16, 1, 1) }, { 16, 3, 3 }), abc);
  VelocityOptions options;
  options.periodic[0] = true;
  const std::vector<std::string> warnings = prepared({ block }, options).summary.warnings;
  ASSERT_EQ(warnings.size(), 1U);
  EXPECT_NE(warnings[0].find("set Period"), std::string::npos);
  options.period[0] = 2 * pi;
  EXPECT_TRUE(prepared({ block }, options).summary.warnings.empty());
}

TEST(Wedges, AreNamedWhenTakenAsCartesian)
{
  const Block wedge = warped(image({ Vec3(0, 0, -0.04), Vec3(1, 1, 0.04) }, { 4, 4, 2 }),
    [](const Vec3& p) { return Vec3(p.y(), p.x(), p.y() * p.z()); });
  const std::vector<std::string> warnings = prepared({ carrying(wedge, linear) }).summary.warnings;
  ASSERT_EQ(warnings.size(), 1U);
  EXPECT_NE(warnings[0].find("wedge about the Y axis"), std::string::npos);
}

TEST(MissingData, FillingAGapInAWallDoesNotOpenIt)
{
  const Flow alongWall = [](double, const Vec3& p) { return Vec3(p.x(), -p.y(), 0); };
  const Block grid = image({ Vec3::Zero(), Vec3(1, 1, 0) }, { 5, 5, 1 });
  for (const Block& mesh : { grid, split(grid, Shape::Triangle) })
  {
    Block holed = carrying(mesh, alongWall);
    holed.values[2] = missingValue();
    VelocityOptions options;
    options.fillGaps = 1;
    EXPECT_EQ(prepared({ holed }, options).part.values[2], Value(0.5, 0, 0));
  }
}

TEST(Blocks, TheFinestLevelWins)
{
  Block fine = carrying(image(cube(0, 0.5), { 3, 3, 3 }), linear);
  fine.level = 1;
  const Block coarse =
    carrying(image(cube(0, 1), { 3, 3, 3 }), [](double, const Vec3&) { return Vec3(9, 9, 9); });
  const MeshPart joined = join({ coarse, fine });
  ASSERT_EQ(joined.cells.size(), 7U + 8U);
  for (const Cell& cell : joined.cells)
  {
    for (const std::int32_t node : cell)
    {
      EXPECT_EQ(joined.values[node].x() == 9, !fine.bounds().contains(joined.centre(cell)));
    }
  }
}

TEST(MissingData, SmallHolesAreFilledAndLargeOnesAreSolid)
{
  const Block clean = carrying(image(cube(0, 1), { 9, 8, 7 }), linear);
  Block holed = clean;
  const auto at = [&](int i, int j, int k) { return flatIndex({ i, j, k }, clean.size); };
  for (const std::size_t node : { at(2, 2, 2), at(3, 2, 2), at(6, 5, 3), at(6, 5, 4), at(6, 4, 4) })
  {
    holed.values[node] = missingValue();
  }
  VelocityOptions options;
  options.fillGaps = 2;
  const MeshPart filled = prepared({ holed }, options).part;
  EXPECT_LT((filled.values[at(3, 2, 2)] - clean.values[at(3, 2, 2)]).norm(), 1e-6);
  EXPECT_EQ(std::count_if(filled.values.begin(), filled.values.end(), isSolid), 3);
}

TEST(MissingData, AFillValueIsNamedAndLeavesTheStepAlone)
{
  const Block clean = carrying(image(cube(0, 1), { 9, 8, 7 }), linear);
  Block filled = clean;
  std::fill_n(filled.values.begin(), 100, Value(-10.00122F, -10.00122F, 0));
  const Summary summary = prepared({ filled }).summary;
  ASSERT_EQ(summary.warnings.size(), 1U);
  EXPECT_NE(summary.warnings[0].find("-10.00122"), std::string::npos);
  EXPECT_NEAR(summary.statistics.step / prepared({ clean }).summary.statistics.step, 1, 0.2);

  const Flow lid = [](double, const Vec3& p) { return Vec3(p.y() == 1 ? 1 : 0.1 * p.y(), 0, 0); };
  EXPECT_TRUE(prepared({ carrying(clean, lid) }).summary.warnings.empty());
}

TEST(MissingData, ANegativeZeroIsNoSolid)
{
  VelocityOptions options;
  options.velocityScale = -1;
  const Flow rest = [](double, const Vec3& p) { return Vec3(p.x() < 0.5 ? 0.0 : -0.0, 1, 0); };
  const MeshPart block = prepared({ carrying(image(cube(0, 1), { 3, 3, 3 }), rest) }, options).part;
  EXPECT_TRUE(std::none_of(block.values.begin(), block.values.end(), isSolid));
}

TEST(Statistics, OfALinearFlowAreItsOwnOnAnyCells)
{
  for (const Shape shape : { Shape::Tetrahedron, Shape::Pyramid, Shape::Hexahedron })
  {
    const Block block = carrying(split(image(cube(0, 1), { 5, 6, 7 }), shape), linear);
    EXPECT_NEAR(prepared({ block }).summary.statistics.rmsGradient, std::sqrt(7.25), 1e-5);
  }
}

} // namespace
} // namespace ridgelcs::fixtures
