#include "Base/Error.h"
#include "Files/SeriesFile.h"
#include "Formats/GeoJson.h"

#include <vtkCellArray.h>
#include <vtkIdList.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>

namespace ridgelcs
{
namespace
{

GlobeCurve curveOf(vtkPolyData& data, vtkIdList& vertices)
{
  GlobeCurve curve;
  for (const vtkIdType vertex : vertices)
  {
    const double* point = data.GetPoint(vertex);
    curve.places.push_back({ point[0], point[1] });
  }
  for (int index = 0; index < data.GetPointData()->GetNumberOfArrays(); ++index)
  {
    vtkDataArray* array = data.GetPointData()->GetArray(index);
    if (array && array->GetName() && array->GetNumberOfComponents() == 1)
    {
      std::vector<double>& values = curve.values.emplace_back(array->GetName(), 0).second;
      for (const vtkIdType vertex : vertices)
      {
        values.push_back(array->GetComponent(vertex, 0));
      }
    }
  }
  return curve;
}

class CurveFile final : public SeriesFile
{
public:
  explicit CurveFile(const std::string& path)
    : file_(path)
  {
  }

  void add(vtkDataSet& data, double time, const Notes& notes) override
  {
    if (!statesGeographic(notes))
    {
      throw Error(
        "GeoJSON holds longitudes and latitudes, and these curves are not known to be on "
        "the globe. Set the filter's Geometry to Geographic, or save them in another format.");
    }
    vtkPolyData& curves = *vtkPolyData::SafeDownCast(&data);
    if (curves.GetNumberOfPolys() + curves.GetNumberOfStrips() > 0)
    {
      throw Error("GeoJSON takes curves, and the input has surfaces. Track one level, or take a "
                  "Slice across z.");
    }
    vtkNew<vtkIdList> vertices;
    for (vtkIdType line = 0; line < curves.GetNumberOfLines(); ++line)
    {
      curves.GetLines()->GetCellAtId(line, vertices);
      file_.add(curveOf(curves, *vertices), time, notes);
    }
  }

  void finish() override { file_.finish(); }

private:
  GeoJsonFile file_;
};

} // namespace

std::unique_ptr<SeriesFile> createCurveFile(const std::string& path)
{
  return std::make_unique<CurveFile>(path);
}

} // namespace ridgelcs
