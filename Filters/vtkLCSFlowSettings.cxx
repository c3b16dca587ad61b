#include "vtkLCSFlowSettings.h"

#include "Pipeline/Print.h"

#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkLCSFlowSettings);

void vtkLCSFlowSettings::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  ridgelcs::print(os, indent, "VelocityFrom", this->VelocityFrom);
  ridgelcs::print(os, indent, "VelocityScale", this->VelocityScale);
  ridgelcs::print(os, indent, "MaximumSpeed", this->MaximumSpeed);
  ridgelcs::print(os, indent, "ValidRange", this->ValidRange);
  ridgelcs::print(os, indent, "FillGaps", this->FillGaps);
  ridgelcs::print(os, indent, "IntegrationTime", this->IntegrationTime);
  ridgelcs::print(os, indent, "OutsideTimeRange", this->OutsideTimeRange);
  ridgelcs::print(os, indent, "TimePeriod", this->TimePeriod);
  ridgelcs::print(os, indent, "StepSize", this->StepSize);
  ridgelcs::print(os, indent, "LeavingParticles", this->LeavingParticles);
  ridgelcs::print(os, indent, "Periodic", this->Periodic);
  ridgelcs::print(os, indent, "Period", this->Period);
  ridgelcs::print(os, indent, "Geometry", this->Geometry);
  ridgelcs::print(os, indent, "SymmetryAxis", this->SymmetryAxis);
  ridgelcs::print(os, indent, "VelocityAxes", this->VelocityAxes);
  ridgelcs::print(os, indent, "Measure", this->Measure);
  ridgelcs::print(os, indent, "SeparationRatio", this->SeparationRatio);
  ridgelcs::print(os, indent, "Threads", this->Threads);
  ridgelcs::print(os, indent, "MemoryLimit", this->MemoryLimit);
  ridgelcs::print(os, indent, "ScratchFolder", this->ScratchFolder);
  ridgelcs::print(os, indent, "Distribution", this->Distribution);
}
