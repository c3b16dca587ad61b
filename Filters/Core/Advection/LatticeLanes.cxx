#include "Advection/LatticeLanes.h"

// Highway compiles the part between its namespace macros once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Advection/LatticeLanes.cxx"
#include <hwy/foreach_target.h>

#include "Advection/Integrator-inl.h"

#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace ridgelcs::simd::HWY_NAMESPACE
{

#if HWY_TARGET == HWY_SCALAR
#define RIDGELCS_VECTOR_LANES 0
#elif HWY_MAX_BYTES >= 32
#define RIDGELCS_VECTOR_LANES 8
#else
#define RIDGELCS_VECTOR_LANES 4
#endif

bool hasVectors()
{
  return RIDGELCS_VECTOR_LANES > 0;
}

#if RIDGELCS_VECTOR_LANES == 0

int stepLanes(const Grid& /*grid*/, const LatticeStep& /*step*/, Lanes& /*state*/, int count,
  int* stopped, StageRecord* /*record*/)
{
  for (int lane = 0; lane < count; ++lane)
  {
    stopped[lane] = lane;
  }
  return count;
}

#else

namespace hn = hwy::HWY_NAMESPACE;

// The two nodes at the ends of a cell's edge along x are six floats in a row, so a vector wider
// than eight would only load more that is of no use.
constexpr int width = RIDGELCS_VECTOR_LANES;
constexpr hn::CappedTag<float, width> f32;
constexpr hn::CappedTag<std::int32_t, width> i32;
constexpr hn::CappedTag<std::uint32_t, width> u32;
constexpr hn::CappedTag<std::uint64_t, width / 2> pairs;
using Floats = hn::Vec<decltype(f32)>;
using Ints = hn::Vec<decltype(i32)>;
/// Its coordinates are in cells, axis by axis.
using Integrator = ridgelcs::HWY_NAMESPACE::Integrator<hn::CappedTag<float, width>, 3 * lanes>;
using Stage = Integrator::Stage;

/// Where a stage's points lie, as one pass hands it to the next.
struct alignas(64) FoundCells
{
  PerAxis<float> across;                      ///< How far across its cell each point is.
  std::array<std::int32_t, lanes> firstFloat; ///< Of the cell's first node, in a snapshot.
  std::array<std::int32_t, lanes> row;
  std::array<float, lanes> inside; ///< A mask.
};

HWY_INLINE Floats lerp(Floats from, Floats to, Floats fraction)
{
  // Unlike a weighted sum, this is exact where the flow does not vary along an axis.
  return hn::MulAdd(fraction, hn::Sub(to, from), from);
}

/// Takes a cell that is at most one period off back into it. Without its sign, a negative is huge.
HWY_INLINE Ints wrapped(Ints cell, std::int32_t period)
{
  const auto here = hn::BitCast(u32, cell);
  const auto length = hn::Set(u32, period);
  return hn::BitCast(i32, hn::Min(here, hn::Min(hn::Add(here, length), hn::Sub(here, length))));
}

/// A whole number as an integer, in two instructions where a checked conversion takes five. One
/// that is too large for it, or not a number, becomes an integer past 2^22.
HWY_INLINE Ints asInteger(Floats whole)
{
  const Floats shift = hn::Set(f32, 0x1.8p23F);
  return hn::Sub(hn::BitCast(i32, hn::Add(whole, shift)), hn::BitCast(i32, shift));
}

/// Where a vector of points lies along one axis.
struct Along
{
  Ints cell;
  Floats across;
};

/// Brings points that are a hair past a wall into a cell that is held.
HWY_INLINE void bringIn(const Grid& grid, int axis, Along& along, float* insideMask)
{
  const Ints cell = along.cell;
  // Clamping the integer keeps every load in bounds, whatever the floats have become.
  along.cell = hn::Min(hn::Max(cell, hn::Zero(i32)), hn::Set(i32, grid.cells[axis] - 1));
  along.across = hn::Add(along.across, hn::ConvertTo(f32, hn::Sub(cell, along.cell)));
  const Floats offCentre = hn::Abs(hn::Sub(along.across, hn::Set(f32, 0.5F)));
  const auto inside = hn::Le(offCentre, hn::Set(f32, 0.500001F));
  hn::Store(hn::IfThenElseZero(inside, hn::Load(f32, insideMask)), f32, insideMask);
}

/// Finds the cell of each lane's point in the stage.
template <int Dimension, bool Periodic>
HWY_INLINE void place(
  const Grid& grid, const Lanes& state, const Stage& stage, int count, FoundCells& cells)
{
  for (int at = 0; at < count; at += width)
  {
    Ints negativeIfOff = hn::Zero(i32);
    const auto follow = [&](int axis) HWY_ATTR
    {
      const Floats offset =
        stage.displaced(axis * lanes + at, hn::Load(f32, &state.fraction[axis][at]));
      const Floats whole = hn::Floor(offset);
      Ints cell = hn::Add(hn::Load(i32, &state.cell[axis][at]), asInteger(whole));
      // Seams are met too often, and too irregularly, for a branch.
      cell = Periodic ? wrapped(cell, grid.period[axis]) : cell;
      const Ints toLast = hn::Sub(hn::Set(i32, grid.cells[axis] - 1), cell);
      negativeIfOff = hn::Or(negativeIfOff, hn::Or(cell, toLast));
      return Along{ cell, hn::Sub(offset, whole) };
    };
    Along x = follow(0);
    Along y = follow(1);
    Along z = Dimension == 3 ? follow(2) : Along{ hn::Zero(i32), hn::Zero(f32) };
    if (HWY_UNLIKELY(!hn::AllFalse(i32, hn::Lt(negativeIfOff, hn::Zero(i32)))))
    {
      bringIn(grid, 0, x, &cells.inside[at]);
      bringIn(grid, 1, y, &cells.inside[at]);
      if (Dimension == 3)
      {
        bringIn(grid, 2, z, &cells.inside[at]);
      }
    }
    hn::Store(x.across, f32, &cells.across[0][at]);
    hn::Store(y.across, f32, &cells.across[1][at]);
    hn::Store(z.across, f32, &cells.across[2][at]);
    const Ints row = hn::Add(hn::Mul(z.cell, hn::Set(i32, grid.cells[1] + 1)), y.cell);
    const Ints node = hn::Add(hn::Mul(row, hn::Set(i32, grid.cells[0] + 1)), x.cell);
    hn::Store(hn::Add(node, hn::Add(node, node)), i32, &cells.firstFloat[at]);
    hn::Store(y.cell, i32, &cells.row[at]);
  }
}

/// On a sphere, a degree east is shorter by the cosine of the latitude.
HWY_INLINE Floats inDegreesEast(const Grid& grid, FoundCells& cells, int at, Floats eastward)
{
  const Ints row = hn::Add(hn::Load(i32, &cells.row[at]), hn::Set(i32, grid.firstRow));
  const Floats rows = hn::Add(hn::ConvertTo(f32, row), hn::Load(f32, &cells.across[1][at]));
  const Floats latitude =
    hn::MulAdd(rows, hn::Set(f32, grid.latitudeStep), hn::Set(f32, grid.firstLatitude));
  const auto inside = hn::Le(hn::Abs(latitude), hn::Set(f32, grid.greatestLatitude));
  hn::Store(hn::IfThenElseZero(inside, hn::Load(f32, &cells.inside[at])), f32, &cells.inside[at]);
  return hn::Div(eastward, hn::Cos(f32, latitude));
}

/// Interpolates in y, z and time, which leaves (u v w u v w) at the two ends of an edge along x.
template <int Dimension, bool Steady>
struct Edges
{
  /// A cell's four edges along x, were it the first cell.
  using Rows = std::array<const float*, 4>;

  const FoundCells& cells;
  Rows before;
  Rows after;
  Floats fraction;

  static Rows rowsOf(const float* values, const Grid& grid)
  {
    const std::size_t row = 3 * static_cast<std::size_t>(grid.cells[0] + 1);
    const std::size_t layer = Dimension == 3 ? row * (grid.cells[1] + 1) : 0;
    return { values, values + row, values + layer, values + layer + row };
  }

  HWY_INLINE Floats inSpace(const Rows& rows, std::size_t first, Floats y, Floats z) const
  {
    const Floats near = lerp(hn::LoadU(f32, rows[0] + first), hn::LoadU(f32, rows[1] + first), y);
    if constexpr (Dimension == 2)
    {
      return near;
    }
    return lerp(near, lerp(hn::LoadU(f32, rows[2] + first), hn::LoadU(f32, rows[3] + first), y), z);
  }

  /// A vector of the lane's edge, from its float number `skip` on.
  HWY_INLINE Floats operator()(int lane, int skip = 0) const
  {
    const std::size_t first = static_cast<std::size_t>(cells.firstFloat[lane]) + skip;
    const Floats y = hn::Set(f32, cells.across[1][lane]);
    const Floats z = Dimension == 3 ? hn::Set(f32, cells.across[2][lane]) : y;
    const Floats early = inSpace(before, first, y, z);
    return Steady ? early : lerp(early, inSpace(after, first, y, z), fraction);
  }
};

/// Transposes each 128-bit block of four vectors.
HWY_INLINE void transpose(Floats& a, Floats& b, Floats& c, Floats& d)
{
  const auto lowAB = hn::BitCast(pairs, hn::InterleaveLower(f32, a, b));
  const auto lowCD = hn::BitCast(pairs, hn::InterleaveLower(f32, c, d));
  const auto highAB = hn::BitCast(pairs, hn::InterleaveUpper(f32, a, b));
  const auto highCD = hn::BitCast(pairs, hn::InterleaveUpper(f32, c, d));
  a = hn::BitCast(f32, hn::InterleaveLower(pairs, lowAB, lowCD));
  b = hn::BitCast(f32, hn::InterleaveUpper(pairs, lowAB, lowCD));
  c = hn::BitCast(f32, hn::InterleaveLower(pairs, highAB, highCD));
  d = hn::BitCast(f32, hn::InterleaveUpper(pairs, highAB, highCD));
}

/// The velocity of a vector of lanes. Whole edges are loaded lane by lane and then transposed,
/// which is several times as fast as gathering each component.
template <typename EdgeOf>
HWY_INLINE void velocityOf(const EdgeOf& edge, int at, Floats x, Floats& u, Floats& v, Floats& w)
{
  constexpr int second = width == 8 ? 4 : 0;
  constexpr int skip = width == 8 ? 0 : 3;
  Floats a0 = edge(at);
  Floats a1 = edge(at + 1);
  Floats a2 = edge(at + 2);
  Floats a3 = edge(at + 3);
  transpose(a0, a1, a2, a3);
  Floats b0 = edge(at + second, skip);
  Floats b1 = edge(at + second + 1, skip);
  Floats b2 = edge(at + second + 2, skip);
  Floats b3 = edge(at + second + 3, skip);
  transpose(b0, b1, b2, b3);
#if RIDGELCS_VECTOR_LANES == 8
  u = lerp(hn::ConcatLowerLower(f32, b0, a0), hn::ConcatLowerLower(f32, b3, a3), x);
  v = lerp(hn::ConcatLowerLower(f32, b1, a1), hn::ConcatUpperUpper(f32, b0, a0), x);
  w = lerp(hn::ConcatLowerLower(f32, b2, a2), hn::ConcatUpperUpper(f32, b1, a1), x);
#else
  u = lerp(a0, b0, x);
  v = lerp(a1, b1, x);
  w = lerp(a2, b2, x);
#endif
}

template <int Dimension, bool Steady>
HWY_INLINE void evaluate(
  const Grid& grid, const LatticeStep& step, const Stage& stage, int count, FoundCells& cells)
{
  using EdgeOf = Edges<Dimension, Steady>;
  const EdgeOf edges{ cells, EdgeOf::rowsOf(step.before, grid), EdgeOf::rowsOf(step.after, grid),
    hn::Set(f32, step.timeFractions[stage.number]) };
  for (int at = 0; at < count; at += width)
  {
    Floats u;
    Floats v;
    Floats w;
    velocityOf(edges, at, hn::Load(f32, &cells.across[0][at]), u, v, w);
    u = grid.isOnSphere ? inDegreesEast(grid, cells, at, u) : u;
    const auto factor = [&](int index) HWY_ATTR { return hn::Set(f32, grid.toCells[index]); };
    const auto keep = [&](int axis, Floats rate) HWY_ATTR { stage.keep(axis * lanes + at, rate); };
    if (HWY_LIKELY(grid.isAligned))
    {
      keep(0, hn::Mul(factor(0), u));
      keep(1, hn::Mul(factor(4), v));
      keep(2, hn::Mul(factor(8), w));
      continue;
    }
    for (int axis = 0; axis < 3; ++axis)
    {
      keep(axis, hn::MulAdd(factor(3 * axis), u,
                   hn::MulAdd(factor(3 * axis + 1), v, hn::Mul(factor(3 * axis + 2), w))));
    }
  }
}

/// Moves the lanes that stayed inside, and lists the others.
HWY_INLINE int finish(const Grid& grid, const FoundCells& cells, const Integrator& integrator,
  Lanes& state, int count, int* stopped)
{
  const Floats one = hn::Set(f32, 1);
  const Floats belowTwo = hn::Set(f32, 2 - 0x1p-23F);
  // Well within what asInteger takes.
  const Floats farthest = hn::Set(f32, 0x1p20F);
  int stoppedCount = 0;
  for (int at = 0; at < count; at += width)
  {
    auto inside = hn::MaskFromVec(hn::Load(f32, &cells.inside[at]));
    for (int axis = 0; axis < 3; ++axis)
    {
      const Floats move = integrator.displacement(axis * lanes + at);
      inside = hn::And(inside, hn::Lt(hn::Abs(move), farthest));
    }
    for (int axis = 0; axis < 3; ++axis)
    {
      const Floats move = integrator.displacement(axis * lanes + at);
      const Floats offset =
        hn::Add(hn::Load(f32, &state.fraction[axis][at]), hn::IfThenElseZero(inside, move));
      const Floats whole = hn::Floor(offset);
      const Floats fraction = hn::Sub(hn::Min(hn::Add(hn::Sub(offset, whole), one), belowTwo), one);
      hn::Store(fraction, f32, &state.fraction[axis][at]);
      Ints cell = hn::Add(hn::Load(i32, &state.cell[axis][at]), asInteger(whole));
      if (grid.period[axis] > 0)
      {
        const Ints wrap = hn::Sub(cell, wrapped(cell, grid.period[axis]));
        cell = hn::Sub(cell, wrap);
        hn::Store(
          hn::Add(hn::Load(i32, &state.wrapped[axis][at]), wrap), i32, &state.wrapped[axis][at]);
      }
      hn::Store(cell, i32, &state.cell[axis][at]);
    }
    if (HWY_UNLIKELY(!hn::AllTrue(f32, inside)))
    {
      std::array<std::uint8_t, 8> bits{};
      hn::StoreMaskBits(f32, inside, bits.data());
      for (int lane = at; lane < at + width && lane < count; ++lane)
      {
        if ((bits[0] >> (lane - at) & 1) == 0)
        {
          stopped[stoppedCount++] = lane;
        }
      }
    }
  }
  return stoppedCount;
}

/// Before the stage is evaluated, and its rates replace those that the offsets come from.
HWY_INLINE void recordOffsets(const Stage& stage, int count, StageRecord& record)
{
  for (int axis = 0; axis < 3; ++axis)
  {
    for (int at = 0; at < count; at += width)
    {
      hn::Store(stage.displaced(axis * lanes + at, hn::Zero(f32)), f32,
        &record.offsets[stage.number][axis][at]);
    }
  }
}

template <int Dimension, bool Steady>
HWY_FLATTEN int stepIn(const Grid& shared, const LatticeStep& step, Lanes& state, int count,
  int* stopped, StageRecord* record)
{
  const Grid grid = shared; // A copy, which the compiler knows that no store can change.
  const bool isPeriodic = (grid.period[0] | grid.period[1] | grid.period[2]) != 0;
  FoundCells cells;
  for (int at = 0; at < count; at += width)
  {
    hn::Store(hn::BitCast(f32, hn::Set(i32, -1)), f32, &cells.inside[at]);
  }
  Integrator integrator(step.duration);
  integrator.step(
    [&](const Stage stage) HWY_ATTR
    {
      isPeriodic ? place<Dimension, true>(grid, state, stage, count, cells)
                 : place<Dimension, false>(grid, state, stage, count, cells);
      if (HWY_UNLIKELY(record))
      {
        recordOffsets(stage, count, *record);
      }
      evaluate<Dimension, Steady>(grid, step, stage, count, cells);
      if (HWY_UNLIKELY(record))
      {
        hwy::CopyBytes<sizeof(PerAxis<float>)>(stage.rates, &record->rates[stage.number]);
      }
    });
  return finish(grid, cells, integrator, state, count, stopped);
}

int stepLanes(const Grid& grid, const LatticeStep& step, Lanes& state, int count, int* stopped,
  StageRecord* record)
{
  const bool steady = step.before == step.after;
  const auto stepAll = grid.dimension == 2 ? (steady ? stepIn<2, true> : stepIn<2, false>)
                                           : (steady ? stepIn<3, true> : stepIn<3, false>);
  return stepAll(grid, step, state, count, stopped, record);
}

#endif
#undef RIDGELCS_VECTOR_LANES

} // namespace ridgelcs::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ridgelcs::simd
{

HWY_EXPORT(hasVectors);
HWY_EXPORT(stepLanes);

bool isAvailable()
{
  return HWY_DYNAMIC_DISPATCH(hasVectors)();
}

int step(const Grid& grid, const LatticeStep& step, Lanes& state, int count, int* stopped,
  StageRecord* record)
{
  return HWY_DYNAMIC_DISPATCH(stepLanes)(grid, step, state, count, stopped, record);
}

} // namespace ridgelcs::simd
#endif
