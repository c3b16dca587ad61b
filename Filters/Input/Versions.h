#pragma once

#include <vtkUnstructuredGrid.h>
#include <vtkVersionMacros.h>

/// What differs between the versions of VTK.
namespace ridgelcs
{

inline bool hasFaces(vtkUnstructuredGrid* grid)
{
#if VTK_MAJOR_VERSION > 9 || VTK_MINOR_VERSION >= 4
  return grid->GetPolyhedronFaces() != nullptr;
#else
  return grid->GetFaces() != nullptr;
#endif
}

} // namespace ridgelcs
