#pragma once

#include "Surface/SurfaceMesh.h"

namespace ridgelcs
{

/// Closes the pinholes that an edge or two leave when they fail a ridge test, save those at a
/// vertex that `staysOpen`. Their rims have at most `longest` edges. The mesh must be oriented. The
/// origin of the new vertices is Hub, or Lid if it has been clipped. Each is the first corner of
/// its lid's cells.
void fillPinholes(SurfaceMesh& mesh, std::size_t longest,
  const std::vector<std::uint8_t>& staysOpen, Origin origin);

} // namespace ridgelcs
