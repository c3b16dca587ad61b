#include "Analysis/FlowAnalysis.h"
#include "Analysis/Warnings.h"
#include "Base/Error.h"
#include "Support/Fixtures.h"
#include "Support/ThreadRanks.h"
#include "Surface/Regions.h"

#include <gtest/gtest.h>

#include <numeric>

namespace ridgelcs::fixtures
{
namespace
{

/// As a reader that cannot split its data: only the first rank gets any.
class OnFirstRank : public Series
{
public:
  OnFirstRank(Series series, int rank)
    : Series(std::move(series))
    , rank_(rank)
  {
  }
  Reading read(std::size_t index) override { return rank_ == 0 ? Series::read(index) : Reading(); }

private:
  int rank_;
};

/// Calls `work(analysis, context, options)` alone, and on two ranks that each hold half the mesh.
/// It gives a number, whose sum over the ranks must be `expected`.
template <typename Work>
void expectOnRanks(
  const Series& series, FlowOptions options, double expected, double reach, const Work& work)
{
  options.threads = 1;
  options.storage.distribution = Distribution::Partition;
  for (const int ranks : { 1, 2 })
  {
    std::vector<double> parts(ranks);
    ThreadRank::run(ranks,
      [&](Channel& channel)
      {
        OnFirstRank source(series, channel.rank());
        Monitor silent;
        FlowAnalysis analysis;
        const Context context{ source, channel, silent, { channel.rank(), ranks } };
        EXPECT_NO_THROW(parts[channel.rank()] = work(analysis, context, options));
      });
    EXPECT_NEAR(std::accumulate(parts.begin(), parts.end(), 0.0), expected, reach) << ranks;
  }
}

FlowOptions over(double duration, int resolution = 0)
{
  FlowOptions options;
  options.integration.integrationTime = duration;
  options.grid.resolution = resolution;
  return options;
}

Block square(int xNodes, int yNodes)
{
  return image({ Vec3(-1, -1, 0), Vec3(1, 1, 0) }, { xNodes, yNodes, 1 });
}

/// The mean of a column of floats over a mesh's segments, times their length.
double integralOf(const char* name, const RidgeResult& result)
{
  const SurfaceMesh& mesh = result.surface;
  double sum = 0;
  for (const Polyline& line : result.polylines)
  {
    const auto& values = mesh.attributes[AttributeKey<float>{ name, Rule::Scalar }];
    for (std::size_t i = 1; i < line.size(); ++i)
    {
      sum += std::abs(values[line[i]]) * (mesh.points[line[i]] - mesh.points[line[i - 1]]).norm();
    }
  }
  return sum;
}

TEST(Leaks, AreNoNewsIfFewParticlesMakeThem)
{
  const auto warning = [](std::int64_t leaks) {
    return warningOfLeaks({ 100'000, 50'000'000, leaks, leaks }, false, Communicator::alone());
  };
  EXPECT_EQ(warning(30), "");
  EXPECT_NE(warning(300), "");
}

TEST(Leaks, ThroughTheCoastOfTrianglesAreNamedThoughMoreLeaveForTheOpenSea)
{
  // In metres a second. The current runs out at the east, and grazes the coast in the north.
  const Flow current = [](double, const Vec3& p)
  { return Vec3(1, 0.03 * p.y() * (1 + std::sin(20 * p.x())), 0); };
  FlowOptions options = withStep(2000);
  options.velocity.geometry = GeometryKind::Geographic;
  const auto warning = [&](const Block& mesh, double duration)
  {
    const Advector advector(planThrough({ {}, mesh, current }, 0, duration, options));
    advect(advector, randomPoints({ Vec3(0, 0.8, 0), Vec3(2, 1, 0) }, 2000));
    return warningOfLeaks(advector.tally(), true, Communicator::alone());
  };
  const Block grid = image({ Vec3::Zero(), Vec3(2, 1, 0) }, { 21, 11, 1 });
  EXPECT_NE(warning(split(grid, Shape::Triangle), 1e5).find("coast"), std::string::npos);
  EXPECT_EQ(warning(split(grid, Shape::Triangle), 2000), "");
  EXPECT_EQ(warning(grid, 1e5), "");
}

TEST(Transport, LavdOfAbcIsItsPathLength)
{
  FlowOptions options = over(2);
  options.velocity.periodic = { 1, 1, 1 };
  expectOnRanks(Series({}, image(cube(0, 2 * pi), { 21, 21, 21 }), abc), options, 0, 0,
    [](FlowAnalysis& analysis, const Context& context, const FlowOptions& flow)
    {
      const std::vector<Vec3> places = randomPoints(cube(0, 6), 12, context.piece.index);
      const Attributes fates = analysis.probe(context, 0, flow, {}, places).fates.attributes;
      const std::vector<double>& lengths =
        fates[AttributeKey<double>{ "PathLength", Rule::Scalar }];
      for (std::size_t i = 0; i < places.size(); ++i)
      {
        // A central difference of a sine is short by h^2 / 6.
        EXPECT_NEAR(fates[Lavd::column][i] / lengths[i], 1 - pi * pi / 600, 2e-3);
      }
      return 0;
    });
}

TEST(Transport, TriangleInAGrowingStrainIsPlayedToItsTrueArea)
{
  const Flow strain = [](double t, const Vec3& p) -> Vec3
  { return t * Vec3(0.5 * p.x(), 0.25 * p.y(), -0.75 * p.z()); };
  const Block mesh = split(image(cube(-1, 1), { 5, 3, 3 }), Shape::Tetrahedron);
  expectOnRanks(Series({ 0, 0.5, 1, 2 }, mesh, strain), {}, 0.04 * std::exp(1.5), 1e-4,
    [](FlowAnalysis& analysis, const Context& context, const FlowOptions& flow)
    {
      MaterialSeeds seeds;
      if (context.piece.index == context.piece.count - 1)
      {
        seeds = { { { -0.2, 0, 0.1 }, { 0.2, 0, 0.1 }, { 0, 0.2, 0.1 } },
          { { { 0, 1, 2 }, 3, 0 } } };
      }
      analysis.carrySurface(context, 1.5, flow, { 0, 0.2 }, seeds);
      const MaterialMesh carried = analysis.carrySurface(context, 2, flow, { 0, 0.2 }, seeds).mesh;
      const std::vector<Vec3>& points = carried.vertices.points;
      double area = 0;
      for (const MaterialCell& cell : carried.cells)
      {
        const auto [a, b, c] = cell.corners;
        area += (points[b] - points[a]).cross(points[c] - points[a]).z() / 2;
        EXPECT_LE((points[b] - points[a]).norm(), 0.2);
      }
      return area;
    });
}

TEST(Transport, WhirlHasOneCoreWithTwiceItsRate)
{
  const Flow whirl = [](double, const Vec3& p) -> Vec3
  { return Vec3::UnitZ().cross(p) * std::exp(-6 * p.squaredNorm()); };
  expectOnRanks(Series({}, square(41, 41), whirl), over(2, 32), 4, 0.1,
    [](FlowAnalysis& analysis, const Context& context, const FlowOptions& flow)
    {
      const Vertices cores = analysis.findVortices(context, 0, flow, {}).cores;
      const std::vector<float>& peaks = cores.attributes[attribute::value];
      return std::accumulate(peaks.begin(), peaks.end(), 0.0);
    });
}

TEST(Transport, ShrinkLineLiesWhereFluidParts)
{
  const Flow parting = [](double, const Vec3& p) { return Vec3(std::tanh(5 * p.x()) / 10, 0, 0); };
  expectOnRanks(Series({}, square(101, 3), parting), over(2, 16), 0.5 * 2, 0.02,
    [](FlowAnalysis& analysis, const Context& context, const FlowOptions& flow)
    { return integralOf("Value", analysis.findShrinkLines(context, 0, flow, {})); });
}

TEST(Transport, FluidCrossesAShearLayerThatDrifts)
{
  const Flow layer = [](double t, const Vec3& p)
  { return Vec3(std::tanh(3 * (p.y() - 0.05 * t)), 0, 0); };
  FlowOptions options = over(2, 16);
  options.velocity.periodic = { 1, 0, 0 };
  expectOnRanks(Series({ 0, 0.5, 1, 1.5, 2 }, square(3, 201), layer), options, 0.05 * 2, 0.01,
    [](FlowAnalysis& analysis, const Context& context, const FlowOptions& flow)
    {
      TrackingOptions tracking;
      tracking.computeFlux = true;
      return integralOf("Flux", analysis.trackRidges(context, 0, flow, tracking));
    });
}

} // namespace
} // namespace ridgelcs::fixtures
