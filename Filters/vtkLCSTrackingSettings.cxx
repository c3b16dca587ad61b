#include "vtkLCSTrackingSettings.h"

#include "Base/Options.h"
#include "Pipeline/OptionTable.h"

#include <vtkObjectFactory.h>

#define RIDGELCS_CLASS vtkLCSTrackingSettings
// clang-format off
#define RIDGELCS_OPTIONS(SCALAR, VECTOR) \
  SCALAR(ThresholdMode, int, thresholdMode) \
  SCALAR(Threshold, double, threshold) \
  SCALAR(Seeding, int, seeding) \
  SCALAR(SeedLines, int, seedLines) \
  SCALAR(Surface, int, surface) \
  SCALAR(MinimumRepulsion, double, minimumRepulsion) \
  SCALAR(MinimumArea, double, minimumArea) \
  SCALAR(Smoothing, double, smoothing) \
  SCALAR(ComputeFlux, bool, computeFlux)
// clang-format on

RIDGELCS_OPTIONS(RIDGELCS_DEFINE_SCALAR, RIDGELCS_DEFINE_VECTOR)

vtkStandardNewMacro(vtkLCSTrackingSettings);

vtkLCSTrackingSettings::vtkLCSTrackingSettings()
  : Options(std::make_unique<ridgelcs::TrackingOptions>())
{
}

vtkLCSTrackingSettings::~vtkLCSTrackingSettings() = default;

void vtkLCSTrackingSettings::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  RIDGELCS_OPTIONS(RIDGELCS_PRINT, RIDGELCS_PRINT)
}
