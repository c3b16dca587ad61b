#include "Input/Polygons.h"

namespace ridgelcs
{
namespace
{

/// How far below zero a bilinear map's Jacobian may fall at a corner, as a fraction of its mean.
/// What then spills out of the cell is of the order of the square of this.
constexpr double slightConcavity = 0.02;

/// Cuts off one corner after another, the best shaped first. VTK's own method leaves out nodes on
/// straight edges, and gives up on some polygons without a word.
class EarClipper
{
public:
  EarClipper(const std::vector<Vec3>& points, Nodes polygon)
    : points_(points)
    , ring_(std::move(polygon))
    , normal_(areaVectorOf(points, ring_).normalized())
  {
    for (std::size_t corner = 0; corner < ring_.size(); ++corner)
    {
      qualities_.push_back(qualityAt(corner));
    }
  }

  Triangulation clip()
  {
    Triangulation result;
    while (ring_.size() >= 3)
    {
      std::size_t best =
        std::max_element(qualities_.begin(), qualities_.end()) - qualities_.begin();
      const bool isEar = qualities_[best] > 0;
      best = isEar ? best : smallestCorner();
      result.triangles.push_back(triangleAt(best));
      result.area += areaAt(best);
      result.strayArea += isEar ? 0 : areaAt(best);
      ring_.erase(ring_.begin() + best);
      qualities_.erase(qualities_.begin() + best);
      for (const std::size_t beside : { best + ring_.size() - 1, best })
      {
        qualities_[beside % ring_.size()] = qualityAt(beside % ring_.size());
      }
    }
    return result;
  }

private:
  Triangle triangleAt(std::size_t corner) const
  {
    const std::size_t size = ring_.size();
    return { ring_[(corner + size - 1) % size], ring_[corner], ring_[(corner + 1) % size] };
  }

  double turnOf(std::int32_t a, std::int32_t b, std::int32_t c) const
  {
    return (points_[b] - points_[a]).cross(points_[c] - points_[a]).dot(normal_);
  }

  double areaAt(std::size_t corner) const
  {
    const auto [a, b, c] = triangleAt(corner);
    return (points_[b] - points_[a]).cross(points_[c] - points_[a]).norm() / 2;
  }

  std::size_t smallestCorner() const
  {
    std::size_t smallest = 0;
    for (std::size_t corner = 1; corner < ring_.size(); ++corner)
    {
      smallest = areaAt(corner) < areaAt(smallest) ? corner : smallest;
    }
    return smallest;
  }

  /// Zero unless the corner's triangle lies within the polygon.
  double qualityAt(std::size_t corner) const
  {
    const auto [a, b, c] = triangleAt(corner);
    const double turn = turnOf(a, b, c);
    if (!(turn > 0))
    {
      return 0;
    }
    for (const std::int32_t node : ring_)
    {
      // A polygon with a hole comes to some places twice.
      const Vec3& point = points_[node];
      if (point != points_[a] && point != points_[b] && point != points_[c] &&
          std::min({ turnOf(a, b, node), turnOf(b, c, node), turnOf(c, a, node) }) > -1e-9 * turn)
      {
        return 0;
      }
    }
    const double spread = (points_[a] - points_[b]).squaredNorm() +
                          (points_[b] - points_[c]).squaredNorm() +
                          (points_[c] - points_[a]).squaredNorm();
    return turn / spread;
  }

  const std::vector<Vec3>& points_;
  Nodes ring_;
  Vec3 normal_;
  std::vector<double> qualities_;
};

/// Such a cell is whole on the globe, and only seems to cross itself in degrees.
bool maySpanDateLine(const Box& bounds)
{
  return bounds.sizes().x() > 180 && bounds.sizes().x() <= 360 && bounds.min().y() >= -90 &&
         bounds.max().y() <= 90;
}

} // namespace

Vec3 areaVectorOf(const std::vector<Vec3>& points, const Nodes& polygon)
{
  const Vec3& start = points[polygon[0]];
  Vec3 sum = Vec3::Zero();
  for (std::size_t corner = 2; corner < polygon.size(); ++corner)
  {
    sum += (points[polygon[corner - 1]] - start).cross(points[polygon[corner]] - start);
  }
  return sum;
}

std::optional<int> reflexCornerOf(const std::vector<Vec3>& points, const Nodes& quadrilateral)
{
  const auto at = [&](int corner) -> const Vec3& { return points[quadrilateral[corner % 4]]; };
  const Vec3 meanTurn = (at(2) - at(0)).cross(at(3) - at(1)) / 2;
  int count = 0;
  int reflex = 0;
  for (int corner = 0; corner < 4; ++corner)
  {
    const Vec3 turn = (at(corner + 1) - at(corner)).cross(at(corner + 3) - at(corner));
    if (turn.dot(meanTurn) < -slightConcavity * meanTurn.squaredNorm())
    {
      ++count;
      reflex = corner;
    }
  }
  return count == 1 ? std::optional(reflex) : std::nullopt;
}

Triangulation triangulate(const std::vector<Vec3>& points, Nodes polygon)
{
  const auto isLower = [&](std::int32_t a, std::int32_t b)
  { return comesBefore(points[a], points[b]); };
  const auto isSame = [&](std::int32_t a, std::int32_t b) { return points[a] == points[b]; };
  polygon.erase(std::unique(polygon.begin(), polygon.end(), isSame), polygon.end());
  if (isSame(polygon.front(), polygon.back()))
  {
    polygon.pop_back();
  }
  if (polygon.size() < 3)
  {
    return {};
  }
  std::rotate(
    polygon.begin(), std::min_element(polygon.begin(), polygon.end(), isLower), polygon.end());
  const bool isReversed = isLower(polygon.back(), polygon[1]);
  if (isReversed)
  {
    std::reverse(polygon.begin() + 1, polygon.end());
  }
  Triangulation result = EarClipper(points, std::move(polygon)).clip();
  if (isReversed)
  {
    for (Triangle& triangle : result.triangles)
    {
      std::swap(triangle[0], triangle[2]);
    }
  }
  return result;
}

void splitPolygon(const Block& block, const Nodes& polygon, Parts& parts)
{
  if (polygon.size() == 3 || (polygon.size() == 4 && !reflexCornerOf(block.points, polygon)))
  {
    parts.push_back({ {}, polygon.size() == 3 ? Shape::Triangle : Shape::Quadrilateral });
    std::copy(polygon.begin(), polygon.end(), parts.back().begin());
    return;
  }
  const Triangulation result = triangulate(block.points, polygon);
  const Box bounds = boundsOf(block.points, polygon);
  // Rounding can tangle the slivers that a Slice leaves.
  const double size = bounds.diagonal().norm();
  const double harmless = 1e-3 * result.area + (8 * block.precision + 1e-9 * size) * size;
  if (result.strayArea > harmless && !maySpanDateLine(bounds))
  {
    throw CellFault("is a polygon whose edges cross");
  }
  for (const Triangle& triangle : result.triangles)
  {
    parts.push_back(coneOver(triangle.data(), 2, triangle[2]));
  }
}

} // namespace ridgelcs
