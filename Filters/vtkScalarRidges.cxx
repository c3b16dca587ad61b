#include "vtkScalarRidges.h"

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

vtkStandardNewMacro(vtkScalarRidges);

vtkScalarRidges::vtkScalarRidges()
  : GridSettings(vtkSmartPointer<vtkLCSGridSettings>::New())
  , TrackingSettings(vtkSmartPointer<vtkLCSTrackingSettings>::New())
  , State(std::make_unique<ridgelcs::FilterState>())
{
  this->TrackingSettings->SetSurface(vtkLCSTrackingSettings::SMOOTH);
}

vtkScalarRidges::~vtkScalarRidges() = default;

void vtkScalarRidges::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  ridgelcs::print(os, indent, "Controller", this->GetController());
  ridgelcs::print(os, indent, "Threads", this->Threads);
  this->GridSettings->PrintSelf(os, indent.GetNextIndent());
  this->TrackingSettings->PrintSelf(os, indent.GetNextIndent());
}

void vtkScalarRidges::SetGridSettings(vtkLCSGridSettings* settings)
{
  ridgelcs::replaceSettings(*this, this->GridSettings, settings);
}

void vtkScalarRidges::SetTrackingSettings(vtkLCSTrackingSettings* settings)
{
  ridgelcs::replaceSettings(*this, this->TrackingSettings, settings);
}

void vtkScalarRidges::SetController(vtkMultiProcessController* controller)
{
  this->State->controller.set(*this, controller);
}

vtkMultiProcessController* vtkScalarRidges::GetController()
{
  return this->State->controller.get();
}

vtkMTimeType vtkScalarRidges::GetMTime()
{
  return std::max({ this->Superclass::GetMTime(), this->GridSettings->GetMTime(),
    this->TrackingSettings->GetMTime() });
}

vtkExecutive* vtkScalarRidges::CreateDefaultExecutive()
{
  return vtkLCSPipeline::New();
}

int vtkScalarRidges::FillInputPortInformation(int /*port*/, vtkInformation* info)
{
  return ridgelcs::acceptAnyData(*info);
}

int vtkScalarRidges::RequestUpdateExtent(
  vtkInformation*, vtkInformationVector** inputs, vtkInformationVector*)
{
  return ridgelcs::requestWholeExtent(*inputs[0]->GetInformationObject(0));
}

int vtkScalarRidges::RequestData(
  vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs)
{
  using namespace ridgelcs;
  Execution execution(*this, *this->State);
  const auto track = [&]
  {
    RidgeResult ridges = trackScalarRidges(execution.context(scalarSelection(*this)),
      this->GridSettings->GetOptions(), this->TrackingSettings->GetOptions(), this->Threads);
    writeRidges(std::move(ridges), *vtkPolyData::GetData(outputs));
  };
  this->SetErrorCode(execution.produce(track));
  return 1;
}
