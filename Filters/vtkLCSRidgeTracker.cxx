#include "vtkLCSRidgeTracker.h"

#include "Pipeline/Execution.h"
#include "Pipeline/Filter.h"
#include "Pipeline/Output.h"
#include "Pipeline/Print.h"
#include "Pipeline/Settings.h"
#include "vtkLCSPipeline.h"

#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkPolyData.h>

#include <algorithm>

vtkStandardNewMacro(vtkLCSRidgeTracker);

vtkLCSRidgeTracker::vtkLCSRidgeTracker()
  : FlowSettings(vtkSmartPointer<vtkLCSFlowSettings>::New())
  , GridSettings(vtkSmartPointer<vtkLCSGridSettings>::New())
  , TrackingSettings(vtkSmartPointer<vtkLCSTrackingSettings>::New())
  , State(std::make_unique<ridgelcs::FilterState>())
{
  this->GridSettings->SetResolution(0);
}

vtkLCSRidgeTracker::~vtkLCSRidgeTracker() = default;

void vtkLCSRidgeTracker::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  ridgelcs::print(os, indent, "Controller", this->GetController());
  ridgelcs::print(os, indent, "Direction", this->Direction);
  this->FlowSettings->PrintSelf(os, indent.GetNextIndent());
  this->GridSettings->PrintSelf(os, indent.GetNextIndent());
  this->TrackingSettings->PrintSelf(os, indent.GetNextIndent());
}

void vtkLCSRidgeTracker::SetFlowSettings(vtkLCSFlowSettings* settings)
{
  ridgelcs::replaceSettings(*this, this->FlowSettings, settings);
}

void vtkLCSRidgeTracker::SetGridSettings(vtkLCSGridSettings* settings)
{
  ridgelcs::replaceSettings(*this, this->GridSettings, settings);
}

void vtkLCSRidgeTracker::SetTrackingSettings(vtkLCSTrackingSettings* settings)
{
  ridgelcs::replaceSettings(*this, this->TrackingSettings, settings);
}

void vtkLCSRidgeTracker::SetController(vtkMultiProcessController* controller)
{
  this->State->controller.set(*this, controller);
}

vtkMultiProcessController* vtkLCSRidgeTracker::GetController()
{
  return this->State->controller.get();
}

vtkMTimeType vtkLCSRidgeTracker::GetMTime()
{
  return std::max({ this->Superclass::GetMTime(), this->FlowSettings->GetMTime(),
    this->GridSettings->GetMTime(), this->TrackingSettings->GetMTime() });
}

vtkExecutive* vtkLCSRidgeTracker::CreateDefaultExecutive()
{
  return vtkLCSPipeline::New();
}

int vtkLCSRidgeTracker::FillInputPortInformation(int /*port*/, vtkInformation* info)
{
  return ridgelcs::acceptAnyData(*info);
}

int vtkLCSRidgeTracker::RequestUpdateExtent(
  vtkInformation*, vtkInformationVector** inputs, vtkInformationVector*)
{
  return ridgelcs::requestWholeExtent(*inputs[0]->GetInformationObject(0));
}

int vtkLCSRidgeTracker::RequestData(
  vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs)
{
  using namespace ridgelcs;
  const FlowOptions options =
    flowOptions(*this->FlowSettings, *this->GridSettings, this->Direction);
  const TrackingOptions tracking = this->TrackingSettings->GetOptions();

  Execution execution(*this, *this->State, &options);
  const auto track = [&]
  {
    const Context context = execution.context(velocitySelection(*this, *this->FlowSettings));
    writeRidges(this->State->analysis.trackRidges(context, requestedTime(*this), options, tracking),
      *vtkPolyData::GetData(outputs));
  };
  this->SetErrorCode(execution.produce(track));
  return 1;
}
