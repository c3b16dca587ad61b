#include "Analysis/FlowAnalysis.h"
#include "Ridges/Shares.h"
#include "Support/Fixtures.h"
#include "Transport/LevelSurface.h"

namespace ridgelcs::fixtures
{
namespace
{

/// What `work(analysis, context)` gives on each of the ranks. Only the first reads any data.
template <typename Work>
auto analysedOn(int ranks, const Series& series, const Work& work)
{
  struct Unsplit : Series
  {
    Unsplit(const Series& whole, bool reads)
      : Series(whole)
      , reads_(reads)
    {
    }
    Reading read(std::size_t index) override { return reads_ ? Series::read(index) : Reading(); }

  private:
    bool reads_;
  };
  std::vector<std::invoke_result_t<Work, FlowAnalysis&, const Context&>> results(ranks);
  ThreadRank::run(ranks,
    [&](Channel& channel)
    {
      Unsplit source(series, channel.rank() == 0);
      Monitor silent;
      FlowAnalysis analysis;
      const Context context{ source, channel, silent, { channel.rank(), ranks } };
      EXPECT_NO_THROW(results[channel.rank()] = work(analysis, context));
    });
  return results;
}

FlowOptions briefly(int resolution)
{
  FlowOptions options;
  options.threads = 1;
  options.integration.integrationTime = 2;
  options.grid.resolution = resolution;
  return options;
}

/// Sixteen eddies of unequal strength, some of them across the seams.
Vec3 eddies(double /*time*/, const Vec3& p)
{
  const Vec3 q = 2 * p + Vec3(0.3, 0.7, 0);
  return { std::sin(q.x()) * std::cos(q.y()) + 0.1 * std::sin(p.y()),
    0.15 * std::sin(p.x()) - std::cos(q.x()) * std::sin(q.y()), 0 };
}

template <typename Work>
void expectOneOutput(const Series& series, const Work& work)
{
  const auto alone = cellRowsOf(analysedOn(1, series, work));
  ASSERT_GT(alone.size(), 200);
  const std::vector<SurfaceMesh> shares = analysedOn(3, series, work);
  EXPECT_TRUE(cellRowsOf(shares) == alone);
  for (const SurfaceMesh& share : shares)
  {
    EXPECT_LT(share.cells.size(), 0.6 * static_cast<double>(alone.size()));
  }
}

TEST(SharedSearch, BorrowsOnlyWhatLiesRoundEachPeak)
{
  const SamplingGrid grid{ Vec3::Zero(), Vec3::Ones(), Node(80, 1280, 1) };
  const auto cones = [](const std::vector<Node>& nodes, Monitor&)
  {
    std::vector<float> values(nodes.size());
    std::transform(nodes.begin(), nodes.end(), values.begin(),
      [](const Node& node)
      { return 99 - std::hypot(node.x() - 40, std::remainder(node.y() - 2, 160)); });
    return values;
  };
  const auto search = [&](Communicator& communicator)
  {
    Monitor silent;
    NodeValues values(grid, { 0, 1, 0 }, cones, silent, communicator);
    const std::vector<Node> peaks = values.peaks(0);
    std::vector<std::size_t> sizes(peaks.size());
    values.search(
      peaks, [&](std::size_t i) { sizes[i] = regionAbove(values, peaks[i], 49).value().size(); },
      silent);
    EXPECT_LE(values.nodesHeld(), 1.4 * grid.nodeCount() / communicator.size());
    EXPECT_EQ(values.highestPeaks(0, 3),
      (std::vector<Node>{ { 40, 2, 0 }, { 40, 162, 0 }, { 40, 322, 0 } }));
    values.dropBorrowed();
    EXPECT_EQ(values.nodesHeld(), grid.nodeCount() / communicator.size());
    return communicator.concatenate(sizes);
  };
  const std::vector<std::size_t> alone = onRanks(1, search).front();
  ASSERT_EQ(alone.size(), 8);
  EXPECT_EQ(onRanks(4, search).front(), alone);
}

TEST(SharedSearch, FindsOneRanksVorticesAndTubes)
{
  for (const int layers : { 1, 4 })
  {
    const Box box(Vec3::Zero(), Vec3(2 * pi, 2 * pi, layers > 1 ? 0.4 : 0));
    FlowOptions options = briefly(layers > 1 ? 70 : 150);
    options.velocity.periodic = { 1, 1, 0 };
    expectOneOutput(Series({}, image(box, { 65, 65, layers }), eddies),
      [&](FlowAnalysis& analysis, const Context& context)
      { return analysis.findVortices(context, 0, options, {}).boundaries.surface; });
  }
}

TEST(SharedSearch, DrawsOneRanksShrinkLines)
{
  FlowOptions options = briefly(70);
  options.velocity.periodic = { 1, 1, 0 };
  expectOneOutput(
    Series({}, image({ Vec3::Zero(), Vec3(2 * pi, 2 * pi, 0) }, { 65, 65, 1 }), eddies),
    [&](FlowAnalysis& analysis, const Context& context)
    { return analysis.findShrinkLines(context, 0, options, {}).surface; });
}

TEST(SharedSearch, RevolvesTheExtentOfAFieldThatEachRankNames)
{
  const Series series({}, image({ Vec3::Zero(), Vec3(2, 1, 0) }, { 33, 17, 1 }),
    [](double, const Vec3& p) { return Vec3(0.1 * std::sin(3 * p.y() + p.x()), 0, 0); });
  FlowOptions options = briefly(24);
  options.velocity.geometry = GeometryKind::Axisymmetric;
  const std::vector<Extent> extents{ { Node::Zero(), Node::Constant(99) },
    { Node(3, 2, 15), Node(9, 7, 20) }, Extent(), { Node(20, 10, 0), Node(24, 14, 24) } };
  const auto sample = [&](FlowAnalysis& analysis, const Context& context)
  { return analysis.sampleField(context, 0, options, extents[context.piece.index]).field; };
  const DenseField whole = analysedOn(1, series, sample).front();
  ASSERT_EQ(whole.grid.dimension(), 3);
  const std::vector<DenseField> parts = analysedOn(4, series, sample);
  EXPECT_FALSE(parts[1].values().empty());
  for (const DenseField& part : parts)
  {
    std::vector<float> expected(countOf(nodesIn(part.extent)));
    for (std::size_t i = 0; i < expected.size(); ++i)
    {
      const Node node = part.extent.min() + structuredIndex(i, nodesIn(part.extent));
      expected[i] = whole.values()[flatIndex(node, whole.grid.nodes)];
    }
    EXPECT_EQ(part.values(), expected);
  }
}

} // namespace
} // namespace ridgelcs::fixtures
