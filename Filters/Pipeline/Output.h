#pragma once

#include "Analysis/Results.h"

#include <string>

class vtkImageData;
class vtkInformation;
class vtkPolyData;

/// The engine's results as VTK's data. Large arrays change hands without a copy.
namespace ridgelcs
{

/// The ridges of a flow's measure.
void writeFlowRidges(RidgeResult result, MeasureKind measure, vtkPolyData& output);
/// The ridges of a stored scalar.
void writeScalarRidges(RidgeResult result, const std::string& name, vtkPolyData& output);

/// Announces an image's whole extent and its place.
void describeImage(const PlacedGrid& placed, vtkInformation& output);
void writeField(FieldResult result, MeasureKind measure, vtkImageData& output);

} // namespace ridgelcs
