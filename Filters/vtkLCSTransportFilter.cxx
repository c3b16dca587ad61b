#include "vtkLCSTransportFilter.h"

#include "Pipeline/Execution.h"
#include "Pipeline/Filter.h"
#include "Pipeline/Print.h"
#include "Pipeline/Seeds.h"
#include "Pipeline/Settings.h"
#include "vtkLCSPipeline.h"

#include <vtkInformation.h>
#include <vtkInformationVector.h>

#include <algorithm>

vtkLCSTransportFilter::vtkLCSTransportFilter()
  : FlowSettings(vtkSmartPointer<vtkLCSFlowSettings>::New())
  , State(std::make_unique<ridgelcs::FilterState>())
{
}

vtkLCSTransportFilter::~vtkLCSTransportFilter() = default;

void vtkLCSTransportFilter::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  ridgelcs::print(os, indent, "Controller", this->GetController());
  ridgelcs::print(os, indent, "Direction", this->Direction);
  this->FlowSettings->PrintSelf(os, indent.GetNextIndent());
}

void vtkLCSTransportFilter::SetFlowSettings(vtkLCSFlowSettings* settings)
{
  ridgelcs::replaceSettings(*this, this->FlowSettings, settings);
}

void vtkLCSTransportFilter::SetController(vtkMultiProcessController* controller)
{
  this->State->controller.set(*this, controller);
}

vtkMultiProcessController* vtkLCSTransportFilter::GetController()
{
  return this->State->controller.get();
}

vtkMTimeType vtkLCSTransportFilter::GetMTime()
{
  return std::max(this->Superclass::GetMTime(), this->FlowSettings->GetMTime());
}

vtkExecutive* vtkLCSTransportFilter::CreateDefaultExecutive()
{
  return vtkLCSPipeline::New();
}

int vtkLCSTransportFilter::FillInputPortInformation(int port, vtkInformation* info)
{
  info->Set(INPUT_IS_OPTIONAL(), port == ridgelcs::seedsPort ? 1 : 0);
  return ridgelcs::acceptAnyData(*info);
}

int vtkLCSTransportFilter::FillOutputPortInformation(int /*port*/, vtkInformation* info)
{
  info->Set(vtkDataObject::DATA_TYPE_NAME(), "vtkPolyData");
  return 1;
}

int vtkLCSTransportFilter::RequestUpdateExtent(
  vtkInformation*, vtkInformationVector** inputs, vtkInformationVector*)
{
  for (int port = 0; port < this->GetNumberOfInputPorts(); ++port)
  {
    if (vtkInformation* input = inputs[port]->GetInformationObject(0))
    {
      ridgelcs::requestWholeExtent(*input);
    }
  }
  return 1;
}

ridgelcs::FlowOptions vtkLCSTransportFilter::GetFlowOptions()
{
  ridgelcs::FlowOptions options = this->FlowSettings->GetOptions();
  options.direction = static_cast<ridgelcs::Direction>(this->Direction);
  return options;
}

int vtkLCSTransportFilter::Produce(const Work& work)
{
  using namespace ridgelcs;
  const FlowOptions options = this->GetFlowOptions();
  Execution execution(*this, *this->State, &options);
  this->SetErrorCode(execution.produce(
    [&]
    {
      const Context context = execution.context(velocitySelection(*this, *this->FlowSettings));
      work(this->State->analysis, context, options, execution);
    }));
  return 1;
}
