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

void checkDegrees(const Block& block)
{
  const Box bounds = block.bounds();
  const double slack = roundingOf(block);
  if (bounds.min().y() < -90.001 || bounds.max().y() > 90.001 || bounds.min().x() < -720 ||
      bounds.max().x() > 720)
  {
    throw Error("Geographic needs x and y in degrees east and north, but x runs from ",
      bounds.min().x(), " to ", bounds.max().x(), " and y from ", bounds.min().y(), " to ",
      bounds.max().y(), ". For map coordinates, set Geometry to Cartesian.");
  }
  if (!(bounds.sizes().head<2>().minCoeff() > 0) ||
      (block.dimension() == 2 ? bounds.sizes().z() > 10 * slack : bounds.sizes().z() == 0))
  {
    throw Error("Geographic needs a volume or one level of it, but the input is a section or a "
                "curved surface. Give the volume, or a Slice across z.");
  }
}

void turnToEastAndNorth(Block& block)
{
  for (std::size_t node = 0; node < block.points.size(); ++node)
  {
    const Index3 at = structuredIndex(node, block.size);
    Eigen::Matrix2d axes;
    for (int index = 0; index < 2; ++index)
    {
      const auto pointAt = [&](int offset)
      {
        const Index3 other = at + offset * Index3::Unit(index);
        const Index3 held = other.cwiseMax(0).cwiseMin(block.size - Index3::Ones());
        return onUnitSphere(block.points[flatIndex(held, block.size)]);
      };
      axes.col(index) =
        (compassAt(block.points[node]).transpose() * (pointAt(1) - pointAt(-1))).normalized();
    }
    Value& value = block.values[node];
    value.head<2>() = (axes * value.head<2>().cast<double>()).cast<float>();
  }
}

/// Whether a curvilinear grid's rows end about a cell short of where they began.
bool stopsShortOfCircling(const Block& block)
{
  const int last = block.size.x() - 1;
  if (block.layout != Layout::Curvilinear || last < 3)
  {
    return false;
  }
  double gaps = 0;
  double cells = 0;
  for (std::size_t row = 0; row < block.points.size(); row += block.size.x())
  {
    const Vec3 end = onUnitSphere(block.points[row + last]);
    const Vec3 gap = onUnitSphere(block.points[row]) - end;
    const Vec3 cell = end - onUnitSphere(block.points[row + last - 1]);
    if (gap.norm() > closingGap * cell.norm() + 1e-9 || gap.dot(cell) < -1e-12)
    {
      return false;
    }
    gaps += gap.norm();
    cells += cell.norm();
  }
  return gaps > 0.1 * cells;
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
bool mendLongitudes(Block& block)
{
  for (const Convention& convention : conventions)
  {
    if (!tearsACell(block, convention))
    {
      for (Vec3& point : block.points)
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
Vec3 emptiestDirection(const std::vector<Vec3>& units)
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
    if (nearness < bestNearness)
    {
      best = direction;
      bestNearness = nearness;
    }
  }
  return best;
}

void project(Block& block, CoordinateSystem& coordinates)
{
  std::vector<Vec3> units(block.points.size());
  std::transform(block.points.begin(), block.points.end(), units.begin(), onUnitSphere);
  const Vec3 middle = -emptiestDirection(units);
  coordinates.kind = CoordinateSystem::Kind::Stereographic;
  coordinates.turn.row(0) = middle.unitOrthogonal();
  coordinates.turn.row(1) = middle.cross(middle.unitOrthogonal());
  coordinates.turn.row(2) = middle;

  // Next to the point from which it is projected, the map is too distorted to interpolate in.
  const double nearest = std::cos(5 * radiansPerDegree);
  for (std::size_t index = 0; index < block.cellCount(); ++index)
  {
    const Cell cell = block.cell(index);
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
    Value& value = block.values[node];
    const Vec3 at = coordinates.turn * units[node];
    const Vec3 rate =
      coordinates.turn * compassAt(block.points[node]) * value.head<2>().cast<double>();
    const Eigen::Vector2d onMap =
      2 * (rate.head<2>() - at.head<2>() * rate.z() / (1 + at.z())) / (1 + at.z());
    value.head<2>() = onMap.cast<float>();
    block.points[node] = coordinates.toMesh(block.points[node]);
  }
}

void closeGlobe(Block& block, CoordinateSystem& coordinates, std::vector<std::string>& warnings)
{
  const Box bounds = block.bounds();
  const bool isLattice = block.layout == Layout::Lattice;
  const auto cellAlong = [&](int axis)
  { return block.isStructured() ? bounds.sizes()[axis] / (block.size[axis] - 1) : 0; };
  if (bounds.sizes().x() + (isLattice ? closingGap * cellAlong(0) : 0) + coordinates.slack < 360)
  {
    return;
  }
  closePeriod(block, coordinates, 0, 360, 'x', warnings);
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

bool isWrappedOnSphere(const Block& block)
{
  const std::size_t layer = static_cast<std::size_t>(block.size.x()) * block.size.y();
  if (block.layout != Layout::Curvilinear || block.size.head<2>().minCoeff() < 3)
  {
    return false;
  }
  const double radius = block.points[0].norm();
  const auto isOnIt = [radius](const Vec3& point)
  { return std::abs(point.norm() - radius) < 1e-6 * radius; };
  const bool isLevel = block.points[0].z() == block.points[layer / 2].z() &&
                       block.points[0].z() == block.points[layer - 1].z();
  return !isLevel && std::all_of(block.points.data(), block.points.data() + layer, isOnIt);
}

CoordinateSystem toGeographic(Block& block, VelocityAxes axes, std::vector<std::string>& warnings)
{
  checkDegrees(block);
  if (block.layout == Layout::Curvilinear && axes == VelocityAxes::Grid)
  {
    turnToEastAndNorth(block);
  }
  else if (axes == VelocityAxes::Grid && !block.isStructured())
  {
    throw Error("Velocity Axes is Grid, but an unstructured mesh has no axes. Give the curvilinear "
                "grid itself, or set Velocity Axes to EastNorth.");
  }
  if (!block.lattice.direction.isDiagonal(0))
  {
    makeCurvilinear(block);
  }
  for (Value& value : block.values)
  {
    value /= static_cast<float>(metresPerDegree);
  }

  const bool isWhole = block.layout == Layout::Lattice || mendLongitudes(block);
  CoordinateSystem coordinates;
  coordinates.kind = CoordinateSystem::Kind::LonLat;
  coordinates.flat = block.dimension() == 2;
  coordinates.bounds = block.bounds();
  coordinates.level = coordinates.bounds.center().z();
  if (coordinates.flat)
  {
    coordinates.bounds.min().z() = coordinates.bounds.max().z() = coordinates.level;
  }
  if (stopsShortOfCircling(block))
  {
    const double run = block.points[block.size.x() - 1].x() - block.points[0].x();
    repeatFirstLayer(block, 0, Vec3::UnitX() * 360 * std::round(run / 360));
  }

  if (isWhole)
  {
    transformPoints(block, Vec3(1, 1, 1 / metresPerDegree).asDiagonal());
  }
  else
  {
    project(block, coordinates);
  }
  if (coordinates.flat)
  {
    pressFlat(block);
  }
  // Depth in metres would make the rounding of the largest coordinate look like degrees.
  block.precision = std::min(block.precision, 360.0 * std::numeric_limits<float>::epsilon());
  coordinates.slack = roundingOf(block);
  if (isWhole)
  {
    closeGlobe(block, coordinates, warnings);
  }
  return coordinates;
}

} // namespace ridgelcs
