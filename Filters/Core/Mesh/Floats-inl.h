// Arithmetic on many floats side by side, and the loads that bring scattered records into lanes.
// Like every header named -inl, this is compiled once for each instruction set, and so has
// Highway's guard.

#if defined(RIDGELCS_MESH_FLOATS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RIDGELCS_MESH_FLOATS_INL_H
#undef RIDGELCS_MESH_FLOATS_INL_H
#else
#define RIDGELCS_MESH_FLOATS_INL_H
#endif

#include <hwy/highway.h>

#include <array>
#include <cstdint>

/// For a lambda in SIMD code. Left to itself, GCC calls one that is used for each of many lanes.
#undef RIDGELCS_INLINE
#if HWY_COMPILER_MSVC
#define RIDGELCS_INLINE HWY_ATTR
#else
#define RIDGELCS_INLINE HWY_ATTR __attribute__((always_inline))
#endif

#if HWY_TARGET != HWY_SCALAR
HWY_BEFORE_NAMESPACE();
namespace ridgelcs::HWY_NAMESPACE
{

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<float, 16> f32;
constexpr hn::Rebind<std::int32_t, decltype(f32)> i32;
constexpr int width = static_cast<int>(hn::MaxLanes(f32));
using Floats = hn::Vec<decltype(f32)>;
using Ints = hn::Vec<decltype(i32)>;
using Mask = hn::Mask<decltype(f32)>;

/// Four floats that belong to one lane, as they lie in memory.
constexpr hn::CappedTag<float, 4> row;
using Row = hn::Vec<decltype(row)>;

HWY_INLINE Floats all(float value)
{
  return hn::Set(f32, value);
}

template <typename Vector>
HWY_INLINE Vector lerp(Vector from, Vector to, Vector fraction)
{
#if HWY_ARCH_X86 && HWY_COMPILER_GCC_ACTUAL && HWY_TARGET != HWY_EMU128
  // In a register: GCC would load it again for its second use, and loads are what we wait for.
  asm("" : "+v"(from.raw));
#endif
  // Unlike a weighted sum, this is exact where the flow does not vary along an axis.
  return hn::MulAdd(fraction, hn::Sub(to, from), from);
}

/// A point or a vector in each lane.
struct Triple
{
  Floats x;
  Floats y;
  Floats z;
};

// clang-format off
HWY_INLINE Triple operator+(const Triple& a, const Triple& b) { return { a.x + b.x, a.y + b.y, a.z + b.z }; }
HWY_INLINE Triple operator-(const Triple& a, const Triple& b) { return { a.x - b.x, a.y - b.y, a.z - b.z }; }
HWY_INLINE Triple operator*(const Triple& a, Floats b) { return { a.x * b, a.y * b, a.z * b }; }
HWY_INLINE Triple abs(const Triple& a) { return { hn::Abs(a.x), hn::Abs(a.y), hn::Abs(a.z) }; }
HWY_INLINE Floats largestOf(const Triple& a) { return hn::Max(hn::Max(a.x, a.y), a.z); }
// clang-format on

/// a b + c.
HWY_INLINE Triple mulAdd(const Triple& a, Floats b, const Triple& c)
{
  return { hn::MulAdd(a.x, b, c.x), hn::MulAdd(a.y, b, c.y), hn::MulAdd(a.z, b, c.z) };
}

/// c - a b.
HWY_INLINE Triple subtractProduct(const Triple& a, Floats b, const Triple& c)
{
  return { hn::NegMulAdd(a.x, b, c.x), hn::NegMulAdd(a.y, b, c.y), hn::NegMulAdd(a.z, b, c.z) };
}

HWY_INLINE Floats dot(const Triple& a, const Triple& b)
{
  return hn::MulAdd(a.x, b.x, hn::MulAdd(a.y, b.y, a.z * b.z));
}

HWY_INLINE Triple cross(const Triple& a, const Triple& b)
{
  return { hn::MulSub(a.y, b.z, a.z * b.y), hn::MulSub(a.z, b.x, a.x * b.z),
    hn::MulSub(a.x, b.y, a.y * b.x) };
}

HWY_INLINE Triple choose(Mask mask, const Triple& yes, const Triple& no)
{
  return { hn::IfThenElse(mask, yes.x, no.x), hn::IfThenElse(mask, yes.y, no.y),
    hn::IfThenElse(mask, yes.z, no.z) };
}

/// The first three floats of each lane's row, and the fourth.
struct Columns
{
  Triple first;
  Floats last;
};

/// Transposes each 128-bit block of four vectors.
HWY_INLINE Columns transpose(Floats a, Floats b, Floats c, Floats d)
{
  constexpr hn::Repartition<std::uint64_t, decltype(f32)> pairs;
  const auto lowAB = hn::BitCast(pairs, hn::InterleaveLower(f32, a, b));
  const auto lowCD = hn::BitCast(pairs, hn::InterleaveLower(f32, c, d));
  const auto highAB = hn::BitCast(pairs, hn::InterleaveUpper(f32, a, b));
  const auto highCD = hn::BitCast(pairs, hn::InterleaveUpper(f32, c, d));
  return { { hn::BitCast(f32, hn::InterleaveLower(pairs, lowAB, lowCD)),
             hn::BitCast(f32, hn::InterleaveUpper(pairs, lowAB, lowCD)),
             hn::BitCast(f32, hn::InterleaveLower(pairs, highAB, highCD)) },
    hn::BitCast(f32, hn::InterleaveUpper(pairs, highAB, highCD)) };
}

/// Fills a vector with what `partOf` gives for lanes as far apart as a part is long.
template <typename D, typename PartOf>
HWY_INLINE hn::Vec<D> join(D whole, const PartOf& partOf, int lane)
{
  if constexpr (sizeof(hn::Vec<D>) == sizeof(partOf(lane)))
  {
    return partOf(lane);
  }
  else
  {
    constexpr hn::Half<D> half;
    constexpr int apart = static_cast<int>(hn::MaxLanes(half));
    return hn::Combine(whole, join(half, partOf, lane + apart), join(half, partOf, lane));
  }
}

/// From `rowOf(lane)`. Loading rows and transposing them is several times as fast as a gather.
template <typename RowOf>
HWY_INLINE Columns columnsOf(const RowOf& rowOf)
{
  return transpose(
    join(f32, rowOf, 0), join(f32, rowOf, 1), join(f32, rowOf, 2), join(f32, rowOf, 3));
}

/// Rounds four doubles, which `part(tag, first)` gives a vector at a time.
template <typename Part>
HWY_INLINE Row rounded(const Part& part)
{
  constexpr hn::CappedTag<double, 4> f64;
#if HWY_MAX_BYTES >= 32
  return hn::DemoteTo(row, part(f64, 0));
#else
  constexpr hn::Half<decltype(row)> half;
  return hn::Combine(row, hn::DemoteTo(half, part(f64, 2)), hn::DemoteTo(half, part(f64, 0)));
#endif
}

/// Of the points at `toOf(lane)` and `fromOf(lane)`, after each of which eight bytes may be read.
template <typename ToOf, typename FromOf>
HWY_INLINE Triple differences(const ToOf& toOf, const FromOf& fromOf)
{
#if HWY_MAX_BYTES >= 64
  constexpr hn::Half<decltype(f32)> half;
  constexpr hn::Rebind<double, decltype(half)> f64;
  const auto load = [&](const auto& addressOf, int lane) RIDGELCS_INLINE
  {
    constexpr hn::Half<decltype(f64)> one;
    return hn::Combine(f64, hn::LoadU(one, addressOf(lane + 4)), hn::LoadU(one, addressOf(lane)));
  };
  const auto partOf = [&](int lane) RIDGELCS_INLINE
  { return hn::DemoteTo(half, load(toOf, lane) - load(fromOf, lane)); };
#else
  const auto partOf = [&](int lane) RIDGELCS_INLINE
  {
    return rounded([&](auto f64, int first) RIDGELCS_INLINE
      { return hn::LoadU(f64, toOf(lane) + first) - hn::LoadU(f64, fromOf(lane) + first); });
  };
#endif
  return columnsOf(partOf).first;
}

/// For each mask of eight lanes, the lanes that it has.
inline constexpr auto lanesOfMasks = []
{
  std::array<std::array<std::uint8_t, 8>, 256> table{};
  for (std::size_t bits = 0; bits < table.size(); ++bits)
  {
    for (std::uint8_t lane = 0, count = 0; lane < 8; ++lane)
    {
      table[bits][count] = lane;
      count += bits >> lane & 1;
    }
  }
  return table;
}();

/// Highway 1.0's own Compress, built by GCC for AVX2, copies a kilobyte of table at each call.
HWY_INLINE Ints compress(Ints values, hn::Mask<decltype(i32)> kept)
{
  if constexpr (width > 8)
  {
    return hn::Compress(values, kept);
  }
  std::array<std::uint8_t, 8> bits;
  hn::StoreMaskBits(i32, kept, bits.data());
  constexpr hn::Rebind<std::uint8_t, decltype(i32)> bytes;
  const Ints lanes = hn::PromoteTo(i32, hn::LoadU(bytes, lanesOfMasks[bits[0]].data()));
  return hn::TableLookupLanes(values, hn::IndicesFromVec(i32, lanes));
}

} // namespace ridgelcs::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif
