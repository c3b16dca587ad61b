#include "vtkLCSGridSettings.h"

#include "Pipeline/Print.h"

#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkLCSGridSettings);

void vtkLCSGridSettings::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  ridgelcs::print(os, indent, "UseInputBounds", this->UseInputBounds);
  ridgelcs::print(os, indent, "SamplingBounds", this->SamplingBounds);
  ridgelcs::print(os, indent, "Resolution", this->Resolution);
  ridgelcs::print(os, indent, "AxisResolution", this->AxisResolution);
}
