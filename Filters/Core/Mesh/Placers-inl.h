// The ways in which a walk tests points against their cells, one for each kind of mesh.

#if defined(RIDGELCS_MESH_PLACERS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RIDGELCS_MESH_PLACERS_INL_H
#undef RIDGELCS_MESH_PLACERS_INL_H
#else
#define RIDGELCS_MESH_PLACERS_INL_H
#endif

#include "Mesh/CellFrame-inl.h"
#include "Mesh/CellWalk.h"

#include <hwy/cache_control.h>

#if HWY_TARGET != HWY_SCALAR
HWY_BEFORE_NAMESPACE();
namespace ridgelcs::HWY_NAMESPACE
{

/// Where a vector of points lies in its cells.
struct Placed
{
  Shapes shapes;
  Triple at;
  Mask isUnsolved; ///< The place is still the one that it would be without the cell's warp.
};

/// `warpOf()` is called only if some lane is warped and near its cell.
template <typename WarpOf>
HWY_INLINE void solve(Placed& placed, const WarpOf& warpOf)
{
  // One that is well outside walks on. If the warp misleads it, it is stranded in the end.
  Mask unsolved = hn::And(placed.isUnsolved, largestOf(abs(placed.at)) < all(0.8F));
  if (!hn::AllFalse(f32, unsolved))
  {
    const Mask isSkipped = hn::AndNot(unsolved, placed.isUnsolved);
    placed.at = unwarp(placed.shapes, warpOf(), placed.at, unsolved);
    placed.isUnsolved = hn::Or(unsolved, isSkipped);
  }
}

/// Where points would be in a still mesh's cells without their warps, and the cells'
/// `shapeAndWarp`.
HWY_INLINE Columns placeByFrames(const CellFrames::Affine* affine, const Vec4* points,
  const std::int32_t* items, const std::int32_t* cells)
{
  const auto inverseFrom = [&](int first) RIDGELCS_INLINE
  {
    return columnsOf([&](int lane) RIDGELCS_INLINE
      { return hn::LoadU(row, &affine[cells[lane]].inverse[first]); });
  };
  const Triple offset =
    differences([&](int lane) RIDGELCS_INLINE { return points[items[lane]].data(); },
      [&](int lane) RIDGELCS_INLINE { return affine[cells[lane]].middle.data(); });
  const Columns last = inverseFrom(6);
  const Inverse inverse{ inverseFrom(0).first, inverseFrom(3).first, last.first };
  return { inverse(offset), last.last };
}

using Neighbours = std::array<std::int32_t, 6>;

/// A placer tests a list of points in a list of cells, and hands `note` each vector's places, their
/// margin, and where in the lists it starts. This one is for still tetrahedra.
struct InTetrahedra
{
  const CellFrames::Affine* affine;
  const CellFrames::Tetrahedron* tetrahedra;
  const Vec4* points;

  HWY_INLINE std::int32_t beyond(std::int32_t cell, int face) const
  {
    return tetrahedra[cell].neighbours[face % 4U];
  }
  HWY_INLINE void prefetch(std::size_t cell) const
  {
    hwy::Prefetch(affine + cell);
    hwy::Prefetch(tetrahedra + cell);
  }

  template <typename Note>
  HWY_INLINE void test(
    const std::int32_t* items, const std::int32_t* cells, int size, const Note& note) const
  {
    const Mask every = hn::FirstN(f32, width);
    for (int at = 0; at < size; at += width)
    {
      const Triple place = placeByFrames(affine, points, items + at, cells + at).first;
      note(Placed{ { every, every }, place, hn::Not(every) }, marginInTetrahedra(place), at);
    }
  }
};

/// For any still mesh.
struct ByFrames
{
  const CellFrames::Affine* affine;
  const CellFrames::Warp* warps;
  const Cell* meshCells;
  const Neighbours* neighbours;
  const Vec4* points;

  HWY_INLINE std::int32_t beyond(std::int32_t cell, int face) const
  {
    return neighbours[cell][std::min(face, 5)];
  }
  HWY_INLINE void prefetch(std::size_t cell) const
  {
    hwy::Prefetch(affine + cell);
    hwy::Prefetch(neighbours + cell);
    hwy::Prefetch(meshCells + cell);
    hwy::Prefetch(&meshCells[cell].shape);
  }

