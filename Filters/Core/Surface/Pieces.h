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

inline void spreadEvenly(SurfaceMesh& mesh)
{
  if (mesh.partCount() > 1)
  {
    takePiece(mesh, { mesh.part(), mesh.partCount() });
  }
}

} // namespace ridgelcs
