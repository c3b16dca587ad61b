#include "Analysis/Placement.h"

#include "Base/Error.h"
#include "Base/Limits.h"

#include <algorithm>
#include <cmath>

namespace ridgelcs
{
namespace
{

std::string describe(const Box& box)
{
  std::string words;
  for (int axis = 0; axis < 3; ++axis)
  {
    words += text(axis > 0 ? ", " : "", "xyz"[axis], " from ", roughly(box.min()[axis], 8), " to ",
      roughly(box.max()[axis], 8));
  }
  return words;
}

Box solidOfRevolution(const Box& meridian, int symmetryAxis)
{
  Box box(Vec3::Constant(-meridian.max().y()), Vec3::Constant(meridian.max().y()));
  box.min()[symmetryAxis] = meridian.min().x();
  box.max()[symmetryAxis] = meridian.max().x();
  return box;
}

Box defaultBox(const CoordinateSystem& coordinates, Box data)
{
  if (coordinates.geometry().traits().hasLevels)
  {
    const bool topIsNearer = std::abs(data.max().z()) < std::abs(data.min().z());
    data.min().z() = data.max().z() = topIsNearer ? data.max().z() : data.min().z();
  }
  return data;
}

Box usersBox(const CoordinateSystem& coordinates, const Box& data, const GridOptions& options)
{
  const Box asked = samplingBoundsOf(options);
  Box box = asked;
  if (coordinates.tilted)
  {
    box.setEmpty();
    for (int corner = 0; corner < 8; ++corner)
    {
      box.extend(coordinates.turn * asked.corner(static_cast<Box::CornerType>(corner)));
    }
  }
  for (int axis = 0; axis < 3; ++axis)
  {
    const bool isThin = data.sizes()[axis] == 0;
    const double slack = 10 * coordinates.slack;
    const bool misses =
      box.min()[axis] > data.max()[axis] + slack || box.max()[axis] < data.min()[axis] - slack;
    const bool isOnlyLevel = isThin && coordinates.geometry().traits().hasLevels;
    if (misses && !isOnlyLevel && !coordinates.geometry().repeatsAlong(coordinates, axis))
    {
      throw Error("The Sampling Bounds (", describe(asked), ") miss the data",
        coordinates.tilted ? "'s plane" : text(" (", describe(data), ")"),
        ". Move them onto it, or turn on Use Input Bounds.");
    }
    if (isThin)
    {
      box.min()[axis] = box.max()[axis] = data.min()[axis];
    }
  }
  return box;
}

/// The half-plane that the world's grid sweeps, as far out as there is data.
SamplingGrid meridianOf(const SamplingGrid& world, const Box& data, int symmetryAxis)
{
  SamplingGrid grid;
  grid.origin.x() = world.origin[symmetryAxis];
  grid.spacing.x() = world.spacing[symmetryAxis];
  grid.nodes.x() = world.nodes[symmetryAxis];
  if (world.isFlat(symmetryAxis))
  {
    grid.origin.x() -= grid.spacing.x();
    grid.nodes.x() = 3;
  }

  Box across = world.bounds();
  across.min()[symmetryAxis] = across.max()[symmetryAxis] = 0;
  const double spacing =
    std::min(world.spacing[(symmetryAxis + 1) % 3], world.spacing[(symmetryAxis + 2) % 3]);
  const double farthest = farthestFromOrigin(across).norm();
  const double first = std::floor(across.exteriorDistance(Vec3::Zero()) / spacing);
  const double last = std::ceil(std::min(farthest, data.max().y()) / spacing - 1e-9);
  if (!(last - first <= 2 * limits::cellsPerAxis))
  {
    throw Error("The half-plane would need ", last - first, " cells across, past the limit of ",
      2 * limits::cellsPerAxis, ". Lower Axis Resolution.");
  }
  grid.origin.y() = first * spacing;
  grid.spacing.y() = spacing;
  grid.spacing.z() = grid.spacing.head<2>().minCoeff();
  grid.nodes.y() = static_cast<int>(std::max(last - first, 1.0)) + 1;
  return grid;
}

std::optional<int> slabAxisOf(
  const CoordinateSystem& coordinates, const Box& bounds, const Statistics& statistics)
{
  constexpr double thin = 0.15; // Of the narrower of the other sides.
  constexpr double negligible = 1e-3;
  int axis = 0;
  const Vec3 sides = bounds.sizes();
  const double thickness = sides.minCoeff(&axis);
  const bool isSlab = coordinates.kind == CoordinateSystem::Kind::Cartesian && !coordinates.flat &&
                      statistics.cellSize[axis] >= (1 - negligible) * thickness &&
                      thickness <= thin * std::min(sides[(axis + 1) % 3], sides[(axis + 2) % 3]);
  const double speed = statistics.largestRate.maxCoeff();
  const bool isPlane = statistics.largestRate[axis] <= negligible * speed &&
                       statistics.largestChange[axis] <= negligible * speed;
  return isSlab && isPlane ? std::optional(axis) : std::nullopt;
}

} // namespace

double typicalWidth(const CoordinateSystem& coordinates, const Statistics& statistics)
{
  const Eigen::VectorXd sides = typicalCell(coordinates, statistics);
  return sides.size() == 2 ? std::sqrt(sides.prod())
                           : sides.sum() - sides.minCoeff() - sides.maxCoeff();
}

Placement placeGrid(
  const CoordinateSystem& coordinates, const Box& bounds, const GridOptions& options)
{
  Placement placement;
  placement.revolves = coordinates.geometry().traits().revolves;
  const int symmetryAxis = coordinates.symmetryAxis;
  const Box data = placement.revolves ? solidOfRevolution(bounds, symmetryAxis) : bounds;
  const Box box =
    options.useInputBounds ? defaultBox(coordinates, data) : usersBox(coordinates, data, options);
  const int sides = coordinates.geometry().traits().hasLevels ? 2 : 3;
  if (sides == 2 && !(box.sizes().head<2>().minCoeff() > 0))
  {
    throw Error("The Sampling Bounds (", describe(box),
      ") need a range of both longitude and "
      "latitude, since Geographic measures stretching across them.");
  }

  placement.resolution = resolutionOf(options);
  const SamplingGrid grid =
    SamplingGrid::covering(box, placement.resolution, options.axisResolution, sides);
  placement.output = { grid,
    coordinates.tilted ? Mat3(coordinates.turn.transpose()) : Mat3::Identity() };
  placement.sampled = placement.revolves ? meridianOf(grid, bounds, symmetryAxis) : grid;
  placement.finestSpacing = placement.sampled.spacing.head(sides).minCoeff();
  return placement;
}

Placement placeCrests(const CoordinateSystem& coordinates, const Box& bounds,
  const GridOptions& options, const Statistics& statistics)
{
  Placement placement = placeGrid(coordinates, bounds, options);
  const std::optional<int> axis = slabAxisOf(coordinates, bounds, statistics);
  SamplingGrid& grid = placement.sampled;
  if (axis && grid.dimension() == 3)
  {
    const Box inData = grid.bounds().intersection(bounds);
    placement.slabAxis = axis;
    placement.output.grid.origin[*axis] = inData.min()[*axis];
    placement.output.grid.spacing[*axis] = inData.sizes()[*axis] / (grid.nodes[*axis] - 1);
    grid.origin[*axis] = inData.center()[*axis];
    grid.nodes[*axis] = 1;
    grid.spacing[*axis] = std::min(grid.spacing[(*axis + 1) % 3], grid.spacing[(*axis + 2) % 3]);
    placement.finestSpacing = grid.spacing[*axis];
  }
  return placement;
}

} // namespace ridgelcs
