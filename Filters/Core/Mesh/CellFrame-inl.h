// Places points in cells of any shape, in floats, a point to a lane.
//
// Every cell is completed to a hexahedron whose map agrees with the cell's own, so that one code
// serves all shapes. About its middle, where (u, v, w) is zero, that map is
//
//     x = middle + J [(u, v, w) + a u v + b u w + c v w + d u v w].
//
// The inverse of J is the cell's frame, and a to d are its warp, which is zero for a simplex or a
// parallelepiped. A pyramid's u and v narrow with the height h that is left to its apex, and its
// one term of warp is a u v / h.
//
// Points are measured from the cell in doubles, so rounding is relative to the cell, wherever it
// is.

#if defined(RIDGELCS_MESH_CELL_FRAME_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RIDGELCS_MESH_CELL_FRAME_INL_H
#undef RIDGELCS_MESH_CELL_FRAME_INL_H
#else
#define RIDGELCS_MESH_CELL_FRAME_INL_H
#endif

#include "Base/Types.h"
#include "Mesh/Cell.h"
#include "Mesh/Floats-inl.h"

#include <limits>

#if HWY_TARGET != HWY_SCALAR
HWY_BEFORE_NAMESPACE();
namespace ridgelcs::HWY_NAMESPACE
{

/// For each shape, its corners as those of a hexahedron that has collapsed to it, with the first
/// index running fastest.
constexpr std::array<std::array<std::uint8_t, 8>, shapeTables.size()> cornersAsHexahedron{ {
  { 0, 1, 2, 2, 0, 1, 2, 2 },
  { 0, 1, 3, 2, 0, 1, 3, 2 },
  { 0, 1, 2, 2, 3, 3, 3, 3 },
  { 0, 1, 3, 2, 4, 4, 4, 4 },
  { 0, 1, 2, 2, 3, 4, 5, 5 },
  { 0, 1, 3, 2, 4, 5, 7, 6 },
} };

HWY_INLINE std::int32_t nodeAsHexahedron(const Cell& cell, int corner)
{
  return cell.nodes[cornersAsHexahedron[static_cast<std::size_t>(cell.shape)][corner]];
}

HWY_INLINE void listAsHexahedron(const Cell& cell, std::array<std::int32_t, 8>& nodes)
{
#if HWY_MAX_BYTES >= 32
  constexpr hn::CappedTag<std::int32_t, 8> eight;
  constexpr hn::Rebind<std::uint8_t, decltype(eight)> bytes;
  const auto corners = hn::PromoteTo(
    eight, hn::LoadU(bytes, cornersAsHexahedron[static_cast<std::size_t>(cell.shape)].data()));
  hn::StoreU(
    hn::TableLookupLanes(hn::LoadU(eight, cell.nodes.data()), hn::IndicesFromVec(eight, corners)),
    eight, nodes.data());
#else
  for (int corner = 0; corner < 8; ++corner)
  {
    nodes[corner] = nodeAsHexahedron(cell, corner);
  }
#endif
}

struct Shapes
{
  Mask isThreeSided; ///< A triangle, a tetrahedron or a wedge.
  Mask isPointed;    ///< A tetrahedron or a pyramid.

  HWY_INLINE Mask arePyramids() const { return hn::AndNot(isThreeSided, isPointed); }
};

HWY_INLINE Shapes shapesOf(Ints numbers)
{
  const auto is = [&](Shape shape) RIDGELCS_INLINE
  { return hn::RebindMask(f32, hn::Eq(numbers, hn::Set(i32, static_cast<int>(shape)))); };
  const Mask isTetrahedron = is(Shape::Tetrahedron);
  return { hn::Or(isTetrahedron, hn::Or(is(Shape::Triangle), is(Shape::Wedge))),
    hn::Or(isTetrahedron, is(Shape::Pyramid)) };
}

struct Inverse
{
  Triple u;
  Triple v;
  Triple w;