  HWY_INLINE Warp warpOf(const std::int32_t* cells) const
  {
    const auto termsFrom = [&](int first) RIDGELCS_INLINE
    {
      return columnsOf(
        [&](int lane) RIDGELCS_INLINE
        {
          const std::uint32_t warp = affine[cells[lane]].shapeAndWarp >> CellFrames::shapeBits;
          return hn::LoadU(row, &warps[warp][first]);
        });
    };
    const auto [a, bx] = termsFrom(0);
    const auto [mid, cy] = termsFrom(4);
    const auto [end, dz] = termsFrom(8);
    return { a, { bx, mid.x, mid.y }, { mid.z, cy, end.x }, { end.y, end.z, dz } };
  }

  /// Each pass is a short chain of results, so that the processor can overlap several vectors.
  template <typename Note>
  HWY_INLINE void test(
    const std::int32_t* items, const std::int32_t* cells, int size, const Note& note) const
  {
    alignas(64) std::array<std::array<float, SampleBatch::largest>, 3> places;
    alignas(64) std::array<std::int32_t, SampleBatch::largest> shapeAndWarp;
    const auto keep = [&](const Triple& place, Ints kind, int at) RIDGELCS_INLINE
    {
      hn::Store(place.x, f32, &places[0][at]);
      hn::Store(place.y, f32, &places[1][at]);
      hn::Store(place.z, f32, &places[2][at]);
      hn::Store(kind, i32, &shapeAndWarp[at]);
    };
    const Ints shapeBits = hn::Set(i32, (1 << CellFrames::shapeBits) - 1);
    const auto kept = [&](int at) RIDGELCS_INLINE
    {
      const Ints kind = hn::Load(i32, &shapeAndWarp[at]);
      return Placed{ shapesOf(hn::And(kind, shapeBits)),
        { hn::Load(f32, &places[0][at]), hn::Load(f32, &places[1][at]),
          hn::Load(f32, &places[2][at]) },
        hn::RebindMask(f32, hn::Ne(kind, hn::And(kind, shapeBits))) };
    };
    for (int at = 0; at < size; at += width)
    {
      const auto [place, last] = placeByFrames(affine, points, items + at, cells + at);
      keep(place, hn::BitCast(i32, last), at);
    }
    for (int at = 0; at < size; at += width)
    {
      Placed placed = kept(at);
      solve(placed, [&]() RIDGELCS_INLINE { return warpOf(cells + at); });
      // One that is solved has no warp left.
      const Ints kind = hn::Load(i32, &shapeAndWarp[at]);
      keep(placed.at,
        hn::IfThenElse(hn::RebindMask(i32, placed.isUnsolved), kind, hn::And(kind, shapeBits)), at);
    }
    for (int at = 0; at < size; at += width)
    {
      const Placed placed = kept(at);
      note(placed, marginOf(placed.shapes, placed.at), at);
    }
  }
};

/// Places points by their cells' corners, where those are at each point's time.
struct ByCorners
{
  const Cell* meshCells;
  const Vec3* before;
  const Vec3* after;
  bool isFlat;
  bool hasRows;
  const Neighbours* neighbours;
  const Vec4* points;

  HWY_INLINE std::int32_t beyond(std::int32_t cell, int face) const
  {
    return neighbours[cell][std::min(face, 5)];
  }
  HWY_INLINE void prefetch(std::size_t cell) const
  {
    hwy::Prefetch(meshCells + cell);
    hwy::Prefetch(neighbours + cell);
  }

  /// For each corner, a row for each lane, in the order in which whole vectors can be transposed.
  using Rows = std::array<std::array<float, 4 * width>, 8>;

  static constexpr int slotOf(int lane) { return lane % 4 * width + lane / 4 * 4; }

  /// Where nodes are at a time, measured from points.
  template <typename D>
  static HWY_INLINE hn::Vec<D> offsets(
    D f64, const double* early, const double* late, double timeFraction, hn::Vec<D> points)
  {
    return lerp(hn::LoadU(f64, early), hn::LoadU(f64, late), hn::Set(f64, timeFraction)) - points;
  }

