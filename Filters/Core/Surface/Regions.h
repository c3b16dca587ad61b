#pragma once

#include "Surface/SurfaceMesh.h"

namespace ridgelcs
{

namespace attribute
{
/// The connected pieces of all ranks' parts, from the largest down.
constexpr AttributeKey<std::int32_t> regionId{ "RegionId", Rule::Label };
/// If a mesh has it, `numberRegions` keeps only the regions in which it is set over a quarter of
/// the least area, and removes it.
constexpr AttributeKey<std::uint8_t> anchor{ "Anchor", Rule::Label };
} // namespace attribute

/// Numbers the regions of a mesh in the index space of a grid with that spacing. Drops those of
/// fewer than `minimumArea` cells of the grid, and then the ghosts and the unused vertices. A
/// region of curves ends up whole on one rank. Regions of one size keep the order of any numbers
/// that they had.
void numberRegions(SurfaceMesh& mesh, const Vec3& spacing, double minimumArea);

/// Joins two meshes whose regions are numbered, and numbers those of both together. Their cells are
/// about `cellSize` wide, or less.
void appendRegions(SurfaceMesh& mesh, SurfaceMesh more, double cellSize);

} // namespace ridgelcs
