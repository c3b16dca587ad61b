#include "Base/Error.h"
#include "Crests/CrestCut.h"
#include "Crests/Crests.h"
#include "Extraction/GridMesh.h"
#include "Extraction/Tracker.h"
#include "Support/Scenes.h"
#include "Surface/Fairing.h"

#include <map>
#include <random>

namespace ridgelcs
{
namespace
{

/// The flow d' = L tanh(d / L) away from a sheet, which it stretches by e^t across a width of
/// L / e^t, and nothing else as much.
double parted(double distance, double time, double scale = 6)
{
  return scale * std::asinh(std::sinh(distance / scale) * std::exp(time)) - distance;
}

/// Away from a plane, at a rate that may vary along it.
ExactFlowMap parting(
  const Vec3& point, const Vec3& normal, double duration,
  const Scalar& rate = [](const Vec3&) { return 1; })
{
  const auto path = [=, n = normal.normalized()](const Vec3& p, double t)
  {
    const double distance = (p - point).dot(n);
    return Vec3(p + parted(distance, t * rate(p - distance * n)) * n);
  };
  return { path, duration };
}

SurfaceMesh crestsOf(const SamplingGrid& grid, const FlowMap& map, const TrackingOptions& options)
{
  Listener listener;
  CrestField field(map, grid, 1);
  return findCrests(field, options, listener).surface;
}

TrackingOptions crestsAbove(double ftle)
{
  return above(ftle, SurfaceKind::Crest);
}

double farthestFrom(const Scalar& distance, const SurfaceMesh& surface)
{
  double farthest = surface.empty() ? std::nan("") : 0;
  for (const Vec3& point : surface.points)
  {
    farthest = std::max(farthest, std::abs(distance(point)));
  }
  return farthest;
}

int regionsOf(const SurfaceMesh& surface)
{
  const std::vector<std::int32_t>& ids = surface.attributes[attribute::regionId];
  return ids.empty() ? 0 : 1 + *std::max_element(ids.begin(), ids.end());
}

/// The area, or the length of curves.
double measureOf(const SurfaceMesh& surface)
{
  double sum = 0;
  for (const auto& [a, b, c] : surface.cells)
  {
    const Vec3 side = surface.points[b] - surface.points[a];
    sum += surface.corners == 2 ? side.norm()
                                : side.cross(surface.points[c] - surface.points[a]).norm() / 2;
  }
  return sum;
}

TEST(Crest, IsWholeAndTrueAtAnyWidthAndTilt)
{
  std::mt19937 random(13);
  std::uniform_real_distribution<double> tilt(-0.45, 0.45);
  // From a crest four cells wide to one of a millionth, which bisection cannot resolve.
  for (const double duration : { 0.5, 2.0, 3.0, 5.0, 9.0, 18.0 })
  {
    for (const int depth : { 0, 9 })
    {
      SCOPED_TRACE(text("duration ", duration, ", depth ", depth));
      const Vec3 point(10 + tilt(random), 6, depth / 2.0);
      // Compilers differ in the order in which they would draw two arguments.
      const double lean = depth > 0 ? tilt(random) : 0;
      const Vec3 normal(1, 2 * tilt(random), lean);
      const SurfaceMesh crest =
        crestsOf(unitGrid(20, 12, depth), parting(point, normal, duration), crestsAbove(0.7));
      EXPECT_LT(farthestFrom(fromPlane(point, normal), crest), 0.05);
      EXPECT_EQ(regionsOf(crest), 1);
      EXPECT_NEAR(
        measureOf(crest) / (12 * std::max(depth, 1) * normal.norm()), 1, duration > 4 ? 0.01 : 0.2);
      for (const float value : crest.attributes[attribute::value])
      {
        ASSERT_LT(value, 1.001);
        ASSERT_GT(value, duration < 10 ? 0.97 : 0.85);
      }
    }
  }
}

TEST(Crest, HasTheStrengthAndRepulsionOfItsClosedForm)
{
  // The logarithm of the stretch bends by (e^2T - 1) / L^2.
  for (const double duration : { 1.0, 6.0 })
  {
    const SurfaceMesh crest = crestsOf(
      unitGrid(16, 12, 0), parting({ 8.3, 6, 0 }, { 1, 0.3, 0 }, duration), crestsAbove(0.7));
    ASSERT_FALSE(crest.empty());
    const double strength = std::expm1(2 * duration) / 36 / duration;
    for (std::size_t i = 0; i < crest.size(); ++i)
    {
      // It comes from three samples, as far apart as the crest is wide.
      EXPECT_NEAR(std::log(floatsOf(crest, "RidgeStrength")[i] / strength), 0, std::log(3));
      EXPECT_NEAR(std::log(floatsOf(crest, "NormalRepulsion")[i]) / duration, 1, 0.03);
      EXPECT_GT(floatsOf(crest, "ErrorBound")[i], 0);
    }
  }
}

TEST(Crest, StaysOneSheetWhereItWidens)
{
  const Vec3 point(10.2, 0, 3);
  const Vec3 normal(1, -0.2, 0.1);
  const auto rate = [](const Vec3& p) { return 0.12 + p.y() / 45; };
  for (const int depth : { 0, 6 })
  {
    const Vec3 inGrid = depth > 0 ? normal : Vec3(1, -0.2, 0);
    const SurfaceMesh crest =
      crestsOf(unitGrid(30, 40, depth), parting(point, inGrid, 8, rate), crestsAbove(0.05));
    EXPECT_EQ(regionsOf(crest), 1);
    EXPECT_NEAR(measureOf(crest) / (40 * std::max(depth, 1) * inGrid.norm()), 1, 0.02);
    for (std::size_t i = 0; i < crest.size(); ++i)
    {
      // Where it is wide it is off by a part of the paper's bound.
      const double off = std::abs(fromPlane(point, inGrid)(crest.points[i]));
      ASSERT_LT(off, 0.05 + floatsOf(crest, "ErrorBound")[i] / 4) << crest.points[i].transpose();
    }
  }
}

TEST(Crest, IsFollowedOverEveryPlaneOfNodesThatItGrazes)
{
  // The same along z, so that there is no way round a row of cubes that is not entered.
  std::mt19937 random(5);
  std::uniform_real_distribution<double> share(0, 1);
  for (int trial = 0; trial < 120; ++trial)
  {
    const double duration = 1.5 + trial / 20.0;
    const double middle = 8 + share(random);
    const double wavenumber = 0.08 + 0.1 * share(random);
    const auto distance = [=](const Vec3& p)
    { return p.x() - middle - 1.6 * std::sin(wavenumber * p.y()); };
    const auto path = [=](const Vec3& p, double t)
    { return Vec3(p + parted(distance(p), t) * Vec3::UnitX()); };
    TrackingOptions options = crestsAbove(0.7);
    options.seeding = Seeding::Lines;
    options.seedLines = 1;
    const SurfaceMesh crest = crestsOf(unitGrid(16, 70, 2), ExactFlowMap(path, duration), options);
    EXPECT_EQ(regionsOf(crest), 1) << "trial " << trial;
    EXPECT_GT(measureOf(crest), 70 * 2) << "trial " << trial;
    EXPECT_LT(farthestFrom(distance, crest), 0.1) << "trial " << trial;
  }
}

TEST(Crest, IsWholeWhereRipplesAreSteeperThanItIs)
{
  // As interpolated velocity leaves: they change the stretch by a tenth, many times in a cell.
  const Vec3 normal = Vec3(1, 0.3, 0.2).normalized();
  const Scalar distance = fromPlane({ 12.3, 10, 8 }, normal);
  const auto path = [&](const Vec3& p, double t)
  {
    const double ripple = 0.003 * std::sin(33 * distance(p) + 2 * p.y() + 3 * p.z());
    return Vec3(p + parted(distance(p) + ripple, t, 40) * normal + ripple * normal);
  };
  const SurfaceMesh crest = crestsOf(unitGrid(24, 20, 16), ExactFlowMap(path, 3), crestsAbove(0.7));
  EXPECT_EQ(regionsOf(crest), 1);
  EXPECT_NEAR(measureOf(crest) * normal.x(), 20 * 16, 3);
  EXPECT_LT(farthestFrom(distance, crest), 0.1);
  for (const float value : crest.attributes[attribute::value])
  {
    ASSERT_NEAR(value, 1, 0.01);
  }
}

TEST(Crest, KeepsTwoSheetsWholeThoughTheyShareNodes)
{
  std::mt19937 random(8);
  std::uniform_real_distribution<double> tilt(-0.4, 0.4);
  for (const double gap : { 1.25, 1.5, 1.9 })
  {
    for (const double rate : { 1.0, 0.7 })
    {
      for (const int depth : { 0, 10 })
      {
        SCOPED_TRACE(text("gap ", gap, ", rate ", rate, ", depth ", depth));
        const double lean = depth > 0 ? tilt(random) : 0;
        const Vec3 normal = Vec3(1, tilt(random), lean).normalized();
        const Scalar distance = fromPlane({ 11.4, 12, depth / 2.0 }, normal);
        const auto path = [&](const Vec3& p, double t) {
          return Vec3(p + (parted(distance(p), t) + parted(distance(p) - gap, rate * t)) * normal);
        };
        const SurfaceMesh crest =
          crestsOf(unitGrid(24, 24, depth), ExactFlowMap(path, 9), crestsAbove(0.5));
        EXPECT_EQ(regionsOf(crest), 2);
        EXPECT_NEAR(measureOf(crest) * normal.x() / (24 * std::max(depth, 1)), 2, 0.02);
        const auto fromEither = [&](const Vec3& p)
        { return std::abs(distance(p) - gap / 2) - gap / 2; };
        EXPECT_LT(farthestFrom(fromEither, crest), 0.05);
      }
    }
  }
}

TEST(Crest, IsTheHigherOfTwoOnAnEdgeThoughTheOtherPartsSooner)
{
  const auto path = [](const Vec3& p, double t)
  {
    const double early = parted(p.x() - 8.2, std::min(4 * t, 4.0), 2);
    return Vec3(p + (early + parted(p.x() - 8.8, 1.5 * std::max(0.0, t - 2))) * Vec3::UnitX());
  };
  const SurfaceMesh crest = crestsOf(unitGrid(16, 12, 0), ExactFlowMap(path, 8), crestsAbove(0.3));
  EXPECT_LT(farthestFrom([](const Vec3& p) { return p.x() - 8.8; }, crest), 0.01);
}

TEST(Crest, IsFoundThoughItStandsOnAHumpThatHidesItFromTheNodes)
{
  // It adds a third to the image of its edge, and has ten times the stretch.
  const auto path = [](const Vec3& p, double t)
  {
    const double move = 60 * std::tanh((p.x() - 8.3) / 3) + 3.5 * std::tanh((p.x() - 8.7) / 0.02);
    return Vec3(p + t * move * Vec3::UnitX());
  };
  const SurfaceMesh crest = crestsOf(unitGrid(16, 12, 5), ExactFlowMap(path, 1), crestsAbove(4));
  EXPECT_NEAR(measureOf(crest), 12 * 5, 0.1);
  EXPECT_LT(farthestFrom(fromPlane({ 8.7, 0, 0 }, Vec3::UnitX()), crest), 0.01);
}

TEST(Crest, IsFoundThoughItsSidesMeetAgain)
{
  const auto path = [](const Vec3& p, double t)
  {
    // Round a circle, each side half of the way, to the same place.
    const double angle = pi * std::tanh(std::exp(t) * (p.x() - 8.37) / 6) * std::min(1.0, t / 6);
    return Vec3(p + 10 * Vec3(std::sin(angle), std::cos(angle) - 1, 0));
  };
  const SurfaceMesh crest = crestsOf(unitGrid(16, 12, 0), ExactFlowMap(path, 8), crestsAbove(0.7));
  EXPECT_LT(farthestFrom([](const Vec3& p) { return p.x() - 8.37; }, crest), 1e-3);
  EXPECT_NEAR(measureOf(crest), 12, 0.01);
}

TEST(Crest, GivesABundleOneSheetOnItsHighest)
{
  const Vec3 normal = Vec3(1, 0.13, 0.07).normalized();
  const Scalar distance = fromPlane({ 8.4, 8, 4 }, normal);
  for (const double gap : { 0.1, 0.4, 0.8 })
  {
    const auto path = [&](const Vec3& p, double t)
    { return Vec3(p + (parted(distance(p), t) + parted(distance(p) - gap, 0.7 * t)) * normal); };
    const SurfaceMesh crest =
      crestsOf(unitGrid(16, 16, 8), ExactFlowMap(path, 8), crestsAbove(0.5));
    EXPECT_EQ(regionsOf(crest), 1) << gap;
    EXPECT_NEAR(measureOf(crest) * normal.x(), 16 * 8, 1.5) << gap;
    EXPECT_LT(farthestFrom(distance, crest), 0.1) << gap;
  }
}

TEST(Crest, OfASphereIsClosedAndOriented)
{
  const Vec3 centre(8.1, 7.9, 8.05);
  const auto path = [&](const Vec3& p, double t)
  { return Vec3(p + parted((p - centre).norm() - 5, t, 0.5) * (p - centre).normalized()); };
  const SurfaceMesh crest = crestsOf(unitGrid(16, 16, 16), ExactFlowMap(path, 6), crestsAbove(0.7));
  EXPECT_LT(farthestFrom(fromSphere(centre, 5), crest), 0.08);
  std::map<std::pair<int, int>, int> uses;
  for (const Simplex& cell : crest.cells)
  {
    for (int corner = 0; corner < 3; ++corner)
    {
      ++uses[{ cell[corner], cell[(corner + 1) % 3] }];
    }
  }
  for (const auto& [edge, count] : uses)
  {
    ASSERT_EQ(count, 1);
    ASSERT_EQ(uses.count({ edge.second, edge.first }), 1);
  }
}

TEST(Crest, OnNodesIsFoundOnce)
{
  for (const double duration : { 1.0, 9.0 })
  {
    const SurfaceMesh crest = crestsOf(
      unitGrid(16, 12, 5), parting({ 8, 0, 0 }, Vec3::UnitX(), duration), crestsAbove(0.7));
    EXPECT_NEAR(measureOf(crest), 12 * 5, 0.1);
    EXPECT_LT(farthestFrom([](const Vec3& p) { return p.x() - 8; }, crest), 0.02);
  }
}

TEST(Crest, IsFoundBesideANodeThoughOneSidePartsFarther)
{
  for (int trial = -20; trial <= 20; ++trial)
  {
    const double place = 8.0113 + 0.004 * trial;
    const auto path = [=](const Vec3& p, double t)
    {
      const double distance = p.x() - place;
      return Vec3(p + parted(distance, t, distance > 0 ? 4 : 1) * Vec3::UnitX());
    };
    const SurfaceMesh crest =
      crestsOf(unitGrid(16, 12, 0), ExactFlowMap(path, 5), crestsAbove(0.8));
    EXPECT_NEAR(measureOf(crest), 12, 0.01) << trial;
    EXPECT_LT(farthestFrom([=](const Vec3& p) { return p.x() - place; }, crest), 0.05) << trial;
  }
}

TEST(Crest, IsWholeThoughItIsThinAndFinelyCrinkled)
{
  const Scalar straight = fromPlane({ 8.4, 0, 0 }, { 1, -0.12, 0 });
  const auto path = [&](const Vec3& p, double t)
  { return Vec3(p + parted(straight(p) + 0.04 * std::sin(47 * p.y()), t) * Vec3::UnitX()); };
  for (const int depth : { 0, 8 })
  {
    SCOPED_TRACE(depth);
    const SurfaceMesh crest =
      crestsOf(unitGrid(16, 40, depth), ExactFlowMap(path, 8), crestsAbove(0.7));
    EXPECT_EQ(regionsOf(crest), 1);
    EXPECT_NEAR(measureOf(crest) / std::max(depth, 1), 40.3, 1.5);
    EXPECT_LT(farthestFrom(straight, crest), 0.2);
  }
}

TEST(Crest, IsOneSheetThoughItIsCrinkledWithinACell)
{
  for (const double depthOfCrinkles : { 0.15, 0.4, 0.7 })
  {
    SCOPED_TRACE(depthOfCrinkles);
    const SurfaceMesh crest =
      crestsOf(unitGrid(20, 30, 12), crinkled(depthOfCrinkles), crestsAbove(0.7));
    EXPECT_EQ(regionsOf(crest), 1);
    EXPECT_NEAR(measureOf(crest) / (30 * 12), 1, 0.05);
    EXPECT_LT(farthestFrom(fromPlane({ 8.4, 0, 0 }, { 1, -0.12, 0 }), crest), 0.35);
  }
}

TEST(Crest, IsOneSheetThoughItFraysIntoStrands)
{
  for (const double width : { 1.0, 1.5 })
  {
    SCOPED_TRACE(width);
    const SurfaceMesh crest = crestsOf(unitGrid(20, 30, 16), frayed(width), crestsAbove(3));
    EXPECT_EQ(regionsOf(crest), 1);
    EXPECT_NEAR(measureOf(crest) / (30 * 16), 1, 0.05);
    EXPECT_LT(farthestFrom(fromPlane({ 8.4, 0, 0 }, { 1, -0.12, 0 }), crest), 0.5);
  }
}

TEST(Crest, WarnsIfItIsTooTangledToKeep)
{
  const auto warns = [](double width)
  {
    const ExactFlowMap map = frayed(width);
    Listener listener;
    CrestField field(map, unitGrid(20, 30, 16), 1);
    findCrests(field, crestsAbove(3), listener);
    return listener.warnings.find("tangled") != std::string::npos;
  };
  EXPECT_FALSE(warns(1));
  EXPECT_TRUE(warns(2.5));
}

TEST(Crest, HasNoSlitThoughItsWideTopHasAGroove)
{
  const Scalar distance = fromPlane({ 10.4, 0, 0 }, { 1, -0.07, 0.02 });
  for (const double groove : { 0.06, 0.08, 0.1 })
  {
    SCOPED_TRACE(groove);
    const auto path = [&](const Vec3& p, double t)
    {
      const double move = 3 * std::tanh(distance(p) / 3) - groove * std::tanh(distance(p) / 0.2);
      return Vec3(p + 30 * t * move * Vec3::UnitX());
    };
    const SurfaceMesh crest =
      crestsOf(unitGrid(24, 40, 24), ExactFlowMap(path, 1), crestsAbove(2.5));
    EXPECT_EQ(regionsOf(crest), 1);
    EXPECT_NEAR(measureOf(crest) / (40 * 24), 1, 0.02);
    EXPECT_LT(farthestFrom(distance, crest), 0.7);
  }
}

TEST(Crest, IsNoWallAndEntersNoSolid)
{
  ExactFlowMap fromWall = parting(Vec3::Zero(), Vec3::UnitX(), 6);
  fromWall.fate = [](const Vec3& p) { return p.x() < 0 ? Status::Absent : Status::Moving; };
  EXPECT_TRUE(crestsOf(unitGrid(16, 12, 4), fromWall, crestsAbove(0.1)).empty());

  // A sheet half a cell from it is cut away, and a curve, which hides nothing, is not.
  for (const int depth : { 0, 4 })
  {
    ExactFlowMap beside = parting({ 0.5, 0, 0 }, Vec3::UnitX(), 6);
    beside.fate = fromWall.fate;
    EXPECT_EQ(crestsOf(unitGrid(16, 12, depth), beside, crestsAbove(0.7)).empty(), depth > 0);
  }

  const Scalar fromSolid = fromSphere({ 8, 12, 12 }, 3);
  ExactFlowMap pierced = parting({ 8.3, 0, 0 }, Vec3::UnitX(), 6);
  pierced.fate = [&](const Vec3& p) { return fromSolid(p) < 0 ? Status::Absent : Status::Moving; };
  const SurfaceMesh crest = crestsOf(unitGrid(16, 24, 24), pierced, crestsAbove(0.7));
  EXPECT_GT(measureOf(crest), 24 * 24 - pi * 6 * 6);
  for (const Vec3& point : crest.points)
  {
    ASSERT_GT(fromSolid(point), 0);
  }
}

TEST(Crest, AlongAWallIsFollowedOnlyDownToTheHigherLevel)
{
  // It nears the wall as y falls, and is within two cells of the data below y = 20.4.
  ExactFlowMap map = parting({ 1.8, 0, 0 }, { 1, -0.2, 0 }, 6,
    [](const Vec3& p) { return 1.1 + 0.1 * std::tanh((p.y() - 32) / 2); });
  map.fate = [](const Vec3& p) { return p.x() < 0 ? Status::Absent : Status::Moving; };
  const SamplingGrid grid = unitGrid(16, 40, 8);
  const auto lowestY = [&](const CrestLevels& levels)
  {
    Listener listener;
    CrestField field(map, grid, 3);
    const auto test = makeCrestTest(field, levels);
    SurfaceMesh crest = test->mesh(track(*test, FirstLines(grid), {}, listener), listener);
    double lowest = std::numeric_limits<double>::infinity();
    for (const Simplex& cell : crest.cells)
    {
      for (const std::int32_t vertex : cell)
      {
        lowest = std::min(lowest, crest.points[vertex].y());
      }
    }
    return lowest;
  };
  EXPECT_LT(lowestY({ 5, 5.5 }), 1);
  EXPECT_NEAR(lowestY({ 5.5, 6.5 }), 20.4, 2);
}

/// The plane x = 8 over 24 x 24 cells. The square in its middle is missing, and a ribbon hangs on
/// that hole's rim, which is thus long.
SurfaceMesh sheetWithATangle()
{
  SurfaceMesh sheet(3, Communicator::alone());
  const auto at = [](int y, int z) { return 25 * z + y; };
  const auto addSquare = [&](int a, int b, int c, int d) {
    sheet.cells.insert(sheet.cells.end(), { { a, b, c }, { a, c, d } });
  };
  for (int z = 0; z <= 24; ++z)
  {
    for (int y = 0; y <= 24; ++y)
    {
      sheet.points.emplace_back(8, y, z);
      if (y < 24 && z < 24 && (y != 12 || z != 12))
      {
        addSquare(at(y, z), at(y + 1, z), at(y + 1, z + 1), at(y, z + 1));
      }
    }
  }
  std::array end{ at(12, 12), at(13, 12) };
  for (int step = 1; step <= 20; ++step)
  {
    const auto next = static_cast<int>(sheet.points.size());
    sheet.points.emplace_back(8 + 0.1 * step, 12, 12 + 0.5 * step);
    sheet.points.emplace_back(8 + 0.1 * step, 13, 12 + 0.5 * step);
    addSquare(end[0], end[1], next + 1, next);
    end = { next, next + 1 };
  }
  return sheet;
}

TEST(Crest, HasNoHoleWhereARagWasCutOffButKeepsTrueOnes)
{
  const ExactFlowMap map = parting({ 8, 0, 0 }, Vec3::UnitX(), 1);
  const auto cut = [&](float valueAtHole, bool isSolid)
  {
    SurfaceMesh sheet = sheetWithATangle();
    std::vector<float> values;
    std::vector<std::uint8_t> holds;
    for (const Vec3& point : sheet.points)
    {
      const double away = (point - Vec3(8, 12.5, 12.5)).norm();
      values.push_back(away < 2 ? valueAtHole : 2);
      holds.push_back(isSolid && away < 2 ? hold::besideGap : 0);
    }
    sheet.attributes.add(attribute::value, values);
    sheet.attributes.add(attribute::hold, holds);
    sheet.attributes.add(attribute::errorBound, std::vector(sheet.size(), 0.0F));
    sheet.attributes.add(attribute::normal, std::vector(sheet.size(), Eigen::Vector3f(1, 0, 0)));
    Listener listener;
    CrestField field(map, unitGrid(16, 24, 24), 1);
    cutCrests(sheet, field, { 1, 1 }, listener);
    return sheet;
  };
  const SurfaceMesh mended = cut(2, false);
  EXPECT_NEAR(measureOf(mended), 24 * 24, 0.2); // The ribbon leaves a stump.
  const std::vector<float>& bounds = mended.attributes[attribute::errorBound];
  EXPECT_GT(*std::max_element(bounds.begin(), bounds.end()), 0.5);
  EXPECT_LT(measureOf(cut(0, false)), 24 * 24 - 4);
  EXPECT_LT(measureOf(cut(2, true)), 24 * 24 - 0.5);
}

TEST(Crest, UnderTheAutomaticThresholdWarnsOfAFlowThatHardlyStretches)
{
  for (const double duration : { 0.2, 3.0 })
  {
    const ExactFlowMap map = parting({ 20.3, 0, 0 }, Vec3::UnitX(), duration);
    CrestField field(map, unitGrid(40, 30, 0), 1);
    Listener listener;
    EXPECT_FALSE(findCrests(field, {}, listener).surface.empty());
    EXPECT_EQ(listener.warnings.find("hardly stretches") != std::string::npos, duration < 1);
  }
}

TEST(Crest, IsNoJumpThatTheDataMakes)
{
  const auto crestOfJump = [](double size, Status beyond)
  {
    ExactFlowMap map([=](const Vec3& p, double t)
      { return Vec3(p.x() + (p.x() > 8.3 ? t * size : 0), p.y(), p.z()); },
      1);
    map.fate = [=](const Vec3& p) { return p.x() > 8.3 ? beyond : Status::Moving; };
    return measureOf(crestsOf(unitGrid(16, 12, 0), map, crestsAbove(0.5)));
  };
  EXPECT_EQ(crestOfJump(20, Status::Left), 0);
  EXPECT_EQ(crestOfJump(1.5, Status::Moving), 0);
  EXPECT_NEAR(crestOfJump(20, Status::Moving), 12, 0.01);
}

TEST(Crest, IsNoneInALinearFlow)
{
  const ExactFlowMap strain(
    [](const Vec3& p, double t) { return Vec3(std::exp(t) * p.x() + t * p.y(), p.y(), p.z()); }, 3);
  Listener listener;
  CrestField field(strain, unitGrid(12, 12, 12), 1);
  EXPECT_TRUE(findCrests(field, {}, listener).surface.empty());
  EXPECT_NE(listener.warnings.find("No ridge was found"), std::string::npos);
}

TEST(Crest, EndsAtTheThresholdAndReusesItsParticles)
{
  const ExactFlowMap map =
    parting({ 8.3, 0, 0 }, Vec3::UnitX(), 8, [](const Vec3& p) { return 0.5 + p.y() / 40; });
  CrestField field(map, unitGrid(16, 20, 6), 1);
  Monitor quiet;
  EXPECT_NEAR(measureOf(findCrests(field, crestsAbove(0.6), quiet).surface), 16 * 6, 1);
  const std::int64_t advected = field.tracer().particlesAdvected();
  const SurfaceMesh reused = findCrests(field, crestsAbove(0.8), quiet).surface;
  EXPECT_NEAR(measureOf(reused), 8 * 6, 1);
  EXPECT_EQ(field.tracer().particlesAdvected(), advected);
  EXPECT_EQ(reused.points, crestsOf(field.grid(), map, crestsAbove(0.8)).points);
}

TEST(Crest, SeedingFindsWhatExhaustiveDoes)
{
  const SamplingGrid grid = unitGrid(300, 290, 0);
  TrackingOptions options = crestsAbove(2);
  const double seeded = measureOf(crestsOf(grid, tangle(), options));
  options.seeding = Seeding::Exhaustive;
  EXPECT_GT(seeded, 1000);
  EXPECT_GT(seeded, 0.99 * measureOf(crestsOf(grid, tangle(), options)));
}

TEST(Crest, IsFollowedOverAnyGapThatWouldBeBridged)
{
  // It is missing on two rows of nodes in twenty.
  const auto rate = [](const Vec3& p) { return std::abs(std::fmod(p.y(), 20) - 18.5) < 1 ? 0 : 1; };
  const auto path = [&](const Vec3& p, double t)
  { return Vec3(p + 0.3 * t * rate(p) * std::tanh((p.x() - 8.4) / 0.002) * Vec3::UnitX()); };
  TrackingOptions options = crestsAbove(4.5);
  options.seeding = Seeding::Lines;
  options.seedLines = 1;
  const SurfaceMesh crest = crestsOf(unitGrid(24, 110, 0), ExactFlowMap(path, 1), options);
  EXPECT_EQ(regionsOf(crest), 1);
  EXPECT_NEAR(measureOf(crest), 110, 1);
}

TEST(StirredQuantile, IsNotDilutedByStillFluid)
{
  std::vector<double> logStretches(1000, 0.0);
  logStretches.insert(logStretches.end(), { 1, 2, 3, 4 });
  EXPECT_EQ(stirredQuantile(logStretches, 0.25), 2);
  EXPECT_EQ(stirredQuantile(logStretches, 0.9), 4);
  EXPECT_EQ(stirredQuantile({ -3, -2, -1 }, 0.5), -2);
}

} // namespace
} // namespace ridgelcs
