#pragma once

#include <vtkUnstructuredGrid.h>
#include <vtkVersion.h>

#if VTK_VERSION_NUMBER >= VTK_VERSION_CHECK(9, 6, 0)
#include <vtkCellTypeUtilities.h>
#include <vtkUniformGridAMRIterator.h>
#else
#include <vtkCellTypes.h>
#include <vtkUniformGridAMRDataIterator.h>
#endif

/// What differs between the versions of VTK.
namespace ridgelcs
{

#if VTK_VERSION_NUMBER >= VTK_VERSION_CHECK(9, 6, 0)
using AmrIterator = vtkUniformGridAMRIterator;
using CellTypes = vtkCellTypeUtilities;
#else
using AmrIterator = vtkUniformGridAMRDataIterator;
using CellTypes = vtkCellTypes;
#endif

/// VTK_PARAMETRIC_CURVE, whose name is being retired.
constexpr int firstAbstractCellType = 51;

inline bool hasFaces(vtkUnstructuredGrid* grid)
{
#if VTK_VERSION_NUMBER >= VTK_VERSION_CHECK(9, 4, 0)
  return grid->GetPolyhedronFaces() != nullptr;
#else
  return grid->GetFaces() != nullptr;
#endif
}

} // namespace ridgelcs
