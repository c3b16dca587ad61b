#include "Extraction/CubeTable.h"
#include "Extraction/FieldSample.h"
#include "Extraction/Ridges.h"
#include "Support/Scenes.h"
#include "Surface/Polylines.h"
#include "Surface/Revolve.h"

#include "Base/Error.h"
#include "Extraction/DenseField.h"

#include <gtest/gtest.h>

#include <map>
#include <random>
#include <set>

namespace ridgelcs
{
namespace
{

double farthest(const SurfaceMesh& surface, const Scalar& distance)
{
  double most = surface.points.empty() ? std::numeric_limits<double>::infinity() : 0;
  for (const Vec3& point : surface.points)
  {
    most = std::max(most, std::abs(distance(point)));
  }
  return most;
}

int regionCount(const SurfaceMesh& surface)
{
  const std::vector<std::int32_t>& ids = surface.attributes[attribute::regionId];
  return static_cast<int>(std::set(ids.begin(), ids.end()).size());
}

struct Shape
{
  double area = 0;
  int euler = 0;
  std::vector<Vec3> rim;
  int fins = 0;         ///< Edges with more than two triangles.
  int seams = 0;        ///< Edges that two triangles run along in the same direction.
  int wrongNormals = 0; ///< Corners whose normal is on the back of their triangle.

