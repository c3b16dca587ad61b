#include "Prepare/PointValues.h"

#include "Mesh/BoxTree.h"
#include "Prepare/Copies.h"

namespace ridgelcs
{
namespace
{

/// The sum of some values, and then their number.
using Total = Eigen::Vector4d;

/// Adds to the totals of the nodes on one face those of their twins, which lie `shift` away.
std::vector<Total> withTwins(const std::vector<Located<Total>>& face, const Vec3& shift,
  const std::vector<Located<Total>>& opposite, double reach, Communicator& communicator)
{
  Box around;
  for (const auto& [point, total] : face)
  {
    around.extend(point + shift - Vec3::Constant(reach))
      .extend(point + shift + Vec3::Constant(reach));
  }
  const std::vector<Located<Total>> twins = thoseWithin(around, opposite, communicator);
  const PointTree tree(pointsOf(twins));
  std::vector<Total> totals;
  for (const auto& [point, total] : face)
  {
    const std::int32_t twin = tree.nearest(point + shift, reach);
    totals.emplace_back(twin >= 0 ? Total(total + twins[twin].item) : total);
  }
  return totals;
}

void shareAcrossSeam(const MeshPart& part, int axis, double period, std::vector<Total>& totals)
{
  const Box bounds = part.wholeBounds();
  const double reach = 1e-6 * period + 4 * part.precision;
  std::array<std::vector<std::int32_t>, 2> nodes;
  std::array<std::vector<Located<Total>>, 2> faces;
  for (std::int32_t node = 0; node < static_cast<std::int32_t>(totals.size()); ++node)
  {
    const Vec3 point = part.point(node);
    const bool isLow = point[axis] <= bounds.max()[axis] - period + reach;
    if ((isLow || point[axis] >= bounds.min()[axis] + period - reach) && part.ownsNode(node))
    {
      nodes[isLow ? 0 : 1].push_back(node);
      faces[isLow ? 0 : 1].push_back({ point, totals[node] });
    }
  }
  for (const int side : { 0, 1 })
  {
    const Vec3 shift = (1 - 2 * side) * period * Vec3::Unit(axis);
    assignRows(totals, nodes[side],
      withTwins(faces[side], shift, faces[1 - side], reach, part.communicator()));
  }
}

void shareAmongCopies(
  const std::vector<Vec3>& points, const Places& places, std::vector<Total>& totals)
{
  const std::vector<std::int32_t> first = firstCopies(points, {}, places);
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

/// An O-grid meets itself along a cut, where its nodes come twice. They may be in any two slabs,
/// so they meet on a rank that their place chooses.
void shareAcrossCuts(const MeshPart& part, std::vector<Total>& totals)
{
  const Places places(part.wholeBounds());
  if (part.isWhole())
  {
    shareAmongCopies(part.points, places, totals);
    return;
  }
  std::vector<std::int32_t> nodes;
  std::vector<int> ranks;
  std::vector<Located<Total>> own;
  for (std::int32_t node = 0; node < static_cast<std::int32_t>(totals.size()); ++node)
  {
    if (part.ownsNode(node))
    {
      const std::uint32_t hash = Places::hashOf(places.keyOf(part.points[node]));
      nodes.push_back(node);
      ranks.push_back(static_cast<int>(hash % part.communicator().size()));
      own.push_back({ part.points[node], totals[node] });
    }
  }
  const auto share = [&](const std::vector<Located<Total>>& met)
  {
    std::vector<Total> shared(met.size());
    std::transform(met.begin(), met.end(), shared.begin(), std::mem_fn(&Located<Total>::item));
    shareAmongCopies(pointsOf(met), places, shared);
    return shared;
  };
  assignRows(totals, nodes, askTogether(ranks, std::move(own), share, part.communicator()));
}

std::vector<Value> meansOverSeams(
  const MeshPart& part, const Vec3& seams, std::vector<Total> totals)
{
  for (int axis = 0; axis < 3; ++axis)
  {
    if (seams[axis] > 0)
    {
      shareAcrossSeam(part, axis, seams[axis], totals);
    }
  }
  std::vector<Value> values;
  values.reserve(totals.size() + 1);
  for (const Total& total : totals)
  {
    values.emplace_back((total.head<3>() / total.w()).cast<float>());
  }
  part.refreshGhosts(values);
  return values;
}

} // namespace

std::vector<Value> pointValuesOf(const MeshPart& part, const Vec3& seams)
{
  std::vector<Total> totals(part.pointCount(), Total::Zero());
  // A cell that was split, or that repeats a corner, still counts once.
  std::vector<std::int32_t> lastCounted(totals.size(), -1);
  std::int32_t source = 0;
  for (std::size_t index = 0; index < part.cellCount(); ++index)
  {
    const Cell cell = part.cell(index);
    source += cell.continuesPrevious ? 0 : 1;
    const bool isBlanked = !part.cellStates.empty() && part.cellStates[index] == CellState::Blanked;
    const Value value = isBlanked ? missingValue() : part.values[index];
    for (const std::int32_t node : cell)
    {
      if (std::exchange(lastCounted[node], source) != source)
      {
        totals[node] += Total(value.x(), value.y(), value.z(), 1);
      }
    }
  }
  if (part.layout == Layout::Curvilinear)
  {
    shareAcrossCuts(part, totals);
  }
  return meansOverSeams(part, seams, std::move(totals));
}

std::vector<Value> weldedValuesOf(const MeshPart& part, const Vec3& seams)
{
  std::vector<Total> totals(part.values.size());
  std::transform(part.values.begin(), part.values.end(), totals.begin(),
    [](const Value& value) { return Total(value.x(), value.y(), value.z(), 1); });
  return meansOverSeams(part, seams, std::move(totals));
}

} // namespace ridgelcs
