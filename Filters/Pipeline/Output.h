#pragma once

#include "Analysis/Results.h"

#include <array>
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
/// The part of a field that lies within `extent`.
void writeField(
  FieldResult result, MeasureKind measure, std::array<int, 6> extent, vtkImageData& output);

} // namespace ridgelcs
