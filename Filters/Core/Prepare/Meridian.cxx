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
Mat3 cylindricalAxes(const Block& block, int symmetryAxis)
{
  Vec3 outward = Vec3::Zero();
  for (std::size_t node = 0; node < block.pointCount(); ++node)
  {
    Vec3 radial = block.point(node);
    radial[symmetryAxis] = 0;
    outward = radial.squaredNorm() > outward.squaredNorm() ? radial : outward;
  }
  Mat3 axes;
  axes.row(0) = Vec3::Unit(symmetryAxis);
  axes.row(1) = outward.normalized();
  axes.row(2) = Vec3::Unit(symmetryAxis).cross(outward.normalized());
  return axes;
}

/// The faces of a wedge's cells that lie on its side at z = 0, as a flat mesh.
std::vector<Cell> facesOnSide(const Block& wedge, double slack)
{
  std::vector<Cell> faces;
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
      }
    }
  }
  return faces;
}

/// Keeps one side of a wedge, with the mean of both sides' values: readers give both the cell's
/// own vector, which on either alone would look like swirl.
void collapseWedge(Block& block, double slack, char axisName)
{
  makeUnstructured(block);
  const auto angleOf = [&](const Vec3& point)
  { return point.tail<2>().norm() > 2 * slack ? std::atan2(point.z(), point.y()) : 0.0; };
  double widest = 0;
  for (const Vec3& point : block.points)
  {
    widest = std::max(widest, std::abs(angleOf(point)));
  }
  std::vector<Cell> faces = facesOnSide(block, slack);
  if (widest > widestWedge || faces.empty())
  {
    throw Error("Axisymmetric needs a flat half-plane or a thin wedge about the ", axisName,
      " axis, but this mesh is a volume that reaches ", roughly(widest / radiansPerDegree),
      " degrees around it. Check Symmetry Axis, take a half-plane with Slice and Clip, or set "
      "Geometry to Cartesian.");
  }

  std::vector<Vec3> farPoints;
  std::vector<Value> farValues;
  for (std::size_t node = 0; node < block.points.size(); ++node)
  {
    Vec3& point = block.points[node];
    const double angle = angleOf(point);
    const Eigen::AngleAxisf unturn(static_cast<float>(-angle), Value::UnitX());
    block.values[node] = unturn * block.values[node];
    point = { point.x(), point.tail<2>().norm(), 0 };
    if (std::abs(angle) > 0.75 * widest)
    {
      farPoints.push_back(point);
      farValues.push_back(block.values[node]);
    }
  }
  block.cells = std::move(faces);
  std::vector<std::int32_t> all(block.cells.size());
  std::iota(all.begin(), all.end(), 0);
  block = extractCells(block, all);

  const PointTree farSide(std::move(farPoints));
  for (std::size_t node = 0; node < block.points.size(); ++node)
  {
    const Vec3& point = block.points[node];
    const std::int32_t twin = farSide.nearest(point, 4 * slack + 1e-4 * point.y());
    if (twin >= 0)
    {
      block.values[node] = (block.values[node] + farValues[twin]) / 2;
    }
  }
}

/// Swirl becomes the angle's rate, which is finite on the axis: there it is that of the neighbour
/// that lies most nearly straight out. No fluid crosses the axis.
void convertSwirl(Block& block, double slack)
{
  std::vector<double> straightness(block.values.size(), 0);
  const auto isOnAxis = [&](std::size_t node) { return block.point(node).y() <= slack; };
  for (std::size_t node = 0; node < block.values.size(); ++node)
  {
    Value& value = block.values[node];
    if (isOnAxis(node))
    {
      value.tail<2>().setZero();
    }
    else
    {
      value.z() /= static_cast<float>(block.point(node).y());
    }
  }
  for (std::size_t index = 0; index < block.cellCount(); ++index)
  {
    const Cell cell = block.cell(index);
    for (const std::int32_t node : cell)
    {
      for (int corner = 0; isOnAxis(node) && corner < cell.size(); ++corner)
      {
        const std::int32_t other = cell.nodes[corner];
        const double outward = (block.point(other) - block.point(node)).normalized().y();
        if (!isOnAxis(other) && !isMissing(block.values[other]) && outward > straightness[node])
        {
          straightness[node] = outward;
          block.values[node].z() = block.values[other].z();
        }
      }
    }
  }
}

} // namespace

std::optional<int> axisOfWedge(const Block& block)
{
  for (int axis = 0; axis < 3 && block.layout != Layout::Lattice && block.dimension() == 3; ++axis)
  {
    // Its points lie at two angles, a few degrees apart.
    std::vector<Vec3> sides;
    for (std::size_t node = 0; node < block.points.size() && sides.size() <= 2; ++node)
    {
      Vec3 outward = block.points[node];
      outward[axis] = 0;
      const auto holdsIt = [&](const Vec3& side)
      { return side.dot(outward) > (1 - 1e-7) * outward.norm(); };
      if (outward.norm() > 1e3 * block.precision &&
          std::none_of(sides.begin(), sides.end(), holdsIt))
      {
        sides.push_back(outward.normalized());
      }
    }
    if (sides.size() == 2 && sides[0].dot(sides[1]) > std::cos(widestWedge))
    {
      return axis;
    }
  }
  return std::nullopt;
}

CoordinateSystem toMeridian(Block& block, int symmetryAxis)
{
  const char axisName = "XYZ"[symmetryAxis];
  const Mat3 axes = cylindricalAxes(block, symmetryAxis);
  transformPoints(block, axes);
  for (Value& value : block.values)
  {
    value = axes.cast<float>() * value;
  }

  CoordinateSystem coordinates;
  coordinates.kind = CoordinateSystem::Kind::Meridian;
  coordinates.symmetryAxis = symmetryAxis;
  coordinates.flat = true;
  coordinates.slack = roundingOf(block);
  const Box bounds = block.bounds();
  if (block.dimension() == 3)
  {
    collapseWedge(block, coordinates.slack, axisName);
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
  pressFlat(block);
  convertSwirl(block, 2 * coordinates.slack);
  coordinates.bounds = block.bounds();
  return coordinates;
}

} // namespace ridgelcs
