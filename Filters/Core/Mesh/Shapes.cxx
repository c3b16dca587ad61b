#include "Mesh/Shapes.h"

#include "Mesh/Shapes-inl.h"

namespace ridgelcs
{
namespace
{

namespace shapes = HWY_NAMESPACE::shapes;

shapes::Place placeOf(const Vec3& vector)
{
  return { vector.x(), vector.y(), vector.z() };
}

Vec3 vectorOf(const shapes::Place& place)
{
  return { place.x, place.y, place.z };
}

template <typename S>
std::array<shapes::Place, S::corners> placesOf(const CellCorners& corners)
{
  std::array<shapes::Place, S::corners> places;
  std::transform(corners.begin(), corners.begin() + S::corners, places.begin(), placeOf);
  return places;
}

} // namespace

CellLocation locateInCell(Shape shape, const CellCorners& corners)
{
  return shapes::dispatch(shape,
    [&](auto type)
    {
      using S = decltype(type);
      const auto [at, face] = shapes::place<S>(placesOf<S>(corners).data(), shapes::thorough);
      return CellLocation{ vectorOf(at), static_cast<int>(face) };
    });
}

std::array<double, 8> weightsAt(Shape shape, const Vec3& at)
{
  std::array<double, 8> padded{};
  shapes::dispatch(shape,
    [&](auto type)
    {
      const auto weights = decltype(type)::weights(placeOf(at));
      std::copy(weights.begin(), weights.end(), padded.begin());
    });
  return padded;
}

Vec3 clampToCell(Shape shape, const Vec3& at)
{
  return vectorOf(
    shapes::dispatch(shape, [&](auto type) { return decltype(type)::clamp(placeOf(at)); }));
}

std::array<Vec3, 3> tangentsAtMiddle(Shape shape, const CellCorners& corners)
{
  const auto [position, r, s, t] = shapes::dispatch(shape,
    [&](auto type)
    {
      using S = decltype(type);
      return S::linearise(placesOf<S>(corners).data(), S::middle);
    });
  return { vectorOf(r), vectorOf(s), vectorOf(t) };
}

} // namespace ridgelcs
