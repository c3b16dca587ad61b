#include "Mesh/Shapes.h"

#include "Mesh/ShapeFunctions.h"

namespace ridgelcs
{

CellLocation locateInCell(Shape shape, const CellCorners& corners, bool isHasty)
{
  return shapes::dispatch(
    shape, [&](auto type) { return shapes::place<decltype(type)>(corners.data(), isHasty); });
}

std::array<double, 8> weightsAt(Shape shape, const Vec3& at)
{
  std::array<double, 8> padded{};
  shapes::dispatch(shape,
    [&](auto type)
    {
      const auto weights = decltype(type)::weights(at);
      std::copy(weights.begin(), weights.end(), padded.begin());
    });
  return padded;
}

Vec3 clampToCell(Shape shape, const Vec3& at)
{
  return shapes::dispatch(shape, [&](auto type) { return decltype(type)::clamp(at); });
}

std::array<Vec3, 3> tangentsAtMiddle(Shape shape, const CellCorners& corners)
{
  return shapes::dispatch(shape,
    [&](auto type)
    {
      using S = decltype(type);
      const auto [position, r, s, t] = S::linearise(corners.data(), Vec3(S::middle.data()));
      return std::array{ r, s, t };
    });
}

} // namespace ridgelcs
