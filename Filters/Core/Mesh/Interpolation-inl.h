// Interpolates a field at points that a walk has placed in their cells.

#if defined(RIDGELCS_MESH_INTERPOLATION_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RIDGELCS_MESH_INTERPOLATION_INL_H
#undef RIDGELCS_MESH_INTERPOLATION_INL_H
#else
#define RIDGELCS_MESH_INTERPOLATION_INL_H
#endif

#include "Mesh/CellFrame-inl.h"
#include "Mesh/CellWalk.h"

#if HWY_TARGET != HWY_SCALAR
HWY_BEFORE_NAMESPACE();
namespace ridgelcs::HWY_NAMESPACE
{

/// Where each point was last tested: how far across the cell it is, and then the cell.
struct alignas(16) Place
{
  std::array<float, 3> across;
  std::int32_t cell;
};
using Places = std::array<Place, SampleBatch::largest>;

/// Whether the cells are interpolated as collapsed hexahedra.
inline bool isMixed(const CellTopology& topology)
{
  const Shape shape = topology.shapes.front();
  return topology.shapes.size() > 1 || shape == Shape::Pyramid || shape == Shape::Wedge;
}

/// Loads a vector of rows from doubles.
HWY_INLINE Floats loadNarrowed(const Vec4* from)
{
  constexpr hn::Half<decltype(f32)> half;
  constexpr hn::Rebind<double, decltype(half)> f64;
  return hn::Combine(f32, hn::DemoteTo(half, hn::LoadU(f64, from->data() + width / 2)),
    hn::DemoteTo(half, hn::LoadU(f64, from->data())));
}

/// Stores a vector of rows as doubles.
HWY_INLINE void storeWidened(Floats rows, Vec4* to)
{
  constexpr hn::Half<decltype(f32)> half;
  constexpr hn::Rebind<double, decltype(half)> f64;
  hn::StoreU(hn::PromoteTo(f64, hn::LowerHalf(half, rows)), f64, to->data());
  hn::StoreU(hn::PromoteTo(f64, hn::UpperHalf(half, rows)), f64, to->data() + width / 2);
}

/// Interpolates along v and w, from a corner of `cornersAsHexahedron` at which both are least.
template <int Size, typename At, typename Vector>
HWY_INLINE Vector acrossSide(const At& at, int corner, Vector v, Vector w)
{
  const Vector low = lerp(at(corner), at(corner + 2), v);
  return Size == 4 ? low : lerp(low, lerp(at(corner + 4), at(corner + 6), v), w);
}

/// A vector holds a row for each of a few points. `Size` is a simplex's dimension, or else the
/// corners of a quadrilateral or a hexahedron. `nodeOf(point, corner)` gives those.
template <int Size, bool Steady, typename NodeOf>
HWY_INLINE void interpolateAmong(
  const NodeOf& nodeOf, const Places& places, Span<const Vec4> points, const SampledField field)
{
  for (std::size_t first = 0; first < points.size(); first += width / 4)
  {
    const Floats place = hn::Load(f32, places[first].across.data());
    const Triple across{ hn::Broadcast<0>(place), hn::Broadcast<1>(place),
      hn::Broadcast<2>(place) };
    const Floats fraction = hn::Broadcast<3>(loadNarrowed(&points[first]));
    const auto at = [&](int corner) RIDGELCS_INLINE
    {
      const auto in = [&](const Value* values) RIDGELCS_INLINE
      {
        // Snapshots are padded, so a fourth float can be loaded and ignored.
        const auto rowOf = [&](int lane) RIDGELCS_INLINE
        {
          const auto node = static_cast<std::uint32_t>(nodeOf(first + lane / 4, corner));
          return hn::LoadU(row, values[node].data());
        };
        return join(f32, rowOf, 0);
      };
      return Steady ? in(field.before) : lerp(in(field.before), in(field.after), fraction);
    };
    if constexpr (Size < 4)
    {
      const Floats origin = at(0);
      const Floats inBase = hn::MulAdd(across.y, at(2) - origin, lerp(origin, at(1), across.x));
      storeWidened(
        Size == 2 ? inBase : hn::MulAdd(across.z, at(3) - origin, inBase), field.samples + first);
    }
    else
    {
      const auto side = [&](int corner) RIDGELCS_INLINE
      { return acrossSide<Size>(at, corner, across.y, across.z); };
      storeWidened(lerp(side(0), side(1), across.x), field.samples + first);
    }
  }
}

template <int Size, bool Steady, typename Record = Cell>
HWY_FLATTEN HWY_NOINLINE void interpolateIn(
  const Record* cells, const Places& places, Span<const Vec4> points, const SampledField field)
{
  const auto nodeOf = [&](std::size_t point, int corner) RIDGELCS_INLINE
  {
    const Record& cell = cells[static_cast<std::uint32_t>(places[point].cell)];
    return cell.nodes[Size < 4 ? corner : cornersAsHexahedron.back()[corner]];
  };
  interpolateAmong<Size, Steady>(nodeOf, places, points, field);
}

/// The nodes are listed in a pass of their own, in which the waits for the cells overlap.
template <int Size, bool Steady>
HWY_FLATTEN HWY_NOINLINE void interpolateInMixed(
  const Cell* cells, const Places& places, Span<const Vec4> points, const SampledField field)
{
  constexpr std::size_t together = width / 4;
  std::array<std::array<std::int32_t, 8>, SampleBatch::largest> nodes;
  for (std::size_t i = 0; i < (points.size() + together - 1) / together * together; ++i)
  {
    listAsHexahedron(cells[static_cast<std::uint32_t>(places[i].cell)], nodes[i]);
  }
  interpolateAmong<Size, Steady>([&](std::size_t point, int corner) RIDGELCS_INLINE
    { return nodes[point][corner]; },
    places, points, field);
}

#if HWY_MAX_BYTES >= 32
/// From a row for each point, one column of the lower or the upper half of the points, eight times
/// over.
HWY_INLINE Floats spreadOverEdges(Floats rows, int half, int column)
{
  const Ints rowOfLane = hn::ShiftRight<3>(hn::Iota(i32, half * width));
  const Ints lanes = hn::ShiftLeft<2>(rowOfLane) + hn::Set(i32, column);
  return hn::TableLookupLanes(rows, hn::IndicesFromVec(f32, lanes));
}

/// For a point to every eight lanes, the values from a corner's node on.
HWY_INLINE Floats edgesFrom(int corner, const Cell* cells, const Place* places, const Value* values)
{
  const auto edgeOf = [&](int lane) RIDGELCS_INLINE
  {
    const Cell& cell = cells[static_cast<std::uint32_t>(places[lane / 8].cell)];
    const std::uint32_t node = cell.nodes[cornersAsHexahedron.back()[corner]];
    return hn::LoadU(hn::CappedTag<float, 8>(), values[node].data());
  };
  return join(f32, edgeOf, 0);
}
#endif

/// The same to the last bit, with half the loads, where each edge along u is two nodes in a row.
/// Each pass is a short chain of results, so that the processor can overlap more points.
template <int Size, bool Steady>
HWY_FLATTEN HWY_NOINLINE void interpolateInRows(
  const Cell* cells, const Places& places, Span<const Vec4> points, const SampledField field)
{
#if HWY_MAX_BYTES >= 32
  constexpr std::size_t together = width / 4;
  alignas(64) std::array<std::array<float, 8>, SampleBatch::largest> ends;
  for (std::size_t first = 0; first < points.size(); first += together)
  {
    const Floats place = hn::Load(f32, places[first].across.data());
    const Floats timed = loadNarrowed(&points[first]);
    HWY_UNROLL(2)
    for (int half = 0; half < 2; ++half)
    {
      const std::size_t point = first + half * together / 2;
      const Floats fraction = spreadOverEdges(timed, half, 3);
      const auto at = [&](int corner) RIDGELCS_INLINE
      {
        const Floats before = edgesFrom(corner, cells, &places[point], field.before);
        return Steady
                 ? before
                 : lerp(before, edgesFrom(corner, cells, &places[point], field.after), fraction);
      };
      const Floats v = spreadOverEdges(place, half, 1);
      const Floats w = spreadOverEdges(place, half, 2);
      hn::Store(acrossSide<Size>(at, 0, v, w), f32, ends[point].data());
    }
  }
  for (std::size_t first = 0; first < points.size(); first += together)
  {
    const auto from = [&](int skip) RIDGELCS_INLINE
    {
      const auto rowOf = [&](int lane) RIDGELCS_INLINE
      { return hn::LoadU(row, &ends[first + lane / 4][skip]); };
      return join(f32, rowOf, 0);
    };
    const Floats u = hn::Broadcast<0>(hn::Load(f32, places[first].across.data()));
    storeWidened(lerp(from(0), from(3), u), field.samples + first);
  }
#else
  interpolateIn<Size, Steady>(cells, places, points, field);
#endif
}

template <bool Steady>
auto interpolatorOf(const CellTopology& topology)
{
  const bool isFlat = topology.dimension == 2;
  if (isMixed(topology))
  {
    return isFlat ? interpolateInMixed<4, Steady> : interpolateInMixed<8, Steady>;
  }
  if (topology.isOfSimplices())
  {
    return isFlat ? interpolateIn<2, Steady> : interpolateIn<3, Steady>;
  }
  if (topology.hasRows)
  {
    return isFlat ? interpolateInRows<4, Steady> : interpolateInRows<8, Steady>;
  }
  return isFlat ? interpolateIn<4, Steady> : interpolateIn<8, Steady>;
}

template <bool Steady>
void interpolate(
  const WalkedMesh& mesh, const Places& places, Span<const Vec4> points, const SampledField& field)
{
  if (mesh.frames && mesh.frames->tetrahedra)
  {
    interpolateIn<3, Steady>(mesh.frames->tetrahedra.get(), places, points, field);
    return;
  }
  interpolatorOf<Steady>(mesh.topology)(mesh.topology.cells.data(), places, points, field);
}

} // namespace ridgelcs::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif
