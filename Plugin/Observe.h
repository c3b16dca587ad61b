#pragma once

#include <vtkCallbackCommand.h>
#include <vtkNew.h>
#include <vtkSMProxyManager.h>

#include <string_view>

namespace ridgelcs
{

/// For as long as the subject lives.
inline void observe(vtkObject& subject, unsigned long event,
  void (*callback)(vtkObject*, unsigned long, void*, void*))
{
  vtkNew<vtkCallbackCommand> command;
  command->SetCallback(callback);
  subject.AddObserver(event, command);
}

/// The proxy of a RegisterEvent of the proxy manager, or null if it is not of that group.
inline vtkSMProxy* registeredIn(std::string_view group, void* eventData)
{
  const auto* event = static_cast<vtkSMProxyManager::RegisteredProxyInformation*>(eventData);
  const bool isProxy = event->Type == vtkSMProxyManager::RegisteredProxyInformation::PROXY;
  return isProxy && event->GroupName == group ? event->Proxy : nullptr;
}

} // namespace ridgelcs
