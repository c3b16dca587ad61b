#pragma once

#include "Surface/SurfaceMesh.h"

#include <utility>

/// What turns the sheets of the Smooth test into a surface. All of it is collective.
namespace ridgelcs
{

/// One point of a seam, as seen from its two sides.
using Twins = std::pair<std::int32_t, std::int32_t>;

/// Winds neighbouring cells alike. Sheets that branch and merge can be one-sided. These get a seam
/// where they are narrowest, on which each vertex is given a twin, in the order returned.
std::vector<Twins> orient(SurfaceMesh& mesh, const SamplingGrid& grid);

/// Closes the pinholes that an edge or two leave when they fail the ridge test, save those at a
/// vertex that `isBesideGap`. Returns, for each vertex that it adds and owns, one beside that one.
std::vector<std::int32_t> fillPinholes(
  SurfaceMesh& mesh, const std::vector<std::uint8_t>& isBesideGap);

/// Evens out the triangles, and takes ripples of a cell or two out of positions and values without
/// shrinking the sheet. Rims on the grid's faces stay there. Then takes normals from the cells.
/// The ghosts are left stale.
void fair(SurfaceMesh& mesh, const SamplingGrid& grid, const std::vector<Twins>& seam,
  const std::vector<std::uint8_t>& isBesideGap, Monitor& monitor);

/// For each vertex, the share of its neighbourhood, some five cells round, that has a repulsion of
/// `least` or more. Above a half, so has the neighbourhood's median.
std::vector<double> fractionRepelling(const SurfaceMesh& mesh, double least, Monitor& monitor);

} // namespace ridgelcs
