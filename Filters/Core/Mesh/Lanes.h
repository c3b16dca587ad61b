#pragma once

#include "Base/Types.h"

#include <hwy/targets.h>

#include <cmath>

/// Arithmetic that is written once, and runs on a double or on four of them side by side.
///
/// These are the compiler's own vectors and not Highway's, which cannot be passed through
/// templates that are shared with scalar code. Highway still says what the processor can run.
namespace ridgelcs
{

constexpr int quadLanes = 4;
using Quad = double __attribute__((vector_size(quadLanes * sizeof(double))));
using QuadMask = decltype(Quad() < Quad());

inline bool anyOf(bool mask)
{
  return mask;
}

inline bool anyOf(const QuadMask& mask)
{
  return (mask[0] | mask[1] | mask[2] | mask[3]) != 0;
}

/// If either is not a number, these give the second.
/// @{
template <typename T>
T lesser(const T& a, const T& b)
{
  return a < b ? a : b;
}

template <typename T>
T greater(const T& a, const T& b)
{
  return a > b ? a : b;
}
/// @}

template <typename T>
struct Triple
{
  T x;
  T y;
  T z;

  static Triple all(double x, double y, double z) { return { T() + x, T() + y, T() + z }; }

  Triple operator+(const Triple& b) const { return { x + b.x, y + b.y, z + b.z }; }
  Triple operator-(const Triple& b) const { return { x - b.x, y - b.y, z - b.z }; }
  Triple operator*(const T& factor) const { return { x * factor, y * factor, z * factor }; }
  T dot(const Triple& b) const { return x * b.x + y * b.y + z * b.z; }
  Triple cross(const Triple& b) const
  {
    return { y * b.z - z * b.y, z * b.x - x * b.z, x * b.y - y * b.x };
  }
  Triple towards(const Triple& b, const T& timeFraction) const
  {
    return *this + (b - *this) * timeFraction;
  }
};

inline Triple<double> tripleOf(const Vec3& vector)
{
  return { vector.x(), vector.y(), vector.z() };
}

inline Triple<Quad> tripleOf(const Vec3& a, const Vec3& b, const Vec3& c, const Vec3& d)
{
  return { Quad{ a.x(), b.x(), c.x(), d.x() }, Quad{ a.y(), b.y(), c.y(), d.y() },
    Quad{ a.z(), b.z(), c.z(), d.z() } };
}

/// Runs work that is compiled twice on x86, for the oldest processors and for AVX2.
class WidestVectors
{
public:
  template <typename Work>
  void run(const Work& work) const
  {
    hasAvx2_ ? withAvx2(work) : withBaseline(work);
  }

private:
  template <typename Work>
#if defined(__x86_64__) && defined(__clang__)
  [[gnu::target("avx2,fma")]]
#elif defined(__x86_64__)
  // GCC would otherwise copy a vector in halves, and stall when it next loads it whole.
  [[gnu::target("avx2,fma,prefer-vector-width=256")]]
#endif
  [[gnu::flatten]] static void
  withAvx2(const Work& work)
  {
    work();
  }

  template <typename Work>
  [[gnu::flatten]] static void withBaseline(const Work& work)
  {
    work();
  }

  bool hasAvx2_ = (hwy::SupportedTargets() & HWY_AVX2) != 0;
};

} // namespace ridgelcs
