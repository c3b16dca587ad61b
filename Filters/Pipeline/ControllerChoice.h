#pragma once

#include <vtkMultiProcessController.h>
#include <vtkSmartPointer.h>

#include <optional>

namespace ridgelcs
{

/// An algorithm's Controller. Until one is set it is the global controller of the moment, so a
/// program may build its pipeline before it starts MPI.
class ControllerChoice
{
public:
  vtkMultiProcessController* get() const
  {
    return chosen_ ? chosen_->Get() : vtkMultiProcessController::GetGlobalController();
  }

  /// Null if there is nobody to share the work with.
  vtkMultiProcessController* ifParallel() const
  {
    vtkMultiProcessController* controller = get();
    return controller && controller->GetNumberOfProcesses() > 1 ? controller : nullptr;
  }

  void set(vtkObject& owner, vtkMultiProcessController* controller)
  {
    const bool isOther = controller != get();
    chosen_ = controller;
    if (isOther)
    {
      owner.Modified();
    }
  }

private:
  std::optional<vtkSmartPointer<vtkMultiProcessController>> chosen_;
};

} // namespace ridgelcs
