#include "Pipeline/MaterialData.h"

#include "Pipeline/Output.h"
#include "Pipeline/Seeds.h"

#include <vtkAppendPolyData.h>
#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkGeometryFilter.h>
#include <vtkIdList.h>
#include <vtkNew.h>
#include <vtkPointData.h>

namespace ridgelcs
{
namespace
{

vtkSmartPointer<vtkPolyData> surfaceOf(vtkDataSet& dataSet)
{
  if (auto* polyData = vtkPolyData::SafeDownCast(&dataSet); polyData && dataSet.GetNumberOfCells())
  {
    return polyData;
  }
  if (dataSet.GetNumberOfCells() > 0)
  {
    vtkNew<vtkGeometryFilter> geometry;
    geometry->SetInputData(&dataSet);
    geometry->MergingOff();
    geometry->Update();
    return geometry->GetOutput();
  }
  auto cloud = vtkSmartPointer<vtkPolyData>::New();
  vtkNew<vtkPoints> points;
  vtkNew<vtkCellArray> vertices;
  points->SetDataTypeToDouble();
  for (vtkIdType point = 0; point < dataSet.GetNumberOfPoints(); ++point)
  {
    vertices->InsertNextCell({ points->InsertNextPoint(dataSet.GetPoint(point)) });
  }
  cloud->SetPoints(points);
  cloud->SetVerts(vertices);
  cloud->GetPointData()->ShallowCopy(dataSet.GetPointData());
  return cloud;
}

void interpolateArrays(
  vtkPointData& from, const std::vector<Ancestry>& ancestries, vtkPointData& to)
{
  // They would no longer be at right angles to the surface.
  to.CopyNormalsOff();
  to.CopyFieldOff(attribute::normal.name);
  to.InterpolateAllocate(&from, static_cast<vtkIdType>(ancestries.size()));
  vtkNew<vtkIdList> ids;
  for (std::size_t vertex = 0; vertex < ancestries.size(); ++vertex)
  {
    const Ancestry& ancestry = ancestries[vertex];
    std::array<double, 3> weights{};
    ids->Reset();
    for (int i = 0; i < 3; ++i)
    {
      if (ancestry.weights[i] > 0)
      {
        weights.at(ids->InsertNextId(ancestry.seeds[i])) = ancestry.weights[i];
      }
    }
    to.InterpolatePoint(&from, static_cast<vtkIdType>(vertex), ids, weights.data());
  }
}

} // namespace

MaterialData::MaterialData(vtkDataObject& seeds)
  : seeds_(vtkSmartPointer<vtkPolyData>::New())
{
  vtkNew<vtkAppendPolyData> append;
  for (vtkDataSet* dataSet : dataSetsOf(seeds))
  {
    append->AddInputData(surfaceOf(*dataSet));
  }
  if (append->GetNumberOfInputConnections(0) > 0)
  {
    append->Update();
    seeds_->ShallowCopy(append->GetOutput());
  }
}

MaterialSeeds MaterialData::seeds() const
{
  MaterialSeeds seeds{ placesOf({ seeds_ }), {} };
  checkMeshSize(seeds_->GetNumberOfCells());
  vtkNew<vtkIdList> ids;
  vtkNew<vtkPoints> unused;
  for (std::int32_t source = 0; source < seeds_->GetNumberOfCells(); ++source)
  {
    vtkCell* cell = seeds_->GetCell(source);
    const int size = cell->GetCellDimension() + 1;
    ids->Reset();
    if (cell->GetNumberOfPoints() >= size)
    {
      cell->Triangulate(0, ids, unused);
    }
    for (vtkIdType first = 0; first + size <= ids->GetNumberOfIds(); first += size)
    {
      MaterialCell& part = seeds.cells.emplace_back(MaterialCell{ {}, size, source });
      std::copy_n(ids->GetPointer(first), size, part.corners.begin());
    }
  }
  return seeds;
}

void MaterialData::write(MaterialResult result, vtkPolyData& output) const
{
  MaterialMesh& mesh = result.mesh;
  std::array<vtkNew<vtkCellArray>, 3> bySize;
  vtkCellData& cellArrays = *output.GetCellData();
  cellArrays.CopyNormalsOff();
  cellArrays.CopyAllocate(seeds_->GetCellData());
  std::vector<vtkIdType> corners;
  vtkIdType count = 0;
  for (auto cell = mesh.cells.begin(); cell != mesh.cells.end(); ++cell)
  {
    corners.assign(cell->corners.begin(), cell->corners.begin() + cell->size);
    // A curve stays one cell for as long as it is unbroken.
    while (cell->size == 2 && cell + 1 != mesh.cells.end() && cell[1].source == cell->source &&
           cell[1].corners[0] == corners.back())
    {
      corners.push_back((++cell)->corners[1]);
    }
    bySize.at(cell->size - 1)
      ->InsertNextCell(static_cast<vtkIdType>(corners.size()), corners.data());
    cellArrays.CopyData(seeds_->GetCellData(), cell->source, count++);
  }
  output.SetVerts(bySize[0]);
  output.SetLines(bySize[1]);
  output.SetPolys(bySize[2]);

  interpolateArrays(*seeds_->GetPointData(), mesh.ancestries, *output.GetPointData());
  writeVertices(std::move(mesh.vertices), {}, true, output);
  addFigures(output, "MaximumEdgeLength", { result.edgeLength });
  writeReport(result.report, output);
}

} // namespace ridgelcs
