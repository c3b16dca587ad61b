#include "vtkLCSFlowReader.h"

#include "Base/Error.h"
#include "Files/Frames.h"
#include "Pipeline/Print.h"

#include <vtkDataSet.h>
#include <vtkErrorCode.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <algorithm>

namespace
{

using Streaming = vtkStreamingDemandDrivenPipeline;

/// The last step that is not after the time, rounding aside.
std::size_t stepAt(const std::vector<double>& times, double time)
{
  const double rounding = 1e-9 * (times.back() - times.front());
  return std::upper_bound(times.begin() + 1, times.end(), time + rounding) - times.begin() - 1;
}

/// What the work threw; empty if nothing.
template <typename Work>
std::string faultOf(const Work& work)
{
  try
  {
    work();
  }
  catch (const std::bad_alloc&)
  {
    return "Out of memory. Read one level, use more ranks, or cut a region out of the files.";
  }
  catch (const std::exception& error)
  {
    return error.what();
  }
  return {};
}

} // namespace

vtkLCSFlowReader::vtkLCSFlowReader()
{
  this->SetNumberOfInputPorts(0);
}

vtkLCSFlowReader::~vtkLCSFlowReader() = default;

void vtkLCSFlowReader::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  for (const std::string& name : this->FileNames)
  {
    ridgelcs::print(os, indent, "FileName", name);
  }
}

void vtkLCSFlowReader::AddFileName(const char* name)
{
  if (name && *name)
  {
    this->FileNames.emplace_back(name);
    this->Modified();
  }
}

void vtkLCSFlowReader::RemoveAllFileNames()
{
  this->FileNames.clear();
  this->Modified();
}

int vtkLCSFlowReader::RequestDataObject(
  vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs)
{
  // The kind of grid depends on the files.
  this->Files.reset();
  this->WarningsGiven.clear();
  this->OpeningFault = faultOf([&] { this->Files = this->Open(this->FileNames); });

  vtkDataSet* output = vtkDataSet::GetData(outputs);
  const auto wanted = ridgelcs::newDataSet(
    this->Files ? this->Files->outline().kind : ridgelcs::GridKind::Rectilinear);
  if (!output || (this->Files && !output->IsA(wanted->GetClassName())))
  {
    outputs->GetInformationObject(0)->Set(vtkDataObject::DATA_OBJECT(), wanted);
  }
  return 1;
}

int vtkLCSFlowReader::RequestInformation(
  vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs)
{
  const ridgelcs::FlowOutline outline =
    this->Files ? this->Files->outline() : ridgelcs::FlowOutline();
  vtkInformation* output = outputs->GetInformationObject(0);
  output->Remove(Streaming::TIME_STEPS());
  output->Remove(Streaming::TIME_RANGE());
  if (const std::vector<double>& times = outline.times; times.size() > 1)
  {
    output->Set(Streaming::TIME_STEPS(), times.data(), static_cast<int>(times.size()));
    output->Set(Streaming::TIME_RANGE(), std::array{ times.front(), times.back() }.data(), 2);
  }

  output->Remove(Streaming::WHOLE_EXTENT());
  output->Remove(CAN_PRODUCE_SUB_EXTENT());
  output->Remove(CAN_HANDLE_PIECE_REQUEST());
  if (vtkDataSet::GetData(output)->GetExtentType() == VTK_PIECES_EXTENT)
  {
    output->Set(CAN_HANDLE_PIECE_REQUEST(), 1);
    return 1;
  }
  // An empty extent would never be asked for, and a fault would go untold.
  const auto last = [&](int axis) { return std::max(outline.size[axis] - 1, 0); };
  output->Set(
    Streaming::WHOLE_EXTENT(), std::array{ 0, last(0), 0, last(1), 0, last(2) }.data(), 6);
  output->Set(CAN_PRODUCE_SUB_EXTENT(), 1);
  return 1;
}

int vtkLCSFlowReader::RequestData(
  vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs)
{
  vtkInformation* output = outputs->GetInformationObject(0);
  const std::string fault = this->Files ? faultOf([&] { this->Read(output); }) : this->OpeningFault;
  this->SetErrorCode(fault.empty() ? vtkErrorCode::NoError : vtkErrorCode::FileFormatError);
  if (!fault.empty())
  {
    vtkDataSet::GetData(output)->Initialize();
    if (this->Files || output->Get(Streaming::UPDATE_PIECE_NUMBER()) == 0)
    {
      vtkErrorMacro(<< fault);
    }
  }
  return 1;
}

void vtkLCSFlowReader::Read(vtkInformation* output)
{
  const ridgelcs::FlowOutline& outline = this->Files->outline();
  const std::size_t step = stepAt(outline.times, output->Get(Streaming::UPDATE_TIME_STEP()));
  vtkDataSet* data = vtkDataSet::GetData(output);
  if (outline.times.size() > 1)
  {
    data->GetInformation()->Set(vtkDataObject::DATA_TIME_STEP(), outline.times[step]);
  }

  ridgelcs::GridPart part;
  part.piece = output->Get(Streaming::UPDATE_PIECE_NUMBER());
  part.pieces = std::max(output->Get(Streaming::UPDATE_NUMBER_OF_PIECES()), 1);
  bool isEmpty = part.piece < 0 || part.piece >= part.pieces;
  for (std::size_t axis = 0; axis < 3 && outline.kind != ridgelcs::GridKind::Unstructured; ++axis)
  {
    const int* asked = output->Get(Streaming::UPDATE_EXTENT());
    part.extent[2 * axis] = std::max(asked[2 * axis], 0);
    part.extent[2 * axis + 1] = std::min(asked[2 * axis + 1], outline.size[axis] - 1);
    isEmpty = isEmpty || part.extent[2 * axis] > part.extent[2 * axis + 1];
  }
  if (isEmpty)
  {
    return;
  }

  ridgelcs::FlowFrame frame = this->Files->read(step, part, this->GetOtherVariables());
  for (const std::string& warning : frame.warnings)
  {
    // A warning's figures may change from frame to frame, but its opening does not.
    if (part.piece == 0 && this->WarningsGiven.insert(warning.substr(0, 18)).second)
    {
      vtkWarningMacro(<< warning);
    }
  }
  ridgelcs::writeFrame(std::move(frame), part, *data);
}
