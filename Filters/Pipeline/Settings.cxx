#include "Pipeline/Settings.h"

#include "Base/Error.h"
#include "vtkLCSFlowSettings.h"
#include "vtkLCSGridSettings.h"
#include "vtkLCSTrackingSettings.h"

#include <vtkAlgorithm.h>
#include <vtkDataObject.h>
#include <vtkInformation.h>

#include <algorithm>

namespace ridgelcs
{
namespace
{

/// ParaView's array menus cannot be blank: `placeholder` is their entry for "no choice".
ArrayChoice chosenArray(vtkAlgorithm& filter, int index, const std::string& placeholder)
{
  vtkInformation* choice = filter.GetInputArrayInformation(index);
  const char* name = choice->Get(vtkDataObject::FIELD_NAME());
  if (!name || name == placeholder)
  {
    return {};
  }
  const int association = choice->Get(vtkDataObject::FIELD_ASSOCIATION());
  return { name, association == vtkDataObject::FIELD_ASSOCIATION_CELLS };
}

} // namespace

GridOptions gridOptions(vtkLCSGridSettings& grid)
{
  GridOptions options;
  options.useInputBounds = grid.GetUseInputBounds();
  grid.GetSamplingBounds(options.samplingBounds.data());
  options.resolution = grid.GetResolution();
  grid.GetAxisResolution(options.axisResolution.data());
  return options;
}

TrackingOptions trackingOptions(vtkLCSTrackingSettings& tracking)
{
  TrackingOptions options;
  options.thresholdMode = static_cast<ThresholdMode>(tracking.GetThresholdMode());
  options.threshold = tracking.GetThreshold();
  options.seeding = static_cast<Seeding>(tracking.GetSeeding());
  options.seedLines = tracking.GetSeedLines();
  options.surface = static_cast<SurfaceKind>(tracking.GetSurface());
  options.minimumRepulsion = tracking.GetMinimumRepulsion();
  options.minimumArea = tracking.GetMinimumArea();
  options.smoothing = tracking.GetSmoothing();
  return options;
}

FlowOptions flowOptions(vtkLCSFlowSettings& flow, vtkLCSGridSettings& grid, int direction)
{
  FlowOptions options;
  options.direction = static_cast<Direction>(direction);
  options.grid = gridOptions(grid);

  VelocityOptions& velocity = options.velocity;
  velocity.velocityScale = flow.GetVelocityScale();
  velocity.maximumSpeed = flow.GetMaximumSpeed();
  velocity.fillGaps = flow.GetFillGaps();
  std::copy_n(flow.GetPeriodic(), 3, velocity.periodic.begin());
  flow.GetPeriod(velocity.period.data());
  velocity.geometry = static_cast<GeometryKind>(flow.GetGeometry());
  velocity.symmetryAxis = flow.GetSymmetryAxis();
  velocity.velocityAxes = static_cast<VelocityAxes>(flow.GetVelocityAxes());

  IntegrationOptions& integration = options.integration;
  integration.integrationTime = flow.GetIntegrationTime();
  integration.outsideTimeRange = static_cast<OutsideTimeRange>(flow.GetOutsideTimeRange());
  integration.timePeriod = flow.GetTimePeriod();
  integration.stepSize = flow.GetStepSize();
  integration.leavingParticles = static_cast<LeavingParticles>(flow.GetLeavingParticles());

  options.measure = { static_cast<MeasureKind>(flow.GetMeasure()), flow.GetSeparationRatio() };
  options.resources = { flow.GetThreads(), flow.GetMemoryLimit(), flow.GetScratchFolder(),
    static_cast<Distribution>(flow.GetDistribution()) };
  return options;
}

ArraySelection velocitySelection(vtkAlgorithm& filter, vtkLCSFlowSettings& flow)
{
  ArraySelection selection;
  if (flow.GetVelocityFrom() == vtkLCSFlowSettings::COMPONENTS)
  {
    selection.from = ArraySelection::From::Components;
    for (int axis = 0; axis < 3; ++axis)
    {
      selection.components[axis] =
        chosenArray(filter, vtkLCSFlowSettings::VELOCITY_X + axis, "None");
    }
  }
  else if (flow.GetVelocityFrom() == vtkLCSFlowSettings::VECTOR)
  {
    selection.array = chosenArray(filter, vtkLCSFlowSettings::VELOCITY, "Automatic");
  }
  else
  {
    throw Error("Velocity From is ", flow.GetVelocityFrom(), ". Use Vector (0) or Components (1).");
  }
  selection.mask = chosenArray(filter, vtkLCSFlowSettings::MASK, "None");
  flow.GetValidRange(selection.validRange.data());
  return selection;
}

ArraySelection scalarSelection(vtkAlgorithm& filter)
{
  ArraySelection selection;
  selection.from = ArraySelection::From::Scalar;
  selection.array = chosenArray(filter, 0, "Automatic");
  return selection;
}

} // namespace ridgelcs
