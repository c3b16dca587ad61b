#include "Prepare/Planar.h"

#include "Base/Error.h"

#include <algorithm>
#include <cmath>

namespace ridgelcs
{
namespace
{

/// Rows: two axes in the plane of the block's widest triangle, and its normal.
Mat3 planeAxes(const MeshPart& part)
{
  const Vec3 a = part.farthestPoint([](const Vec3&) { return 0; });
  const Vec3 b = part.farthestPoint([&](const Vec3& p) { return (p - a).squaredNorm(); });
  const Vec3 c =
    part.farthestPoint([&](const Vec3& p) { return (p - a).cross(b - a).squaredNorm(); });
  Vec3 normal = (b - a).cross(c - a).normalized();
  // Rounding must not choose between equal components, or snapshots would differ.
  int across = 0;
  normal.cwiseAbs().cwiseProduct(Vec3(1, 1.01, 1.02)).maxCoeff(&across);
  normal *= normal[across] < 0 ? -1 : 1;
  const Vec3 seed = Vec3::Unit(across == 0 ? 1 : 0);
  Mat3 axes;
  axes.row(0) = (seed - seed.dot(normal) * normal).normalized();
  axes.row(1) = normal.cross(Vec3(axes.row(0)));
  axes.row(2) = normal;
  return axes;
}

} // namespace

double roundingOf(const MeshPart& part)
{
  const Box bounds = part.wholeBounds();
  const double size = bounds.sizes().maxCoeff();
  const double farthest = farthestFromOrigin(bounds).maxCoeff();
  return std::min(2e-7 * size + 2 * part.precision, 1e-3 * size) + 1e-15 * farthest;
}

void pressFlat(Block& block)
{
  for (Vec3& point : block.points)
  {
    point.z() = 0;
  }
  if (block.layout == Layout::Lattice)
  {
    Lattice& lattice = block.lattice;
    lattice.origin += lattice.direction.col(2) * std::exchange(lattice.axes[2][0], 0);
    lattice.origin.z() = 0;
    lattice.direction.row(2) = lattice.direction.col(2) = Vec3::UnitZ();
  }
}

CoordinateSystem toCartesian(MeshPart& part)
{
  CoordinateSystem coordinates;
  coordinates.bounds = part.wholeBounds();
  coordinates.slack = roundingOf(part);
  const int dimension = part.wholeDimension();
  coordinates.flat = dimension == 2;
  const Vec3 sides = coordinates.bounds.sizes();
  if ((sides.array() > 0).count() < dimension)
  {
    throw Error("The mesh's cells have no ", coordinates.flat ? "area" : "volume",
      ": its bounds have sides of ", sides.x(), ", ", sides.y(), " and ", sides.z(), ".");
  }
  if (!coordinates.flat)
  {
    return coordinates;
  }

  int across = 0;
  const double flatness = 10 * coordinates.slack;
  coordinates.tilted = sides.minCoeff(&across) > flatness;
  if (coordinates.tilted)
  {
    coordinates.turn = planeAxes(part);
  }
  else
  {
    coordinates.turn.row(0) = Vec3::Unit(across == 0 ? 1 : 0);
    coordinates.turn.row(1) = Vec3::Unit(across == 2 ? 1 : 2);
    coordinates.turn.row(2) = Vec3::Unit(across);
  }
  transformPoints(part, coordinates.turn);
  const Box turned = part.wholeBounds();
  if (!(turned.sizes().z() <= flatness) || !(coordinates.turn.determinant() != 0))
  {
    throw Error("The input is a curved surface, ", roughly(turned.sizes().z()),
      " thick, in which particles cannot be followed. Give a volume, or a flat Slice of one. For "
      "data on a globe, turn off the reader's Spherical Coordinates and set Geometry to "
      "Geographic.");
  }
  coordinates.level = turned.center().z();
  coordinates.bounds = coordinates.tilted ? turned : coordinates.bounds;
  across = coordinates.tilted ? 2 : across;
  coordinates.bounds.min()[across] = coordinates.bounds.max()[across] = coordinates.level;
  pressFlat(part);
  return coordinates;
}

} // namespace ridgelcs
