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

int stepLanes(const Grid& /*grid*/, const Step& /*step*/, Lanes& /*state*/, int count, int* stopped)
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
constexpr hn::CappedTag<std::uint64_t, width / 2> pairs;
using Floats = hn::Vec<decltype(f32)>;
using Ints = hn::Vec<decltype(i32)>;

/// What one stage hands from pass to pass.
struct alignas(64) Stage
{
  PerAxis<float> across; ///< How far across its cell each point is.
  PerAxis<float> rate;
  PerAxis<float> sum;
  std::array<std::int32_t, lanes> node;
  std::array<float, lanes> eastward; ///< What longitude's rate is multiplied by.
  std::array<float, lanes> inside;   ///< A mask.
};

HWY_INLINE Floats lerp(Floats from, Floats to, Floats share)
{
  // Unlike a weighted sum, this is exact where the flow does not vary along an axis.
  return hn::MulAdd(share, hn::Sub(to, from), from);
}

/// What takes a cell that is at most one period off back into it.
HWY_INLINE Ints wrapOf(Ints cell, std::int32_t period)
{
  const Ints length = hn::Set(i32, period);
  return hn::Sub(hn::IfThenElseZero(hn::Gt(cell, hn::Set(i32, period - 1)), length),
    hn::IfThenElseZero(hn::Lt(cell, hn::Zero(i32)), length));
}

/// Finds the cell of each lane's next point, `reach` along the last rate from its position.
template <int Dimension>
HWY_INLINE void place(const Grid& grid, const Lanes& state, float reach, int count, Stage& stage)
{
  const Floats half = hn::Set(f32, 0.5F);
  const Floats halfAndRounding = hn::Set(f32, 0.500001F);
  for (int at = 0; at < count; at += width)
  {
    auto inside = hn::MaskFromVec(hn::Load(f32, &stage.inside[at]));
    Ints node = hn::Zero(i32);
#pragma GCC unroll 3
    for (int axis = Dimension - 1; axis >= 0; --axis)
    {
      const Floats offset = hn::MulAdd(hn::Set(f32, reach), hn::Load(f32, &stage.rate[axis][at]),
        hn::Load(f32, &state.fraction[axis][at]));
      const Floats whole = hn::Floor(offset);
      Ints cell = hn::Add(hn::Load(i32, &state.cell[axis][at]), hn::ConvertTo(i32, whole));
      if (grid.period[axis] > 0)
      {
        cell = hn::Sub(cell, wrapOf(cell, grid.period[axis]));
      }
      // Clamping the integer keeps every load in bounds, whatever the floats have become.
      const Ints held = hn::Min(hn::Max(cell, hn::Zero(i32)), hn::Set(i32, grid.cells[axis] - 1));
      const Floats across =
        hn::Add(hn::Sub(offset, whole), hn::ConvertTo(f32, hn::Sub(cell, held)));
      inside = hn::And(inside, hn::Le(hn::Abs(hn::Sub(across, half)), halfAndRounding));
      hn::Store(across, f32, &stage.across[axis][at]);
      node = axis == Dimension - 1
               ? held
               : hn::Add(hn::Mul(node, hn::Set(i32, grid.cells[axis] + 1)), held);

      if (axis == 1 && grid.latitudeStep != 0)
      {
        const Floats row = hn::ConvertTo(f32, hn::Add(held, hn::Set(i32, grid.firstRow)));
        const Floats latitude = hn::MulAdd(
          hn::Add(row, across), hn::Set(f32, grid.latitudeStep), hn::Set(f32, grid.firstLatitude));
        inside = hn::And(inside, hn::Le(hn::Abs(latitude), hn::Set(f32, grid.greatestLatitude)));
        hn::Store(hn::Div(hn::Set(f32, 1), hn::Cos(f32, latitude)), f32, &stage.eastward[at]);
      }
    }
    hn::Store(node, i32, &stage.node[at]);
    hn::Store(hn::VecFromMask(f32, inside), f32, &stage.inside[at]);
  }
}

