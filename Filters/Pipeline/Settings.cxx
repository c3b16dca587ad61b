#include "Pipeline/Settings.h"

#include "Base/Error.h"
#include "vtkLCSFlowSettings.h"
#include "vtkLCSGridSettings.h"

#include <vtkAlgorithm.h>
#include <vtkDataObject.h>
#include <vtkInformation.h>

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

FlowOptions flowOptions(vtkLCSFlowSettings& flow, vtkLCSGridSettings& grid, int direction)
{
  FlowOptions options = flow.GetOptions();
  options.direction = static_cast<Direction>(direction);
  options.grid = grid.GetOptions();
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
