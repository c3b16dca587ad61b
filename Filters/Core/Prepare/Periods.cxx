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

void keepLayers(Block& block, int index, std::vector<int> kept)
{
  Layers layers = layersOf(Index3::Zero(), block.size);
  layers[index] = std::move(kept);
  block.values = takeLayers(block.values, block.size, layers);
  block.points = takeLayers(block.points, block.size, layers);
  block.size[index] = static_cast<int>(layers[index].size());
}

/// Gives the first and last layers their mean, so that the seam has one velocity. Returns how far
/// apart they were, as a fraction of how far the second layer is from the first.
double weldEnds(Block& block, int index)
{
  Index3 face = block.size;
  face[index] = 1;
  double jump = 0;
  double change = 0;
  for (std::size_t at = 0; at < countOf(face); ++at)
  {
    const auto layer = [&](int number) -> Value&
    {
      return block
        .values[flatIndex(structuredIndex(at, face) + number * Index3::Unit(index), block.size)];
    };
    Value& first = layer(0);
    Value& last = layer(block.size[index] - 1);
    if (!std::isnan(first.x() + last.x() + layer(1).x()))
    {
      jump += (last - first).cast<double>().squaredNorm();
      change +=
        (layer(1) - first).cast<double>().squaredNorm() + 1e-8 * first.cast<double>().squaredNorm();
    }
    last = first += (last - first) / 2;
  }
  return jump > 0 ? std::sqrt(jump / change) : 0;
}

double closeLattice(Block& block, int axis, double period, double slack, char name)
{
  const Mat3& direction = block.lattice.direction;
  int index = 0;
  const double stretch = direction.row(axis).cwiseAbs().maxCoeff(&index);
  if (direction.col(index).norm() > stretch * (1 + 1e-13) ||
      direction.row(axis).norm() > stretch * (1 + 1e-13))
  {
    throw Error("The image is periodic along ", name,
      ", but is turned so that none of its own axes lies that way. Turn it back with Transform.");
  }

  std::vector<double>& nodes = block.lattice.axes[index];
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
  if (!hasEndPlane || cells + 1 < block.size[index])
  {
    std::vector<int> kept = layersOf(Index3::Zero(), Index3::Constant(cells + 1))[0];
    kept.back() = hasEndPlane ? cells : 0;
    keepLayers(block, index, std::move(kept));
  }
  nodes.resize(cells + 1);
  nodes.back() = end;
  return weldEnds(block, index);
}

void closeCurvilinear(Block& block, int axis, double period, double extent, char name)
{
  int along = 0;
  double longest = 0;
  for (int index = 0; index < 3; ++index)
  {
    const Index3 last = (block.size[index] - 1) * Index3::Unit(index);
    const double run = (block.points[flatIndex(last, block.size)] - block.points[0])[axis];
    along = std::abs(run) > std::abs(longest) ? index : along;
    longest = std::abs(run) > std::abs(longest) ? run : longest;
  }
  const double cell = std::abs(longest) / std::max(1, block.size[along] - 1);
  if (period - std::abs(longest) > widestGap * cell)
  {
    refuseGap(period, extent, name);
  }
  repeatFirstLayer(block, along, std::copysign(period, longest) * Vec3::Unit(axis));
}

} // namespace

void repeatFirstLayer(Block& block, int index, const Vec3& shift)
{
  std::vector<int> kept = layersOf(Index3::Zero(), block.size)[index];
  kept.push_back(0);
  keepLayers(block, index, std::move(kept));
  for (std::size_t node = 0; node < block.points.size(); ++node)
  {
    if (structuredIndex(node, block.size)[index] + 1 == block.size[index])
    {
      block.points[node] += shift;
    }
  }
}

void closePeriod(Block& block, CoordinateSystem& coordinates, int axis, double period, char name,
  std::vector<std::string>& warnings)
{
  const double extent = block.bounds().sizes()[axis];
  if (period == 0 || std::abs(period - extent) <= 10 * coordinates.slack)
  {
    period = extent;
  }
  if (!(period > 1e-3 * extent))
  {
    throw Error("The Period along ", name, " is ", period, ", a sliver of the data's extent of ",
      extent, ". Correct Period, or set it to 0 for the data's extent.");
  }
  if (block.layout == Layout::Lattice)
  {
    if (closeLattice(block, axis, period, coordinates.slack, name) > 0.5)
    {
      warnings.push_back(text("Along ", name, ", the velocity at the two ends of the period of ",
        period,
        " differs, so their mean is used. If the data does not repeat its first plane, set Period "
        "to its extent plus one spacing."));
    }
  }
  else if (period > extent && block.isStructured())
  {
    closeCurvilinear(block, axis, period, extent, name);
  }
  else if (period > extent)
  {
    refuseGap(period, extent, name);
  }
  coordinates.period[axis] = period;
  coordinates.periodStart[axis] = block.bounds().min()[axis];
}

} // namespace ridgelcs
