#include "Prepare/Meridian.h"

#include "Base/Error.h"
#include "Mesh/BoxTree.h"
#include "Prepare/MissingData.h"
#include "Prepare/Planar.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ridgelcs
{
namespace
{

constexpr double widestWedge = 30 * radiansPerDegree;

/// Rows: the axis, the way out to the block's farthest point, and the way round.
Mat3 cylindricalAxes(const MeshPart& part, int symmetryAxis)
{
  const Vec3 across = Vec3::Ones() - Vec3::Unit(symmetryAxis);
  const Vec3 outward = across.cwiseProduct(part.farthestPoint(
    [&](const Vec3& point) { return across.cwiseProduct(point).squaredNorm(); }));
  Mat3 axes;
  axes.row(0) = Vec3::Unit(symmetryAxis);
  axes.row(1) = outward.normalized();
  axes.row(2) = Vec3::Unit(symmetryAxis).cross(outward.normalized());
  return axes;
}

/// Puts in place of a wedge's cells their faces that lie on its side at z = 0, as a flat mesh.
void keepFacesOnSide(MeshPart& wedge, double slack)
{
  std::vector<Cell> faces;
  std::vector<std::int32_t> sources;
  for (const Cell& cell : wedge.cells)
  {
    for (int index = 0; index < cell.table().faceCount; ++index)
    {
      const Face& face = cell.table().faces[index];
      Cell flat;
      int size = 0;
      bool onSide = true;
      double radius = 0;
      for (int corner = 0; corner < face.size; ++corner)
      {
        const std::int32_t node = cell.nodes[face.corners[corner]];
        const Vec3& point = wedge.points[node];
        onSide = onSide && std::abs(point.z()) <= slack + 1e-4 * point.y();
        radius = std::max(radius, point.y());
        if (std::find(flat.begin(), flat.begin() + size, node) == flat.begin() + size)
        {
          flat.nodes[size++] = node;
        }
      }
      flat.shape = size == 4 ? Shape::Quadrilateral : Shape::Triangle;
      if (onSide && size >= 3 && radius > slack)
      {
        faces.push_back(flat);
        sources.push_back(static_cast<std::int32_t>(&cell - wedge.cells.data()));
      }
    }
  }
  wedge.cells = std::move(faces);
  wedge.cellIds = selectRows(wedge.cellIds, wedge.isWhole() ? Rows() : Rows(sources));
}

/// Keeps one side of a wedge, with the mean of both sides' values: readers give both the cell's
/// own vector, which on either alone would look like swirl.
void collapseWedge(MeshPart& part, double slack, char axisName)
{
  part.listCells();
  const auto angleOf = [&](const Vec3& point)
  { return point.tail<2>().norm() > 2 * slack ? std::atan2(point.z(), point.y()) : 0.0; };
  double widest = 0;
  for (const Vec3& point : part.points)
  {
    widest = std::max(widest, std::abs(angleOf(point)));
  }
  widest = part.communicator().largest(widest);
  keepFacesOnSide(part, slack);
  if (widest > widestWedge || part.wholeCellCount() == 0)
  {
    throw Error("Axisymmetric needs a flat half-plane or a thin wedge about the ", axisName,
      " axis, but this mesh is a volume that reaches ", roughly(widest / radiansPerDegree),
      " degrees around it. Check Symmetry Axis, take a half-plane with Slice and Clip, or set "
      "Geometry to Cartesian.");
  }

  std::vector<Located<Value>> far;
  for (std::size_t node = 0; node < part.points.size(); ++node)
  {
    Vec3& point = part.points[node];
    const double angle = angleOf(point);
    const Eigen::AngleAxisf unturn(static_cast<float>(-angle), Value::UnitX());
    part.values[node] = unturn * part.values[node];
    point = { point.x(), point.tail<2>().norm(), 0 };
    if (std::abs(angle) > 0.75 * widest && part.ownsNode(node))
    {
      far.push_back({ point, part.values[node] });
    }
  }
  std::vector<std::int32_t> all(part.cells.size());
  std::iota(all.begin(), all.end(), 0);
  part.keepCells(all);

  const auto reachAt = [slack](double radius) { return 4 * slack + 1e-4 * radius; };
  const Box bounds = part.bounds();
  const Vec3 margin = Vec3::Constant(bounds.isEmpty() ? 0 : reachAt(bounds.max().y()));
  far = thoseWithin({ bounds.min() - margin, bounds.max() + margin }, far, part.communicator());
  const PointTree farSide(pointsOf(far));
  for (std::size_t node = 0; node < part.points.size(); ++node)
  {
    const Vec3& point = part.points[node];
    const std::int32_t twin = farSide.nearest(point, reachAt(point.y()));
    if (twin >= 0)
    {
      part.values[node] = (part.values[node] + far[twin].item) / 2;
    }
  }
}

/// Swirl becomes the angle's rate, which is finite on the axis: there it is that of the neighbour
/// that lies most nearly straight out. No fluid crosses the axis.
void convertSwirl(MeshPart& part, double slack)
{
  std::vector<double> straightness(part.values.size(), 0);
  const auto isOnAxis = [&](std::size_t node) { return part.point(node).y() <= slack; };
  for (std::size_t node = 0; node < part.values.size(); ++node)
  {
    Value& value = part.values[node];
    if (isOnAxis(node))
    {
      value.tail<2>().setZero();
    }
    else
    {
      value.z() /= static_cast<float>(part.point(node).y());
    }
  }
  for (std::size_t index = 0; index < part.cellCount(); ++index)
  {
    const Cell cell = part.cell(index);
    for (const std::int32_t node : cell)
    {
      for (int corner = 0; isOnAxis(node) && corner < cell.size(); ++corner)
      {
        const std::int32_t other = cell.nodes[corner];
        const double outward = (part.point(other) - part.point(node)).normalized().y();
        if (!isOnAxis(other) && !isMissing(part.values[other]) && outward > straightness[node])
        {
          straightness[node] = outward;
          part.values[node].z() = part.values[other].z();
        }
      }
    }
  }
  part.refreshGhosts(part.values);
}

/// The first three directions in which points lie from an axis, beyond a radius.
std::vector<Vec3> sidesOf(const std::vector<Vec3>& points, int axis, double radius)
{
  std::vector<Vec3> sides;
  for (auto point = points.begin(); point != points.end() && sides.size() <= 2; ++point)
  {
    Vec3 outward = *point;
    outward[axis] = 0;
    const auto holdsIt = [&](const Vec3& side)
    { return side.dot(outward) > (1 - 1e-7) * outward.norm(); };
    if (outward.norm() > radius && std::none_of(sides.begin(), sides.end(), holdsIt))
    {
      sides.push_back(outward.normalized());
    }
  }
  return sides;
}

} // namespace

std::optional<int> axisOfWedge(const MeshPart& part)
{
  const bool mayBeOne = part.layout != Layout::Lattice && part.wholeDimension() == 3;
  for (int axis = 0; axis < 3 && mayBeOne; ++axis)
  {
    // Its points lie at two angles, a few degrees apart.
    const std::vector<Vec3> sides = sidesOf(
      part.communicator().concatenate(sidesOf(part.points, axis, 1e3 * part.precision)), axis, 0);
    if (sides.size() == 2 && sides[0].dot(sides[1]) > std::cos(widestWedge))
    {
      return axis;
    }
  }
  return std::nullopt;
}

CoordinateSystem toMeridian(MeshPart& part, int symmetryAxis)
{
  const char axisName = "XYZ"[symmetryAxis];
  const Mat3 axes = cylindricalAxes(part, symmetryAxis);
  transformPoints(part, axes);
  for (Value& value : part.values)
  {
    value = axes.cast<float>() * value;
  }

  CoordinateSystem coordinates;
  coordinates.kind = CoordinateSystem::Kind::Meridian;
  coordinates.symmetryAxis = symmetryAxis;
  coordinates.flat = true;
  coordinates.slack = roundingOf(part);
  const Box bounds = part.wholeBounds();
  if (part.wholeDimension() == 3)
  {
    collapseWedge(part, coordinates.slack, axisName);
  }
  else if (bounds.sizes().z() > 10 * coordinates.slack ||
           !(bounds.sizes().head<2>().minCoeff() > 0))
  {
    throw Error("Axisymmetric needs a mesh whose plane contains the ", axisName,
      " axis through the origin, and this one's does not. Check Symmetry Axis, or move the mesh "
      "with Transform.");
  }
  else if (bounds.min().y() < -10 * coordinates.slack)
  {
    throw Error("Axisymmetric needs a half-plane, but the mesh lies on both sides of the ",
      axisName, " axis, by ", roughly(bounds.max().y()), " and ", roughly(-bounds.min().y()),
      ". Check Symmetry Axis, or keep one side with Clip.");
  }
  pressFlat(part);
  convertSwirl(part, 2 * coordinates.slack);
  coordinates.bounds = part.wholeBounds();
  return coordinates;
}

} // namespace ridgelcs
