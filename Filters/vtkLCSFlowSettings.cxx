#include "vtkLCSFlowSettings.h"

#include "Base/Options.h"
#include "Base/System.h"
#include "Measures/Measure.h"
#include "Pipeline/OptionTable.h"

#include <vtkObjectFactory.h>

#define RIDGELCS_CLASS vtkLCSFlowSettings
// clang-format off
#define RIDGELCS_OPTIONS(SCALAR, VECTOR) \
  SCALAR(VelocityScale, double, velocity.velocityScale) \
  SCALAR(MaximumSpeed, double, velocity.maximumSpeed) \
  SCALAR(FillGaps, int, velocity.fillGaps) \
  SCALAR(KeepBaffles, bool, velocity.keepBaffles) \
  SCALAR(Geometry, int, velocity.geometry) \
  SCALAR(SymmetryAxis, int, velocity.symmetryAxis) \
  SCALAR(VelocityAxes, int, velocity.velocityAxes) \
  VECTOR(Periodic, int, velocity.periodic) \
  VECTOR(Period, double, velocity.period) \
  SCALAR(IntegrationTime, double, integration.integrationTime) \
  SCALAR(OutsideTimeRange, int, integration.outsideTimeRange) \
  SCALAR(TimePeriod, double, integration.timePeriod) \
  SCALAR(StepSize, double, integration.stepSize) \
  SCALAR(LeavingParticles, int, integration.leavingParticles) \
  SCALAR(ClosedBoundaries, bool, integration.closedBoundaries) \
  SCALAR(Measure, int, measure.measure) \
  SCALAR(SeparationRatio, double, measure.separationRatio) \
  SCALAR(MemoryLimit, double, storage.memoryLimit) \
  SCALAR(ScratchFolder, const char*, storage.scratchFolder) \
  SCALAR(Distribution, int, storage.distribution) \
  SCALAR(Threads, int, threads)
// clang-format on

RIDGELCS_OPTIONS(RIDGELCS_DEFINE_SCALAR, RIDGELCS_DEFINE_VECTOR)

vtkStandardNewMacro(vtkLCSFlowSettings);

vtkLCSFlowSettings::vtkLCSFlowSettings()
  : Options(std::make_unique<ridgelcs::FlowOptions>())
{
}

vtkLCSFlowSettings::~vtkLCSFlowSettings() = default;

void vtkLCSFlowSettings::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  ridgelcs::print(os, indent, "VelocityFrom", this->VelocityFrom);
  ridgelcs::print(os, indent, "ValidRange", this->ValidRange);
  RIDGELCS_OPTIONS(RIDGELCS_PRINT, RIDGELCS_PRINT)
}

double vtkLCSFlowSettings::GetAvailableMemory()
{
  constexpr double megabyte = 1 << 20;
  return ridgelcs::availableMemory() / megabyte;
}

void vtkLCSFlowSettings::SetMeasureByName(const char* name)
{
  int number = -1;
  for (const ridgelcs::MeasureKind& kind : ridgelcs::measureKinds())
  {
    number = name && std::string(name) == kind.name ? kind.number : number;
  }
  this->SetMeasure(number);
}
