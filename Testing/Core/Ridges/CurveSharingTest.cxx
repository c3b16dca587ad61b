#include "Crests/Crests.h"
#include "Ridges/Shares.h"
#include "Surface/Pieces.h"
#include "Surface/Polylines.h"
#include "Surface/Revolve.h"

namespace ridgelcs
{
namespace
{

/// The points of every polyline of every share, in their order.
std::vector<std::vector<double>> lineRowsOf(const std::vector<SurfaceMesh>& shares)
{
  std::vector<std::vector<double>> rows;
  for (const SurfaceMesh& share : shares)
  {
    for (const Polyline& line : polylinesOf(share))
    {
      std::vector<double>& row = rows.emplace_back();
      for (const std::int32_t vertex : line)
      {
        appendTo(row, share.points[vertex]);
      }
    }
  }
  std::sort(rows.begin(), rows.end());
  return rows;
}

template <typename Track>
void expectOneRanksCurves(const Track& track)
{
  expectOneSurfaceFrom(track);
  EXPECT_TRUE(lineRowsOf(onRanks(3, track)) == lineRowsOf(onRanks(1, track)));
}

/// Many crooked curves in the plane z = 0, with gaps to bridge.
ExactFlowMap flatTangle()
{
  const auto path = [](const Vec3& start, double t)
  {
    Vec3 p = start / 6;
    for (int kick = 0; kick < 6; ++kick)
    {
      p[kick % 2] +=
        t * (1.7 * std::sin(p[1 - kick % 2] + kick) + 0.4 * std::cos(0.3 * p[1 - kick % 2]));
    }
    return Vec3(6 * p);
  };
  return { path, 1 };
}

SurfaceMesh flatRidges(const TrackingOptions& options, Communicator& communicator)
{
  const ExactFlowMap map = flatTangle();
  Listener listener;
  return findRidges(*makeField(map, unitGrid(150, 131, 0), {}, communicator), options, listener)
    .surface;
}

TEST(CurveSharing, GivesOneRanksCurvesOfEitherKind)
{
  for (const SurfaceKind kind : { SurfaceKind::Smooth, SurfaceKind::Grid })
  {
    for (const double repulsion : { 0, 2 })
    {
      TrackingOptions options = above(1.5, kind);
      options.minimumRepulsion = repulsion;
      expectOneRanksCurves([&](Communicator& ranks) { return flatRidges(options, ranks); });
    }
  }
}

TEST(CurveSharing, GivesOneRanksCrestsAndBridges)
{
  expectOneRanksCurves(
    [](Communicator& communicator)
    {
      ExactFlowMap map = flatTangle();
      map.fate = [](const Vec3& p)
      { return (p - Vec3(60, 60, 0)).norm() < 9 ? Status::Absent : Status::Moving; };
      SamplingGrid grid = unitGrid(140, 121, 0);
      grid.spacing *= 2;
      CrestField field(map, grid, 1, communicator);
      TrackingOptions options = above(1.5, SurfaceKind::Crest);
      options.minimumArea = 0;
      Listener listener;
      return findCrests(field, options, listener).surface;
    });
}

TEST(CurveSharing, HoldsInAnyPlaneAndAtGaps)
{
  const Scalar holed = [](const Vec3& p) { return noise(p) < 0.01 ? NAN : noise(p); };
  for (const SamplingGrid& grid : { unitGrid(0, 80, 71), unitGrid(80, 0, 71) })
  {
    TrackingOptions options = above(0.75);
    options.minimumArea = 0;
    for (const SurfaceKind kind : { SurfaceKind::Smooth, SurfaceKind::Grid })
    {
      options.surface = kind;
      expectOneRanksCurves(
        [&](Communicator& communicator)
        {
          Listener listener;
          return findRidges(*fieldOf(grid, holed, communicator), options, listener).surface;
        });
    }
  }
}

TEST(CurveSharing, SharesTheTracking)
{
  const auto counts = [](Communicator& communicator)
  {
    const ExactFlowMap map = flatTangle();
    Monitor monitor;
    findRidges(*makeField(map, unitGrid(150, 131, 0), {}, communicator), above(1.5), monitor);
    return static_cast<double>(map.started.size());
  };
  const std::vector<double> shared = onRanks(4, counts);
  EXPECT_LT(*std::max_element(shared.begin(), shared.end()), 0.33 * onRanks(1, counts).front());
}

TEST(CurveSharing, RevolvesAsOneRankDoes)
{
  // A volume round the axis, one beside it, and planes along and across it.
  for (const Box& box :
    { Box(Vec3(0, -90, -90), Vec3(150, 90, 90)), Box(Vec3(0, 70, 70), Vec3(90, 100, 100)),
      Box(Vec3(0, -120, 11), Vec3(150, 120, 11)), Box(Vec3(41, -120, -120), Vec3(41, 120, 120)) })
  {
    const SamplingGrid world = SamplingGrid::covering(box, box.volume() > 0 ? 12 : 200);
    const auto track = [&](Communicator& communicator)
    {
      SurfaceMesh mesh = flatRidges(above(1.5), communicator);
      Monitor monitor;
      revolve(mesh, 0, world, monitor);
      spreadEvenly(mesh);
      return mesh;
    };
    const auto alone = cellRowsOf(onRanks(1, track));
    ASSERT_GT(alone.size(), 500);
    EXPECT_TRUE(cellRowsOf(onRanks(3, track)) == alone) << box.max().transpose();
  }
}

TEST(CurveSharing, SharesTheSheetOfASingleCurve)
{
  expectOneSurfaceFrom(
    [](Communicator& communicator)
    {
      Listener listener;
      const auto field =
        fieldOf(unitGrid(40, 30, 0), ridgeAt(fromSphere({ 20.3, 15.2, 0 }, 9)), communicator);
      SurfaceMesh mesh = findRidges(*field, above(0.5), listener).surface;
      revolve(mesh, 0, { Vec3(0, -30, -30), Vec3::Ones(), Node(41, 61, 61) }, listener);
      return mesh;
    });
}

} // namespace
} // namespace ridgelcs
