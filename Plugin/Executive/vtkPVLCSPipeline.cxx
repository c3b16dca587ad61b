#include "vtkPVLCSPipeline.h"

#include <vtkLCSPipeline.h>
#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkPVLCSPipeline);

int vtkPVLCSPipeline::ForwardUpstream(vtkInformation* request)
{
  return vtkLCSPipeline::ShouldForward(this, request) ? this->Superclass::ForwardUpstream(request)
                                                      : 1;
}

void vtkPVLCSPipeline::CopyDefaultInformation(vtkInformation* request, int direction,
  vtkInformationVector** inputs, vtkInformationVector* outputs)
{
  // NOLINTNEXTLINE(bugprone-parent-virtual-call): the parent's only addition is the conversion.
  this->vtkCompositeDataPipeline::CopyDefaultInformation(request, direction, inputs, outputs);
}
