#include "Prepare/PointValues.h"

#include "Mesh/BoxTree.h"
#include "Prepare/Copies.h"

namespace ridgelcs
{
namespace
{

/// The sum of some values, and then their number.
using Total = Eigen::Vector4d;

void shareAcrossSeam(const Block& block, int axis, double period, std::vector<Total>& totals)
{
  const Box bounds = block.bounds();
  const double reach = 1e-6 * period + 4 * block.precision;
  std::vector<std::size_t> low;
  std::vector<std::size_t> high;
  std::vector<Vec3> lowPoints;
  for (std::size_t node = 0; node < totals.size(); ++node)
  {
    const Vec3 point = block.point(node);
    if (point[axis] <= bounds.max()[axis] - period + reach)
    {
      low.push_back(node);
      lowPoints.push_back(point);
    }
    else if (point[axis] >= bounds.min()[axis] + period - reach)
    {
      high.push_back(node);
    }
  }
  const PointTree tree(std::move(lowPoints));
  for (const std::size_t node : high)
  {
    const std::int32_t twin = tree.nearest(block.point(node) - period * Vec3::Unit(axis), reach);
    if (twin >= 0)
    {
      totals[node] = totals[low[twin]] += totals[node];
    }
  }
}

/// An O-grid meets itself along a cut, where its nodes come twice.
void shareAcrossCuts(const Block& block, std::vector<Total>& totals)
{
  const std::vector<std::int32_t> first = firstCopies(block.points, {});
  for (std::size_t node = 0; node < totals.size(); ++node)
  {
    totals[first[node]] +=
      first[node] == static_cast<std::int32_t>(node) ? Total::Zero() : totals[node];
  }
  for (std::size_t node = 0; node < totals.size(); ++node)
  {
    totals[node] = totals[first[node]];
  }
}

} // namespace

std::vector<Value> pointValuesOf(const Block& block, const Vec3& seams)
{
  std::vector<Total> totals(block.pointCount(), Total::Zero());
  // A cell that was split, or that repeats a corner, still counts once.
  std::vector<std::int32_t> lastCounted(totals.size(), -1);
  std::int32_t source = 0;
  for (std::size_t index = 0; index < block.cellCount(); ++index)
  {
    const Cell cell = block.cell(index);
    source += cell.continuesPrevious ? 0 : 1;
    const bool isBlanked =
      !block.cellStates.empty() && block.cellStates[index] == CellState::Blanked;
    const Value value = isBlanked ? missingValue() : block.values[index];
    for (const std::int32_t node : cell)
    {
      if (std::exchange(lastCounted[node], source) != source)
      {
        totals[node] += Total(value.x(), value.y(), value.z(), 1);
      }
    }
  }
  if (block.layout == Layout::Curvilinear)
  {
    shareAcrossCuts(block, totals);
  }
  for (int axis = 0; axis < 3; ++axis)
  {
    if (seams[axis] > 0)
    {
      shareAcrossSeam(block, axis, seams[axis], totals);
    }
  }

  std::vector<Value> values;
  values.reserve(totals.size() + 1);
  for (const Total& total : totals)
  {
    values.emplace_back((total.head<3>() / total.w()).cast<float>());
  }
  return values;
}

} // namespace ridgelcs
