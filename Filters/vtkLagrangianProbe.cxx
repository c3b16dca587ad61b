#include "vtkLagrangianProbe.h"

#include "Base/Error.h"
#include "Extraction/DenseField.h"
#include "Pipeline/Execution.h"
#include "Pipeline/Output.h"

#include <vtkFieldData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <algorithm>
#include <array>

namespace
{

using ridgelcs::ProbeOptions;

constexpr std::array<std::pair<const char*, bool ProbeOptions::*>, 7> probeArrays{ {
  { "EndPosition", &ProbeOptions::endPosition },
  { "ResidenceTime", &ProbeOptions::residenceTime },
  { "PathLength", &ProbeOptions::pathLength },
  { "LAVD", &ProbeOptions::lavd },
  { "FTLE", &ProbeOptions::ftle },
  { "StretchDirection", &ProbeOptions::stretchDirection },
  { "LeftDomain", &ProbeOptions::leftDomain },
} };

ProbeOptions optionsOf(vtkDataArraySelection& selection)
{
  ProbeOptions options;
  std::string names;
  for (const auto& [name, member] : probeArrays)
  {
    options.*member = selection.ArrayIsEnabled(name) != 0;
    names += ridgelcs::text(names.empty() ? "" : ", ", name);
  }
  for (int index = 0; index < selection.GetNumberOfArrays(); ++index)
  {
    const std::string name = selection.GetArrayName(index);
    const auto isIt = [&](const auto& array) { return name == array.first; };
    if (selection.GetArraySetting(index) != 0 && name != ridgelcs::attribute::isValid.name &&
        std::none_of(probeArrays.begin(), probeArrays.end(), isIt))
    {
      throw ridgelcs::Error("Arrays names \"", name, "\". Choose among ", names, ".");
    }
  }
  return options;
}

/// Of the input that the output is a copy of.
vtkInformation* informationOfSeeds(vtkInformationVector** inputs)
{
  vtkInformation* seeds = inputs[ridgelcs::seedsPort]->GetInformationObject(0);
  return seeds ? seeds : inputs[0]->GetInformationObject(0);
}

} // namespace

vtkStandardNewMacro(vtkLagrangianProbe);

vtkLagrangianProbe::vtkLagrangianProbe()
{
  this->SetNumberOfInputPorts(2);
  for (const auto& [name, member] : probeArrays)
  {
    this->ArraySelection->AddArray(name, ProbeOptions().*member);
  }
}

vtkLagrangianProbe::~vtkLagrangianProbe() = default;

void vtkLagrangianProbe::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  this->ArraySelection->PrintSelf(os, indent.GetNextIndent());
}

vtkMTimeType vtkLagrangianProbe::GetMTime()
{
  return std::max(this->Superclass::GetMTime(), this->ArraySelection->GetMTime());
}

int vtkLagrangianProbe::FillOutputPortInformation(int /*port*/, vtkInformation* info)
{
  info->Set(vtkDataObject::DATA_TYPE_NAME(), "vtkDataObject");
  return 1;
}

int vtkLagrangianProbe::RequestDataObject(
  vtkInformation*, vtkInformationVector** inputs, vtkInformationVector* outputs)
{
  vtkDataObject* seeds = vtkDataObject::GetData(informationOfSeeds(inputs));
  vtkDataObject* output = vtkDataObject::GetData(outputs);
  if (seeds && (!output || output->GetDataObjectType() != seeds->GetDataObjectType()))
  {
    outputs->GetInformationObject(0)->Set(
      vtkDataObject::DATA_OBJECT(), vtk::TakeSmartPointer(seeds->NewInstance()));
  }
  return seeds ? 1 : 0;
}

int vtkLagrangianProbe::RequestInformation(
  vtkInformation*, vtkInformationVector** inputs, vtkInformationVector* outputs)
{
  using Pipeline = vtkStreamingDemandDrivenPipeline;
  vtkInformation* seeds = informationOfSeeds(inputs);
  vtkInformation* output = outputs->GetInformationObject(0);
  output->CopyEntry(seeds, Pipeline::WHOLE_EXTENT());
  for (auto* key :
    { vtkDataObject::ORIGIN(), vtkDataObject::SPACING(), vtkDataObject::DIRECTION() })
  {
    output->CopyEntry(seeds, key);
  }
  if (!output->Has(Pipeline::TIME_RANGE()))
  {
    output->CopyEntry(seeds, Pipeline::TIME_RANGE());
    output->CopyEntry(seeds, Pipeline::TIME_STEPS());
  }
  return 1;
}

int vtkLagrangianProbe::RequestData(
  vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs)
{
  using namespace ridgelcs;
  vtkDataObject& output = *vtkDataObject::GetData(outputs);
  this->Produce(
    [&](FlowAnalysis& analysis, const Context& context, const FlowOptions& options,
      Execution& execution)
    {
      const ProbeOptions arrays = optionsOf(*this->ArraySelection);
      const double time = requestedTime(*this);
      copyShallowly(execution.seedsAt(time), output);
      output.GetFieldData()->Initialize();
      const std::vector<vtkDataSet*> dataSets = dataSetsOf(output);
      const ProbeResult result = analysis.probe(context, time, options, arrays, placesOf(dataSets));
      writeFates(result.fates, dataSets);
      writeReport(result.report, output);
    });
  // Else a rank whose piece is not the whole would execute again, and perhaps alone.
  vtkInformation* information = outputs->GetInformationObject(0);
  if (const int* whole = information->Get(vtkStreamingDemandDrivenPipeline::WHOLE_EXTENT()))
  {
    output.GetInformation()->Set(vtkDataObject::ALL_PIECES_EXTENT(), whole, 6);
  }
  return 1;
}