  HWY_INLINE Triple operator()(const Triple& x) const
  {
    return { dot(u, x), dot(v, x), dot(w, x) };
  }
};

struct Warp
{
  Triple a;
  Triple b;
  Triple c;
  Triple d;
};

struct Frame
{
  Triple middle;
  Inverse inverse; ///< Not a number for a cell that floats cannot serve.
  Warp warp;
};

/// `cornerOf(number)` gives the corners of `cornersAsHexahedron`, measured from any point nearby.
template <typename CornerOf>
HWY_INLINE Frame frameOf(const Shapes& shapes, bool isFlat, const CornerOf& cornerOf)
{
  const Floats half = all(0.5F);
  const Triple zero{ all(0), all(0), all(0) };
  struct Layer
  {
    Triple first;
    Triple middle;
    Triple alongU;
    Triple alongV;
    Triple twist;
  };
  const auto layerFrom = [&](int corner) RIDGELCS_INLINE
  {
    const Triple first = cornerOf(corner);
    const Triple toU = cornerOf(corner + 1) - first;
    const Triple toV = cornerOf(corner + 2) - first;
    const Triple twist =
      choose(shapes.isThreeSided, zero, cornerOf(corner + 3) - first - toU - toV);
    return Layer{ first, mulAdd(mulAdd(twist, half, toU + toV), half, first),
      mulAdd(twist, half, toU), mulAdd(twist, half, toV), twist };
  };
  const Layer low = layerFrom(0);
  const Layer high = isFlat ? low : layerFrom(4);
  // Under an apex, the upper layer is a copy of the lower.
  const Triple b = choose(shapes.isPointed, zero, high.alongU - low.alongU);
  const Triple c = choose(shapes.isPointed, zero, high.alongV - low.alongV);
  const Triple d = choose(shapes.isPointed, zero, high.twist - low.twist);
  const Triple rise =
    high.middle - choose(hn::And(shapes.isPointed, shapes.isThreeSided), low.first, low.middle);
  const Triple u = mulAdd(b, half, low.alongU);
  const Triple v = mulAdd(c, half, low.alongV);

  // At unit size, a product of three lengths stays within a float's range.
  const Triple extent = abs(u) + abs(v) + abs(rise);
  const Floats perSize = all(1) / largestOf(extent);
  const Triple unitU = u * perSize;
  const Triple unitV = v * perSize;
  const Triple unitW = isFlat ? Triple{ all(0), all(0), all(1) } : rise * perSize;
  const Triple acrossU = cross(unitV, unitW);
  const Floats scale = perSize / dot(unitU, acrossU);
  Inverse inverse{ acrossU * scale, cross(unitW, unitU) * scale,
    isFlat ? zero : cross(unitU, unitV) * scale };

  // A thin cell that lies askew to the axes loses as many digits as this has.
  const Floats condition = dot(abs(inverse.u) + abs(inverse.v) + abs(inverse.w), extent);
  const Floats nan = all(std::numeric_limits<float>::quiet_NaN());
  inverse.u.x = hn::IfThenElse(condition < all(256), inverse.u.x, nan);
  return { mulAdd(rise, half, low.middle), inverse,
    { inverse(mulAdd(d, half, low.twist)), inverse(b), inverse(c), inverse(d) } };
}

/// How far inside its cell a place is, and the face of the ShapeTable that is nearest, or most
/// passed.
struct Margin
{
  Floats least;
  Ints face;
};

/// With its face in its last bits, the least of several margins tells which it is.
HWY_INLINE Floats withFace(int face, Floats margin)
{
  const Ints bits = hn::AndNot(hn::Set(i32, 7), hn::BitCast(i32, margin));
  return hn::BitCast(f32, hn::Or(bits, hn::Set(i32, face)));
}

HWY_INLINE Margin withItsFace(Floats least)
{
  return { least, hn::And(hn::BitCast(i32, least), hn::Set(i32, 7)) };
}

HWY_INLINE Margin marginInTetrahedra(const Triple& at)
{
  const Floats half = all(0.5F);
  const Floats bottom = half + at.z;
  return withItsFace(
    hn::Min(hn::Min(withFace(0, hn::Neg(at.x + at.y + bottom)), withFace(1, half + at.x)),
      hn::Min(withFace(2, half + at.y), withFace(3, bottom))));
}

HWY_INLINE Margin marginOf(const Shapes& shapes, const Triple& at)
{
  const Mask isPointed = shapes.isPointed;
  const Floats half = all(0.5F);
  const Floats none = all(1e9F);
  const Floats side = hn::IfThenElse(shapes.arePyramids(), (half - at.z) * half, half);
  const Floats bottom = half + at.z;
  const Floats top = hn::IfThenElse(isPointed, none, half - at.z);
  const Floats slant = hn::Neg(at.x + at.y + hn::IfThenElseZero(isPointed, bottom));
  const auto marked = [&](int face, Floats ifThreeSided, Floats otherwise) RIDGELCS_INLINE
  { return withFace(face, hn::IfThenElse(shapes.isThreeSided, ifThreeSided, otherwise)); };
  const Floats least =
    hn::Min(hn::Min(hn::Min(marked(0, slant, side + at.x), marked(1, side + at.x, side - at.x)),
              hn::Min(marked(2, side + at.y, side + at.y), marked(3, bottom, side - at.y))),
      hn::Min(marked(4, top, bottom), marked(5, none, top)));
  return withItsFace(least);
}

/// From where a point would be without the warp to where it is, by Newton's method, in the lanes
/// that are `unsolved`. Those that it solves are taken out of the mask. A lane that is done stands
/// still, and so ends as it would alone.
HWY_INLINE Triple unwarp(
  const Shapes& shapes, const Warp& warp, const Triple& target, Mask& unsolved)
{
  constexpr int mostIterations = 6;
  constexpr float converged = 7e-4F; // The error that is left is its square, times the warp.
  const Mask arePyramids = shapes.arePyramids();
  const bool hasPyramids = !hn::AllFalse(f32, arePyramids);
  struct Shift
  {
    Triple by;
    Triple alongU;
    Triple alongV;
    Triple alongW;
  };
  // As a fraction of a pyramid's width at that height, kept finite around the apex.
  const auto narrowed = [&](Floats along, const Triple& at) RIDGELCS_INLINE
  {
    if (!hasPyramids)
    {
      return along;
    }
    const Floats perHeight = all(1) / hn::Max(all(0.5F) - at.z, all(1e-6F));
    return hn::IfThenElse(arePyramids, hn::Clamp(along * perHeight, all(-1), all(1)), along);
  };
  const auto shiftAt = [&](const Triple& at) RIDGELCS_INLINE
  {
    const Floats u = narrowed(at.x, at);
    const Floats v = narrowed(at.y, at);
    const Triple alongW = mulAdd(mulAdd(warp.d, at.y, warp.b), at.x, warp.c * at.y);
    const Triple twist = mulAdd(warp.d, at.z, warp.a);
    return Shift{ mulAdd(warp.a, at.x * v, alongW * at.z), mulAdd(twist, v, warp.b * at.z),
      mulAdd(twist, u, warp.c * at.z),
      mulAdd(warp.a, hn::IfThenElseZero(arePyramids, u * v), alongW) };
  };

  // Plain substitution gains a factor of the warp each time, at a fifth of Newton's cost.
  constexpr float settled = 2e-6F;
  const auto substitute = [&](const Triple& at) RIDGELCS_INLINE
  {
    const Triple alongW = mulAdd(mulAdd(warp.d, at.y, warp.b), at.x, warp.c * at.y);
    return subtractProduct(
      alongW, at.z, subtractProduct(warp.a, at.x * narrowed(at.y, at), target));
  };
  const Triple second = substitute(substitute(target));
  Triple at = choose(unsolved, substitute(second), target);
  const Floats doubt = largestOf(abs(at - second));
  unsolved = hn::AndNot(doubt < all(settled), unsolved);
  if (hn::AllFalse(f32, unsolved))
  {
    return at;
  }
  // Of one that is surely outside, a walk needs only the face. Past an apex it would never settle.
  unsolved = hn::AndNot(marginOf(shapes, at).least < doubt * all(-3), unsolved);
  for (int iteration = 0; iteration < mostIterations && !hn::AllFalse(f32, unsolved); ++iteration)
  {
    const Shift shift = shiftAt(at);
    const Triple miss = at - target + shift.by;
    const Triple r{ shift.alongU.x + all(1), shift.alongU.y, shift.alongU.z };
    const Triple s{ shift.alongV.x, shift.alongV.y + all(1), shift.alongV.z };
    const Triple t{ shift.alongW.x, shift.alongW.y, shift.alongW.z + all(1) };
    const Triple across = cross(s, t);
    const Triple turned = cross(r, miss);
    const Triple change = Triple{ dot(miss, across), dot(turned, t), hn::Neg(dot(turned, s)) } *
                          (all(1) / dot(r, across));
    at = choose(unsolved, at - change, at);
    unsolved = hn::AndNot(dot(change, change) < all(converged * converged), unsolved);
  }
  return at;
}

/// How far a place is across the hexahedron of `cornersAsHexahedron`.
HWY_INLINE Triple acrossHexahedron(const Shapes& shapes, const Triple& at)
{
  const Floats half = all(0.5F);
  // Where a side has collapsed, the fraction along it counts for nothing.
  const auto fraction = [](Floats part, Floats whole) RIDGELCS_INLINE
  { return hn::Clamp(part / hn::Max(whole, all(1e-6F)), all(-1), all(2)); };
  const Floats height = hn::IfThenElse(shapes.isPointed, half - at.z, all(1));
  const Floats offset = hn::IfThenElse(shapes.isThreeSided, half, half * height);
  const Floats s = at.y + offset;
  return { fraction(at.x + offset, height - hn::IfThenElseZero(shapes.isThreeSided, s)),
    fraction(s, height), at.z + half };
}

} // namespace ridgelcs::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif
