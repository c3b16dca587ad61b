#include "DirectionPreset.h"

#include <vtkCallbackCommand.h>
#include <vtkNew.h>
#include <vtkProcessModule.h>
#include <vtkSMProxy.h>
#include <vtkSMProxyManager.h>
#include <vtkSMSettings.h>
#include <vtkSMTransferFunctionPresets.h>

#include <string>

namespace ridgelcs
{
namespace
{

void addPreset()
{
  const char* name = "LCS Direction";
  const std::string preset = R"({
    "IndexedLookup": 1,
    "Annotations": [ "1", "Repelling", "-1", "Attracting" ],
    "IndexedColors": [ 0.13, 0.40, 0.80, 0.84, 0.19, 0.15 ]
  })";
  vtkSMTransferFunctionPresets* presets = vtkSMTransferFunctionPresets::GetInstance();
  if (!presets->HasPreset(name))
  {
    presets->AddPreset(name, preset);
  }
}

/// Only then, because other data may have an array of that name. The choice is not saved.
void makeDefaultOnceTracking(vtkObject*, unsigned long, void*, void* eventData)
{
  static bool isDone = false;
  const auto* event = static_cast<vtkSMProxyManager::RegisteredProxyInformation*>(eventData);
  if (!isDone && event->Type == vtkSMProxyManager::RegisteredProxyInformation::PROXY &&
      event->Proxy->GetXMLName() && event->Proxy->GetXMLName() == std::string("LCSRidgeTracker"))
  {
    isDone = true;
    constexpr double lowestPriority = 0;
    vtkSMSettings::GetInstance()->AddCollectionFromString(
      R"({ "standard_presets": { "Direction": "LCS Direction" } })", lowestPriority);
  }
}

void observe(vtkObject& subject, unsigned long event,
  void (*callback)(vtkObject*, unsigned long, void*, void*))
{
  vtkNew<vtkCallbackCommand> command;
  command->SetCallback(callback);
  subject.AddObserver(event, command);
}

} // namespace

void offerDirectionPreset()
{
  observe(
    *vtkSMProxyManager::GetProxyManager(), vtkCommand::RegisterEvent, makeDefaultOnceTracking);

  vtkProcessModule* process = vtkProcessModule::GetProcessModule();
  if (process->GetSession())
  {
    addPreset();
    return;
  }
  // At start-up the user's own presets are not read yet, and adding one now would displace them.
  observe(*process, vtkCommand::ConnectionCreatedEvent,
    [](vtkObject*, unsigned long, void*, void*) { addPreset(); });
}

} // namespace ridgelcs
