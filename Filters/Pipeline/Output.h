#pragma once

#include "Analysis/Results.h"

class vtkDataObject;
class vtkDataSet;
class vtkImageData;
class vtkInformation;
class vtkPolyData;

/// The engine's results as VTK's data. Large arrays change hands without a copy.
namespace ridgelcs
{

void writeRidges(RidgeResult result, vtkPolyData& output);
void writeVortices(VortexResult result, vtkPolyData& boundaries, vtkPolyData& cores);
/// The rows are those of the data sets' points, one data set after another.
void writeFates(const Fates& fates, const std::vector<vtkDataSet*>& dataSets);

/// Every column becomes an array. The field's own is the active scalars, and goes by `valueName`.
void writeVertices(
  Vertices vertices, const std::string& valueName, bool needsDoubles, vtkPolyData& output);
void addFigures(vtkDataObject& output, const char* name, std::vector<double> figures);
void writeReport(const Report& report, vtkDataObject& output);

/// Announces an image's whole extent and its place.
void describeImage(const PlacedGrid& placed, vtkInformation& output);
void writeField(FieldResult result, bool withBlanking, vtkImageData& output);

} // namespace ridgelcs
