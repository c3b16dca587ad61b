#pragma once

#include "Ridges/RidgeMesh.h"

#include <utility>

namespace ridgelcs
{

/// Until a mesh is oriented, each corner of a cell says which way the cell faces along the grid
/// edge of that corner's vertex: it is the vertex's number, or the complement of that.
inline std::int32_t facing(std::int32_t vertex, bool isFlipped)
{
  return isFlipped ? ~vertex : vertex;
}

/// One point of a seam, as seen from its two sides.
using Twins = std::pair<std::int32_t, std::int32_t>;

/// Winds neighbouring cells alike. Sheets that branch and merge can be one-sided. These get a seam
/// where they are narrowest, on which each vertex is given a twin, in the order returned.
std::vector<Twins> orient(RidgeMesh& mesh, const SamplingGrid& grid);

/// Closes the pinholes that an edge or two leave when they fail the ridge test, save those at a
/// vertex that `isBesideGap`. Returns, for each vertex that it adds, a vertex beside that one.
std::vector<std::int32_t> fillPinholes(
  RidgeMesh& mesh, const std::vector<std::uint8_t>& isBesideGap);

/// Evens out the triangles, and takes ripples of a cell or two out of positions and values without
/// shrinking the sheet. Rims on the grid's faces stay there. Then takes normals from the cells.
void fair(RidgeMesh& mesh, const SamplingGrid& grid, const std::vector<Twins>& seam,
  const std::vector<std::uint8_t>& isBesideGap, Monitor& monitor);

/// For each vertex, the share of its neighbourhood, some five cells round, that has a repulsion of
/// `least` or more. Above a half, so has the neighbourhood's median.
std::vector<double> shareRepelling(const RidgeMesh& mesh, double least, Monitor& monitor);

} // namespace ridgelcs
