#include "Crests/Crests.h"
#include "Extraction/DenseField.h"
#include "Ridges/Shares.h"

#include <algorithm>
#include <numeric>

namespace ridgelcs
{
namespace
{

using FieldMaker = std::function<std::unique_ptr<Field>(const FlowMap&, Communicator&)>;

void expectOneSurface(const FieldMaker& make, const TrackingOptions& options)
{
  expectOneSurfaceFrom(
    [&](Communicator& communicator)
    {
      const ExactFlowMap map = tangle();
      Listener listener;
      return findRidges(*make(map, communicator), options, listener).surface;
    });
}

FieldMaker advected(int cells, MeasureOptions options = {})
{
  return [=](const FlowMap& map, Communicator& communicator)
  { return makeField(map, unitGrid(cells, cells - 3, cells + 2), options, communicator); };
}

FieldMaker stored(const SamplingGrid& grid, const Scalar& scalar)
{
  return [=](const FlowMap&, Communicator& communicator)
  { return fieldOf(grid, scalar, communicator); };
}

TEST(Sharing, GivesOneRanksSurfaceOfEitherKind)
{
  expectOneSurface(advected(40), above(1.2));
  expectOneSurface(advected(40), above(1.5, SurfaceKind::Grid));
}

void expectOneCrest(const std::function<ExactFlowMap()>& makeMap, const SamplingGrid& grid,
  const TrackingOptions& options)
{
  expectOneSurfaceFrom(
    [&](Communicator& communicator)
    {
      const ExactFlowMap map = makeMap(); // A map keeps a record, so ranks cannot share one.
      CrestField field(map, grid, 1, communicator);
      Listener listener;
      return findCrests(field, options, listener).surface;
    });
}

TEST(Sharing, GivesOneRanksCrests)
{
  ExactFlowMap map = tangle();
  map.fate = [](const Vec3& p)
  { return (p - Vec3::Constant(15)).norm() < 5 ? Status::Absent : Status::Moving; };
  TrackingOptions options;
  options.threshold = 0.7;
  expectOneCrest([&] { return map; }, unitGrid(32, 29, 34), options);
}

TEST(Sharing, IronsCrinklesAndStrandsAsOneRankDoes)
{
  expectOneCrest([] { return crinkled(1); }, unitGrid(20, 40, 34), above(0.7, SurfaceKind::Crest));
  expectOneCrest([] { return frayed(1.5); }, unitGrid(20, 40, 34), above(3, SurfaceKind::Crest));
}

TEST(Sharing, ClosesTheHolesOfRagsAsOneRankDoes)
{
  // A second sheet, about as high as the first, comes and goes beside it.
  const auto path = [](const Vec3& p, double t)
  {
    const double distance = p.x() - 8.4 - 0.12 * p.y();
    const double gap = 1.1 + 0.3 * noise(p.array().round());
    const double second = 0.6 * (1 + std::sin(0.5 * p.y()) * std::sin(0.45 * p.z()));
    const double move = std::tanh(distance / 0.1) + second * std::tanh((distance - gap) / 0.1);
    return Vec3(p + 6 * t * move * Vec3::UnitX());
  };
  expectOneCrest(
    [&] { return ExactFlowMap(path, 1); }, unitGrid(20, 40, 34), above(3.5, SurfaceKind::Crest));
}

TEST(Sharing, CutsAndDropsAsOneRankDoes)
{
  for (const SurfaceKind kind : { SurfaceKind::Smooth, SurfaceKind::Grid })
  {
    TrackingOptions options = above(1.2, kind);
    options.minimumRepulsion = 2;
    options.minimumArea = 30;
    expectOneSurface(advected(30), options);
  }
}

TEST(Sharing, HoldsForOtherFieldsAndSeeding)
{
  TrackingOptions options = above(0.6);
  options.thresholdMode = ThresholdMode::Automatic;
  options.seeding = Seeding::Exhaustive;
  expectOneSurface(advected(24, { fsle, 3 }), options);
  options.seeding = Seeding::Lines;
  options.smoothing = 1;
  expectOneSurface(advected(24), options);
}

TEST(Sharing, PutsSeamsAndPinholesWhereOneRankDoes)
{
  expectOneSurface(stored(unitGrid(48, 48, 20), oneSidedBand), above(0.5));
  const Scalar holed = [](const Vec3& p) { return noise(p) < 0.01 ? NAN : noise(p); };
  for (const SurfaceKind kind : { SurfaceKind::Smooth, SurfaceKind::Grid })
  {
    expectOneSurface(stored(unitGrid(24, 21, 26), holed), above(0.2, kind));
  }
}

TEST(Sharing, AdvectsEachParticleOnOneRankOnly)
{
  const auto counts = [](Communicator& communicator)
  {
    const ExactFlowMap map = tangle();
    Monitor monitor;
    findRidges(*advected(40)(map, communicator), above(1.5), monitor);
    return map.started.size();
  };
  const std::size_t alone = onRanks(1, counts).front();
  const std::vector<std::size_t> shared = onRanks(4, counts);
  EXPECT_EQ(std::accumulate(shared.begin(), shared.end(), std::size_t{ 0 }), alone);
  EXPECT_LT(*std::max_element(shared.begin(), shared.end()), 0.33 * static_cast<double>(alone));
}

TEST(Sharing, GivesEachRankTheExtentOfTheDenseFieldThatItNames)
{
  const SamplingGrid grid = unitGrid(9, 6, 7);
  const std::vector<Extent> extents{ { Node(2, 1, 3), Node(9, 4, 3) }, Extent(), grid.extent() };
  for (const int measure : { ftle, fsle })
  {
    const auto sample = [&](const Extent& extent, Communicator& communicator)
    {
      Monitor monitor;
      return sampleDensely(tangle(), grid, extent, { measure, 2 }, monitor, communicator).values();
    };
    const std::vector<float> whole = sample(grid.extent(), Communicator::alone());
    const auto parts = onRanks(3, [&](Communicator& communicator)
      { return sample(extents[communicator.rank()], communicator); });
    ASSERT_EQ(parts[0].size(), 32);
    for (std::size_t i = 0; i < parts[0].size(); ++i)
    {
      const Node node = extents[0].min() + structuredIndex(i, nodesIn(extents[0]));
      EXPECT_EQ(parts[0][i], whole[flatIndex(node, grid.nodes)]);
    }
    EXPECT_TRUE(parts[1].empty());
    EXPECT_EQ(parts[2], whole);
    EXPECT_EQ(
      onRanks(11, [&](Communicator& communicator) { return sample(grid.extent(), communicator); })
        .back(),
      whole);
  }
}

} // namespace
} // namespace ridgelcs
