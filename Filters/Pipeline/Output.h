#pragma once

#include "Analysis/Results.h"

class vtkImageData;
class vtkInformation;
class vtkPolyData;

/// The engine's results as VTK's data. Large arrays change hands without a copy.
namespace ridgelcs
{

void writeRidges(RidgeResult result, vtkPolyData& output);

/// Announces an image's whole extent and its place.
void describeImage(const PlacedGrid& placed, vtkInformation& output);
void writeField(FieldResult result, vtkImageData& output);

} // namespace ridgelcs
