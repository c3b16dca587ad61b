// The cells' own coordinates (r, s, t), for one place or for several. At a place, each shape gives:
//  - `weights`: what each corner counts for. They reproduce any linear field, and two cells agree
//    on the face between them.
//  - `linearise`: the position, and its derivatives. A flat cell's third is the z axis.
//  - `margins`: how far inside each face of its ShapeTable the place is.
//  - `clamp`: a place in the cell that is near it.

#if defined(RIDGELCS_MESH_SHAPES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RIDGELCS_MESH_SHAPES_INL_H
#undef RIDGELCS_MESH_SHAPES_INL_H
#else
#define RIDGELCS_MESH_SHAPES_INL_H
#endif

#include "Mesh/Shapes.h"
#include "Mesh/Vectors-inl.h"

#include <algorithm>
#include <array>

HWY_BEFORE_NAMESPACE();
namespace ridgelcs::HWY_NAMESPACE::shapes
{

using Place = Triple<double>;

/// Compute its members in place: GCC copies a named Triple of vectors through memory, in pieces.
template <typename T>
struct Linearised
{
  Triple<T> position;
  Triple<T> alongR;
  Triple<T> alongS;
  Triple<T> alongT;
};

inline Place clampToCube(const Place& at)
{
  return { std::clamp(at.x, 0.0, 1.0), std::clamp(at.y, 0.0, 1.0), std::clamp(at.z, 0.0, 1.0) };
}

struct Triangle
{
  static constexpr std::size_t corners = 3;
  static constexpr bool isSimplex = true;
  static constexpr Place middle{ 1.0 / 3, 1.0 / 3, 0 };

  template <typename T>
  static std::array<T, 3> weights(const Triple<T>& at)
  {
    return { 1 - at.x - at.y, at.x, at.y };
  }
  template <typename T>
  static std::array<T, 3> margins(const Triple<T>& at)
  {
    return weights(at);
  }
  template <typename T>
  static Linearised<T> linearise(const Triple<T>* x, const Triple<T>& at)
  {
    return { x[0] + (x[1] - x[0]) * at.x + (x[2] - x[0]) * at.y, x[1] - x[0], x[2] - x[0],
      Triple<T>::all(0, 0, 1) };
  }
  static Place clamp(const Place& at)
  {
    const Place cube = clampToCube(at);
    const double excess = std::max(1.0, cube.x + cube.y);
    return { cube.x / excess, cube.y / excess, cube.z };
  }
};

struct Quadrilateral
{
  static constexpr std::size_t corners = 4;
  static constexpr bool isSimplex = false;
  static constexpr Place middle{ 0.5, 0.5, 0 };

  template <typename T>
  static std::array<T, 4> weights(const Triple<T>& at)
  {
    return { (1 - at.x) * (1 - at.y), at.x * (1 - at.y), at.x * at.y, (1 - at.x) * at.y };
  }
  template <typename T>
  static std::array<T, 4> margins(const Triple<T>& at)
  {
    return { at.x, 1 - at.x, at.y, 1 - at.y };
  }
  template <typename T>
  static Linearised<T> linearise(const Triple<T>* x, const Triple<T>& at)
  {
    const Triple<T> near = x[1] - x[0];
    const Triple<T> far = x[2] - x[3];
    const Triple<T> start = x[0] + near * at.x;
    const Triple<T> end = x[3] + far * at.x;
    return { start.towards(end, at.y), near.towards(far, at.y), end - start,
      Triple<T>::all(0, 0, 1) };
  }
  static Place clamp(const Place& at) { return clampToCube(at); }
};

struct Tetrahedron
{
  static constexpr std::size_t corners = 4;
  static constexpr bool isSimplex = true;
  static constexpr Place middle{ 0.25, 0.25, 0.25 };

  template <typename T>
  static std::array<T, 4> weights(const Triple<T>& at)
  {
    return { 1 - at.x - at.y - at.z, at.x, at.y, at.z };
  }
  template <typename T>
  static std::array<T, 4> margins(const Triple<T>& at)
  {
    return weights(at);
  }
  template <typename T>
  static Linearised<T> linearise(const Triple<T>* x, const Triple<T>& at)
  {
    return { Triangle::linearise(x, at).position + (x[3] - x[0]) * at.z, x[1] - x[0], x[2] - x[0],
      x[3] - x[0] };
  }
  static Place clamp(const Place& at)
  {
    const Place cube = clampToCube(at);
    return cube * (1 / std::max(1.0, cube.x + cube.y + cube.z));
  }
};

/// r and s run to 1 - t. Unlike a collapsed hexahedron's, these coordinates hold at the apex.
struct Pyramid
{
  static constexpr std::size_t corners = 5;
  static constexpr bool isSimplex = false;
  static constexpr Place middle{ 0.375, 0.375, 0.25 };

