#include "DirectionPreset.h"

#include <vtkCallbackCommand.h>
#include <vtkNew.h>
#include <vtkProcessModule.h>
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

} // namespace

void offerDirectionPreset()
{
  vtkProcessModule* process = vtkProcessModule::GetProcessModule();
  if (process->GetSession())
  {
    addPreset();
    return;
  }
  // At start-up the user's own presets are not read yet, and adding one now would displace them.
  vtkNew<vtkCallbackCommand> later;
  later->SetCallback([](vtkObject*, unsigned long, void*, void*) { addPreset(); });
  process->AddObserver(vtkCommand::ConnectionCreatedEvent, later);
}

} // namespace ridgelcs
