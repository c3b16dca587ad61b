#include "vtkFTLEField.h"

#include "Base/Error.h"
#include "Pipeline/Agreement.h"
#include "Pipeline/Execution.h"
#include "Pipeline/Filter.h"
#include "Pipeline/Output.h"
#include "Pipeline/Print.h"
#include "Pipeline/Settings.h"
#include "vtkLCSPipeline.h"

#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>

#include <algorithm>

vtkStandardNewMacro(vtkFTLEField);

vtkFTLEField::vtkFTLEField()
  : FlowSettings(vtkSmartPointer<vtkLCSFlowSettings>::New())
  , GridSettings(vtkSmartPointer<vtkLCSGridSettings>::New())
  , State(std::make_unique<ridgelcs::FilterState>())
{
}

vtkFTLEField::~vtkFTLEField() = default;

void vtkFTLEField::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  ridgelcs::print(os, indent, "Controller", this->GetController());
  ridgelcs::print(os, indent, "Direction", this->Direction);
  this->FlowSettings->PrintSelf(os, indent.GetNextIndent());
  this->GridSettings->PrintSelf(os, indent.GetNextIndent());
}

void vtkFTLEField::SetFlowSettings(vtkLCSFlowSettings* settings)
{
  ridgelcs::replaceSettings(*this, this->FlowSettings, settings);
}

void vtkFTLEField::SetGridSettings(vtkLCSGridSettings* settings)
{
  ridgelcs::replaceSettings(*this, this->GridSettings, settings);
}

void vtkFTLEField::SetController(vtkMultiProcessController* controller)
{
  this->State->controller.set(*this, controller);
}

vtkMultiProcessController* vtkFTLEField::GetController()
{
  return this->State->controller.get();
}

vtkMTimeType vtkFTLEField::GetMTime()
{
  return std::max({ this->Superclass::GetMTime(), this->FlowSettings->GetMTime(),
    this->GridSettings->GetMTime() });
}

vtkExecutive* vtkFTLEField::CreateDefaultExecutive()
{
  return vtkLCSPipeline::New();
}

int vtkFTLEField::FillInputPortInformation(int /*port*/, vtkInformation* info)
{
  return ridgelcs::acceptAnyData(*info);
}

int vtkFTLEField::RequestInformation(
  vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs)
{
  using namespace ridgelcs;
  const FlowOptions options =
    flowOptions(*this->FlowSettings, *this->GridSettings, this->Direction);

  PlacedGrid placed;
  placed.grid.nodes.setZero();
  Execution execution(*this, *this->State);
  this->SurveyFault = execution.survey(
    [&]
    {
      const Context context = execution.context(velocitySelection(*this, *this->FlowSettings));
      placed = this->State->analysis.surveyGrid(context, options);
    });

  vtkInformation* output = outputs->GetInformationObject(0);
  describeImage(placed, *output);
  output->Set(CAN_PRODUCE_SUB_EXTENT(), 1);
  vtkDataObject::SetPointDataActiveScalarInfo(output, VTK_FLOAT, 1);
  return 1;
}

int vtkFTLEField::RequestUpdateExtent(
  vtkInformation*, vtkInformationVector** inputs, vtkInformationVector*)
{
  return ridgelcs::requestWholeExtent(*inputs[0]->GetInformationObject(0));
}

int vtkFTLEField::RequestData(
  vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs)
{
  using namespace ridgelcs;
  vtkInformation* output = outputs->GetInformationObject(0);
  std::array<int, 6> asked{};
  output->Get(vtkStreamingDemandDrivenPipeline::UPDATE_EXTENT(), asked.data());
  const Extent extent(Node(asked[0], asked[2], asked[4]), Node(asked[1], asked[3], asked[5]));

  FlowOptions options = flowOptions(*this->FlowSettings, *this->GridSettings, this->Direction);
  // The extent is promised, even if the mesh has moved since its first snapshot.
  const int* whole = output->Get(vtkStreamingDemandDrivenPipeline::WHOLE_EXTENT());
  options.grid.axisResolution = { whole[1], whole[3], whole[5] };

  Execution execution(*this, *this->State, &options);
  const auto sample = [&]
  {
    if (this->SurveyFault)
    {
      std::rethrow_exception(this->SurveyFault);
    }
    const Context context = execution.context(velocitySelection(*this, *this->FlowSettings));
    FieldResult result =
      this->State->analysis.sampleField(context, requestedTime(*this), options, extent);
    if (result.field.grid.nodes != Node(whole[1] + 1, whole[3] + 1, whole[5] + 1))
    {
      throw Error("The mesh is flat at one time and not at another. Turn off Use Input Bounds and "
                  "give Sampling Bounds.");
    }
    // Blanking slows ParaView's filters, so a whole field has none. All pieces have the same
    // arrays.
    const std::vector<char>& valid = result.field.valid();
    const bool hasHoles =
      onAnyRank(context.channel, std::find(valid.begin(), valid.end(), 0) != valid.end());
    writeField(std::move(result), hasHoles, *vtkImageData::GetData(output));
  };
  this->SetErrorCode(execution.produce(sample));
  return 1;
}