/// Interpolates in y, z and time, which leaves (u v w u v w) at the two ends of an edge along x.
template <int Dimension, bool Steady>
struct Edges
{
  const Stage& stage;
  const float* before;
  const float* after;
  std::size_t row;
  std::size_t layer;
  Floats share;

  HWY_INLINE Floats inSpace(const float* first, Floats y, Floats z) const
  {
    const Floats near = lerp(hn::LoadU(f32, first), hn::LoadU(f32, first + row), y);
    if constexpr (Dimension == 2)
    {
      return near;
    }
    return lerp(
      near, lerp(hn::LoadU(f32, first + layer), hn::LoadU(f32, first + layer + row), y), z);
  }

  /// A vector of the lane's edge, from its float number `skip` on.
  HWY_INLINE Floats operator()(int lane, int skip = 0) const
  {
    const std::size_t first = 3 * static_cast<std::size_t>(stage.node[lane]) + skip;
    const Floats y = hn::Set(f32, stage.across[1][lane]);
    const Floats z = Dimension == 3 ? hn::Set(f32, stage.across[2][lane]) : y;
    const Floats early = inSpace(before + first, y, z);
    return Steady ? early : lerp(early, inSpace(after + first, y, z), share);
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
HWY_INLINE void evaluate(const Grid& grid, const Step& step, int number, int count, Stage& stage)
{
  const std::size_t row = 3 * static_cast<std::size_t>(grid.cells[0] + 1);
  const Edges<Dimension, Steady> edges{ stage, step.before, step.after, row,
    row * (grid.cells[1] + 1), hn::Set(f32, step.shares[number]) };
  const Floats weight = hn::Set(f32, number == 0 || number == 3 ? 1.0F : 2.0F);
  for (int at = 0; at < count; at += width)
  {
    Floats u;
    Floats v;
    Floats w;
    velocityOf(edges, at, hn::Load(f32, &stage.across[0][at]), u, v, w);
    if (grid.latitudeStep != 0)
    {
      u = hn::Mul(u, hn::Load(f32, &stage.eastward[at]));
    }
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; ++axis)
    {
      const float* factors = &grid.toCells[3 * axis];
      const Floats rate = hn::MulAdd(hn::Set(f32, factors[0]), u,
        hn::MulAdd(hn::Set(f32, factors[1]), v, hn::Mul(hn::Set(f32, factors[2]), w)));
      hn::Store(rate, f32, &stage.rate[axis][at]);
      hn::Store(
        hn::MulAdd(weight, rate, hn::Load(f32, &stage.sum[axis][at])), f32, &stage.sum[axis][at]);
    }
  }
}

/// Moves the lanes that stayed inside, and lists the others.
HWY_INLINE int finish(
  const Grid& grid, const Stage& stage, float duration, Lanes& state, int count, int* stopped)
{
  const Floats one = hn::Set(f32, 1);
  const Floats belowTwo = hn::Set(f32, 2 - 0x1p-23F);
  // Past this, whole cells would no longer be exact as floats.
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
      Ints cell = hn::Add(hn::Load(i32, &state.cell[axis][at]), hn::ConvertTo(i32, whole));
      if (grid.period[axis] > 0)
      {
        const Ints wrap = wrapOf(cell, grid.period[axis]);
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
int rk4(const Grid& shared, const Step& step, Lanes& state, int count, int* stopped)
{
  const Grid grid = shared; // A copy, which the compiler knows that no store can change.
  Stage stage;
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
    place<Dimension>(grid, state, number == 3 ? step.duration : step.duration / 2, count, stage);
    evaluate<Dimension, Steady>(grid, step, number, count, stage);
  }
  return finish(grid, stage, step.duration, state, count, stopped);
}

int stepLanes(const Grid& grid, const Step& step, Lanes& state, int count, int* stopped)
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

int step(const Grid& grid, const Step& step, Lanes& state, int count, int* stopped)
{
  return HWY_DYNAMIC_DISPATCH(stepLanes)(grid, step, state, count, stopped);
}

} // namespace ridgelcs::simd
#endif
