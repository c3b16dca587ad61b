#pragma once

#include "Surface/SurfaceMesh.h"

namespace ridgelcs
{

/// One of several equal parts of an output.
struct Piece
{
  int index = 0;
  int count = 1;
};

/// Gives each rank the piece that it names of a mesh without ghosts. Each cell is in one piece,
/// whichever rank asks for it, and when. All ranks must name the same count. Polylines stay whole.
void takePiece(SurfaceMesh& mesh, const Piece& piece);

/// Sends `shares[p]`, which are cells of a mesh without ghosts, to part p, and becomes all that the
/// parts sent here. Vertices that have one of the `ids` become one, and are put in order of those,
/// which are returned.
std::vector<GlobalId> redistribute(
  SurfaceMesh& mesh, const std::vector<GlobalId>& ids, std::vector<std::vector<Simplex>> shares);

inline void spreadEvenly(SurfaceMesh& mesh)
{
  if (mesh.partCount() > 1)
  {
    takePiece(mesh, { mesh.part(), mesh.partCount() });
  }
}

} // namespace ridgelcs
