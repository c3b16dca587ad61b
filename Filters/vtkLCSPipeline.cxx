#include "vtkLCSPipeline.h"

#include <vtkAlgorithm.h>
#include <vtkInformation.h>
#include <vtkInformationStringVectorKey.h>
#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkLCSPipeline);
vtkInformationKeyMacro(vtkLCSPipeline, STOCK_NETCDF_FILES, StringVector);

bool vtkLCSPipeline::ShouldForward(vtkExecutive* executive, vtkInformation* request)
{
  // An aborted input blocks the filter until it has run again.
  vtkInformation* input = executive->GetInputInformation(0, 0);
  return !request->Has(REQUEST_DATA()) || (input && input->Get(vtkAlgorithm::ABORTED()));
}

int vtkLCSPipeline::ForwardUpstream(vtkInformation* request)
{
  return ShouldForward(this, request) ? this->Superclass::ForwardUpstream(request) : 1;
}
