#pragma once

#include "Base/Pages.h"
#include "Mesh/CellTopology.h"

#include <array>
#include <cstdint>

namespace ridgelcs
{

/// All that it takes to place a point in a still cell, without reading its corners. CellFrame-inl.h
/// has the method.
struct CellFrames
{
  /// One cache line.
  struct alignas(64) Affine
  {
    std::array<double, 3> middle;
    std::array<float, 9> inverse; ///< Row by row.
    std::uint32_t shapeAndWarp; ///< The shape in its low bits, and above them its place in `warps`.
  };
  static constexpr int shapeBits = 3;
  static constexpr std::size_t mostCells = (std::size_t(1) << (32 - shapeBits)) - 1;

  using Warp = std::array<float, 12>;

  /// What a walk needs of the topology, in half a cache line where that has it in two or more.
  struct alignas(32) Tetrahedron
  {
    std::array<std::int32_t, 4> nodes;
    std::array<std::int32_t, 4> neighbours;
  };

  Unwritten<Affine> affine;
  Unwritten<Tetrahedron> tetrahedra; ///< Only if the mesh has no other cells.
  /// The first is none, and serves all simplices and parallelepipeds.
  Unwritten<Warp> warps;
};

/// Null if the processor has no vectors, or there are too many cells.
CellFrames tabulateFrames(const CellTopology& topology, Span<const Vec3> points);

} // namespace ridgelcs
