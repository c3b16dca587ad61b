#pragma once

#include <vtkAlgorithm.h>
#include <vtkInformation.h>
#include <vtkSmartPointer.h>
#include <vtkStreamingDemandDrivenPipeline.h>

/// What the filters would inherit, had they one base class.
namespace ridgelcs
{

/// A composite comes whole, not block by block, and flatten() names what it cannot take.
inline int acceptAnyData(vtkInformation& port)
{
  port.Set(vtkAlgorithm::INPUT_REQUIRED_DATA_TYPE(), "vtkDataObject");
  return 1;
}

/// Particles go anywhere, whichever part of the output is asked for.
inline int requestWholeExtent(vtkInformation& input)
{
  if (const int* whole = input.Get(vtkStreamingDemandDrivenPipeline::WHOLE_EXTENT()))
  {
    input.Set(vtkStreamingDemandDrivenPipeline::UPDATE_EXTENT(), whole, 6);
  }
  return 1;
}

template <typename Settings>
void replaceSettings(vtkAlgorithm& filter, vtkSmartPointer<Settings>& held, Settings* given)
{
  if (held != given)
  {
    held = given ? vtkSmartPointer<Settings>(given) : vtkSmartPointer<Settings>::New();
    filter.Modified();
  }
}

} // namespace ridgelcs
