#include "Advection/StepLookup.h"

#include <algorithm>
#include <cmath>

// Highway compiles the part between its namespace macros once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Advection/StepLookup.cxx"
#include <hwy/foreach_target.h>

#include "Mesh/Floats-inl.h"

HWY_BEFORE_NAMESPACE();
namespace ridgelcs::HWY_NAMESPACE
{

#if HWY_TARGET == HWY_SCALAR

bool interpolateSteps(const StepLookup& /*lookup*/, const float* /*atNodes*/,
  const Vec4* /*positions*/, int /*count*/, float* /*steps*/)
{
  return false;
}

#else

namespace
{

using Column = std::array<float, SampleBatch::largest>;
using IndexColumn = std::array<std::int32_t, SampleBatch::largest>;

/// Writes each position's offset from the anchor, within one period.
HWY_INLINE void measure(
  const StepLookup& lookup, const Vec4* positions, int count, std::array<Column, 3>& offsets)
{
  const Vec4 anchor = lookup.anchor;
  for (int at = 0; at < count; at += width)
  {
    const auto keep = [&](int axis, Floats offset) RIDGELCS_INLINE
    {
      if (const float period = lookup.period[axis]; period > 0)
      {
        offset = hn::NegMulAdd(hn::Floor(offset * all(1 / period)), all(period), offset);
      }
      hn::Store(offset, f32, &offsets[axis][at]);
    };
    const Triple offset =
      differences([&](int lane) RIDGELCS_INLINE { return positions[at + lane].data(); },
        [&](int /*lane*/) RIDGELCS_INLINE { return anchor.data(); });
    keep(0, offset.x);
    keep(1, offset.y);
    keep(2, offset.z);
  }
}

/// Places in bins, as numbers of cells. `nodeOf(lane)` is a node that is probably next to each.
template <typename NodeOf>
HWY_INLINE Floats inCells(const StepLookup::Knot* knots, Floats place, const NodeOf& nodeOf)
{
  Floats past = all(0);
  const auto from = [&](const auto& numberOf) RIDGELCS_INLINE
  {
    const auto [knot, node] = columnsOf([&](int lane) RIDGELCS_INLINE
      { return hn::LoadU(row, &knots[static_cast<std::uint32_t>(numberOf(lane))].place); });
    past = (place - knot.x) * hn::IfThenElse(place < knot.x, knot.y, knot.z);
    return node;
  };
  Floats node = from(nodeOf);
  // Where a bin holds several nodes.
  for (Mask isFar = hn::Abs(past) > all(1.001F); HWY_UNLIKELY(!hn::AllFalse(f32, isFar));
       isFar = hn::Abs(past) > all(1.001F))
  {
    alignas(64) std::array<std::int32_t, width> nearer;
    const Floats towards = hn::IfThenElseZero(isFar, hn::CopySign(all(1), past));
    hn::Store(hn::ConvertTo(i32, node + towards), i32, nearer.data());
    node = from([&](int lane) RIDGELCS_INLINE { return nearer[lane]; });
  }
  return node + past;
}

/// Writes how far across its cell each is, and adds that cell's part to its first node.
HWY_INLINE void findAlong(const StepLookup::Axis& axis, int stride,
  const std::array<Column, 3>& offsets, int count, Column& across, IndexColumn& firstNodes)
{
  alignas(64) Column places;
  alignas(64) IndexColumn bins;
  const auto [x, y, z] = axis.binsPerOffset;
  for (int at = 0; at < count; at += width)
  {
    const Triple offset{ hn::Load(f32, &offsets[0][at]), hn::Load(f32, &offsets[1][at]),
      hn::Load(f32, &offsets[2][at]) };
    const Floats free = dot({ all(x), all(y), all(z) }, offset) + all(axis.anchorPlace);
    // This keeps every load in bounds, even for what is not a number.
    const Floats place =
      hn::IfThenElseZero(free > all(0), hn::Min(free, all(axis.knots.back().place)));
    hn::Store(place, f32, &places[at]);
    hn::Store(hn::ConvertTo(i32, place), i32, &bins[at]);
  }
  const std::int32_t* nodeOfBin = axis.nodeOfBin.data();
  for (int at = 0; at < count; at += width)
  {
    const Floats cells = inCells(axis.knots.data(), hn::Load(f32, &places[at]),
      [&](int lane) RIDGELCS_INLINE { return nodeOfBin[bins[at + lane]]; });
    const Floats cell = hn::Clamp(hn::Floor(cells), all(0), all(axis.knots.back().node - 1));
    hn::Store(hn::Clamp(cells - cell, all(0), all(1)), f32, &across[at]);
    hn::Store(hn::Load(i32, &firstNodes[at]) + hn::ConvertTo(i32, cell) * hn::Set(i32, stride), i32,
      &firstNodes[at]);
  }
}

} // namespace

/// Each pass is a short chain of results, so that the processor can overlap several vectors.
HWY_FLATTEN bool interpolateSteps(
  const StepLookup& lookup, const float* atNodes, const Vec4* positions, int count, float* steps)
{
  alignas(64) std::array<Column, 3> offsets;
  measure(lookup, positions, count, offsets);

  alignas(64) std::array<Column, 3> across;
  alignas(64) IndexColumn firstNodes{};
  std::array<int, 4> strides{ 1 };
  for (std::size_t axis = 0; axis < lookup.axes.size(); ++axis)
  {
    findAlong(lookup.axes[axis], strides[axis], offsets, count, across[axis], firstNodes);
    strides[axis + 1] = strides[axis] * static_cast<int>(lookup.axes[axis].knots.size());
  }

  for (int at = 0; at < count; at += width)
  {
    // A weighted sum, which stays positive however much the steps differ.
    const auto between = [&](Floats from, Floats to, int axis) RIDGELCS_INLINE
    {
      const Floats fraction = hn::Load(f32, &across[axis][at]);
      return hn::MulAdd(to, fraction, from * (all(1) - fraction));
    };
    const auto onEdge = [&](const float* first) RIDGELCS_INLINE
    {
      const Columns ends = columnsOf([&](int lane) RIDGELCS_INLINE
        { return hn::LoadU(row, first + static_cast<std::uint32_t>(firstNodes[at + lane])); });
      return between(ends.first.x, ends.first.y, 0);
    };
    const auto inLayer = [&](const float* first) RIDGELCS_INLINE
    { return between(onEdge(first), onEdge(first + strides[1]), 1); };
    const Floats low = inLayer(atNodes);
    hn::StoreU(lookup.axes.size() == 2 ? low : between(low, inLayer(atNodes + strides[2]), 2), f32,
      steps + at);
  }
  return true;
}

#endif

} // namespace ridgelcs::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ridgelcs
{
namespace
{

/// Without its part in space. Nothing if floats cannot tell its nodes apart.
std::optional<StepLookup::Axis> binnedAxis(const std::vector<double>& nodes)
{
  const double length = nodes.back() - nodes.front();
  double narrowest = length;
  for (std::size_t node = 1; node < nodes.size(); ++node)
  {
    narrowest = std::min(narrowest, nodes[node] - nodes[node - 1]);
  }
  if (!(narrowest > 1e-6 * length && std::abs(std::log10(length)) < 15))
  {
    return std::nullopt;
  }
  constexpr double mostBins = 2048; // Each interval of time has its own.
  const double bins = std::ceil(std::min(length / narrowest, mostBins));
  const int last = static_cast<int>(nodes.size()) - 1;
  const auto placeOf = [&](int node)
  { return static_cast<float>(bins * (nodes[node] - nodes.front()) / length); };
  const auto perBin = [&](int cell)
  { return cell < 0 || cell == last ? 0 : 1 / (placeOf(cell + 1) - placeOf(cell)); };

  StepLookup::Axis axis{};
  for (int node = 0; node <= last; ++node)
  {
    axis.knots.push_back(
      { placeOf(node), perBin(node - 1), perBin(node), static_cast<float>(node) });
  }
  for (int bin = 0, node = 0; bin <= bins; ++bin)
  {
    while (node < last && placeOf(node) + placeOf(node + 1) < static_cast<float>(2 * bin + 1))
    {
      ++node;
    }
    axis.nodeOfBin.push_back(node);
  }
  return axis;
}

} // namespace

HWY_EXPORT(interpolateSteps);

std::optional<StepLookup> StepLookup::of(
  const LatticeMesh& mesh, const CoordinateSystem& coordinates)
{
  Vec3 first = Vec3::Zero();
  for (int a = 0; a < mesh.dimension(); ++a)
  {
    first[a] = mesh.axis(a).nodes.front();
  }
  const Vec3 anchor = (coordinates.period.array() > 0)
                        .select(coordinates.periodStart, mesh.origin() + mesh.direction() * first);
  StepLookup lookup;
  lookup.anchor.head<3>() = anchor;
  Eigen::Vector3f::Map(lookup.period.data()) = coordinates.period.cast<float>();
  for (int a = 0; a < mesh.dimension(); ++a)
  {
    const std::vector<double>& nodes = mesh.axis(a).nodes;
    std::optional<Axis> axis = binnedAxis(nodes);
    if (!axis)
    {
      return std::nullopt;
    }
    const double binsPerLength = axis->knots.back().place / (nodes.back() - nodes.front());
    Eigen::RowVector3f::Map(axis->binsPerOffset.data()) =
      (binsPerLength * mesh.direction().inverse().row(a)).cast<float>();
    axis->anchorPlace =
      static_cast<float>(binsPerLength * (mesh.coordinateOf(anchor, a) - nodes.front()));
    lookup.axes.push_back(std::move(*axis));
  }
  return lookup;
}

bool StepLookup::interpolate(
  const float* atNodes, const Positions& positions, int count, Steps& steps) const
{
  return HWY_DYNAMIC_DISPATCH(interpolateSteps)(
    *this, atNodes, positions.data(), count, steps.data());
}

} // namespace ridgelcs
#endif
