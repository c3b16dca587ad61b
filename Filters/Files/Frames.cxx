#include "Files/Frames.h"

#include "Files/FieldNotes.h"

#include <vtkCellArray.h>
#include <vtkDoubleArray.h>
#include <vtkFloatArray.h>
#include <vtkPointData.h>
#include <vtkRectilinearGrid.h>
#include <vtkStructuredGrid.h>
#include <vtkTypeInt32Array.h>
#include <vtkUnstructuredGrid.h>

#include <algorithm>

namespace ridgelcs
{
namespace
{

/// Frees the values as soon as they are copied.
template <typename Array, typename Value>
vtkSmartPointer<Array> arrayOf(std::vector<Value>&& given, int components = 1)
{
  const std::vector<Value> values = std::move(given);
  auto array = vtkSmartPointer<Array>::New();
  array->SetNumberOfComponents(components);
  array->SetNumberOfValues(static_cast<vtkIdType>(values.size()));
  std::copy(values.begin(), values.end(), array->GetPointer(0));
  return array;
}

} // namespace

vtkSmartPointer<vtkDataSet> newDataSet(GridKind kind)
{
  switch (kind)
  {
    case GridKind::Curvilinear:
      return vtkSmartPointer<vtkStructuredGrid>::New();
    case GridKind::Unstructured:
      return vtkSmartPointer<vtkUnstructuredGrid>::New();
    default:
      return vtkSmartPointer<vtkRectilinearGrid>::New();
  }
}

void writeFrame(FlowFrame frame, const GridPart& part, vtkDataSet& output)
{
  std::array<int, 6> extent = part.extent;
  if (auto* rectilinear = vtkRectilinearGrid::SafeDownCast(&output))
  {
    rectilinear->SetExtent(extent.data());
    rectilinear->SetXCoordinates(arrayOf<vtkDoubleArray>(std::move(frame.axes[0])));
    rectilinear->SetYCoordinates(arrayOf<vtkDoubleArray>(std::move(frame.axes[1])));
    rectilinear->SetZCoordinates(arrayOf<vtkDoubleArray>(std::move(frame.axes[2])));
  }
  else
  {
    vtkNew<vtkPoints> points;
    points->SetData(arrayOf<vtkDoubleArray>(std::move(frame.points), 3));
    vtkPointSet::SafeDownCast(&output)->SetPoints(points);
  }
  if (auto* curvilinear = vtkStructuredGrid::SafeDownCast(&output))
  {
    curvilinear->SetExtent(extent.data());
  }
  if (auto* unstructured = vtkUnstructuredGrid::SafeDownCast(&output);
      unstructured && !frame.cells.empty())
  {
    vtkNew<vtkCellArray> cells;
    cells->SetData(frame.corners, arrayOf<vtkTypeInt32Array>(std::move(frame.cells)));
    unstructured->SetCells(frame.corners == 3 ? VTK_TRIANGLE : VTK_WEDGE, cells);
  }

  for (NodeArray& each : frame.arrays)
  {
    const auto array = arrayOf<vtkFloatArray>(std::move(each.values), each.components);
    array->SetName(each.name.c_str());
    if (each.components == 3)
    {
      output.GetPointData()->SetVectors(array);
    }
    else
    {
      output.GetPointData()->AddArray(array);
    }
  }
  writeNotes(frame.notes, output);
}

} // namespace ridgelcs
