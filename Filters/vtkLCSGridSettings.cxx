#include "vtkLCSGridSettings.h"

#include "Base/Options.h"
#include "Pipeline/OptionTable.h"

#include <vtkObjectFactory.h>

#define RIDGELCS_CLASS vtkLCSGridSettings
// clang-format off
#define RIDGELCS_OPTIONS(SCALAR, VECTOR) \
  SCALAR(UseInputBounds, bool, useInputBounds) \
  SCALAR(Resolution, int, resolution) \
  VECTOR(AxisResolution, int, axisResolution) \
  VECTOR(SamplingBounds, double, samplingBounds)
// clang-format on

RIDGELCS_OPTIONS(RIDGELCS_DEFINE_SCALAR, RIDGELCS_DEFINE_VECTOR)

vtkStandardNewMacro(vtkLCSGridSettings);

vtkLCSGridSettings::vtkLCSGridSettings()
  : Options(std::make_unique<ridgelcs::GridOptions>())
{
}

vtkLCSGridSettings::~vtkLCSGridSettings() = default;

void vtkLCSGridSettings::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  RIDGELCS_OPTIONS(RIDGELCS_PRINT, RIDGELCS_PRINT)
}
