#include "Input/Columns.h"

#include <Eigen/LU>

namespace ridgelcs
{
namespace
{

using Vec2 = Eigen::Vector2d;
using Outline = std::vector<Vec2>; ///< Convex.

/// In a triangle's own coordinates, or as a fraction of the cell's size.
constexpr double rounding = 1e-10;

/// A triangle of the surface, as seen along the columns.
struct Facet
{
  Triangle nodes;
  Outline outline;
  Eigen::AlignedBox2d bounds;
  Vec3 heights;
  Mat3 toWeights;

  Vec3 weightsAt(const Vec2& place) const { return toWeights * place.homogeneous(); }
  double heightAt(const Vec2& place) const { return heights.dot(weightsAt(place)); }
};

struct Column
{
  Outline outline;
  const Facet* floor;
  const Facet* ceiling;

  double heightAt(const Vec2& place) const
  {
    return ceiling->heightAt(place) - floor->heightAt(place);
  }
};

double signedAreaOf(const Vec2& a, const Vec2& b, const Vec2& c)
{
  return ((b - a).x() * (c - a).y() - (b - a).y() * (c - a).x()) / 2;
}

/// Rows: two axes across the columns, and one along them, from which no triangle is seen edge-on.
Mat3 axesOfColumns(const std::vector<Vec3>& points, const std::vector<Triangle>& surface)
{
  constexpr int candidates = 32;
  constexpr double goldenAngle = 2.399963229728653;
  Vec3 best = Vec3::UnitZ();
  double bestSlant = 0;
  for (int candidate = 0; candidate < candidates; ++candidate)
  {
    const double rise = (candidate + 0.5) / candidates;
    const Vec3 along = Eigen::AngleAxisd(goldenAngle * candidate, Vec3::UnitZ()) *
                       Vec3(std::sqrt(1 - rise * rise), 0, rise);
    double slant = 1;
    for (const auto& [a, b, c] : surface)
    {
      const Vec3 normal = (points[b] - points[a]).cross(points[c] - points[a]);
      slant = normal.isZero(0) ? slant : std::min(slant, std::abs(normal.normalized().dot(along)));
    }
    best = slant > bestSlant ? along : best;
    bestSlant = std::max(slant, bestSlant);
  }
  Mat3 axes;
  axes << best.unitOrthogonal().transpose(), best.cross(best.unitOrthogonal()).transpose(),
    best.transpose();
  return axes;
}

/// What lies on one side of the facet's edge that is opposite a corner: 1 is the facet's side.
Outline cut(const Outline& outline, const Facet& facet, int corner, int side)
{
  Outline kept;
  bool hasArea = false;
  for (std::size_t at = 0; at < outline.size(); ++at)
  {
    const Vec2& from = outline[at];
    const Vec2& to = outline[(at + 1) % outline.size()];
    const double start = side * facet.weightsAt(from)[corner];
    const double end = side * facet.weightsAt(to)[corner];
    hasArea = hasArea || start > rounding;
    if (start >= -rounding)
    {
      kept.push_back(from);
    }
    if (std::min(start, end) < -rounding && std::max(start, end) > rounding)
    {
      kept.emplace_back(from + (to - from) * start / (start - end));
    }
  }
  return hasArea ? kept : Outline();
}

/// Adds the column, with the facet as its ceiling wherever that is the first above its floor.
void lowerCeiling(Column column, const Facet& facet, std::vector<Column>& columns)
{
  Column covered{ column.outline, column.floor, &facet };
  std::vector<Column> beside;
  for (int corner = 0; corner < 3; ++corner)
  {
    if (Outline outside = cut(covered.outline, facet, corner, -1); !outside.empty())
    {
      beside.push_back({ std::move(outside), column.floor, column.ceiling });
    }
    covered.outline = cut(covered.outline, facet, corner, 1);
  }
  Vec2 middle = Vec2::Zero();
  for (const Vec2& place : covered.outline)
  {
    middle += place / covered.outline.size();
  }
  if (covered.outline.empty() || covered.heightAt(middle) <= 0 ||
      (column.ceiling && column.heightAt(middle) <= covered.heightAt(middle)))
  {
    columns.push_back(std::move(column));
    return;
  }
  columns.push_back(std::move(covered));
  columns.insert(columns.end(), beside.begin(), beside.end());
}

std::vector<Column> columnsOn(const Facet& floor, const std::vector<Facet>& ceilings)
{
  std::vector<Column> columns{ { floor.outline, &floor, nullptr } };
  for (const Facet& ceiling : ceilings)
  {
    if (ceiling.bounds.intersects(floor.bounds))
    {
      for (Column& column : std::exchange(columns, {}))
      {
        lowerCeiling(std::move(column), ceiling, columns);
      }
    }
  }
  const auto isOpen = [](const Column& column) { return !column.ceiling; };
  columns.erase(std::remove_if(columns.begin(), columns.end(), isOpen), columns.end());
  return columns;
}

double volumeOf(const Column& column)
{
  const Outline& at = column.outline;
  double volume = 0;
  for (std::size_t corner = 2; corner < at.size(); ++corner)
  {
    volume += std::abs(signedAreaOf(at[0], at[corner - 1], at[corner])) *
              column.heightAt((at[0] + at[corner - 1] + at[corner]) / 3);
  }
  return volume;
}

std::int32_t nodeOn(Block& block, const Facet& facet, const Vec2& place)
{
  const Vec3 weights = facet.weightsAt(place);
  std::vector<Term> terms;
  for (int corner = 0; corner < 3; ++corner)
  {
    if (weights[corner] > rounding)
    {
      terms.push_back({ facet.nodes[corner], weights[corner] });
    }
  }
  return terms.size() == 1 ? terms[0].node : addBlend(block, terms);
}

/// Adds wedges, or pyramids and tetrahedra where the floor meets the ceiling.
void addParts(Block& block, const Column& column, Parts& parts)
{
  using Post = std::array<std::int32_t, 2>;
  std::vector<Post> posts;
  for (const Vec2& place : column.outline)
  {
    const std::int32_t foot = nodeOn(block, *column.floor, place);
    posts.push_back(
      { foot, column.heightAt(place) > rounding ? nodeOn(block, *column.ceiling, place) : foot });
  }
  for (std::size_t corner = 2; corner < posts.size(); ++corner)
  {
    std::array three{ posts[0], posts[corner - 1], posts[corner] };
    const auto stands = [](const Post& post) { return post[0] != post[1]; };
    const auto standing = std::partition(three.begin(), three.end(), stands) - three.begin();
    const auto [a, b, c] = three;
    const std::array<Cell, 3> choices{ { { { a[0], b[0], c[0], a[1] }, Shape::Tetrahedron },
      { { a[0], b[0], b[1], a[1], c[0] }, Shape::Pyramid },
      { { a[0], b[0], c[0], a[1], b[1], c[1] }, Shape::Wedge } } };
    if (standing > 0)
    {
      parts.push_back(choices[standing - 1]);
    }
  }
}

} // namespace

bool splitIntoColumns(Block& block, const std::vector<Triangle>& surface, Parts& parts)
{
  Box bounds;
  for (const Triangle& triangle : surface)
  {
    bounds.extend(boundsOf(block.points, Nodes(triangle.begin(), triangle.end())));
  }
  const Mat3 view = axesOfColumns(block.points, surface) / bounds.diagonal().norm();
  std::vector<Facet> floors;
  std::vector<Facet> ceilings;
  double enclosed = 0;
  for (const Triangle& triangle : surface)
  {
    Facet facet{ triangle, {}, {}, Vec3::Zero(), Mat3::Zero() };
    Mat3 corners;
    for (int corner = 0; corner < 3; ++corner)
    {
      const Vec3 seen = view * (block.points[triangle[corner]] - bounds.center());
      facet.bounds.extend(facet.outline.emplace_back(seen.head<2>()));
      facet.heights[corner] = seen.z();
      corners.col(corner) = seen.head<2>().homogeneous();
    }
    const double area = corners.determinant() / 2;
    enclosed += area * facet.heights.mean();
    if (std::abs(area) > rounding)
    {
      facet.toWeights = corners.inverse();
      (area > 0 ? ceilings : floors).push_back(std::move(facet));
    }
  }

  std::vector<Column> columns;
  double filled = 0;
  for (const Facet& floor : floors)
  {
    for (Column& column : columnsOn(floor, ceilings))
    {
      filled += volumeOf(column);
      columns.push_back(std::move(column));
    }
  }
  if (!(std::abs(filled - enclosed) < 1e-4 * enclosed))
  {
    return false;
  }
  for (const Column& column : columns)
  {
    addParts(block, column, parts);
  }
  return true;
}

} // namespace ridgelcs
