#include "Advection/LatticeLanes.h"

// Highway compiles the part between its namespace macros once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Advection/LatticeLanes.cxx"
#include <hwy/foreach_target.h>

#include "Advection/Integrator-inl.h"
#include "Mesh/Floats-inl.h"

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace ridgelcs::simd::HWY_NAMESPACE
{

bool hasVectors()
{
  return HWY_TARGET != HWY_SCALAR;
}

#if HWY_TARGET == HWY_SCALAR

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

using namespace ridgelcs::HWY_NAMESPACE;

constexpr hn::Rebind<std::uint32_t, decltype(f32)> u32;
/// Its coordinates are in cells, axis by axis.
using LaneIntegrator = Integrator<std::remove_const_t<decltype(f32)>, 3 * lanes>;
using Stage = LaneIntegrator::Stage;

/// Where a stage's points lie, as one pass hands it to the next.
struct alignas(64) FoundCells
{
  PerAxis<float> across; ///< How far across its cell each point is.
  std::array<float, lanes> timeFraction;
  std::array<std::int32_t, lanes> firstFloat; ///< Of the cell's first node, in a snapshot.
  std::array<float, lanes> secant; ///< Of the latitude: by how much a degree east is shorter.
  std::array<float, lanes> inside; ///< A mask.
};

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

/// From the bins of a graded axis to its cells.
HWY_INLINE void followGrading(const Grid& grid, int axis, Along& along, float* insideMask)
{
  alignas(64) std::array<std::int32_t, width> bins;
  hn::Store(along.cell, i32, bins.data());
  const auto [knot, node] = columnsOf([&, knots = grid.knots[axis]](int lane) RIDGELCS_INLINE
    { return hn::LoadU(row, &knots[static_cast<std::uint32_t>(bins[lane])].place); });
  const Floats past = along.across - knot.x;
  const Mask isBelow = past < all(0);
  const Ints cell = hn::BitCast(i32, node) + hn::BitCast(i32, hn::VecFromMask(f32, isBelow));
  along.across = hn::IfThenElse(isBelow, hn::MulAdd(past, knot.y, all(1)), past * knot.z);
  along.cell = hn::Min(hn::Max(cell, hn::Zero(i32)), hn::Set(i32, grid.trueCells[axis] - 1));
  const Mask isHeld = hn::RebindMask(f32, cell == along.cell);
  hn::Store(hn::IfThenElseZero(isHeld, hn::Load(f32, insideMask)), f32, insideMask);
}

/// Within a right angle, Taylor's series to the twelfth power is as exact as a float.
HWY_INLINE Floats cosine(Floats angle)
{
  const Floats square = angle * angle;
  Floats sum = all(1.0F / 479001600);
  for (const float factorial : { -3628800.0F, 40320.0F, -720.0F, 24.0F, -2.0F, 1.0F })
  {
    sum = hn::MulAdd(sum, square, all(1 / factorial));
  }
  return sum;
}

/// Finds the cell of each lane's point in the stage.
template <int Dimension>
HWY_INLINE void place(const Grid& grid, const LatticeStep& step, const Lanes& state,
  const Stage& stage, int count, FoundCells& cells)
{
  const bool isPeriodic = (grid.period[0] | grid.period[1] | grid.period[2]) != 0;
  for (int at = 0; at < count; at += width)
  {
    Ints negativeIfOff = hn::Zero(i32);
    const auto follow = [&](int axis) RIDGELCS_INLINE
    {
      const Floats offset =
        stage.displaced(axis * lanes + at, hn::Load(f32, &state.fraction[axis][at]));
      const Floats whole = hn::Floor(offset);
      Ints cell = hn::Add(hn::Load(i32, &state.cell[axis][at]), asInteger(whole));
      // Seams are met too often, and too irregularly, for a branch.
      cell = isPeriodic ? wrapped(cell, grid.period[axis]) : cell;
      const Ints toLast = hn::Sub(hn::Set(i32, grid.cells[axis] - 1), cell);
      negativeIfOff = hn::Or(negativeIfOff, hn::Or(cell, toLast));
      return Along{ cell, hn::Sub(offset, whole) };
    };
    Along x = follow(0);
    Along y = follow(1);
    Along z = Dimension == 3 ? follow(2) : Along{ hn::Zero(i32), hn::Zero(f32) };
    const auto forEachAxis = [&](const auto& work) RIDGELCS_INLINE
    {
      work(0, x);
      work(1, y);
      if (Dimension == 3)
      {
        work(2, z);
      }
    };
    if (HWY_UNLIKELY(!hn::AllFalse(i32, hn::Lt(negativeIfOff, hn::Zero(i32)))))
    {
      forEachAxis([&](int axis, Along& along) RIDGELCS_INLINE
        { bringIn(grid, axis, along, &cells.inside[at]); });
    }
    if (grid.isOnSphere)
    {
      const Floats rows = hn::ConvertTo(f32, y.cell + hn::Set(i32, grid.firstRow)) + y.across;
      const Floats latitude = hn::MulAdd(rows, all(grid.latitudeStep), all(grid.firstLatitude));
      const Mask isFollowed = hn::Abs(latitude) <= all(grid.greatestLatitude);
      hn::Store(
        hn::IfThenElseZero(isFollowed, hn::Load(f32, &cells.inside[at])), f32, &cells.inside[at]);
      hn::Store(all(1) / cosine(latitude), f32, &cells.secant[at]);
    }
    forEachAxis(
      [&](int axis, Along& along) RIDGELCS_INLINE
      {
        if (grid.knots[axis])
        {
          followGrading(grid, axis, along, &cells.inside[at]);
        }
        hn::Store(along.across, f32, &cells.across[axis][at]);
      });
    const Ints line = hn::Add(hn::Mul(z.cell, hn::Set(i32, grid.trueCells[1] + 1)), y.cell);
    const Ints node = hn::Add(hn::Mul(line, hn::Set(i32, grid.trueCells[0] + 1)), x.cell);
    hn::Store(hn::Add(node, hn::Add(node, node)), i32, &cells.firstFloat[at]);
    const Floats inStep = lerp(hn::Load(f32, step.from + at), hn::Load(f32, step.to + at),
      all(static_cast<float>(stage.timeFraction)));
    hn::Store(
      lerp(all(step.firstFraction), all(step.lastFraction), inStep), f32, &cells.timeFraction[at]);
  }
}

// The two nodes at the ends of a cell's edge along x are six floats in a row. So a vector of 16
// holds the edges of two lanes, eight apart.
constexpr hn::CappedTag<float, 8> edge;

/// For each edge of such a vector, its lane's number.
HWY_INLINE Floats alongEdges(const float* numbers, int lane)
{
  if constexpr (width > 8)
  {
    // Cheaper than two more loads, which are what we wait for.
    const Ints from = hn::And(hn::Iota(i32, 0), hn::Set(i32, 8)) + hn::Set(i32, lane);
    return hn::TableLookupLanes(hn::Load(f32, numbers), hn::IndicesFromVec(f32, from));
  }
  return all(numbers[lane]);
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

  static Rows rowsOf(const float* values, const Grid& grid)
  {
    const std::size_t line = 3 * static_cast<std::size_t>(grid.trueCells[0] + 1);
    const std::size_t layer = Dimension == 3 ? line * (grid.trueCells[1] + 1) : 0;
    return { values, values + line, values + layer, values + layer + line };
  }

  /// For a lane of the vector that starts `at`, from its edge's float number `skip` on.
  HWY_INLINE Floats operator()(int at, int lane, int skip) const
  {
    const Floats y = alongEdges(&cells.across[1][at], lane);
    const Floats z = Dimension == 3 ? alongEdges(&cells.across[2][at], lane) : y;
    const auto from = [&](const float* values) RIDGELCS_INLINE
    {
      const auto edgeOf = [&](int own) RIDGELCS_INLINE {
        return hn::LoadU(edge, values + skip + static_cast<std::uint32_t>(cells.firstFloat[own]));
      };
      return join(f32, edgeOf, at + lane);
    };
    const auto inSpace = [&](const Rows& rows) RIDGELCS_INLINE
    {
      const Floats near = lerp(from(rows[0]), from(rows[1]), y);
      return Dimension == 2 ? near : lerp(near, lerp(from(rows[2]), from(rows[3]), y), z);
    };
    const Floats early = inSpace(before);
    return Steady ? early : lerp(early, inSpace(after), alongEdges(&cells.timeFraction[at], lane));
  }
};

/// The values of a vector of lanes. Whole edges are loaded lane by lane and then transposed.
template <typename EdgeOf>
HWY_INLINE Triple valuesOf(const EdgeOf& edgeOf, int at, Floats x)
{
  const auto transposed = [&](int first, int skip) RIDGELCS_INLINE
  { return columnsOf([&](int lane) RIDGELCS_INLINE { return edgeOf(at, first + lane, skip); }); };
  const Columns a = transposed(0, 0);
#if HWY_MAX_BYTES >= 32
  // A lane's first four floats are in an even block of 128 bits, and its others in the next.
  const Columns b = transposed(4, 0);
  const auto even = [](Floats ofA, Floats ofB) RIDGELCS_INLINE
  { return hn::OddEvenBlocks(hn::SwapAdjacentBlocks(ofB), ofA); };
  const auto odd = [](Floats ofA, Floats ofB) RIDGELCS_INLINE
  { return hn::OddEvenBlocks(ofB, hn::SwapAdjacentBlocks(ofA)); };
  const Triple start{ even(a.first.x, b.first.x), even(a.first.y, b.first.y),
    even(a.first.z, b.first.z) };
  const Triple end{ even(a.last, b.last), odd(a.first.x, b.first.x), odd(a.first.y, b.first.y) };
#else
  const Triple start = a.first;
  const Triple end = transposed(0, 3).first;
#endif
  return mulAdd(end - start, x, start);
}

/// Hands `use(at, values)` the field's values in the found cells, a vector at a time.
template <int Dimension, bool Steady, typename Use>
HWY_INLINE void interpolate(
  const Grid& grid, const Snapshots& field, const FoundCells& cells, int count, const Use& use)
{
  using EdgeOf = Edges<Dimension, Steady>;
  const EdgeOf edges{ cells, EdgeOf::rowsOf(field.before, grid),
    EdgeOf::rowsOf(field.after, grid) };
  for (int at = 0; at < count; at += width)
  {
    use(at, valuesOf(edges, at, hn::Load(f32, &cells.across[0][at])));
  }
}

template <int Dimension, bool Steady>
HWY_FLATTEN HWY_NOINLINE void evaluate(
  const Grid& grid, const LatticeStep& step, const Stage stage, int count, FoundCells& cells)
{
  interpolate<Dimension, Steady>(grid, step.velocity, cells, count,
    [&](int at, Triple velocity) RIDGELCS_INLINE
    {
      velocity.x = grid.isOnSphere ? velocity.x * hn::Load(f32, &cells.secant[at]) : velocity.x;
      const Floats part = hn::Load(f32, step.to + at) - hn::Load(f32, step.from + at);
      const Triple move = velocity * (part * all(step.duration));
      const auto factor = [&](int index) RIDGELCS_INLINE { return all(grid.toCells[index]); };
      if (HWY_LIKELY(grid.isAligned))
      {
        stage.keep(at, factor(0) * move.x);
        stage.keep(lanes + at, factor(4) * move.y);
        stage.keep(2 * lanes + at, factor(8) * move.z);
        return;
      }
      for (int axis = 0; axis < 3; ++axis)
      {
        stage.keep(axis * lanes + at,
          dot({ factor(3 * axis), factor(3 * axis + 1), factor(3 * axis + 2) }, move));
      }
    });
}

template <int Dimension, bool Steady>
HWY_FLATTEN HWY_NOINLINE void integrate(
  const Grid& grid, const LatticeStep& step, int stage, int count, const FoundCells& cells)
{
  const Floats weight = all(static_cast<float>(rk4::weights[stage] / rk4::totalWeight));
  interpolate<Dimension, Steady>(grid, step.integrand, cells, count,
    [&](int at, const Triple& value) RIDGELCS_INLINE
    {
      const Floats sum = stage == 0 ? all(0) : hn::Load(f32, step.meanLengths + at);
      hn::Store(hn::MulAdd(weight, hn::Sqrt(dot(value, value)), sum), f32, step.meanLengths + at);
    });
}

/// Moves the lanes that stayed inside, and lists the others.
HWY_INLINE int finish(const Grid& grid, const FoundCells& cells, const LaneIntegrator& integrator,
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
        if ((bits[(lane - at) / 8] >> (lane - at) % 8 & 1) == 0)
        {
          stopped[stoppedCount++] = lane;
        }
      }
    }
  }
  return stoppedCount;
}

