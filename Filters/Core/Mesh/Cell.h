#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace ridgelcs
{

/// The linear cells, with their corners in VTK's order. Either orientation will do.
enum class Shape : std::uint16_t
{
  Triangle,
  Quadrilateral,
  Tetrahedron,
  Pyramid,
  Wedge,
  Hexahedron
};

/// A side of a cell, as positions in its list of corners, in order around the side.
struct Face
{
  int size;
  std::array<int, 4> corners;
};

struct ShapeTable
{
  int dimension;
  int cornerCount;
  int faceCount;
  std::array<Face, 6> faces; ///< In the order of the margins in ShapeFunctions.h.
};

// clang-format off
inline constexpr std::array<ShapeTable, 6> shapeTables{ {
  { 2, 3, 3, { { { 2, { 1, 2 } }, { 2, { 2, 0 } }, { 2, { 0, 1 } } } } },
  { 2, 4, 4, { { { 2, { 3, 0 } }, { 2, { 1, 2 } }, { 2, { 0, 1 } }, { 2, { 2, 3 } } } } },
  { 3, 4, 4, { { { 3, { 1, 2, 3 } }, { 3, { 0, 2, 3 } }, { 3, { 0, 1, 3 } }, { 3, { 0, 1, 2 } } } } },
  { 3, 5, 5, { { { 3, { 3, 0, 4 } }, { 3, { 1, 2, 4 } }, { 3, { 0, 1, 4 } }, { 3, { 2, 3, 4 } },
                 { 4, { 0, 1, 2, 3 } } } } },
  { 3, 6, 5, { { { 4, { 1, 2, 5, 4 } }, { 4, { 2, 0, 3, 5 } }, { 4, { 0, 1, 4, 3 } },
                 { 3, { 0, 1, 2 } }, { 3, { 3, 4, 5 } } } } },
  { 3, 8, 6, { { { 4, { 0, 3, 7, 4 } }, { 4, { 1, 2, 6, 5 } }, { 4, { 0, 1, 5, 4 } },
                 { 4, { 3, 2, 6, 7 } }, { 4, { 0, 1, 2, 3 } }, { 4, { 4, 5, 6, 7 } } } } },
} };
// clang-format on

/// It iterates over its corners' nodes. It has no padding, so equal cells are equal bytes.
struct Cell
{
  std::array<std::int32_t, 8> nodes{};
  Shape shape = Shape::Triangle;
  std::uint16_t continuesPrevious = 0; ///< Both are parts of one cell of the input.

  const ShapeTable& table() const { return shapeTables[static_cast<std::size_t>(shape)]; }
  int size() const { return table().cornerCount; }
  std::int32_t* begin() { return nodes.data(); }
  std::int32_t* end() { return nodes.data() + size(); }
  const std::int32_t* begin() const { return nodes.data(); }
  const std::int32_t* end() const { return nodes.data() + size(); }
};

} // namespace ridgelcs