  /// r or s as a fraction of the width at that height, kept finite around the apex.
  template <typename T>
  static T across(const T& along, const T& t)
  {
    return lesser(greater(along / greater(1 - t, T(1e-14)), T(-1)), T(2));
  }
  template <typename T>
  static std::array<T, 5> weights(const Triple<T>& at)
  {
    const T twist = at.x * across(at.y, at.z);
    return { 1 - at.x - at.y - at.z + twist, at.x - twist, twist, at.y - twist, at.z };
  }
  template <typename T>
  static std::array<T, 5> margins(const Triple<T>& at)
  {
    return { at.x, 1 - at.z - at.x, at.y, 1 - at.z - at.y, at.z };
  }
  template <typename T>
  static Linearised<T> linearise(const Triple<T>* x, const Triple<T>& at)
  {
    const Triple<T> twist = x[0] - x[1] + x[2] - x[3];
    const T r = across(at.x, at.z);
    const T s = across(at.y, at.z);
    const Triple<T> alongR = x[1] - x[0] + twist * s;
    return { x[0] + alongR * at.x + (x[3] - x[0]) * at.y + (x[4] - x[0]) * at.z, alongR,
      x[3] - x[0] + twist * r, x[4] - x[0] + twist * (r * s) };
  }
  static Place clamp(const Place& at)
  {
    const Place cube = clampToCube(at);
    return { std::min(cube.x, 1 - cube.z), std::min(cube.y, 1 - cube.z), cube.z };
  }
};

/// A flat shape, swept along t.
template <typename Base>
struct Extruded
{
  static constexpr std::size_t corners = 2 * Base::corners;
  static constexpr bool isSimplex = false;
  static constexpr Place middle{ Base::middle.x, Base::middle.y, 0.5 };

  template <typename T>
  static std::array<T, corners> weights(const Triple<T>& at)
  {
    const auto base = Base::weights(at);
    std::array<T, corners> all;
    for (std::size_t corner = 0; corner < Base::corners; ++corner)
    {
      all[corner] = base[corner] * (1 - at.z);
      all[Base::corners + corner] = base[corner] * at.z;
    }
    return all;
  }
  template <typename T>
  static std::array<T, Base::corners + 2> margins(const Triple<T>& at)
  {
    const auto base = Base::margins(at);
    std::array<T, Base::corners + 2> all;
    for (std::size_t face = 0; face < Base::corners; ++face)
    {
      all[face] = base[face];
    }
    all[Base::corners] = at.z;
    all[Base::corners + 1] = 1 - at.z;
    return all;
  }
  template <typename T>
  static Linearised<T> linearise(const Triple<T>* x, const Triple<T>& at)
  {
    const Linearised<T> low = Base::linearise(x, at);
    const Linearised<T> high = Base::linearise(x + Base::corners, at);
    return { low.position.towards(high.position, at.z), low.alongR.towards(high.alongR, at.z),
      low.alongS.towards(high.alongS, at.z), high.position - low.position };
  }
  static Place clamp(const Place& at) { return Base::clamp(at); }
};

using Wedge = Extruded<Triangle>;
using Hexahedron = Extruded<Quadrilateral>;

/// Calls `work` with an object of the shape's type.
template <typename Work>
auto dispatch(Shape shape, const Work& work)
{
  switch (shape)
  {
    case Shape::Tetrahedron:
      return work(Tetrahedron());
    case Shape::Hexahedron:
      return work(Hexahedron());
    case Shape::Triangle:
      return work(Triangle());
    case Shape::Quadrilateral:
      return work(Quadrilateral());
    case Shape::Wedge:
      return work(Wedge());
    default:
      return work(Pyramid());
  }
}

/// A `farOutside` that leaves Newton's method room to overshoot in a warped cell.
constexpr double thorough = 4;

template <typename T>
struct Location
{
  Triple<T> at;
  T face; ///< As in CellLocation.
};

/// Finds a point's place by Newton's method, and gives up once that is more than `farOutside` from
/// the middle. The corners are measured from the point, so far-off coordinates cost no digits.
/// A lane that is done stands still, and so ends as it would alone.
template <typename S, typename T>
Location<T> place(const Triple<T>* x, double farOutside)
{
  constexpr int mostIterations = S::isSimplex ? 1 : 16;
  constexpr double converged = 1e-5; // The error that is left is about its square.
  const T zero(0);
  const auto middle = Triple<T>::all(S::middle.x, S::middle.y, S::middle.z);
  Triple<T> at = middle;
  auto isSolved = zero > 1;
  auto goesOn = zero < 1;
  for (int iteration = 0; iteration < mostIterations && anyOf(goesOn); ++iteration)
  {
    const Linearised<T> cell = S::linearise(x, at);
    const auto& [miss, r, s, t] = cell;
    const Triple<T> across = s.cross(t);
    const Triple<T> turned = miss.cross(r);
    const T volume = r.dot(across);
    const Triple<T> change =
      Triple<T>{ miss.dot(across), -turned.dot(t), turned.dot(s) } * (1 / volume);
    // A cell of no volume holds no point.
    goesOn = goesOn & (volume * volume > 1e-26 * r.dot(r) * across.dot(across));
    at = { choose(goesOn, at.x - change.x, at.x), choose(goesOn, at.y - change.y, at.y),
      choose(goesOn, at.z - change.z, at.z) };
    isSolved =
      isSolved | (S::isSimplex ? goesOn : goesOn & (change.dot(change) < converged * converged));
    const Triple<T> off = at - middle;
    const T farthest = greater(greater(off.x * off.x, off.y * off.y), off.z * off.z);
    goesOn = goesOn & !isSolved & (farthest < farOutside * farOutside);
  }

  const auto margins = S::margins(at);
  T least = margins[0];
  T exit = zero;
  for (std::size_t face = 1; face < margins.size(); ++face)
  {
    exit = choose(margins[face] < least, T(static_cast<double>(face)), exit);
    least = lesser(margins[face], least);
  }
  const T within =
    choose(isSolved & (least >= -cellTolerance), T(CellLocation::inside), T(CellLocation::lost));
  constexpr double tooFarToWalk = -12; // As after passing a periodic seam.
  return { at, choose((least < -cellTolerance) & (least > tooFarToWalk), exit, within) };
}

} // namespace ridgelcs::HWY_NAMESPACE::shapes
HWY_AFTER_NAMESPACE();

#endif
