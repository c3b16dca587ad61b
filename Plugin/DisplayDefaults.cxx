#include "DisplayDefaults.h"

#include "Observe.h"

#include <vtkBoundingBox.h>
#include <vtkDataObject.h>
#include <vtkDataSetAttributes.h>
#include <vtkPVArrayInformation.h>
#include <vtkPVDataInformation.h>
#include <vtkPVDataSetAttributesInformation.h>
#include <vtkPVXMLElement.h>
#include <vtkSMPVRepresentationProxy.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMSessionProxyManager.h>
#include <vtkSMSourceProxy.h>

#include <algorithm>
#include <string>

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

bool hasActiveNormals(vtkPVDataInformation& data)
{
  return data.GetPointDataInformation()->GetAttributeInformation(vtkDataSetAttributes::NORMALS);
}

/// ParaView does not count cells by type. But a surface has more cells than points, and the filters
/// leave their normals inactive only where there are curves, as beside strips across a thin mesh.
bool hasCurves(vtkPVDataInformation& data)
{
  const bool isUnlit =
    data.GetArrayInformation("Normals", vtkDataObject::POINT) && !hasActiveNormals(data);
  return data.DataSetTypeIsA(VTK_POLY_DATA) && data.GetNumberOfCells() > 0 &&
         (isUnlit || data.GetNumberOfCells() <= data.GetNumberOfPoints());
}

/// As that of a plane flow in a mesh one cell thick.
bool isThinField(vtkPVDataInformation& data)
{
  const vtkBoundingBox box(data.GetBounds());
  const double thinnest = std::min({ box.GetLength(0), box.GetLength(1), box.GetLength(2) });
  return data.DataSetTypeIsA(VTK_IMAGE_DATA) && data.GetNumberOfCells() > 0 &&
         data.GetArrayInformation("vtkValidPointMask", vtkDataObject::POINT) &&
         thinnest <= 0.15 * box.GetMaxLength();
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
  if (vtkSMPropertyHelper width(&display, "LineWidth"); hasCurves(data) && width.GetAsDouble() == 1)
  {
    width.Set(3);
    // Normals in the plane of a curve would leave it in the dark. A tube has its own.
    if (hasActiveNormals(data))
    {
      vtkSMPropertyHelper(&display, "RenderLinesAsTubes").Set(1);
    }
  }
  // A slice is drawn as a picture, blanked nodes and all.
  const std::string style = vtkSMPropertyHelper(&display, "Representation").GetAsString();
  const bool isBlanked =
    data.GetArrayInformation(vtkDataSetAttributes::GhostArrayName(), vtkDataObject::POINT);
  auto* styled = vtkSMPVRepresentationProxy::SafeDownCast(&display);
  if (styled && ((style == "Slice" && isBlanked) || (style == "Outline" && isThinField(data))))
  {
    styled->SetRepresentationType("Surface");
    colourByScalars(*styled);
  }
  display.UpdateVTKObjects();
}

void colourByScalars(vtkSMPVRepresentationProxy& display)
{
  vtkSMPropertyHelper input(&display, "Input");
  vtkPVArrayInformation* scalars = vtkSMSourceProxy::SafeDownCast(input.GetAsProxy())
                                     ->GetDataInformation(input.GetOutputPort())
                                     ->GetPointDataInformation()
                                     ->GetAttributeInformation(vtkDataSetAttributes::SCALARS);
  if (scalars && !display.GetUsingScalarColoring())
  {
    display.SetScalarColoring(scalars->GetName(), vtkDataObject::POINT);
    display.RescaleTransferFunctionToDataRange(scalars->GetName(), vtkDataObject::POINT, true);
  }
}

void offerDisplayDefaults()
{
  observe(*vtkSMProxyManager::GetProxyManager(), vtkCommand::RegisterEvent, onRegistered);
}

} // namespace ridgelcs
