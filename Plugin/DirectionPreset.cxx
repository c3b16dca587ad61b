#include "DirectionPreset.h"

#include "Observe.h"

#include <vtkProcessModule.h>
#include <vtkSMProxy.h>
#include <vtkSMProxyIterator.h>
#include <vtkSMProxyManager.h>
#include <vtkSMSettings.h>
#include <vtkSMStringVectorProperty.h>
#include <vtkSMTransferFunctionPresets.h>

#include <algorithm>
#include <string>
#include <utility>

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
    // Adding a preset also writes it into the user's settings, so those are put back.
    const char* key = "TransferFunctionPresets.CustomPresets";
    vtkSMSettings* settings = vtkSMSettings::GetInstance();
    const std::string usersOwn = settings->GetSettingAsString(key, "");
    presets->AddPreset(name, preset);
    settings->SetSetting(key, usersOwn);
  }
}

/// Not called until there are ridges, because other data may have an array of that name. The choice
/// is not saved.
void makeDefault()
{
  static bool isDone = false;
  if (!std::exchange(isDone, true))
  {
    constexpr double lowestPriority = 0;
    vtkSMSettings::GetInstance()->AddCollectionFromString(
      R"({ "standard_presets": { "Direction": "LCS Direction" } })", lowestPriority);
  }
}

/// A reader lists its arrays before it reads them. Only saved ridges have these two together.
void makeDefaultIfListsRidges(vtkObject* arrayList, unsigned long, void*, void*)
{
  const auto& names = static_cast<vtkSMStringVectorProperty*>(arrayList)->GetElements();
  const auto lists = [&](const char* name)
  { return std::find(names.begin(), names.end(), name) != names.end(); };
  if (lists("Direction") && lists("RidgeStrength"))
  {
    makeDefault();
  }
}

void watchForRidges(vtkSMProxy& source)
{
  if (source.GetXMLName() && source.GetXMLName() == std::string("LCSRidgeTracker"))
  {
    makeDefault();
  }
  else if (auto* arrayList =
             vtkSMStringVectorProperty::SafeDownCast(source.GetProperty("PointArrayInfo")))
  {
    makeDefaultIfListsRidges(arrayList, 0, nullptr, nullptr);
    observe(*arrayList, vtkCommand::ModifiedEvent, makeDefaultIfListsRidges);
  }
}

void watchNewSource(vtkObject*, unsigned long, void*, void* eventData)
{
  if (vtkSMProxy* source = registeredIn("sources", eventData))
  {
    watchForRidges(*source);
  }
}

/// The plugin may be loaded after a file is opened.
void watchOpenSources()
{
  vtkSMSessionProxyManager* session =
    vtkSMProxyManager::GetProxyManager()->GetActiveSessionProxyManager();
  if (!session)
  {
    return;
  }
  vtkNew<vtkSMProxyIterator> sources;
  sources->SetSessionProxyManager(session);
  for (sources->Begin("sources"); !sources->IsAtEnd(); sources->Next())
  {
    watchForRidges(*sources->GetProxy());
  }
}

} // namespace

void offerDirectionPreset()
{
  observe(*vtkSMProxyManager::GetProxyManager(), vtkCommand::RegisterEvent, watchNewSource);

  vtkProcessModule* process = vtkProcessModule::GetProcessModule();
  if (process->GetSession())
  {
    addPreset();
    watchOpenSources();
    return;
  }
  // At start-up the user's own presets are not read yet, and adding one now would displace them.
  observe(*process, vtkCommand::ConnectionCreatedEvent,
    [](vtkObject*, unsigned long, void*, void*) { addPreset(); });
}

} // namespace ridgelcs