  explicit Shape(const SurfaceMesh& surface)
  {
    std::map<std::pair<int, int>, std::array<int, 2>> edges;
    for (const auto& triangle : surface.cells)
    {
      const Vec3& origin = surface.points[triangle[0]];
      const Vec3 normal =
        (surface.points[triangle[1]] - origin).cross(surface.points[triangle[2]] - origin);
      area += normal.norm() / 2;
      for (int corner = 0; corner < 3; ++corner)
      {
        const int from = triangle[corner];
        const int to = triangle[(corner + 1) % 3];
        ++edges[std::minmax(from, to)][from < to ? 0 : 1];
        wrongNormals +=
          surface.attributes[attribute::normal][from].cast<double>().dot(normal) < -1e-9 ? 1 : 0;
      }
    }
    for (const auto& [edge, uses] : edges)
    {
      fins += uses[0] + uses[1] > 2 ? 1 : 0;
      seams += std::max(uses[0], uses[1]) > 1 ? 1 : 0;
      if (uses[0] + uses[1] == 1)
      {
        rim.push_back(surface.points[edge.first]);
      }
    }
    euler = static_cast<int>(surface.points.size() - edges.size() + surface.cells.size());
  }
};

using Condition = std::function<bool(const Vec3&)>;

double areaWhere(const SurfaceMesh& surface, const Condition& holds)
{
  double area = 0;
  for (const auto& [a, b, c] : surface.cells)
  {
    const std::vector<Vec3>& p = surface.points;
    area += holds((p[a] + p[b] + p[c]) / 3) ? (p[b] - p[a]).cross(p[c] - p[a]).norm() / 2 : 0;
  }
  return area;
}

/// By counting small squares of the plane.
double areaOfPlane(const Scalar& distance, const Box& box, const Condition& holds)
{
  const Vec3 normal = Vec3::NullaryExpr(
    [&](Eigen::Index axis) { return distance(Vec3::Unit(axis)) - distance(Vec3::Zero()); });
  const Vec3 foot = box.center() - distance(box.center()) * normal;
  constexpr int steps = 150;
  const double side = box.diagonal().norm() / (2 * steps);
  const Vec3 u = normal.cross(Vec3(0.3, 0.5, 0.8)).normalized();
  const Vec3 v = normal.cross(u);
  int count = 0;
  for (int i = -steps; i <= steps; ++i)
  {
    for (int j = -steps; j <= steps; ++j)
    {
      const Vec3 point = foot + side * (i * u + j * v);
      count += box.contains(point) && holds(point) ? 1 : 0;
    }
  }
  return count * side * side;
}

void expectOrientedSheets(const Shape& shape, int euler)
{
  EXPECT_EQ(shape.euler, euler);
  EXPECT_EQ(shape.fins, 0);
  EXPECT_EQ(shape.seams, 0);
  EXPECT_EQ(shape.wrongNormals, 0);
}

void expectSame(const SurfaceMesh& a, const SurfaceMesh& b)
{
  EXPECT_FALSE(a.points.empty());
  EXPECT_TRUE(a.points == b.points && a.cells == b.cells);
  const auto& first = a.attributes.columns();
  const auto& second = b.attributes.columns();
  EXPECT_TRUE(std::equal(
    first.begin(), first.end(), second.begin(), second.end(), areEqual<Attributes::Column>));
}

/// Pushes the two sides of a surface apart by `jump`, within a layer of the given thickness.
ExactFlowMap parting(const Scalar& distance, const Vec3& jump, double thickness)
{
  return { [=](const Vec3& p, double t) -> Vec3
    { return p + t * jump * std::atan(distance(p) / thickness) / pi; },
    1 };
}

TEST(CubeTable, ComesFromSeventeenCasesAndHasTheCubesSymmetries)
{
  const CubeTable table;
  EXPECT_EQ(table.canonicalCases().size(), 17);
  const auto symmetries = CubeTable::symmetries();
  ASSERT_EQ(std::set(symmetries.begin(), symmetries.end()).size(), 48);

  // A polygon is known by its sides.
  const auto polygons = [&](unsigned marked, const CubeTable::Symmetry& map)
  {
    std::multiset<std::set<std::pair<int, int>>> result;
    for (const auto& [corners, face] : table[marked])
    {
      std::set<std::pair<int, int>> sides;
      for (std::size_t i = 0; i < corners.size(); ++i)
      {
        sides.insert(std::minmax(map[corners[i]], map[corners[(i + 1) % corners.size()]]));
      }
      result.insert(sides);
    }
    return result;
  };
  for (unsigned marked = 0; marked < 256; ++marked)
  {
    EXPECT_EQ(table[marked].empty(), countBits(marked) < 3);
    for (const auto& symmetry : symmetries)
    {
      unsigned image = 0;
      for (int corner = 0; corner < 8; ++corner)
      {
        image |= (marked >> corner & 1) << symmetry[corner];
      }
      ASSERT_EQ(polygons(marked, symmetry), polygons(image, symmetries[0])) << marked;
    }
  }
  EXPECT_EQ(table[255].size(), 6);
  EXPECT_EQ(table[0x69].size(), 4);
}

using Index = std::array<int, 3>;

Index indexOf(const Node& node)
{
  return { node.x(), node.y(), node.z() };
}

/// The paper's grid ridge points, from a dense field that reaches one node beyond the grid.
std::set<Index> densePeaks(const FlowMap& map, int cells, double threshold)
{
  Monitor monitor;
  const int side = cells + 3;
  const SamplingGrid grid{ -Vec3::Ones(), Vec3::Ones(), Node::Constant(side) };
  const std::vector<float> values = sampleDensely(map, grid, grid.extent(), {}, monitor).values();
  std::set<Index> peaks;
  for (const Node& node : NodeSet::box(Node::Zero(), Node::Constant(cells)).nodes())
  {
    const int at = (node + Node::Ones()).dot(Node(1, side, side * side));
    for (const int step : { 1, side, side * side })
    {
      if (values[at] >= threshold && values[at] >= std::max(values[at - step], values[at + step]))
      {
        peaks.insert(indexOf(node));
      }
    }
  }
  return peaks;
}

std::set<Index> floodFill(const std::set<Index>& peaks, std::vector<Node> pending)
{
  const std::vector<Node> offsets = NodeSet::box(-Node::Ones(), Node::Ones()).nodes();
  std::set<Index> reached;
  while (!pending.empty())
  {
    const Node node = pending.back();
    pending.pop_back();
    if (peaks.count(indexOf(node)) != 0 && reached.insert(indexOf(node)).second)
    {
      for (const Node& offset : offsets)
      {
        pending.emplace_back(node + offset);
      }
    }
  }
  return reached;
}

/// The nodes of the cubes that have three of them or more.
std::set<Index> inTriangles(const std::set<Index>& nodes, int cells)
{
  const std::vector<Node> offsets = NodeSet::box(Node::Zero(), Node::Ones()).nodes();
  std::set<Index> used;
  for (const Node& low : NodeSet::box(Node::Zero(), Node::Constant(cells - 1)).nodes())
  {
    std::vector<Index> corners;
    for (const Node& offset : offsets)
    {
      if (nodes.count(indexOf(low + offset)) != 0)
      {
        corners.push_back(indexOf(low + offset));
      }
    }
    used.insert(corners.begin(), corners.size() >= 3 ? corners.end() : corners.begin());
  }
  return used;
}

TEST(Tracking, GivesExactlyThePiecesOfTheDenseRidgesThatTheLinesTouch)
{
  constexpr int cells = 40;
  const SamplingGrid grid = unitGrid(cells, cells, cells);
  TrackingOptions options = above(1.9, SurfaceKind::Grid);
  options.seedLines = 2;
  const auto found = [&](Seeding seeding)
  {
    options.seeding = seeding;
    const SurfaceMesh surface = ridgesOf(grid, tangle(), options);
    std::set<Index> nodes;
    for (const Vec3& point : surface.points)
    {
      nodes.insert(indexOf(point.cast<int>()));
    }
    std::set<std::set<int>> distinct;
    for (const auto& triangle : surface.cells)
    {
      distinct.emplace(triangle.begin(), triangle.end());
    }
    EXPECT_EQ(distinct.size(), surface.cells.size());
    return nodes;
  };

  const std::set<Index> peaks = densePeaks(tangle(), cells, options.threshold);
  const std::set<Index> all = inTriangles(peaks, cells);
  const std::set<Index> touched =
    inTriangles(floodFill(peaks, unionOf(staggeredLines(grid, 2)).nodes()), cells);
  ASSERT_GT(touched.size(), 100);
  ASSERT_LT(touched.size(), all.size());
  EXPECT_EQ(found(Seeding::Lines), touched);
  EXPECT_EQ(found(Seeding::Exhaustive), all);
}

TEST(Tracking, DependsOnNeitherThreadsNorCacheNorGuessesAndAdvectsNothingTwice)
{
  const SamplingGrid grid = unitGrid(56, 56, 40);
  for (const SurfaceKind kind : { SurfaceKind::Smooth, SurfaceKind::Grid })
  {
    const ExactFlowMap first = tangle();
    const ExactFlowMap second = tangle();
    const auto withThreads = [&](int threads, const FlowMap& map)
    {
      const ThreadCount count(threads);
      return ridgesOf(grid, map, above(1.8, kind));
    };
    const SurfaceMesh fresh = withThreads(1, first);
    expectSame(fresh, withThreads(3, second));
    EXPECT_TRUE(first.started == second.started);

    ExactFlowMap guessing = tangle();
    guessing.fewCalls = true;
    expectSame(fresh, withThreads(0, guessing));
    EXPECT_LT(guessing.calls, first.calls / 4);

    const ExactFlowMap kept = tangle();
    const auto field = makeField(kept, grid, {});
    Monitor monitor;
    findRidges(*field, above(1.6), monitor);
    expectSame(fresh, findRidges(*field, above(1.8, kind), monitor).surface);
    std::vector<Index> started;
    started.reserve(kept.started.size());
    for (const Vec3& point : kept.started)
    {
      started.push_back(indexOf(point.cast<int>()));
    }
    std::sort(started.begin(), started.end());
    EXPECT_EQ(std::adjacent_find(started.begin(), started.end()), started.end());
    EXPECT_EQ(field->particlesAdvected(), started.size());
  }
}

TEST(Tracking, FindsASmallRidgeBetweenTheSeedLines)
{
  const SamplingGrid grid = unitGrid(96, 96, 96);
  const std::vector<Node> lines = unionOf(staggeredLines(grid, 8)).nodes();
  std::mt19937 random(5);
  std::uniform_real_distribution<double> coordinate(10, 86);
  Vec3 centre;
  const auto isNear = [&](const Node& node) { return (node.cast<double>() - centre).norm() < 5.5; };
  do
  {
    centre = Vec3::NullaryExpr([&] { return coordinate(random); });
  } while (std::any_of(lines.begin(), lines.end(), isNear));

  const Scalar bubble = ridgeAt(fromSphere(centre, 3.5), 1);
  TrackingOptions options = above(0.5);
  EXPECT_LT(farthest(ridgesOf(grid, bubble, options), fromSphere(centre, 3.5)), 0.3);
  options.seeding = Seeding::Lines;
  EXPECT_TRUE(ridgesOf(grid, bubble, options).points.empty());
}

TEST(Tracking, ChoosesTheThresholdFromTheSample)
{
  const auto thresholdOf = [](const Scalar& scalar, ThresholdMode mode, double fraction)
  {
    TrackingOptions options = above(fraction);
    options.thresholdMode = mode;
    Monitor monitor;
    return FieldSample(*fieldOf(unitGrid(100, 100, 100), scalar), mode, monitor).threshold(options);
  };
  const Scalar ramp = [](const Vec3& p) { return p.x(); };
  EXPECT_NEAR(thresholdOf(ramp, ThresholdMode::Automatic, 0.8), 80, 1);
  EXPECT_NEAR(thresholdOf(ramp, ThresholdMode::Automatic, 0.1), 50, 1);
  EXPECT_NEAR(thresholdOf(ramp, ThresholdMode::Relative, 0.7), 70, 1e-9);
  const Scalar pipe = [](const Vec3& p) { return (p - Vec3(0, 30, 30)).norm() < 4 ? 2 : NAN; };
  EXPECT_EQ(thresholdOf(pipe, ThresholdMode::Relative, 0.5), 1);
  EXPECT_THROW(thresholdOf([](const Vec3&) { return NAN; }, ThresholdMode::Relative, 0.5), Error);
}

TEST(Tracking, SaysWhyNothingWasFound)
{
  const auto has = [](const std::string& message, const char* words)
  { return message.find(words) != std::string::npos; };
  const SamplingGrid grid = unitGrid(12, 12, 12);
  const ExactFlowMap shear(
    [](const Vec3& p, double t) -> Vec3 { return p + Vec3(t * p.y() / 3, 0, 0); }, 3);
  for (const SurfaceKind kind : { SurfaceKind::Smooth, SurfaceKind::Grid })
  {
    EXPECT_PRED2(has, warningOf(*makeField(shear, grid, {}), above(0, kind)), "flat");
  }
  const auto plane = fieldOf(grid, ridgeAt(fromPlane({ 6, 6, 6 }, Vec3::UnitX())));
  EXPECT_PRED2(has, warningOf(*plane, above(2)), "largest value sampled is 1");
  TrackingOptions options = above(0.5);
  options.minimumArea = 145;
  EXPECT_PRED2(has, warningOf(*plane, options), "Minimum Area");
  options.thresholdMode = ThresholdMode::Relative;
  EXPECT_PRED2(has, warningOf(*fieldOf(grid, [](const Vec3&) { return -1; }), options), "positive");
}

TEST(Tracking, RefusesAbsurdOptionsAndGrids)
{
  for (const auto member : { &TrackingOptions::threshold, &TrackingOptions::minimumArea,
         &TrackingOptions::minimumRepulsion, &TrackingOptions::smoothing })
  {
    for (const double value : { double{ NAN }, double{ INFINITY }, -1.0 })
    {
      TrackingOptions options;
      options.*member = value;
      EXPECT_THROW(validate(options), Error);
    }
  }
  const Scalar flat = [](const Vec3&) { return 0; };
  TrackingOptions options;
  EXPECT_THROW(ridgesOf(unitGrid(60000, 60000, 60000), flat, options), Error);
  options.seeding = Seeding::Exhaustive;
  EXPECT_THROW(ridgesOf(unitGrid(2000, 2000, 2000), flat, options), Error);
}

TEST(Smooth, ClosesATorus)
{
  const Scalar distance = [](const Vec3& p)
  { return std::hypot(std::hypot(p.x() - 24.3, p.y() - 23.9) - 14, p.z() - 11.2) - 6; };
  const SurfaceMesh surface = ridgesOf(unitGrid(48, 48, 22), ridgeAt(distance), above(0.5));
  const Shape shape(surface);
  expectOrientedSheets(shape, 0);
  EXPECT_TRUE(shape.rim.empty());
  EXPECT_NEAR(shape.area / (4 * pi * pi * 14 * 6), 1, 0.01);
  EXPECT_LT(farthest(surface, distance), 0.15);
  EXPECT_TRUE(!surface.attributes.has("NormalRepulsion"));
}

TEST(Smooth, LaysOneSheetOnAPlaneAtAnyTiltHoweverThin)
{
  std::vector<Vec3> normals{ { 1, 0, 0 }, { 0, 1, 1 }, { 1, -1, 1 }, { 0.02, 0, 1 } };
  std::mt19937 random(6);
  std::normal_distribution<double> component;
  while (normals.size() < 20)
  {
    normals.emplace_back(Vec3::NullaryExpr([&] { return component(random); }));
  }
  const SamplingGrid grid = unitGrid(16, 16, 16);
  for (const Vec3& normal : normals)
  {
    SCOPED_TRACE(text(normal.transpose()));
    const Scalar distance = fromPlane({ 8, 8, 8 }, normal);
    const SurfaceMesh wide = ridgesOf(grid, ridgeAt(distance), above(0.5));
    const SurfaceMesh thin =
      ridgesOf(grid, parting(distance, 100 * normal.normalized(), 0.1), above(3));
    EXPECT_LT(farthest(wide, distance), 0.05);
    EXPECT_LT(farthest(thin, distance), 0.3);
    for (const Shape& shape : { Shape(wide), Shape(thin) })
    {
      expectOrientedSheets(shape, 1);
      for (const Vec3& point : shape.rim)
      {
        ASSERT_EQ((point.array() - 8).abs().maxCoeff(), 8);
      }
    }
  }
}

TEST(Smooth, KeepsSheetsThreeCellsApart)
{
  for (const Vec3& normal : { Vec3(0, 0, 1), Vec3(0.1, 0.2, 1), Vec3(1, 0.8, 0.9) })
  {
    const Scalar middle = fromPlane({ 10, 10, 10.2 }, normal);
    const Scalar nearer = [&](const Vec3& p) { return std::abs(middle(p)) - 1.5; };
    const SurfaceMesh surface = ridgesOf(unitGrid(20, 20, 20), ridgeAt(nearer, 0.8), above(0.5));
    EXPECT_EQ(regionCount(surface), 2);
    expectOrientedSheets(Shape(surface), 2);
    EXPECT_LT(farthest(surface, nearer), 0.35);
  }
}

TEST(Smooth, HasNoFinsWhereSheetsCross)
{
  for (const Vec3& normal : { Vec3(0, 1, 0), Vec3(0.6, 1, 0), Vec3(2, 1, 0) })
  {
    const SamplingGrid grid = unitGrid(40, 40, 10);
    const Scalar first = fromPlane({ 20.3, 20.1, 0 }, { 1, 0.05, 0.1 });
    const Scalar second = fromPlane({ 20.3, 20.1, 0 }, normal);
    const SurfaceMesh both = ridgesOf(grid, sum(ridgeAt(first, 1), ridgeAt(second, 1)), above(0.5));
    const Shape shape(both);
    EXPECT_EQ(shape.fins, 0);
    EXPECT_EQ(shape.seams, 0);
    // Sheets merge within three cells of each other, and may end a cell short. Then each is whole.
    for (const auto& [own, other] : { std::pair(first, second), std::pair(second, first) })
    {
      const auto isApart = [&, &from = other](const Vec3& p) { return std::abs(from(p)) > 4; };
      EXPECT_NEAR(areaWhere(both, isApart) / areaOfPlane(own, grid.bounds(), isApart), 1, 0.02);
    }
    const Scalar nearer = [&](const Vec3& p)
    { return std::min(std::abs(first(p)), std::abs(second(p))); };
    // Within their width and half a cell of each other, two ridges are one, midway.
    EXPECT_LT(farthest(both, nearer), 1.5);
  }
}

TEST(Smooth, HasNoFinsOnNoise)
{
  for (const SurfaceMesh& surface : { ridgesOf(unitGrid(24, 24, 24), noise, above(0.2)),
         ridgesOf(unitGrid(40, 40, 40), tangle(), above(1)) })
  {
    EXPECT_GT(surface.cells.size(), 1000);
    const Shape shape(surface);
    EXPECT_EQ(shape.fins, 0);
    EXPECT_EQ(shape.seams, 0);
    for (std::size_t i = 0; i < surface.points.size(); ++i)
    {
      ASSERT_NEAR(surface.attributes[attribute::normal][i].norm(), 1, 1e-5);
      ASSERT_TRUE(
        std::isfinite(floatsOf(surface, "ErrorBound")[i] + floatsOf(surface, "RidgeStrength")[i]));
    }
  }
}

TEST(Smooth, GivesAOneSidedBandAShutSeam)
{
  const SurfaceMesh surface = ridgesOf(unitGrid(48, 48, 20), oneSidedBand, above(0.5));
  const Shape shape(surface);
  EXPECT_EQ(shape.seams, 0);
  EXPECT_EQ(regionCount(surface), 1);
  EXPECT_NEAR(shape.area / (2 * pi * 15 * 12 * std::sqrt(std::log(2))), 1, 0.03);
}

TEST(Smooth, ClosesNoHoleInTheData)
{
  const Scalar plane = ridgeAt(fromPlane({ 8, 8, 8.4 }, Vec3::UnitZ()));
  const Scalar fromPost = [](const Vec3& p) { return std::hypot(p.x() - 8, p.y() - 8); };
  const SurfaceMesh surface = ridgesOf(
    unitGrid(16, 16, 16), [&](const Vec3& p) { return fromPost(p) < 0.5 ? NAN : plane(p); },
    above(0.5));
  expectOrientedSheets(Shape(surface), 0);
  for (const Vec3& point : surface.points)
  {
    ASSERT_GT(fromPost(point), 0.5);
  }
}

TEST(Smooth, SmoothingRecoversARidgeFromNoise)
{
  const Scalar distance = fromPlane({ 12, 12, 12 }, { 1, 0.3, 0.2 });
  const Scalar noisy = [&](const Vec3& p) { return ridgeAt(distance, 3)(p) + 0.4 * noise(p); };
  TrackingOptions options = above(0.8);
  EXPECT_GT(farthest(ridgesOf(unitGrid(24, 24, 24), noisy, options), distance), 1.5);
  options.smoothing = 1.5;
  const SurfaceMesh surface = ridgesOf(unitGrid(24, 24, 24), noisy, options);
  EXPECT_LT(farthest(surface, distance), 0.5);
  expectOrientedSheets(Shape(surface), 1);
}

TEST(Smooth, EndsAtTheThresholdAndNumbersRegionsByArea)
{
  const Scalar plane = ridgeAt(fromPlane({ 0, 0, 8 }, Vec3::UnitZ()));
  const Scalar discs = [&](const Vec3& p)
  {
    return plane(p) * std::max(1 - (p.head<2>() - Eigen::Vector2d(10, 15)).squaredNorm() / 72,
                        1 - (p.head<2>() - Eigen::Vector2d(40, 15)).squaredNorm() / 200);
  };
  const SurfaceMesh surface = ridgesOf(unitGrid(60, 30, 16), discs, above(0.5));
  EXPECT_NEAR(Shape(surface).area / (pi * (36 + 100)), 1, 0.02);
  for (std::size_t i = 0; i < surface.points.size(); ++i)
  {
    ASSERT_EQ(surface.attributes[attribute::regionId][i], surface.points[i].x() < 20 ? 1 : 0);
    ASSERT_GE(surface.attributes[attribute::value][i], 0.5);
  }
}

TEST(Smooth, GivesStrengthAndBoundInTheAxesUnitsOnCellsOfAnyShape)
{
  const SamplingGrid grid =
    SamplingGrid::covering({ Vec3(0, 0, 0), Vec3(1, 1, 1e-3) }, 20, { 0, 40, 5 });
  const Scalar distance = fromPlane({ 0.5, 0.5, 0 }, { 3, 4, 0 });
  const Scalar scalar = [&](const Vec3& p)
  { return 1 - 5 * std::pow(distance(p), 2) + 0.01 * (0.8 * p.x() - 0.6 * p.y()); };
  const SurfaceMesh surface = ridgesOf(grid, scalar, above(0.5));
  EXPECT_LT(farthest(surface, distance), 2e-3);
  for (std::size_t i = 0; i < surface.points.size(); ++i)
  {
    ASSERT_NEAR(
      std::abs(surface.attributes[attribute::normal][i].dot(Eigen::Vector3f(0.6, 0.8, 0))), 1,
      1e-2);
    ASSERT_NEAR(floatsOf(surface, "RidgeStrength")[i], 10, 0.1);
    ASSERT_NEAR(floatsOf(surface, "ErrorBound")[i], 2 * std::sqrt(2) * 0.01 / 10, 3e-4);
  }
}

TEST(Smooth, TellsShearFromRepulsion)
{
  const SamplingGrid grid = unitGrid(12, 12, 12);
  const Scalar distance = fromPlane({ 6, 6.2, 6 }, { 0.2, 1, 0 });
  const ExactFlowMap shear = parting(distance, { 0, 0, 20 }, 2);
  for (const SurfaceKind kind : { SurfaceKind::Smooth, SurfaceKind::Grid })
  {
    TrackingOptions options = above(0.5, kind);
    const SurfaceMesh surface = ridgesOf(grid, shear, options);
    ASSERT_FALSE(surface.points.empty());
    for (const float repulsion : floatsOf(surface, "NormalRepulsion"))
    {
      ASSERT_NEAR(repulsion, 1, 0.1);
    }
    const ExactFlowMap repelling = parting(distance, { 0, 20, 0 }, 2);
    const SurfaceMesh whole = ridgesOf(grid, repelling, options);
    options.minimumRepulsion = 1.5;
    EXPECT_TRUE(ridgesOf(grid, shear, options).points.empty());
    expectSame(ridgesOf(grid, repelling, options), whole);
  }
}

TEST(Curves, CloseACircleInEveryPlane)
{
  for (int flat = 0; flat < 3; ++flat)
  {
    SamplingGrid grid = unitGrid(40, 40, 40);
    grid.nodes[flat] = 1;
    Vec3 centre(20.2, 19.7, 20.4);
    centre[flat] = 0;
    const Scalar distance = fromSphere(centre, 13);
    const SurfaceMesh smooth = ridgesOf(grid, ridgeAt(distance), above(0.5));
    ASSERT_EQ(polylinesOf(smooth).size(), 1);
    EXPECT_EQ(polylinesOf(smooth)[0].size(), smooth.points.size() + 1);
    EXPECT_LT(farthest(smooth, distance), 0.06);
    const auto outward = [&](std::size_t i)
    {
      return smooth.attributes[attribute::normal][i].cast<double>().dot(smooth.points[i] - centre) /
             13;
    };
    for (std::size_t i = 0; i < smooth.points.size(); ++i)
    {
      ASSERT_NEAR(outward(i) * outward(0), 1, 0.01);
    }
    const SurfaceMesh staircase = ridgesOf(grid, ridgeAt(distance), above(0.5, SurfaceKind::Grid));
    EXPECT_EQ(regionCount(staircase), 1);
    for (const Vec3& point : smooth.points)
    {
      ASSERT_TRUE(std::any_of(staircase.points.begin(), staircase.points.end(),
        [&](const Vec3& node) { return (node - point).norm() < 1; }));
    }
  }
}

TEST(Revolve, TurnsAnArcIntoASphereAndItsSections)
{
  const SamplingGrid halfPlane = SamplingGrid::covering({ Vec3(-1, 0, 0), Vec3(1, 1, 0) }, 60);
  const Scalar distance = fromSphere(Vec3::Zero(), 0.7);
  const SurfaceMesh arc = ridgesOf(halfPlane, ridgeAt(distance, 0.05), above(0.5));
  for (int axis = 0; axis < 3; ++axis)
  {
    const auto within = [&](const Box& box)
    {
      SurfaceMesh turned = arc;
      Monitor monitor;
      revolve(turned, axis, SamplingGrid::covering(box, 60), monitor);
      return turned;
    };
    const Shape whole(within(cube(-1, 1)));
    expectOrientedSheets(whole, 2);
    EXPECT_NEAR(whole.area / (4 * pi * 0.49), 1, 0.01);
    const Shape half(within({ Vec3(-1, 0, -1), Vec3::Ones() }));
    expectOrientedSheets(half, 1);
    EXPECT_NEAR(half.area / whole.area, 0.5, 0.005);
    const Shape cap(within({ Vec3(0.68, -0.2, -0.2), Vec3(0.8, 0.2, 0.2) }));
    EXPECT_NEAR(cap.area / (2 * pi * 0.7 * 0.02), 1, 0.1);

    for (const double height : { 0.0, 0.4 })
    {
      const SurfaceMesh circle = within({ Vec3(-1, -1, height), Vec3(1, 1, height) });
      ASSERT_EQ(polylinesOf(circle).size(), 1);
      EXPECT_EQ(polylinesOf(circle)[0].front(), polylinesOf(circle)[0].back());
      EXPECT_LT(farthest(circle, distance), 0.003);
    }
  }
}

} // namespace
} // namespace ridgelcs
