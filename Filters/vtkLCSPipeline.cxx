#include "vtkLCSPipeline.h"

#include <vtkAlgorithm.h>
#include <vtkInformation.h>
#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkLCSPipeline);

int vtkLCSPipeline::ForwardUpstream(vtkInformation* request)
{
  const bool wantsData = request->Has(REQUEST_UPDATE_EXTENT()) || request->Has(REQUEST_DATA());
  // An aborted input blocks the filter until it has run again.
  vtkInformation* input = this->GetInputInformation(0, 0);
  const bool wasAborted = input && input->Get(vtkAlgorithm::ABORTED());
  return wantsData && !wasAborted ? 1 : this->Superclass::ForwardUpstream(request);
}
