#include "vtkLCSTrackingSettings.h"

#include "Pipeline/Print.h"

#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkLCSTrackingSettings);

void vtkLCSTrackingSettings::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  ridgelcs::print(os, indent, "ThresholdMode", this->ThresholdMode);
  ridgelcs::print(os, indent, "Threshold", this->Threshold);
  ridgelcs::print(os, indent, "Seeding", this->Seeding);
  ridgelcs::print(os, indent, "SeedLines", this->SeedLines);
  ridgelcs::print(os, indent, "Surface", this->Surface);
  ridgelcs::print(os, indent, "MinimumRepulsion", this->MinimumRepulsion);
  ridgelcs::print(os, indent, "MinimumArea", this->MinimumArea);
  ridgelcs::print(os, indent, "Smoothing", this->Smoothing);
}
