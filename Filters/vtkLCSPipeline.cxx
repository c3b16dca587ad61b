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
  for (int port = 0; port < executive->GetNumberOfInputPorts(); ++port)
  {
    if (executive->GetNumberOfInputConnections(port) > 0 &&
        executive->GetInputInformation(port, 0)->Get(vtkAlgorithm::ABORTED()))
    {
      return true;
    }
  }
  return !request->Has(REQUEST_DATA());
}

int vtkLCSPipeline::ForwardUpstream(vtkInformation* request)
{
  return ShouldForward(this, request) ? this->Superclass::ForwardUpstream(request) : 1;
}
