#include "Support/Fixtures.h"
#include "Transport/Contours.h"
#include "Transport/EdgeFlips.h"
#include "Transport/LevelSurface.h"

#include <gtest/gtest.h>

#include <set>

namespace ridgelcs::fixtures
{
namespace
{

NodeValues valuesOf(
  const Node& nodes, const Index3& wraps, const std::function<double(const Vec3&)>& scalar)
{
  const auto valuesAt = [&](const std::vector<Node>& some, Monitor&)
  {
    std::vector<float> values(some.size());
    std::transform(some.begin(), some.end(), values.begin(),
      [&](const Node& node) { return static_cast<float>(scalar(node.cast<double>())); });
    return values;
  };
  Monitor silent;
  return { { Vec3::Zero(), Vec3::Ones(), nodes }, wraps, valuesAt, silent };
}

/// Whether each edge is met once in each direction.
bool isClosed(const std::vector<Simplex>& triangles)
{
  std::multiset<Edge> edges;
  for (const Simplex& triangle : triangles)
  {
    edges.insert({ edgeOf(triangle, 0), edgeOf(triangle, 1), edgeOf(triangle, 2) });
  }
  return std::all_of(edges.begin(), edges.end(),
    [&](const Edge& edge) {
      return edges.count({ edge[1], edge[0] }) == 1;
    });
}

double volumeOf(const SurfaceMesh& mesh)
{
  double volume = 0;
  for (const auto& [a, b, c] : mesh.cells)
  {
    volume += mesh.points[a].dot(mesh.points[b].cross(mesh.points[c])) / 6;
  }
  return volume;
}

TEST(Rings, MeasuresOfAnL)
{
  const Ring ring{ { 0, 0 }, { 2, 0 }, { 2, 1 }, { 1, 1 }, { 1, 2 }, { 0, 2 } };
  EXPECT_DOUBLE_EQ(areaOf(ring), 3);
  EXPECT_DOUBLE_EQ(perimeterOf(ring), 8);
  EXPECT_NEAR(convexityDeficiencyOf(ring), 0.5 / 3, 1e-12);
}

TEST(Contours, OfAConeOnASeamAreCircles)
{
  const auto cone = [](const Vec3& p)
  { return 20 - std::hypot(std::remainder(p.x() - 1, 30), p.y() - 12); };
  NodeValues values = valuesOf({ 30, 25, 1 }, { 1, 0, 0 }, cone);
  ASSERT_EQ(values.peaks(0), std::vector{ Node(1, 12, 0) });
  const Contours contours(values, { 1, 12, 0 }, Vec3(1, 1, 0).asDiagonal());
  EXPECT_FLOAT_EQ(contours.lowestLevel(), 8); // where they meet the grid's edge
  const Ring ring = contours.at(10.5);
  EXPECT_NEAR(areaOf(ring), pi * 9.5 * 9.5, 1);
  EXPECT_NEAR(perimeterOf(ring), 2 * pi * 9.5, 0.1);
}

TEST(Contours, EndAtThePassToHigherGround)
{
  const auto hills = [](const Vec3& p)
  { return std::max(20 - (p - Vec3(12, 12, 0)).norm(), 24 - (p - Vec3(24, 12, 0)).norm()); };
  const NodeValues values = valuesOf({ 37, 25, 1 }, Index3::Zero(), hills);
  EXPECT_FLOAT_EQ(Contours(values, { 12, 12, 0 }, Vec3(1, 1, 0).asDiagonal()).lowestLevel(),
    16.5); // half a cell short of it
  EXPECT_TRUE(regionAbove(values, { 12, 12, 0 }, 16.1F));
  EXPECT_FALSE(regionAbove(values, { 12, 12, 0 }, 15.9F));
}

TEST(LevelSurface, BallInThePeriodicCornerIsWhole)
{
  const auto cone = [](const Vec3& p)
  { return 10 - p.unaryExpr([](double x) { return std::remainder(x, 16); }).norm(); };
  const NodeValues values = valuesOf({ 16, 16, 16 }, Index3::Ones(), cone);
  const std::vector<Node> region = regionAbove(values, Node::Zero(), 3.5).value();
  const SurfaceMesh ball = surfaceAround(region, values, 3.5);
  EXPECT_TRUE(isClosed(ball.cells));
  EXPECT_NEAR(volumeOf(ball) / (4 * pi / 3 * std::pow(6.5, 3)), 1, 0.02);
}

TEST(LevelSurface, AroundNoiseIsClosedAndFacesOut)
{
  for (unsigned seed = 0; seed < 10; ++seed)
  {
    std::mt19937 generator(seed);
    const auto noise = [&](const Vec3& p)
    { return cube(1, 5).contains(p) ? std::uniform_real_distribution<double>()(generator) : 0; };
    NodeValues values = valuesOf({ 7, 7, 7 }, Index3::Zero(), noise);
    const std::vector<Node> region = regionAbove(values, values.peaks(0).front(), 0.5).value();
    const SurfaceMesh surface = surfaceAround(region, values, 0.5);
    EXPECT_TRUE(isClosed(surface.cells)) << seed;
    EXPECT_GT(volumeOf(surface), 0) << seed;
  }
}

TEST(EdgeFlips, ShortenAShearedMeshAndKeepItsCover)
{
  const Block mesh = image({ Vec3::Zero(), Vec3(6, 6, 0) }, { 7, 7, 1 });
  std::vector<Vec3> points;
  std::vector<Simplex> triangles;
  for (std::int32_t node = 0; node < 49; ++node)
  {
    points.push_back(mesh.point(node));
    if (node % 7 < 6 && node < 42)
    {
      triangles.insert(
        triangles.end(), { { node, node + 1, node + 8 }, { node, node + 8, node + 7 } });
    }
  }
  const auto lengthOf = [&](const Edge& edge)
  {
    const Vec3 step = points[edge[1]] - points[edge[0]];
    return std::hypot(step.x() + 0.5 * step.y(), step.y());
  };
  flipEdges(triangles, points,
    [&](const Edge& edge, const Edge& diagonal) { return lengthOf(diagonal) < lengthOf(edge); });
  for (const auto& [a, b, c] : triangles)
  {
    EXPECT_DOUBLE_EQ((points[b] - points[a]).cross(points[c] - points[a]).z(), 1);
    EXPECT_DOUBLE_EQ(
      std::max({ lengthOf({ a, b }), lengthOf({ b, c }), lengthOf({ c, a }) }), std::hypot(0.5, 1));
  }
}

} // namespace
} // namespace ridgelcs::fixtures
