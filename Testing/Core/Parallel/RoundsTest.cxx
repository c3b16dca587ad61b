#include "Analysis/FlowAnalysis.h"
#include "Support/Fixtures.h"
#include "Support/ThreadRanks.h"

#include <gtest/gtest.h>

#include <set>

namespace ridgelcs::fixtures
{
namespace
{

/// A reader that cannot split its data.
class OnFirstRank : public Series
{
public:
  explicit OnFirstRank(const Channel& channel)
    : Series({}, image(cube(0, 2 * pi), { 25, 25, 25 }), abc)
    , hasData_(channel.rank() == 0)
  {
  }
  Reading read(std::size_t index) override { return hasData_ ? Series::read(index) : Reading(); }

private:
  bool hasData_;
};

struct Tracked
{
  std::multiset<std::array<double, 3>> corners;
  Report report;
};

Tracked trackOn(int ranks, Distribution distribution, SurfaceKind surface, double stepSize)
{
  FlowOptions options = withStep(stepSize);
  options.velocity.periodic = { true, true, true };
  options.integration.integrationTime = 4.5;
  options.grid.resolution = 24;
  options.storage.distribution = distribution;
  options.threads = 1;
  TrackingOptions tracking;
  tracking.surface = surface;

  Tracked tracked;
  std::mutex mutex;
  ThreadRank::run(ranks,
    [&](Channel& channel)
    {
      OnFirstRank source(channel);
      Monitor silent;
      const RidgeResult result =
        FlowAnalysis().trackRidges({ source, channel, silent }, 0, options, tracking);
      const std::lock_guard<std::mutex> lock(mutex);
      tracked.report = result.report;
      for (const Simplex& cell : result.surface.cells)
      {
        for (const std::int32_t vertex : cell)
        {
          const Vec3& point = result.surface.points[vertex];
          tracked.corners.insert({ point.x(), point.y(), point.z() });
        }
      }
    });
  return tracked;
}

/// The most rounds are for Replicate, and then for Partition.
void expectOneAnswerIn(const std::array<int, 2>& mostRounds, SurfaceKind surface, double stepSize)
{
  const Tracked alone = trackOn(1, Distribution::Replicate, surface, stepSize);
  ASSERT_GT(alone.corners.size(), 1000U);
  for (const Distribution distribution : { Distribution::Replicate, Distribution::Partition })
  {
    const Tracked shared = trackOn(3, distribution, surface, stepSize);
    EXPECT_TRUE(shared.corners == alone.corners);
    EXPECT_EQ(shared.report.particlesAdvected, alone.report.particlesAdvected);
    EXPECT_LT(
      shared.report.communicationRounds, mostRounds[distribution == Distribution::Partition]);
  }
}

TEST(Rounds, AreFewForSmooth)
{
  expectOneAnswerIn({ 300, 560 }, SurfaceKind::Smooth, 0.15);
}

TEST(Rounds, AreFewForCrest)
{
  expectOneAnswerIn({ 1650, 3000 }, SurfaceKind::Crest, 0.15);
}

TEST(Rounds, AreFewForCrestWithFewerStepsThanCheckpoints)
{
  expectOneAnswerIn({ 1400, 2000 }, SurfaceKind::Crest, 1.5);
}

} // namespace
} // namespace ridgelcs::fixtures
