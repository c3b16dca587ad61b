#pragma once

#include "Base/Monitor.h"
#include "Surface/Orientation.h"

namespace ridgelcs
{

/// What keeps a vertex from moving freely, as bits.
namespace hold
{
constexpr std::uint8_t besideGap = 1; ///< It must stay out of missing data.
constexpr std::uint8_t exact = 2;     ///< Its point and value are right as they are.
constexpr std::uint8_t onSeam = 4;    ///< It must stay near its twin.
} // namespace hold

/// Evens out the triangles of an oriented mesh in index space, and takes ripples of a cell or two
/// out of its points and `values` without shrinking the sheet (Taubin, "A signal processing
/// approach to fair surface design", 1995). Rims on the grid's faces stay there. Then takes normals
/// from the cells. The ghosts are left stale.
void fair(SurfaceMesh& mesh, std::vector<float>& values, const SamplingGrid& grid,
  const std::vector<Twins>& seam, const std::vector<std::uint8_t>& holds, Monitor& monitor);

/// Replaces each vertex's item with a mean over its neighbourhood, some five cells round.
void diffuse(const SurfaceMesh& mesh, std::vector<double>& items, Monitor& monitor);

} // namespace ridgelcs
