#include "Advection/LatticeLanes.h"

// Highway compiles the part between its namespace macros once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Advection/LatticeLanes.cxx"
#include <hwy/foreach_target.h>

#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace ridgelcs::simd::HWY_NAMESPACE
{

#if HWY_TARGET == HWY_SCALAR || HWY_HAVE_SCALABLE || HWY_TARGET == HWY_SVE_256 ||                  \
  HWY_TARGET == HWY_SVE2_128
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

int stepLanes(
  const Grid& /*grid*/, const LatticeStep& /*step*/, Lanes& /*state*/, int count, int* stopped)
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

/// What one stage hands from pass to pass.
struct alignas(64) StageBuffers
{
  PerAxis<float> across; ///< How far across its cell each point is.
  PerAxis<float> rate;
  PerAxis<float> sum;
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

/// Finds the cell of each lane's next point, `reach` along the last rate from its position.
template <int Dimension, bool Periodic>
HWY_INLINE void place(
  const Grid& grid, const Lanes& state, float reach, int count, StageBuffers& stage)
{
  for (int at = 0; at < count; at += width)
  {
    Ints negativeIfOff = hn::Zero(i32);
    const auto follow = [&](int axis) HWY_ATTR
    {
      const Floats offset = hn::MulAdd(hn::Set(f32, reach), hn::Load(f32, &stage.rate[axis][at]),
        hn::Load(f32, &state.fraction[axis][at]));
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
      bringIn(grid, 0, x, &stage.inside[at]);
      bringIn(grid, 1, y, &stage.inside[at]);
      if (Dimension == 3)
      {
        bringIn(grid, 2, z, &stage.inside[at]);
      }
    }
    hn::Store(x.across, f32, &stage.across[0][at]);
    hn::Store(y.across, f32, &stage.across[1][at]);
    hn::Store(z.across, f32, &stage.across[2][at]);
    const Ints row = hn::Add(hn::Mul(z.cell, hn::Set(i32, grid.cells[1] + 1)), y.cell);
    const Ints node = hn::Add(hn::Mul(row, hn::Set(i32, grid.cells[0] + 1)), x.cell);
    hn::Store(hn::Add(node, hn::Add(node, node)), i32, &stage.firstFloat[at]);
    hn::Store(y.cell, i32, &stage.row[at]);
  }
}

/// On a sphere, a degree east is shorter by the cosine of the latitude.
HWY_INLINE Floats inDegreesEast(const Grid& grid, StageBuffers& stage, int at, Floats eastward)
{
  const Ints row = hn::Add(hn::Load(i32, &stage.row[at]), hn::Set(i32, grid.firstRow));
  const Floats rows = hn::Add(hn::ConvertTo(f32, row), hn::Load(f32, &stage.across[1][at]));
  const Floats latitude =
    hn::MulAdd(rows, hn::Set(f32, grid.latitudeStep), hn::Set(f32, grid.firstLatitude));
  const auto inside = hn::Le(hn::Abs(latitude), hn::Set(f32, grid.greatestLatitude));
  hn::Store(hn::IfThenElseZero(inside, hn::Load(f32, &stage.inside[at])), f32, &stage.inside[at]);
  return hn::Div(eastward, hn::Cos(f32, latitude));
}

/// Interpolates in y, z and time, which leaves (u v w u v w) at the two ends of an edge along x.
template <int Dimension, bool Steady>
struct Edges
{
  /// A cell's four edges along x, were it the first cell.
  using Rows = std::array<const float*, 4>;

  const StageBuffers& stage;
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
    const std::size_t first = static_cast<std::size_t>(stage.firstFloat[lane]) + skip;
    const Floats y = hn::Set(f32, stage.across[1][lane]);
    const Floats z = Dimension == 3 ? hn::Set(f32, stage.across[2][lane]) : y;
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
  const Grid& grid, const LatticeStep& step, int number, int count, StageBuffers& stage)
{
  using EdgeOf = Edges<Dimension, Steady>;
  const EdgeOf edges{ stage, EdgeOf::rowsOf(step.before, grid), EdgeOf::rowsOf(step.after, grid),
    hn::Set(f32, step.timeFractions[number]) };
  const Floats weight = hn::Set(f32, number == 0 || number == 3 ? 1.0F : 2.0F);
  for (int at = 0; at < count; at += width)
  {
    Floats u;
    Floats v;
    Floats w;
    velocityOf(edges, at, hn::Load(f32, &stage.across[0][at]), u, v, w);
    u = grid.isOnSphere ? inDegreesEast(grid, stage, at, u) : u;
    const auto factor = [&](int index) HWY_ATTR { return hn::Set(f32, grid.toCells[index]); };
    const auto keep = [&](int axis, Floats rate) HWY_ATTR
    {
      float* sum = &stage.sum[axis][at];
      hn::Store(rate, f32, &stage.rate[axis][at]);
      hn::Store(hn::MulAdd(weight, rate, hn::Load(f32, sum)), f32, sum);
    };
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
HWY_INLINE int finish(const Grid& grid, const StageBuffers& stage, float duration, Lanes& state,
  int count, int* stopped)
{
  const Floats one = hn::Set(f32, 1);
  const Floats belowTwo = hn::Set(f32, 2 - 0x1p-23F);
  // Well within what asInteger takes.
  const Floats farthest = hn::Set(f32, 0x1p20F);
  int stoppedCount = 0;
  for (int at = 0; at < count; at += width)
  {
    auto inside = hn::MaskFromVec(hn::Load(f32, &stage.inside[at]));
    for (int axis = 0; axis < 3; ++axis)
    {
      const Floats move = hn::Mul(hn::Set(f32, duration / 6), hn::Load(f32, &stage.sum[axis][at]));
      inside = hn::And(inside, hn::Lt(hn::Abs(move), farthest));
    }
    for (int axis = 0; axis < 3; ++axis)
    {
      const Floats move = hn::Mul(hn::Set(f32, duration / 6), hn::Load(f32, &stage.sum[axis][at]));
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

template <int Dimension, bool Steady>
int rk4(const Grid& shared, const LatticeStep& step, Lanes& state, int count, int* stopped)
{
  const Grid grid = shared; // A copy, which the compiler knows that no store can change.
  const bool isPeriodic = (grid.period[0] | grid.period[1] | grid.period[2]) != 0;
  StageBuffers stage;
  for (int at = 0; at < count; at += width)
  {
    hn::Store(hn::BitCast(f32, hn::Set(i32, -1)), f32, &stage.inside[at]);
    for (int axis = 0; axis < 3; ++axis)
    {
      hn::Store(hn::Zero(f32), f32, &stage.rate[axis][at]);
      hn::Store(hn::Zero(f32), f32, &stage.sum[axis][at]);
    }
  }
  for (int number = 0; number < 4; ++number)
  {
    const float reach = number == 3 ? step.duration : step.duration / 2;
    isPeriodic ? place<Dimension, true>(grid, state, reach, count, stage)
               : place<Dimension, false>(grid, state, reach, count, stage);
    evaluate<Dimension, Steady>(grid, step, number, count, stage);
  }
  return finish(grid, stage, step.duration, state, count, stopped);
}

int stepLanes(const Grid& grid, const LatticeStep& step, Lanes& state, int count, int* stopped)
{
  const bool steady = step.before == step.after;
  if (grid.dimension == 2)
  {
    return (steady ? rk4<2, true> : rk4<2, false>)(grid, step, state, count, stopped);
  }
  return (steady ? rk4<3, true> : rk4<3, false>)(grid, step, state, count, stopped);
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

int step(const Grid& grid, const LatticeStep& step, Lanes& state, int count, int* stopped)
{
  return HWY_DYNAMIC_DISPATCH(stepLanes)(grid, step, state, count, stopped);
}

} // namespace ridgelcs::simd
#endif
