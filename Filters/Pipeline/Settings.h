#pragma once

#include "Base/Options.h"
#include "Input/ArraySelection.h"

class vtkAlgorithm;
class vtkLCSFlowSettings;
class vtkLCSGridSettings;

/// The filters' settings in the engine's terms. The engine judges the values.
namespace ridgelcs
{

FlowOptions flowOptions(vtkLCSFlowSettings& flow, vtkLCSGridSettings& grid, int direction);

ArraySelection velocitySelection(vtkAlgorithm& filter, vtkLCSFlowSettings& flow);
ArraySelection scalarSelection(vtkAlgorithm& filter);

} // namespace ridgelcs
