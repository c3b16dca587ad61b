#include "Prepare/Periods.h"

#include "Base/Error.h"

#include <algorithm>
#include <cmath>

namespace ridgelcs
{
namespace
{

/// In cells. A wider gap is a wrong period, and not a plane that was left out.
constexpr double widestGap = 3;

[[noreturn]] void refuseGap(double period, double extent, char name)
{
  throw Error("The Period along ", name, " is ", period, ", but the data spans only ", extent,
    ". A period may pass the extent by the last cell of a structured grid, and no more. Correct "
    "Period, or set it to 0 for the data's extent.");
}

/// Gives the first and last layers their mean, so that the seam has one velocity. Returns how far
/// apart they were, as a fraction of how far the second layer is from the first.
double weldEnds(MeshPart& part, int index)
{
  const int last = part.wholeSize()[index] - 1;
  const int offset = part.first[index];
  const bool holdsFirst = offset == 0;
  const bool holdsLast = offset + part.size[index] > last;
  Layers layers = part.layers();
  layers[index] = holdsFirst || holdsLast ? std::vector{ 0, 1, last } : std::vector<int>();
  const std::vector<Value> ends = part.fetchLayers(part.values, layers);

  Index3 face = part.size;
  face[index] = ends.empty() ? 0 : 1;
  double jump = 0;
  double change = 0;
  for (std::size_t place = 0; place < countOf(face); ++place)
  {
    const Index3 at = structuredIndex(place, face);
    const auto end = [&](int which) -> const Value&
    { return ends[flatIndex(at + which * Index3::Unit(index), countsOf(layers))]; };
    if (holdsFirst && part.owns(part.first + at) &&
        !std::isnan(end(0).x() + end(1).x() + end(2).x()))
    {
      jump += (end(2) - end(0)).cast<double>().squaredNorm();
      change +=
        (end(1) - end(0)).cast<double>().squaredNorm() + 1e-8 * end(0).cast<double>().squaredNorm();
    }
    for (const auto& [isHeld, layer] : { std::pair(holdsFirst, 0), { holdsLast, last - offset } })
    {
      if (isHeld)
      {
        part.values[flatIndex(at + layer * Index3::Unit(index), part.size)] =
          end(0) + (end(2) - end(0)) / 2;
      }
    }
  }
  jump = part.communicator().sum(jump);
  change = part.communicator().sum(change);
  return jump > 0 ? std::sqrt(jump / change) : 0;
}

double closeLattice(MeshPart& part, int axis, double period, double slack, char name)
{
  const Mat3& direction = part.lattice.direction;
  int index = 0;
  const double stretch = direction.row(axis).cwiseAbs().maxCoeff(&index);
  if (direction.col(index).norm() > stretch * (1 + 1e-13) ||
      direction.row(axis).norm() > stretch * (1 + 1e-13))
  {
    throw Error("The image is periodic along ", name,
      ", but is turned so that none of its own axes lies that way. Turn it back with Transform.");
  }

  std::vector<double>& nodes = part.lattice.axes[index];
  const double end = nodes.front() + period / stretch;
  const double widest = std::max(nodes[1] - nodes[0], nodes.back() - nodes[nodes.size() - 2]);
  if (end - nodes.back() > widestGap * widest)
  {
    refuseGap(period, (nodes.back() - nodes.front()) * stretch, name);
  }
  // Users type periods to a few digits.
  const double near = std::max(slack / stretch, 1e-2 * (nodes[1] - nodes[0]));
  const auto last = std::lower_bound(nodes.begin() + 1, nodes.end(), end - near);
  const int cells = static_cast<int>(last - nodes.begin());
  const bool hasEndPlane = last != nodes.end() && *last <= end + near;
  if (!hasEndPlane || cells + 1 < part.wholeSize()[index])
  {
    std::vector<int> kept = layersOf(Index3::Zero(), Index3::Constant(cells + 1))[0];
    kept.back() = hasEndPlane ? cells : 0;
    part.keepLayers(index, std::move(kept));
  }
  nodes.resize(cells + 1);
  nodes.back() = end;
  return weldEnds(part, index);
}

void closeCurvilinear(MeshPart& part, int axis, double period, double extent, char name)
{
  int along = 0;
  double longest = 0;
  for (int index = 0; index < 3; ++index)
  {
    const Index3 last = (part.wholeSize()[index] - 1) * Index3::Unit(index);
    const double run = (part.wholePoint(last) - part.wholePoint(Index3::Zero()))[axis];
    if (std::abs(run) > std::abs(longest))
    {
      along = index;
      longest = run;
    }
  }
  const double cell = std::abs(longest) / std::max(1, part.wholeSize()[along] - 1);
  if (period - std::abs(longest) > widestGap * cell)
  {
    refuseGap(period, extent, name);
  }
  repeatFirstLayer(part, along, std::copysign(period, longest) * Vec3::Unit(axis));
}

} // namespace

void repeatFirstLayer(MeshPart& part, int index, const Vec3& shift)
{
  std::vector<int> kept = layersOf(Index3::Zero(), part.wholeSize())[index];
  kept.push_back(0);
  part.keepLayers(index, std::move(kept));
  for (std::size_t node = 0; node < part.points.size(); ++node)
  {
    if ((part.first + structuredIndex(node, part.size))[index] + 1 == part.wholeSize()[index])
    {
      part.points[node] += shift;
    }
  }
}

void closePeriod(MeshPart& part, CoordinateSystem& coordinates, int axis, double period, char name,
  std::vector<std::string>& warnings)
{
  const double extent = part.wholeBounds().sizes()[axis];
  if (period == 0 || std::abs(period - extent) <= 10 * coordinates.slack)
  {
    period = extent;
  }
  if (!(period > 1e-3 * extent))
  {
    throw Error("The Period along ", name, " is ", period, ", a sliver of the data's extent of ",
      extent, ". Correct Period, or set it to 0 for the data's extent.");
  }
  if (part.layout == Layout::Lattice)
  {
    if (closeLattice(part, axis, period, coordinates.slack, name) > 0.5)
    {
      warnings.push_back(text("Along ", name, ", the velocity at the two ends of the period of ",
        period,
        " differs, so their mean is used. If the data does not repeat its first plane, set Period "
        "to its extent plus one spacing."));
    }
  }
  else if (period > extent && part.isStructured())
  {
    closeCurvilinear(part, axis, period, extent, name);
  }
  else if (period > extent)
  {
    refuseGap(period, extent, name);
  }
  coordinates.period[axis] = period;
  coordinates.periodStart[axis] = part.wholeBounds().min()[axis];
}

} // namespace ridgelcs
