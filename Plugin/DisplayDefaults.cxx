#include "DisplayDefaults.h"

#include "Observe.h"

#include <vtkDataObject.h>
#include <vtkDataSetAttributes.h>
#include <vtkPVDataInformation.h>
#include <vtkPVDataSetAttributesInformation.h>
#include <vtkPVXMLElement.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMSessionProxyManager.h>
#include <vtkSMSourceProxy.h>

namespace ridgelcs
{
namespace
{

bool isOurs(vtkSMProxy& source)
{
  vtkPVXMLElement* hints = source.GetHints();
  vtkPVXMLElement* menu = hints ? hints->FindNestedElementByName("ShowInMenu") : nullptr;
  return menu && menu->GetAttributeOrEmpty("category") == std::string_view("LCS");
}

/// ParaView does not count cells by type, but a surface has up to two triangles a point, and a
/// curve, or a ribbon one cell wide, no more than one cell.
bool isMostlyCurves(vtkPVDataInformation& data)
{
  return data.DataSetTypeIsA(VTK_POLY_DATA) && data.GetNumberOfCells() > 0 &&
         data.GetNumberOfCells() <= data.GetNumberOfPoints();
}

void onRegistered(vtkObject*, unsigned long, void*, void* eventData)
{
  vtkSMProxy* display = registeredIn("representations", eventData);
  if (display && !display->GetSessionProxyManager()->GetInLoadXMLState())
  {
    chooseDisplayDefaults(*display);
  }
}

} // namespace

void chooseDisplayDefaults(vtkSMProxy& display)
{
  if (!display.GetProperty("RenderLinesAsTubes") || !display.GetProperty("Input"))
  {
    return;
  }
  vtkSMPropertyHelper input(&display, "Input");
  auto* source = vtkSMSourceProxy::SafeDownCast(input.GetAsProxy());
  if (!source || !isOurs(*source))
  {
    return;
  }
  vtkPVDataInformation& data = *source->GetDataInformation(input.GetOutputPort());
  if (vtkSMPropertyHelper width(&display, "LineWidth");
      isMostlyCurves(data) && width.GetAsDouble() == 1)
  {
    width.Set(3);
    // Normals in the plane of a curve would leave it in the dark. A tube has its own.
    if (data.GetPointDataInformation()->GetAttributeInformation(vtkDataSetAttributes::NORMALS))
    {
      vtkSMPropertyHelper(&display, "RenderLinesAsTubes").Set(1);
    }
  }
  // A slice is drawn as a picture, blanked nodes and all.
  if (vtkSMPropertyHelper style(&display, "Representation");
      style.GetAsString() == std::string_view("Slice") &&
      data.GetArrayInformation(vtkDataSetAttributes::GhostArrayName(), vtkDataObject::POINT))
  {
    style.Set("Surface");
  }
  display.UpdateVTKObjects();
}

void offerDisplayDefaults()
{
  observe(*vtkSMProxyManager::GetProxyManager(), vtkCommand::RegisterEvent, onRegistered);
}

} // namespace ridgelcs
