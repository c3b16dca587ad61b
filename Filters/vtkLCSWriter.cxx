#include "vtkLCSWriter.h"

#include "Files/FieldNotes.h"
#include "Files/SeriesFile.h"
#include "Pipeline/ControllerChoice.h"
#include "Pipeline/Filter.h"
#include "Pipeline/Print.h"

#include <vtkDataSet.h>
#include <vtkErrorCode.h>
#include <vtkInformationVector.h>
#include <vtkMultiProcessController.h>
#include <vtkObjectFactory.h>

#include <vector>

namespace
{

using Demand = vtkStreamingDemandDrivenPipeline;

/// A steady flow's is 0, whatever was asked for.
double timeOf(vtkInformation& input)
{
  vtkInformation* data = vtkDataObject::GetData(&input)->GetInformation();
  return input.Has(Demand::TIME_STEPS()) ? data->Get(vtkDataObject::DATA_TIME_STEP()) : 0;
}

} // namespace

vtkStandardNewMacro(vtkLCSWriter);

vtkLCSWriter::vtkLCSWriter()
  : Controller(std::make_unique<ridgelcs::ControllerChoice>())
{
  this->SetNumberOfOutputPorts(0);
}

vtkLCSWriter::~vtkLCSWriter() = default;

void vtkLCSWriter::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  ridgelcs::print(os, indent, "FileName", this->FileName);
  ridgelcs::print(os, indent, "WriteTimeSteps", this->WriteTimeSteps);
  ridgelcs::print(os, indent, "Controller", this->GetController());
}

void vtkLCSWriter::SetController(vtkMultiProcessController* controller)
{
  this->Controller->set(*this, controller);
}

vtkMultiProcessController* vtkLCSWriter::GetController()
{
  return this->Controller->get();
}

int vtkLCSWriter::Write()
{
  this->Step = 0;
  this->SetErrorCode(vtkErrorCode::UnknownError);
  this->Modified();
  this->Update();
  this->File.reset();
  return this->GetErrorCode() == vtkErrorCode::NoError;
}

int vtkLCSWriter::FillInputPortInformation(int /*port*/, vtkInformation* info)
{
  info->Set(INPUT_REQUIRED_DATA_TYPE(), "vtkImageData");
  info->Append(INPUT_REQUIRED_DATA_TYPE(), "vtkPolyData");
  return 1;
}

int vtkLCSWriter::CountSteps(vtkInformation* input) const
{
  return this->WriteTimeSteps ? input->Length(Demand::TIME_STEPS()) : 0;
}

int vtkLCSWriter::RequestUpdateExtent(
  vtkInformation*, vtkInformationVector** inputs, vtkInformationVector*)
{
  vtkInformation* input = inputs[0]->GetInformationObject(0);
  if (this->Step < this->CountSteps(input))
  {
    input->Set(Demand::UPDATE_TIME_STEP(), input->Get(Demand::TIME_STEPS(), this->Step));
  }
  // Every rank asks for all of an image, and for its own share of curves.
  vtkMultiProcessController* ranks =
    input->Has(Demand::WHOLE_EXTENT()) ? nullptr : this->Controller->ifParallel();
  input->Set(Demand::UPDATE_PIECE_NUMBER(), ranks ? ranks->GetLocalProcessId() : 0);
  input->Set(Demand::UPDATE_NUMBER_OF_PIECES(), ranks ? ranks->GetNumberOfProcesses() : 1);
  input->Set(Demand::UPDATE_NUMBER_OF_GHOST_LEVELS(), 0);
  return ridgelcs::requestWholeExtent(*input);
}

int vtkLCSWriter::RequestData(
  vtkInformation* request, vtkInformationVector** inputs, vtkInformationVector*)
{
  using namespace ridgelcs;
  vtkInformation* input = inputs[0]->GetInformationObject(0);
  vtkDataSet* data = vtkDataSet::GetData(input);
  const bool isField = data->IsA("vtkImageData");
  vtkMultiProcessController* ranks = this->Controller->ifParallel();
  std::vector<vtkSmartPointer<vtkDataObject>> pieces{ data };
  if (ranks && !isField)
  {
    ranks->Gather(data, pieces, 0);
  }

  const bool isLast = ++this->Step >= this->CountSteps(input);
  int hasFailed = 0;
  try
  {
    if (!ranks || ranks->GetLocalProcessId() == 0)
    {
      if (this->GetInputAlgorithm()->GetErrorCode() != vtkErrorCode::NoError)
      {
        throw std::runtime_error("The input failed, so " + this->FileName + " is not written.");
      }
      if (!this->File)
      {
        this->File = isField ? createFieldFile(this->FileName) : createCurveFile(this->FileName);
      }
      for (vtkDataObject* piece : pieces)
      {
        if (auto* own = vtkDataSet::SafeDownCast(piece))
        {
          this->File->add(*own, timeOf(*input), notesOfInput(*this));
        }
      }
      if (isLast)
      {
        this->File->finish();
      }
    }
  }
  catch (const std::exception& error)
  {
    hasFailed = 1;
    vtkErrorMacro(<< error.what());
  }
  if (ranks)
  {
    ranks->Broadcast(&hasFailed, 1, 0);
  }

  request->Set(Demand::CONTINUE_EXECUTING(), 1);
  if (isLast || hasFailed)
  {
    request->Remove(Demand::CONTINUE_EXECUTING());
    this->Step = 0;
    this->File.reset();
    this->SetErrorCode(hasFailed ? vtkErrorCode::UserError : vtkErrorCode::NoError);
  }
  return 1;
}