  HWY_INLINE void readCorners(
    const std::int32_t* items, const std::int32_t* cells, Rows& rows) const
  {
    for (int lane = 0; lane < width; ++lane)
    {
      const Cell& cell = meshCells[cells[lane]];
      const Vec4& point = points[items[lane]];
      for (int corner = 0; corner < (isFlat ? 4 : 8); ++corner)
      {
        const std::int32_t node = nodeAsHexahedron(cell, corner);
        const auto fromPoint = [&](auto f64, int first) RIDGELCS_INLINE
        {
          return offsets(f64, before[node].data() + first, after[node].data() + first, point.w(),
            hn::LoadU(f64, point.data() + first));
        };
        hn::Store(rounded(fromPoint), row, &rows[corner][slotOf(lane)]);
      }
    }
  }

#if HWY_MAX_BYTES >= 64
  /// For hexahedra in rows, where one load holds both ends of an edge. It rounds as `readCorners`.
  HWY_INLINE void readEdges(const std::int32_t* items, const std::int32_t* cells, Rows& rows) const
  {
    constexpr hn::CappedTag<double, 8> f64;
    constexpr hn::Rebind<float, decltype(f64)> eight;
    static constexpr std::array<std::int64_t, 8> forBothEnds{ 0, 1, 2, 0, 1, 2, 0, 0 };
    const auto twice = hn::SetTableIndices(f64, forBothEnds.data());
    const Vec3* const early = before;
    const Vec3* const late = after;
    for (int lane = 0; lane < width; ++lane)
    {
      const Cell& cell = meshCells[cells[lane]];
      const Vec4& point = points[items[lane]];
      const auto from = hn::TableLookupLanes(
        hn::ZeroExtendVector(f64, hn::LoadU(hn::Half<decltype(f64)>(), point.data())), twice);
      const double timeFraction = point.w();
      HWY_UNROLL(4)
      for (int corner = 0; corner < 8; corner += 2)
      {
        const std::int32_t node = cell.nodes[cornersAsHexahedron.back()[corner]];
        const auto ends = hn::DemoteTo(
          eight, offsets(f64, early[node].data(), late[node].data(), timeFraction, from));
        const Row lower = hn::LowerHalf(row, ends);
        hn::Store(lower, row, &rows[corner][slotOf(lane)]);
        hn::Store(hn::CombineShiftRightLanes<3>(row, hn::UpperHalf(row, ends), lower), row,
          &rows[corner + 1][slotOf(lane)]);
      }
    }
  }
#endif

  HWY_INLINE Placed place(const std::int32_t* items, const std::int32_t* cells) const
  {
    std::array<std::int32_t, width> numbers;
    std::transform(cells, cells + width, numbers.begin(),
      [&](std::int32_t cell) { return static_cast<std::int32_t>(meshCells[cell].shape); });
    alignas(64) Rows rows;
#if HWY_MAX_BYTES >= 64
    hasRows && !isFlat ? readEdges(items, cells, rows) : readCorners(items, cells, rows);
#else
    readCorners(items, cells, rows);
#endif
    const auto cornerOf = [&](int corner) RIDGELCS_INLINE
    {
      const auto part = [&](int index) RIDGELCS_INLINE
      { return hn::Load(f32, &rows[corner][index * width]); };
      const Triple x = transpose(part(0), part(1), part(2), part(3)).first;
      return Triple{ x.x, x.y, isFlat ? all(0) : x.z };
    };
    const Shapes shapes = shapesOf(hn::LoadU(i32, numbers.data()));
    const Frame frame = frameOf(shapes, isFlat, cornerOf);
    const Mask isSimplex =
      isFlat ? shapes.isThreeSided : hn::And(shapes.isThreeSided, shapes.isPointed);
    Placed placed{ shapes, frame.inverse(frame.middle * all(-1)), hn::Not(isSimplex) };
    solve(placed, [&]() RIDGELCS_INLINE { return frame.warp; });
    return placed;
  }

  template <typename Note>
  HWY_INLINE void test(
    const std::int32_t* items, const std::int32_t* cells, int size, const Note& note) const
  {
    for (int at = 0; at < size; at += width)
    {
      const Placed placed = place(items + at, cells + at);
      note(placed, marginOf(placed.shapes, placed.at), at);
    }
  }
};

} // namespace ridgelcs::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif
