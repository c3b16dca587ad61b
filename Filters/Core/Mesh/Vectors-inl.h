// Arithmetic that is written once, and runs on a double or on several side by side. Like every
// header named -inl, this is compiled once for each instruction set, and so has Highway's guard.

#if defined(RIDGELCS_MESH_VECTORS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RIDGELCS_MESH_VECTORS_INL_H
#undef RIDGELCS_MESH_VECTORS_INL_H
#else
#define RIDGELCS_MESH_VECTORS_INL_H
#endif

#include "Mesh/Mesh.h"

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace ridgelcs::HWY_NAMESPACE
{

namespace hn = hwy::HWY_NAMESPACE;

/// More would leave too many lanes idle in a walk's short lists.
constexpr hn::CappedTag<double, 4> f64;
constexpr int doubleLanes = static_cast<int>(hn::MaxLanes(f64));

/// One of Highway's vectors, with the operators of a double.
struct Doubles
{
  hn::Vec<decltype(f64)> lanes;

  Doubles() = default;
  HWY_INLINE Doubles(hn::Vec<decltype(f64)> vector)
    : lanes(vector)
  {
  }
  HWY_INLINE Doubles(double all)
    : lanes(hn::Set(f64, all))
  {
  }
};

struct Conditions
{
  hn::Mask<decltype(f64)> lanes;
};

// clang-format off
HWY_INLINE Doubles operator+(Doubles a, Doubles b) { return hn::Add(a.lanes, b.lanes); }
HWY_INLINE Doubles operator-(Doubles a, Doubles b) { return hn::Sub(a.lanes, b.lanes); }
HWY_INLINE Doubles operator*(Doubles a, Doubles b) { return hn::Mul(a.lanes, b.lanes); }
HWY_INLINE Doubles operator/(Doubles a, Doubles b) { return hn::Div(a.lanes, b.lanes); }
HWY_INLINE Doubles operator-(Doubles a) { return hn::Neg(a.lanes); }
HWY_INLINE Conditions operator<(Doubles a, Doubles b) { return { hn::Lt(a.lanes, b.lanes) }; }
HWY_INLINE Conditions operator>(Doubles a, Doubles b) { return { hn::Gt(a.lanes, b.lanes) }; }
HWY_INLINE Conditions operator>=(Doubles a, Doubles b) { return { hn::Ge(a.lanes, b.lanes) }; }
HWY_INLINE Conditions operator&(Conditions a, Conditions b) { return { hn::And(a.lanes, b.lanes) }; }
HWY_INLINE Conditions operator|(Conditions a, Conditions b) { return { hn::Or(a.lanes, b.lanes) }; }
HWY_INLINE Conditions operator!(Conditions a) { return { hn::Not(a.lanes) }; }

HWY_INLINE bool anyOf(bool condition) { return condition; }
HWY_INLINE bool anyOf(Conditions conditions) { return !hn::AllFalse(f64, conditions.lanes); }
HWY_INLINE double choose(bool condition, double yes, double no) { return condition ? yes : no; }
// clang-format on

HWY_INLINE Doubles choose(Conditions conditions, Doubles yes, Doubles no)
{
  return hn::IfThenElse(conditions.lanes, yes.lanes, no.lanes);
}

/// If either is not a number, these give the second.
/// @{
template <typename T>
HWY_INLINE T lesser(const T& a, const T& b)
{
  return choose(a < b, a, b);
}

template <typename T>
HWY_INLINE T greater(const T& a, const T& b)
{
  return choose(a > b, a, b);
}
/// @}

template <typename T>
struct Triple
{
  T x;
  T y;
  T z;

  static Triple all(double x, double y, double z) { return { x, y, z }; }

  Triple operator+(const Triple& b) const { return { x + b.x, y + b.y, z + b.z }; }
  Triple operator-(const Triple& b) const { return { x - b.x, y - b.y, z - b.z }; }
  Triple operator*(const T& factor) const { return { x * factor, y * factor, z * factor }; }
  T dot(const Triple& b) const { return x * b.x + y * b.y + z * b.z; }
  Triple cross(const Triple& b) const
  {
    return { y * b.z - z * b.y, z * b.x - x * b.z, x * b.y - y * b.x };
  }
  Triple towards(const Triple& b, const T& fraction) const
  {
    return *this + (b - *this) * fraction;
  }
};

/// A point for each lane, from `pointOf(lane)`. Loading pairs and transposing them is quicker than
/// a gather.
template <typename PointOf>
HWY_INLINE Triple<Doubles> loadPoints(const PointOf& pointOf)
{
#if HWY_TARGET == HWY_SCALAR
  return Triple<Doubles>::all(pointOf(0).x(), pointOf(0).y(), pointOf(0).z());
#else
  const auto pairsFrom = [&](int lane, int component) HWY_ATTR
  {
    constexpr hn::CappedTag<double, 2> pair;
    const auto lower = hn::LoadU(pair, pointOf(lane).data() + component);
#if HWY_MAX_BYTES >= 32
    return hn::Combine(f64, hn::LoadU(pair, pointOf(lane + 2).data() + component), lower);
#else
    return lower;
#endif
  };
  const auto even = pairsFrom(0, 0);
  const auto odd = pairsFrom(1, 0);
  return { hn::InterleaveLower(f64, even, odd), hn::InterleaveUpper(f64, even, odd),
    hn::InterleaveUpper(f64, pairsFrom(0, 1), pairsFrom(1, 1)) };
#endif
}

/// The velocity that the nodes give with those weights. Its components lie side by side.
template <std::size_t Size>
HWY_INLINE void interpolate(
  const Blend& blend, const std::int32_t* nodes, const double* weights, Vec3& velocity)
{
  const auto weighted = [&](const Value* values, int first) HWY_ATTR
  {
    auto sum = hn::Zero(f64);
#pragma GCC unroll 8
    for (std::size_t corner = 0; corner < Size; ++corner)
    {
      // Snapshots are padded, so a fourth float can be loaded and ignored.
      const auto floats =
        hn::LoadU(hn::Rebind<float, decltype(f64)>(), values[nodes[corner]].data() + first);
      sum = hn::MulAdd(hn::Set(f64, weights[corner]), hn::PromoteTo(f64, floats), sum);
    }
    return sum;
  };
  const auto componentsFrom = [&](int first) HWY_ATTR
  {
    const auto early = weighted(blend.before, first);
    return blend.after == blend.before ? early
                                       : hn::MulAdd(hn::Set(f64, blend.timeFraction),
                                           hn::Sub(weighted(blend.after, first), early), early);
  };
#if HWY_TARGET == HWY_SCALAR
  velocity = { hn::GetLane(componentsFrom(0)), hn::GetLane(componentsFrom(1)),
    hn::GetLane(componentsFrom(2)) };
#elif HWY_MAX_BYTES >= 32
  constexpr hn::CappedTag<double, 2> pair;
  const auto all = componentsFrom(0);
  hn::StoreU(hn::LowerHalf(pair, all), pair, velocity.data());
  velocity.z() = hn::GetLane(hn::UpperHalf(pair, all));
#else
  hn::StoreU(componentsFrom(0), f64, velocity.data());
  velocity.z() = hn::GetLane(componentsFrom(2));
#endif
}

} // namespace ridgelcs::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
