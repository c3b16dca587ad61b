#pragma once

#include "Ridges/RidgeMesh.h"

namespace ridgelcs
{

/// Closes the pinholes that an edge or two leave when they fail the ridge test, save those at a
/// vertex that `isBesideGap`. Returns, for each vertex that it adds, a vertex beside that one.
std::vector<std::int32_t> fillPinholes(
  RidgeMesh& mesh, const std::vector<std::uint8_t>& isBesideGap);

/// Evens out the triangles, and takes ripples of a cell or two out of positions and values without
/// shrinking the sheet. Rims on the grid's faces stay there. Then takes normals from the cells.
void fair(RidgeMesh& mesh, const SamplingGrid& grid, Monitor& monitor);

/// For each vertex, the share of its neighbourhood, some five cells round, that has a repulsion of
/// `least` or more. Above a half, so has the neighbourhood's median.
std::vector<double> shareRepelling(const RidgeMesh& mesh, double least, Monitor& monitor);

} // namespace ridgelcs
