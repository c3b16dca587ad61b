#include "Prepare/Geographic.h"

#include "Base/Error.h"
#include "Prepare/Periods.h"
#include "Prepare/Planar.h"

#include <algorithm>
#include <cmath>
#include <optional>

namespace ridgelcs
{
namespace
{

/// In cells. A grid that stops this near its own start, or a pole, is meant to reach it.
constexpr double closingGap = 1.6;

double within360From(double west, double longitude)
{
  return longitude - 360 * std::floor((longitude - west) / 360);
}

/// Columns: east and north.
Eigen::Matrix<double, 3, 2> compassAt(const Vec3& lonLat)
{
  Eigen::Matrix<double, 3, 2> compass;
  compass.col(0) = onUnitSphere({ lonLat.x() + 90, 0, 0 });
  compass.col(1) = onUnitSphere({ lonLat.x(), lonLat.y() + 90, 0 });
  return compass;
}

void checkDegrees(const MeshPart& part)
{
  const Box bounds = part.wholeBounds();
  const double slack = roundingOf(part);
  if (bounds.min().y() < -90.001 || bounds.max().y() > 90.001 || bounds.min().x() < -720 ||
      bounds.max().x() > 720)
  {
    throw Error("Geographic needs x and y in degrees east and north, but x runs from ",
      bounds.min().x(), " to ", bounds.max().x(), " and y from ", bounds.min().y(), " to ",
      bounds.max().y(), ". For map coordinates, set Geometry to Cartesian.");
  }
  if (!(bounds.sizes().head<2>().minCoeff() > 0) ||
      (part.wholeDimension() == 2 ? bounds.sizes().z() > 10 * slack : bounds.sizes().z() == 0))
  {
    throw Error("Geographic needs a volume or one level of it, but the input is a section or a "
                "curved surface. Give the volume, or a Slice across z.");
  }
}

void turnToEastAndNorth(MeshPart& part)
{
  for (std::size_t node = 0; node < part.points.size(); ++node)
  {
    const Index3 at = structuredIndex(node, part.size);
    Eigen::Matrix2d axes;
    for (int index = 0; index < 2; ++index)
    {
      const auto pointAt = [&](int offset)
      {
        const Index3 other = at + offset * Index3::Unit(index);
        const Index3 held = other.cwiseMax(0).cwiseMin(part.size - Index3::Ones());
        return onUnitSphere(part.points[flatIndex(held, part.size)]);
      };
      axes.col(index) =
        (compassAt(part.points[node]).transpose() * (pointAt(1) - pointAt(-1))).normalized();
    }
    Value& value = part.values[node];
    value.head<2>() = (axes * value.head<2>().cast<double>()).cast<float>();
  }
  part.refreshGhosts(part.values);
}

/// Whether a curvilinear grid's rows end about a cell short of where they began.
bool stopsShortOfCircling(const MeshPart& part)
{
  const int last = part.size.x() - 1;
  if (part.layout != Layout::Curvilinear || last < 3)
  {
    return false;
  }
  double gaps = 0;
  double cells = 0;
  bool isFar = false;
  for (std::size_t row = 0; row < part.points.size(); row += part.size.x())
  {
    const Vec3 end = onUnitSphere(part.points[row + last]);
    const Vec3 gap = onUnitSphere(part.points[row]) - end;
    const Vec3 cell = end - onUnitSphere(part.points[row + last - 1]);
    isFar = isFar || gap.norm() > closingGap * cell.norm() + 1e-9 || gap.dot(cell) < -1e-12;
    gaps += part.ownsNode(row) ? gap.norm() : 0;
    cells += part.ownsNode(row) ? cell.norm() : 0;
  }
  return !part.communicator().any(isFar) && part.communicator().sum(gaps - 0.1 * cells) > 0;
}

/// The longitudes as they are, or from one of the two usual western edges.
using Convention = std::optional<double>;
constexpr std::array<Convention, 3> conventions{ Convention(), -180.0, 0.0 };

double longitudeIn(const Convention& convention, const Vec3& point)
{
  return convention ? within360From(*convention, point.x()) : point.x();
}

bool tearsACell(const Block& block, const Convention& convention)
{
  for (std::size_t index = 0; index < block.cellCount(); ++index)
  {
    const Cell cell = block.cell(index);
    const double first = longitudeIn(convention, block.points[cell.nodes[0]]);
    for (const std::int32_t node : cell)
    {
      if (std::abs(longitudeIn(convention, block.points[node]) - first) > 90)
      {
        return true;
      }
    }
  }
  return false;
}

/// Finds longitudes in which every cell is whole, if there are such.
bool mendLongitudes(MeshPart& part)
{
  for (const Convention& convention : conventions)
  {
    if (!part.communicator().any(tearsACell(part, convention)))
    {
      for (Vec3& point : part.points)
      {
        point.x() = longitudeIn(convention, point);
      }
      return true;
    }
  }
  return false;
}

/// The place that is farthest from all the nodes, out of a fixed few so that every snapshot and
/// any order of nodes gives the same.
Vec3 emptiestDirection(const std::vector<Vec3>& units, Communicator& communicator)
{
  constexpr int candidates = 200;
  constexpr double goldenAngle = 137.50776405003785;
  Vec3 best = -Vec3::UnitZ();
  double bestNearness = 2;
  for (int candidate = 0; candidate < candidates; ++candidate)
  {
    const double latitude = std::asin(2.0 * candidate / (candidates - 1) - 1) / radiansPerDegree;
    const Vec3 direction = onUnitSphere({ candidate * goldenAngle, latitude, 0 });
    double nearness = -1;
    for (std::size_t node = 0; node < units.size() && nearness < bestNearness; ++node)
    {
      nearness = std::max(nearness, direction.dot(units[node]));
    }
    nearness = communicator.largest(nearness);
    if (nearness < bestNearness)
    {
      best = direction;
      bestNearness = nearness;
    }
  }
  return best;
}

void project(MeshPart& part, CoordinateSystem& coordinates)
{
  std::vector<Vec3> units(part.points.size());
  std::transform(part.points.begin(), part.points.end(), units.begin(), onUnitSphere);
  const Vec3 middle = -emptiestDirection(units, part.communicator());
  coordinates.kind = CoordinateSystem::Kind::Stereographic;
  coordinates.turn.row(0) = middle.unitOrthogonal();
  coordinates.turn.row(1) = middle.cross(middle.unitOrthogonal());
  coordinates.turn.row(2) = middle;

  // Next to the point from which it is projected, the map is too distorted to interpolate in.
  const double nearest = std::cos(5 * radiansPerDegree);
  for (std::size_t index = 0; index < part.cellCount(); ++index)
  {
    const Cell cell = part.cell(index);
    const Vec3& first = units[cell.nodes[0]];
    const auto isTooWide = [&](std::int32_t node)
    {
      return -middle.dot(units[node]) > nearest ||
             (units[node] - first).norm() > (first + middle).norm();
    };
    if (std::any_of(cell.begin(), cell.end(), isTooWide))
    {
      throw Error(
        "The mesh covers the whole globe with cells that cross the date line or a pole, "
        "which needs a gap of 10 degrees somewhere, such as a continent. Cut one out "
        "with Clip, or put the data on a longitude-latitude grid with Resample To Image.");
    }
  }

  for (std::size_t node = 0; node < units.size(); ++node)
  {
    Value& value = part.values[node];
    const Vec3 at = coordinates.turn * units[node];
    const Vec3 rate =
      coordinates.turn * compassAt(part.points[node]) * value.head<2>().cast<double>();
    const Eigen::Vector2d onMap =
      2 * (rate.head<2>() - at.head<2>() * rate.z() / (1 + at.z())) / (1 + at.z());
    value.head<2>() = onMap.cast<float>();
    part.points[node] = coordinates.toMesh(part.points[node]);
  }
}

void closeGlobe(MeshPart& part, CoordinateSystem& coordinates, std::vector<std::string>& warnings)
{
  const Box bounds = part.wholeBounds();
  const bool isLattice = part.layout == Layout::Lattice;
  const auto cellAlong = [&](int axis)
  { return part.isStructured() ? bounds.sizes()[axis] / (part.wholeSize()[axis] - 1) : 0; };
  if (bounds.sizes().x() + (isLattice ? closingGap * cellAlong(0) : 0) + coordinates.slack < 360)
  {
    return;
  }
  closePeriod(part, coordinates, 0, 360, 'x', warnings);
  if (bounds.min().y() - closingGap * cellAlong(1) <= -90)
  {
    coordinates.polarRims[0] = bounds.min().y();
  }
  if (bounds.max().y() + closingGap * cellAlong(1) >= 90)
  {
    coordinates.polarRims[1] = bounds.max().y();
  }
}

} // namespace

void unwrapLongitudes(Block& block)
{
  std::vector<double>& nodes = block.lattice.axes[0];
  for (std::size_t node = 2; node < nodes.size(); ++node)
  {
    const double step = nodes[node] - nodes[node - 1];
    if (std::abs(step) > 180 && step * (nodes[node - 1] - nodes[node - 2]) < 0)
    {
      nodes[node] -= 360 * std::round(step / 360);
    }
  }
}

bool isWrappedOnSphere(const MeshPart& part)
{
  const Index3 size = part.wholeSize();
  if (part.layout != Layout::Curvilinear || size.head<2>().minCoeff() < 3)
  {
    return false;
  }
  const std::size_t layer = static_cast<std::size_t>(size.x()) * size.y();
  const auto pointAt = [&](std::size_t node)
  { return part.wholePoint(structuredIndex(node, size)); };
  const Vec3 corner = pointAt(0);
  if (corner.z() == pointAt(layer / 2).z() && corner.z() == pointAt(layer - 1).z())
  {
    return false;
  }
  const auto isOnIt = [radius = corner.norm()](const Vec3& point)
  { return std::abs(point.norm() - radius) < 1e-6 * radius; };
  const std::size_t held = part.first.z() == 0 ? countOf({ part.size.x(), part.size.y(), 1 }) : 0;
  return !part.communicator().any(
    !std::all_of(part.points.data(), part.points.data() + held, isOnIt));
}

CoordinateSystem toGeographic(MeshPart& part, VelocityAxes axes, std::vector<std::string>& warnings)
{
  checkDegrees(part);
  if (part.layout == Layout::Curvilinear && axes == VelocityAxes::Grid)
  {
    turnToEastAndNorth(part);
  }
  else if (axes == VelocityAxes::Grid && !part.isStructured())
  {
    throw Error("Velocity Axes is Grid, but an unstructured mesh has no axes. Give the curvilinear "
                "grid itself, or set Velocity Axes to EastNorth.");
  }
  if (!part.lattice.direction.isDiagonal(0))
  {
    makeCurvilinear(part);
  }
  for (Value& value : part.values)
  {
    value /= static_cast<float>(metresPerDegree);
  }

  const bool isUntorn = part.layout == Layout::Lattice || mendLongitudes(part);
  CoordinateSystem coordinates;
  coordinates.kind = CoordinateSystem::Kind::LonLat;
  coordinates.flat = part.wholeDimension() == 2;
  coordinates.bounds = part.wholeBounds();
  coordinates.level = coordinates.bounds.center().z();
  if (coordinates.flat)
  {
    coordinates.bounds.min().z() = coordinates.bounds.max().z() = coordinates.level;
  }
  if (stopsShortOfCircling(part))
  {
    const double run =
      (part.wholePoint({ part.size.x() - 1, 0, 0 }) - part.wholePoint(Index3::Zero())).x();
    repeatFirstLayer(part, 0, Vec3::UnitX() * 360 * std::round(run / 360));
  }

  if (isUntorn)
  {
    transformPoints(part, Vec3(1, 1, 1 / metresPerDegree).asDiagonal());
  }
  else
  {
    project(part, coordinates);
  }
  if (coordinates.flat)
  {
    pressFlat(part);
  }
  // Depth in metres would make the rounding of the largest coordinate look like degrees.
  part.precision = std::min(part.precision, 360.0 * std::numeric_limits<float>::epsilon());
  coordinates.slack = roundingOf(part);
  if (isUntorn)
  {
    closeGlobe(part, coordinates, warnings);
  }
  return coordinates;
}

} // namespace ridgelcs
