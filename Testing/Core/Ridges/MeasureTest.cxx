#include "Extraction/DenseField.h"
#include "Extraction/FlowField.h"
#include "Extraction/ScalarField.h"
#include "Measures/DeformationGradient.h"
#include "SparseGrid/Neighbours.h"
#include "Support/ExactFlowMap.h"

#include "Base/Eigenpair.h"
#include "Base/Error.h"

#include <gtest/gtest.h>

#include <random>
#include <set>

namespace ridgelcs
{
namespace
{

using PlainSet = std::set<std::array<int, 3>>;

PlainSet plain(const NodeSet& set)
{
  PlainSet result;
  for (const Node& node : set.nodes())
  {
    result.insert({ node.x(), node.y(), node.z() });
  }
  EXPECT_EQ(result.size(), set.size());
  return result;
}

NodeSet randomSet(std::mt19937& random)
{
  std::uniform_int_distribution<int> index(-9, 9);
  std::vector<Brick> bricks;
  for (int i = 0; i < 150; ++i)
  {
    const Node node = Node::NullaryExpr([&] { return index(random); });
    bricks.push_back(Brick::of(node));
  }
  return NodeSet(bricks);
}

/// Each node, moved by `scale` times each offset in {-1, 0, 1}^3 that `isUsed`.
PlainSet moved(const NodeSet& set, const Node& scale, bool (*isUsed)(const Node&))
{
  PlainSet result;
  for (const Node& offset : NodeSet::box(-Node::Ones(), Node::Ones()).nodes())
  {
    for (const Node& node : isUsed(offset) ? set.nodes() : std::vector<Node>())
    {
      const Node to = node + offset.cwiseProduct(scale);
      result.insert({ to.x(), to.y(), to.z() });
    }
  }
  return result;
}

TEST(NodeSet, GrowsAsAPlainSetDoes)
{
  std::mt19937 random(1);
  for (const Node& reach : { Node(1, 1, 1), Node(0, 3, 2), Node(4, 9, 1) })
  {
    const NodeSet set = randomSet(random);
    EXPECT_EQ(plain(set.withBlock(reach)), moved(set, reach, [](const Node&) { return true; }));
    EXPECT_EQ(plain(set.withStar(reach)),
      moved(set, reach, [](const Node& offset) { return offset.squaredNorm() <= 1; }));
    EXPECT_EQ(plain(set.withCorners(-reach)),
      moved(set, reach, [](const Node& offset) { return offset.maxCoeff() <= 0; }));
  }
}

TEST(NodeSet, TablesAndNumberingsAgreeWithTheSet)
{
  std::mt19937 random(2);
  const NodeSet a = randomSet(random).withStar(Node::Ones());
  const NodeSet b = randomSet(random).withStar(Node::Ones());
  NodeTable table;
  table.add(a);
  EXPECT_EQ(table.add(b).size(), b.size() - (a & b).size());
  EXPECT_EQ(plain(table.all()), plain(a | b));

  const NodeNumbering numbering(a, 5);
  NodeNumbering::Reader numbers(numbering);
  std::int32_t expected = 5;
  for (const Node& node : a.nodes())
  {
    EXPECT_EQ(numbers[node], expected++);
  }
  EXPECT_EQ(numbers[Node(40, 0, 0)], -1);
}

TEST(NodeSet, StarsAndCornersReadWhatACursorDoes)
{
  std::mt19937 random(7);
  const NodeSet centres = randomSet(random).withCorners(Node::Ones());
  NodeMap<Node> map;
  const std::vector<Node> items = map.add(centres).nodes();
  map.write(centres.bricks(), items);
  const PlainSet held = plain(centres);
  const auto isHeld = [&](const Node& at) { return held.count({ at.x(), at.y(), at.z() }) != 0; };
  for (const Node& node : centres.nodes())
  {
    const Node reach(1, node.x() % 2 == 0 ? 1 : 0, 1);
    const int slot = Brick::slotOf(node);
    const Star<Node> star(map, Brick::of(node), reach);
    for (int way = 0; way < 6; ++way)
    {
      const Node beside = node + (2 * (way % 2) - 1) * reach[way / 2] * Node::Unit(way / 2);
      ASSERT_EQ((star.withNeighbour(way / 2, way % 2) >> slot & 1) != 0, isHeld(beside));
      ASSERT_TRUE(!isHeld(beside) || star.beside(slot, way / 2, way % 2) == beside);
    }
    const Corners<NodeMap<Node>> corners(map, Brick::of(node), reach);
    for (int corner = 0; corner < 8; ++corner)
    {
      const Node at = node + cornerOffset(corner).cwiseProduct(reach);
      ASSERT_EQ((corners.held(slot) >> corner & 1) != 0, isHeld(at));
      ASSERT_TRUE(!isHeld(at) || corners(slot, corner) == at);
    }
  }
}

TEST(Eigenpair, IsTheOneThatAMatrixWasMadeFromHoweverCloseTheOthers)
{
  std::mt19937 random(8);
  std::normal_distribution<double> entry;
  for (const Vec3& values :
    { Vec3(3, 1, -2), Vec3(1, 0, 0), Vec3(0, -1, -1), Vec3(-1, -5, -9), Vec3(1, 0.999, 0),
      Vec3(1, 1, 0), Vec3(2, 2, 2), Vec3(0, 0, 0), Vec3(1e150, 1, 0), Vec3(1e-150, 0, -1e-150) })
  {
    for (int trial = 0; trial < 50; ++trial)
    {
      const Eigen::Vector4d any = Eigen::Vector4d::NullaryExpr([&] { return entry(random); });
      const Mat3 turn = Eigen::Quaterniond(any.normalized()).toRotationMatrix();
      const Mat3 matrix = turn * values.asDiagonal() * turn.transpose();
      const auto [value, vector] = largestEigenpair(matrix);
      const double tolerance = (values.x() == values.y() ? 1e-7 : 1e-9) * values.lpNorm<1>();
      ASSERT_NEAR(value, values.x(), tolerance);
      ASSERT_NEAR(vector.norm(), 1, 1e-12);
      ASSERT_LE((matrix * vector - values.x() * vector).lpNorm<1>(), 10 * tolerance);
    }
  }
}

DenseField dense(const FlowMap& map, const Box& box, int resolution, MeasureOptions options = {})
{
  Monitor monitor;
  const SamplingGrid grid = SamplingGrid::covering(box, resolution);
  return sampleDensely(map, grid, grid.extent(), options, monitor);
}

std::vector<Vec3> positions(const SamplingGrid& grid)
{
  std::vector<Vec3> points;
  for (int i = 0; i < grid.nodeCount(); ++i)
  {
    const int row = i / grid.nodes.x();
    points.push_back(
      grid.position({ i % grid.nodes.x(), row % grid.nodes.y(), row / grid.nodes.y() }));
  }
  return points;
}

void expectField(
  const DenseField& field, const std::function<double(const Vec3&)>& exact, double tolerance)
{
  const std::vector<Vec3> points = positions(field.grid);
  for (std::size_t i = 0; i < points.size(); ++i)
  {
    ASSERT_TRUE(field.valid()[i]) << points[i].transpose();
    ASSERT_NEAR(field.values()[i], exact(points[i]), tolerance) << points[i].transpose();
  }
}

void expectField(const DenseField& field, double exact, double tolerance = 1e-6)
{
  expectField(
    field, [&](const Vec3&) { return exact; }, tolerance);
}

ExactFlowMap::Path saddle(const Vec3& rates)
{
  return [=](const Vec3& p, double t) -> Vec3 { return p.array() * (t * rates).array().exp(); };
}

Vec3 wavy(const Vec3& p, double t)
{
  return p + t * Vec3(std::sin(3 * p.y()), std::sin(4 * p.z() + p.x()), p.x() * p.y());
}

TEST(Ftle, IsTheLargestRateOfASaddleAmongTheAxesThatAreNotFlat)
{
  const ExactFlowMap map(saddle({ -0.3, 0.7, -0.1 }), 2);
  expectField(dense(map, cube(-1, 1), 5), 0.7);
  expectField(dense(map, { Vec3(-1, 0.5, -1), Vec3(1, 0.5, 1) }, 5), -0.1);
}

TEST(Ftle, IsFiniteForAnyStretch)
{
  expectField(dense(ExactFlowMap(saddle({ 1, 0, -1 }), 600), cube(-1, 1), 4), 1);
  const ExactFlowMap sink([](const Vec3&, double) { return Vec3::Ones(); }, 1);
  EXPECT_TRUE(std::isfinite(dense(sink, cube(-1, 1), 2).values()[0]));
  const DenseField overflowed = dense(ExactFlowMap(saddle({ 1, 0, 0 }), 800), cube(1, 2), 2);
  EXPECT_FALSE(overflowed.valid()[0]);
  EXPECT_EQ(overflowed.values()[0], 0);
}

TEST(Ftle, IsOneSidedOnlyAtTheEdgeOfTheData)
{
  ExactFlowMap map([](const Vec3& p, double) { return Vec3(10 * p.x() * p.x(), 0, 0); }, 1);
  map.fate = [](const Vec3& p) { return p.x() > 2.1 ? Status::Absent : Status::Moving; };
  expectField(
    dense(map, cube(1, 2), 4), [](const Vec3& p) { return std::log(20 * std::min(p.x(), 1.875)); },
    1e-6);
}

TEST(Ftle, MarksTheNodesThatRestOnAParticleThatLeft)
{
  for (const Status status : { Status::Left, Status::Discarded })
  {
    ExactFlowMap map(saddle({ 1, 0, 0 }), 1);
    map.fate = [&](const Vec3& p) { return p.norm() < 0.1 ? status : Status::Moving; };
    const DenseField field = dense(map, cube(-1, 1), 4);
    const std::vector<Vec3> points = positions(field.grid);
    for (std::size_t i = 0; i < points.size(); ++i)
    {
      const bool depends = points[i].norm() < 0.6;
      EXPECT_EQ(field.leftDomain()[i] != 0, depends);
      EXPECT_EQ(field.valid()[i] == 0, depends && status == Status::Discarded);
    }
  }
}

TEST(Ftle, CountsHoopStretchAndSwirlShear)
{
  const Box halfPlane(Vec3(-1, 0, 0), Vec3(1, 1, 0));
  const auto axisymmetric = [](ExactFlowMap::Path path)
  { return ExactFlowMap(std::move(path), 2, meridianGeometry()); };

  // A source on the axis squeezes fluid along the radius, and stretches its hoops.
  const auto source = [](const Vec3& p, double t)
  { return Vec3(p.x(), std::sqrt(p.y() * p.y() + t), 0); };
  expectField(
    dense(axisymmetric(source), { Vec3(-1, 0.5, 0), Vec3(1, 1, 0) }, 8),
    [](const Vec3& p) { return std::log(1 + 2 / (p.y() * p.y())) / 4; }, 1e-6);

  const auto swirl = [](const Vec3& p, double t)
  { return Vec3(p.x(), p.y(), p.y() == 0 ? 99 : t * (5 + p.y() * p.y())); };
  expectField(
    dense(axisymmetric(swirl), halfPlane, 16),
    [](const Vec3& p) { return std::asinh(2 * p.y() * p.y()) / 2; }, 1e-6);

  const DenseField meridian = dense(axisymmetric(saddle({ -0.4, 0.2, 0 })), halfPlane, 8);
  const auto within = [&](const Box& box)
  {
    const SamplingGrid grid = SamplingGrid::covering(box, 5);
    return revolve(meridian, 1, grid, grid.extent());
  };
  expectField(within(cube(-0.7, 0.7)), 0.2);
  EXPECT_FALSE(within(cube(-1, 1)).valid()[0]);
}

TEST(Ftle, IsZeroForARigidTurnOfTheGlobeAndRightForATwist)
{
  const auto turn = [](const Vec3& p, double t)
  {
    const Vec3 a = p * radiansPerDegree;
    const Vec3 end =
      Eigen::AngleAxisd(t, Vec3(0.6, 0, 0.8)) *
      Vec3(std::cos(a.y()) * std::cos(a.x()), std::cos(a.y()) * std::sin(a.x()), std::sin(a.y()));
    return Vec3(Vec3(std::atan2(end.y(), end.x()), std::asin(end.z()), 0) / radiansPerDegree);
  };
  ExactFlowMap turned(turn, 2, lonLatGeometry());
  turned.fate = [](const Vec3& p) { return p.x() > 201 ? Status::Absent : Status::Moving; };
  expectField(dense(turned, { Vec3(100, -80, 0), Vec3(200, 85, 0) }, 12), 0);
  EXPECT_FALSE(dense(turned, { Vec3(0, -90, 0), Vec3(90, 0, 0) }, 6).valid()[0]);

  const ExactFlowMap twisted([](const Vec3& p, double t)
    { return Vec3(p.x() + t * p.y(), p.y(), p.z()); },
    1, lonLatGeometry());
  expectField(
    dense(twisted, { Vec3(0, -60, 0), Vec3(20, 60, 5) }, 120),
    [](const Vec3& p) { return std::asinh(std::cos(p.y() * radiansPerDegree) / 2); }, 1e-4);
}

TEST(Fsle, IsExactForASaddleAndZeroIfTheRatioIsNotReached)
{
  const ExactFlowMap map(saddle({ -0.3, 0.4, 0.1 }), 10);
  for (const double ratio : { 1.1, 3.0, 54.0 })
  {
    expectField(dense(map, cube(-1, 1), 5, { fsle, ratio }), 0.4);
  }
  expectField(dense(map, cube(-1, 1), 5, { fsle, 55 }), 0);
  EXPECT_THROW(dense(map, cube(-1, 1), 5, { fsle, 1 }), Error);
}

TEST(Fsle, FollowsARateThatVaries)
{
  // The stretch along y is exp(t x), and the rest is too thin to count.
  const ExactFlowMap map(
    [](const Vec3& p, double t) { return Vec3(p.x(), p.y() * std::exp(t * p.x()), 0); }, 4);
  const Box strip(Vec3(0.6, -1e-6, 0), Vec3(5, 1e-6, 0));
  expectField(
    dense(map, strip, 100, { fsle, 10 }), [](const Vec3& p) { return p.x(); }, 1e-5);
}

TEST(Field, EqualsTheDenseFieldInWhateverOrderItIsAsked)
{
  for (const auto& [measure, resolution] : { std::pair(ftle, 56), std::pair(fsle, 14) })
  {
    const ExactFlowMap map(wavy, 1);
    const DenseField whole = dense(map, cube(0, 1), resolution, { measure, 2 });
    const auto field = makeField(map, whole.grid, { measure, 2 });
    std::mt19937 random(3);
    Monitor monitor;
    for (const int shift : { 0, 3, resolution - 5 })
    {
      const NodeSet set =
        randomSet(random).shifted(2, shift).within(Node::Zero(), Node::Constant(resolution));
      field->evaluate(set, monitor);
      Field::Samples::Reader samples(field->samples());
      for (const Node& node : set.nodes())
      {
        const int side = resolution + 1;
        ASSERT_EQ(samples[node].value, whole.values()[node.dot(Node(1, side, side * side))]);
      }
    }
  }
}

TEST(Field, SmoothingWidensAGaussianAsItShould)
{
  const SamplingGrid grid = SamplingGrid::covering(cube(-20, 20), 40);
  const auto rough = makeScalarField(
    grid,
    [](Span<const Vec3> points, Span<float> values)
    {
      std::transform(points.begin(), points.end(), values.begin(),
        [](const Vec3& p) { return std::exp(-p.squaredNorm() / 18); });
    },
    grid.spacing);
  const auto smoothed = makeSmoothedField(*rough, 4);
  Monitor monitor;
  smoothed->evaluate(NodeSet::box({ 20, 20, 20 }, { 25, 20, 20 }), monitor);
  Field::Samples::Reader samples(smoothed->samples());
  const double peak = std::pow(3.0 / 5, 3);
  EXPECT_NEAR(samples[Node(20, 20, 20)].value, peak, 2e-3);
  EXPECT_NEAR(samples[Node(25, 20, 20)].value, peak * std::exp(-0.5), 2e-3);
}

TEST(DeformationGradient, RepulsionIsTheInverseNormOfTheCarriedNormal)
{
  std::mt19937 random(4);
  std::normal_distribution<double> entry;
  const SamplingGrid grid = SamplingGrid::covering(cube(0, 1), 4, { 4, 40, 9 });
  const DeformationGradient deformation(cartesianGeometry(), grid.spacing, Index3::Ones());
  for (int trial = 0; trial < 20; ++trial)
  {
    const Mat3 gradient = Mat3::NullaryExpr([&] { return entry(random); });
    const Vec3 normal = Vec3::NullaryExpr([&] { return entry(random); }).normalized();
    EXPECT_NEAR(deformation.repulsion(Vec3::Zero(), gradient, normal.cwiseProduct(grid.spacing)),
      1 / (gradient.inverse().transpose() * normal).norm(), 1e-9);
  }
}

} // namespace
} // namespace ridgelcs
