#include "Analysis/FlowAnalysis.h"
#include "Base/Error.h"
#include "Support/Fixtures.h"
#include "Support/ThreadRanks.h"

#include <gtest/gtest.h>

#include <atomic>
#include <set>

namespace ridgelcs::fixtures
{
namespace
{

/// A reader that leaves all its data on the last rank.
class OnLastRank : public Series
{
public:
  OnLastRank(const Series& series, const Channel& channel)
    : Series(series)
    , hasData_(channel.rank() + 1 == channel.size())
  {
  }
  Reading read(std::size_t index) override { return hasData_ ? Series::read(index) : Reading(); }

private:
  bool hasData_;
};

FlowOptions smallRun()
{
  FlowOptions options = withStep(0.1);
  options.integration.integrationTime = 3;
  options.grid.resolution = 9;
  options.threads = 1;
  return options;
}

FieldResult fieldOn(int ranks, const Series& series, const FlowOptions& options)
{
  FieldResult result;
  ThreadRank::run(ranks,
    [&](Channel& channel)
    {
      OnLastRank source(series, channel);
      Monitor silent;
      FieldResult mine = FlowAnalysis().sampleField({ source, channel, silent }, 0.5, options);
      if (channel.rank() + 1 == ranks)
      {
        result = std::move(mine);
      }
    });
  return result;
}

void expectOneAnswer(const Series& series, FlowOptions options)
{
  const FieldResult alone = fieldOn(1, series, options);
  for (const auto& [ranks, distribution] : { std::pair(3, Distribution::Replicate),
         { 2, Distribution::Partition }, { 5, Distribution::Partition } })
  {
    options.storage.distribution = distribution;
    const FieldResult shared = fieldOn(ranks, series, options);
    ASSERT_EQ(shared.field.valid(), alone.field.valid());
    EXPECT_EQ(shared.field.leftDomain(), alone.field.leftDomain());
    for (std::size_t node = 0; node < alone.field.values().size(); ++node)
    {
      ASSERT_NEAR(shared.field.values()[node], alone.field.values()[node], 1e-6)
        << ranks << " ranks";
    }
    const std::vector<double>& held = shared.report.velocityBytes;
    EXPECT_EQ(*std::min_element(held.begin(), held.end()) < alone.report.velocityBytes[0],
      distribution == Distribution::Partition);
  }
}

TEST(Ranks, GiveOneAnswerAcrossPeriodicSeamsAndOutlets)
{
  FlowOptions options = smallRun();
  options.velocity.periodic = { true, false, true };
  const Block mesh = image(cube(0, 2 * pi), { 25, 14, 13 });
  expectOneAnswer({ { 0, 1, 4 }, mesh, abc }, options);
  expectOneAnswer({ { 0, 1, 4 }, split(mesh, Shape::Tetrahedron), abc }, options);
}

TEST(Ranks, WidenTheHaloForAFlowThatSpeedsUpOnAMeshThatMoves)
{
  const auto snapshot = [](double t)
  {
    const auto move = [t](const Vec3& p)
    { return Vec3(p.x() + 0.1 * t * std::sin(p.y()), p.y(), 0); };
    return carrying(warped(image({ Vec3::Zero(), Vec3(12, 6, 0) }, { 40, 20, 1 }), move),
      [t](double, const Vec3& p) -> Vec3 {
        return (0.1 + t / 2) * abc(0, { p.x(), p.y(), p.x() });
      });
  };
  expectOneAnswer({ { 0, 1, 2, 4 }, snapshot }, smallRun());
}

/// Its cells grow thirtyfold from the middle outwards.
Block gradedTriangles(int nodes)
{
  const auto grade = [](double x) { return 6 * std::sinh(4 * x) / std::sinh(4); };
  return split(warped(image({ Vec3(-1, -1, 0), Vec3(1, 1, 0) }, { nodes, nodes, 1 }),
                 [&](const Vec3& p) { return Vec3(grade(p.x()), grade(p.y()), 0); }),
    Shape::Triangle);
}

Vec3 wavyStream(double time, const Vec3& p)
{
  return { 1, 0.5 * std::sin(2 * p.x() - time) * std::cos(p.y()), 0 };
}

double largestShareOf(const Report& shared, const Report& alone)
{
  return *std::max_element(shared.velocityBytes.begin(), shared.velocityBytes.end()) /
         alone.velocityBytes[0];
}

TEST(Ranks, KeepTheHaloThinWhereTheCellsAreFine)
{
  FlowOptions options = smallRun();
  options.integration.stepSize = 0;
  options.grid.resolution = 24;
  const Series series({ 0, 1, 4 }, gradedTriangles(151), wavyStream);
  expectOneAnswer(series, options);
  options.storage.distribution = Distribution::Partition;
  // A halo as wide as the far field's step would take in over half of the nodes.
  EXPECT_LT(
    largestShareOf(fieldOn(8, series, options).report, fieldOn(1, series, options).report), 0.35);
}

TEST(Ranks, NarrowTheHaloWhenTheFlowSlows)
{
  FlowOptions options = smallRun();
  options.integration.integrationTime = 1;
  options.storage.distribution = Distribution::Partition;
  const Series series({ 0, 1, 2, 3 }, image(cube(0, 6), { 25, 25, 25 }),
    [](double t, const Vec3& p) -> Vec3 { return (t < 1.5 ? 10 : 0.5) * abc(0, p); });
  ThreadRank::run(2,
    [&](Channel& channel)
    {
      OnLastRank source(series, channel);
      Monitor silent;
      const auto heldBy = [&](FlowAnalysis& analysis, double start) {
        return analysis.sampleField({ source, channel, silent }, start, options)
          .report.velocityBytes;
      };
      FlowAnalysis playing;
      const std::vector<double> fast = heldBy(playing, 0);
      const std::vector<double> slow = heldBy(playing, 2);
      FlowAnalysis fresh;
      EXPECT_EQ(slow, heldBy(fresh, 2));
      EXPECT_LT(slow[0], 0.8 * fast[0]);
    });
}

TEST(Ranks, FindTheSameWindowResolutionAndPeriodInParts)
{
  FlowOptions options;
  options.threads = 1;
  options.integration.outsideTimeRange = OutsideTimeRange::Periodic;
  options.storage.distribution = Distribution::Partition;
  TrackingOptions hasty;
  hasty.seeding = Seeding::Lines;
  hasty.seedLines = 1;
  hasty.thresholdMode = ThresholdMode::Absolute;
  hasty.threshold = 100;
  const Block mesh = split(image({ Vec3::Zero(), Vec3(6, 3, 0) }, { 25, 13, 1 }), Shape::Triangle);
  for (const double period : { 40.0, 50.0 })
  {
    const Series series({ 0, 10, 20, 30, 40 }, mesh,
      [&](double t, const Vec3& p) { return wavyStream(2 * pi * t / period, p); });
    const auto reportOn = [&](int ranks)
    {
      std::vector<double> figures;
      ThreadRank::run(ranks,
        [&](Channel& channel)
        {
          OnLastRank source(series, channel);
          Monitor silent;
          const Context context{ source, channel, silent };
          FlowAnalysis analysis;
          const Report report = analysis.trackRidges(context, 39, options, hasty).report;
          FlowOptions coarse = options;
          coarse.grid.resolution = 9;
          const std::vector<float> values =
            analysis.sampleField(context, 45, coarse).field.values();
          if (channel.rank() == 0)
          {
            figures = { report.integrationTime[0], static_cast<double>(report.resolution) };
            figures.insert(figures.end(), values.begin(), values.end());
          }
        });
      return figures;
    };
    EXPECT_EQ(reportOn(3), reportOn(1));
  }
}

TEST(Ranks, PartitionAMeshThatDoesNotFitThoughItsVelocityWould)
{
  FlowOptions options = smallRun();
  options.storage.memoryLimit = 1;
  const Series series({ 0, 1, 4 }, gradedTriangles(71), wavyStream);
  const Report alone = fieldOn(1, series, options).report;
  ASSERT_LT(alone.velocityBytes[0], 1 << 18);
  EXPECT_LT(largestShareOf(fieldOn(4, series, options).report, alone), 1);
  options.storage.memoryLimit = 10;
  EXPECT_EQ(largestShareOf(fieldOn(4, series, options).report, alone), 1);
}

TEST(Ranks, GiveEachTriangleOnceWhicheverPiecesTheyAreAskedFor)
{
  FlowOptions options = smallRun();
  options.velocity.periodic = { true, true, true };
  options.grid.resolution = 16;
  const Series series({}, image(cube(0, 2 * pi), { 13, 13, 13 }), abc);
  // Each rank asks for its list of pieces in turn.
  const auto centresOf = [&](const std::vector<std::vector<int>>& asked, int pieces)
  {
    std::multiset<std::array<double, 3>> centres;
    std::mutex mutex;
    ThreadRank::run(static_cast<int>(asked.size()),
      [&](Channel& channel)
      {
        OnLastRank source(series, channel);
        FlowAnalysis analysis;
        Monitor silent;
        for (const int piece : asked[channel.rank()])
        {
          const SurfaceMesh surface =
            analysis.trackRidges({ source, channel, silent, { piece, pieces } }, 0, options, {})
              .surface;
          const std::lock_guard<std::mutex> lock(mutex);
          for (const auto& [a, b, c] : surface.cells)
          {
            const Vec3 sum = surface.points[a] + surface.points[b] + surface.points[c];
            centres.insert({ sum.x(), sum.y(), sum.z() });
          }
        }
      });
    return centres;
  };
  const auto whole = centresOf({ { 0 } }, 1);
  ASSERT_GT(whole.size(), 100U);
  EXPECT_EQ(centresOf({ { 0, 1 }, { 2, 3 } }, 4), whole);
  EXPECT_EQ(centresOf({ { 0, 2 }, { 3, 1 } }, 4), whole);
  EXPECT_EQ(centresOf({ { 0 }, { 1 }, { 2 } }, 2), whole);
}

class AbortsAfter : public Monitor
{
public:
  explicit AbortsAfter(int calls)
    : left_(calls)
  {
  }
  void progress(double /*fraction*/) override { poll(); }
  void poll() override
  {
    if (left_-- == 0)
    {
      throw Aborted();
    }
  }

private:
  int left_;
};

TEST(Ranks, AllStopWhereverOneDoesAndAllWorkAgain)
{
  FlowOptions options = smallRun();
  options.storage.distribution = Distribution::Partition;
  const Series series({ 0, 1, 4 }, image(cube(0, 2 * pi), { 13, 13, 13 }), abc);
  const std::vector<float> expected = fieldOn(1, series, options).field.values();
  for (const int calls : { 0, 2, 4, 5 })
  {
    ThreadRank::run(3,
      [&](Channel& channel)
      {
        OnLastRank source(series, channel);
        FlowAnalysis analysis;
        AbortsAfter monitor(channel.rank() == 1 ? calls : -1);
        const Context context{ source, channel, monitor };
        EXPECT_THROW(analysis.sampleField(context, 0.5, options), Aborted);
        EXPECT_EQ(analysis.sampleField(context, 0.5, options).field.values(), expected);
      });
  }
}

TEST(Ranks, AllHearOfAFaultOnOne)
{
  const Series series({ 0, 1.25, 4 },
    [](double t)
    {
      return t == 1.25 ? throw Error("The file is cut short.")
                       : carrying(image(cube(0, 1), { 3, 3, 3 }), abc);
    });
  std::atomic<int> told{ 0 };
  ThreadRank::run(3,
    [&](Channel& channel)
    {
      OnLastRank source(series, channel);
      Monitor silent;
      try
      {
        FlowAnalysis().trackRidges({ source, channel, silent }, 0, smallRun(), {});
      }
      catch (const Error& error)
      {
        EXPECT_STREQ(error.what(), "In the snapshot at time 1.25: The file is cut short.");
        ++told;
      }
    });
  EXPECT_EQ(told, 3);
}

} // namespace
} // namespace ridgelcs::fixtures