/// Before the stage is evaluated, and its moves replace those that the offsets come from.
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
HWY_FLATTEN int stepIn(
  const Grid& shared, const LatticeStep& given, Lanes& state, int count, int* stopped)
{
  // Copies, which the compiler knows that no store can change.
  const Grid grid = shared;
  const LatticeStep step = given;
  FoundCells cells;
  for (int at = 0; at < count; at += width)
  {
    // The lanes past the last may hold particles that must not move.
    hn::Store(hn::VecFromMask(f32, hn::FirstN(f32, count - at)), f32, &cells.inside[at]);
  }
  LaneIntegrator integrator;
  integrator.step(
    [&](const Stage stage) RIDGELCS_INLINE
    {
      place<Dimension>(grid, step, state, stage, count, cells);
      if (HWY_UNLIKELY(step.stages))
      {
        recordOffsets(stage, count, *step.stages);
      }
      evaluate<Dimension, Steady>(shared, given, stage, count, cells);
      if (HWY_UNLIKELY(step.stages))
      {
        hwy::CopyBytes<sizeof(PerAxis<float>)>(stage.moves, &step.stages->moves[stage.number]);
      }
      if (HWY_UNLIKELY(step.integrand.before))
      {
        integrate<Dimension, Steady>(shared, given, stage.number, count, cells);
      }
    });
  return finish(grid, cells, integrator, state, count, stopped);
}

int stepLanes(const Grid& grid, const LatticeStep& step, Lanes& state, int count, int* stopped)
{
  const bool steady =
    step.velocity.before == step.velocity.after && step.integrand.before == step.integrand.after;
  const auto stepAll = grid.dimension == 2 ? (steady ? stepIn<2, true> : stepIn<2, false>)
                                           : (steady ? stepIn<3, true> : stepIn<3, false>);
  return stepAll(grid, step, state, count, stopped);
}

#endif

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
