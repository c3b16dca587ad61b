#include "Pipeline/PipelineSource.h"

#include "Base/Error.h"
#include "Ranks/Communicator.h"

#include <vtkAlgorithm.h>
#include <vtkAlgorithmOutput.h>
#include <vtkDataObject.h>
#include <vtkInformation.h>
#include <vtkInformationExecutivePortVectorKey.h>
#include <vtkInformationVector.h>
#include <vtkLogger.h>
#include <vtkNew.h>
#include <vtkObjectFactory.h>
#include <vtkOutputWindow.h>
#include <vtkSmartPointer.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <algorithm>
#include <memory>
#include <mutex>
#include <optional>
#include <set>

namespace ridgelcs
{
namespace
{

using Pipeline = vtkStreamingDemandDrivenPipeline;
using Algorithms = std::set<vtkAlgorithm*>;

/// Keeps the first error and passes on all that is no error. Many readers report a fault only
/// here, often from a helper object of theirs, and still claim success.
class vtkErrorTrap : public vtkOutputWindow
{
public:
  static vtkErrorTrap* New() { VTK_STANDARD_NEW_BODY(vtkErrorTrap); }
  vtkTypeMacro(vtkErrorTrap, vtkOutputWindow);

  /// Runs `work` with this as the output window, and gives the first error's own words.
  template <typename Work>
  std::optional<std::string> Run(const Work& work)
  {
    this->Outer = vtkOutputWindow::GetInstance();
    vtkOutputWindow::SetInstance(this);
    const std::unique_ptr<vtkOutputWindow, void (*)(vtkOutputWindow*)> restore(
      this->Outer, vtkOutputWindow::SetInstance);
    work();
    return this->FirstError;
  }

  void DisplayErrorText(const char* message) override
  {
    const std::lock_guard<std::mutex> lock(this->Mutex);
    if (!this->FirstError)
    {
      // It reads "ERROR: In file, line n\nvtkClass (address): words".
      std::string words = message;
      const std::size_t address = words.find("): ");
      words.erase(0, address == std::string::npos ? 0 : address + 3);
      this->FirstError = words.substr(0, words.find_last_not_of(" .\n") + 1);
    }
  }
  void DisplayText(const char* message) override { this->Outer->DisplayText(message); }
  void DisplayWarningText(const char* message) override
  {
    // VTK's logger has written it to the terminal already.
    const int mode = this->Outer->GetDisplayMode();
    this->Outer->SetDisplayMode(mode == DEFAULT && vtkLogger::IsEnabled() ? NEVER : mode);
    this->Outer->DisplayWarningText(message);
    this->Outer->SetDisplayMode(mode);
  }
  void DisplayGenericWarningText(const char* message) override
  {
    this->DisplayWarningText(message);
  }

private:
  vtkSmartPointer<vtkOutputWindow> Outer;
  std::optional<std::string> FirstError;
  std::mutex Mutex;
};

/// Adds all that feeds `algorithm`, without passing through anything that is in `found` already.
void addUpstream(vtkAlgorithm& algorithm, Algorithms& found)
{
  for (int port = 0; port < algorithm.GetNumberOfInputPorts(); ++port)
  {
    for (int index = 0; index < algorithm.GetNumberOfInputConnections(port); ++index)
    {
      vtkAlgorithm* producer = algorithm.GetInputAlgorithm(port, index);
      if (producer && found.insert(producer).second)
      {
        addUpstream(*producer, found);
      }
    }
  }
}

void addDownstream(vtkAlgorithm& algorithm, Algorithms& found)
{
  for (int port = 0; port < algorithm.GetNumberOfOutputPorts(); ++port)
  {
    vtkInformation* output = algorithm.GetOutputInformation(port);
    for (int index = 0; index < vtkExecutive::CONSUMERS()->Length(output); ++index)
    {
      vtkAlgorithm* consumer =
        vtkExecutive::CONSUMERS()->GetExecutives(output)[index]->GetAlgorithm();
      if (consumer && found.insert(consumer).second)
      {
        addDownstream(*consumer, found);
      }
    }
  }
}

Algorithms upstreamOf(vtkAlgorithm& filter)
{
  Algorithms upstream;
  addUpstream(filter, upstream);
  return upstream;
}

/// Whether something that the filter feeds also reaches the filter's sources by another path.
bool isBypassed(vtkAlgorithm& filter)
{
  Algorithms downstream;
  addDownstream(filter, downstream);
  Algorithms beside{ &filter };
  for (vtkAlgorithm* consumer : downstream)
  {
    addUpstream(*consumer, beside);
  }
  const Algorithms upstream = upstreamOf(filter);
  return std::any_of(
    upstream.begin(), upstream.end(), [&](vtkAlgorithm* source) { return beside.count(source); });
}

/// Or the next request for this time would be served what a failed read left behind.
void markUnread(vtkAlgorithm& filter)
{
  for (vtkAlgorithm* source : upstreamOf(filter))
  {
    for (int port = 0; port < source->GetNumberOfOutputPorts(); ++port)
    {
      if (vtkDataObject* data = vtkDataObject::GetData(source->GetOutputInformation(port)))
      {
        data->GetInformation()->Remove(vtkDataObject::DATA_TIME_STEP());
      }
    }
  }
}

} // namespace

double requestedTime(vtkAlgorithm& filter)
{
  vtkInformation* output = filter.GetOutputInformation(0);
  if (output->Has(Pipeline::UPDATE_TIME_STEP()))
  {
    return output->Get(Pipeline::UPDATE_TIME_STEP());
  }
  vtkInformation* input = filter.GetInputInformation();
  return input->Length(Pipeline::TIME_STEPS()) > 0 ? input->Get(Pipeline::TIME_STEPS(), 0) : 0;
}

vtkMTimeType upstreamMTime(vtkAlgorithm& filter)
{
  auto* executive = Pipeline::SafeDownCast(filter.GetInputExecutive());
  executive->UpdatePipelineMTime();
  return executive->GetPipelineMTime();
}

PipelineSource::PipelineSource(vtkAlgorithm& filter, const Communicator& ranks)
  : filter_(filter)
  , ranks_(ranks)
{
}

std::vector<double> PipelineSource::times() const
{
  if (selection_.from == ArraySelection::From::Scalar)
  {
    return {};
  }
  vtkInformation* input = filter_.GetInputInformation();
  if (const int count = input->Length(Pipeline::TIME_STEPS()); count > 0)
  {
    const double* steps = input->Get(Pipeline::TIME_STEPS());
    return { steps, steps + count };
  }
  if (const double* range = input->Get(Pipeline::TIME_RANGE()); range && range[0] < range[1])
  {
    throw Error("The input changes from time ", range[0], " to ", range[1],
      " but lists no time steps. Save it as a series, or freeze it with the Force Time filter.");
  }
  return {};
}

Reading PipelineSource::read(std::size_t index)
{
  const std::vector<double> steps = times();
  update(steps.empty() ? requestedTime(filter_) : steps.at(index));
  try
  {
    Reading reading = flatten(vtkDataObject::GetData(filter_.GetInputInformation()), selection_);
    arrayName_ = reading.arrayName;
    return reading;
  }
  catch (const Error&)
  {
    markUnread(filter_);
    throw;
  }
}

void PipelineSource::restoreSharedInput()
{
  if (isBypassed(filter_))
  {
    update(requestedTime(filter_));
  }
}

void PipelineSource::update(double time)
{
  vtkInformation* input = filter_.GetInputInformation();
  vtkNew<vtkInformation> request;
  request->Set(Pipeline::UPDATE_TIME_STEP(), time);
  request->Set(Pipeline::UPDATE_PIECE_NUMBER(), ranks_.rank());
  request->Set(Pipeline::UPDATE_NUMBER_OF_PIECES(), ranks_.size());
  request->Set(Pipeline::UPDATE_NUMBER_OF_GHOST_LEVELS(), 0);
  if (input->Has(Pipeline::WHOLE_EXTENT()))
  {
    request->Set(Pipeline::UPDATE_EXTENT(), input->Get(Pipeline::WHOLE_EXTENT()), 6);
  }
  const int port = filter_.GetInputConnection(0, 0)->GetIndex();
  vtkNew<vtkInformationVector> requests;
  requests->SetInformationObject(port, request);

  bool succeeded = false;
  const std::optional<std::string> complaint = vtkNew<vtkErrorTrap>()->Run(
    [&] { succeeded = filter_.GetInputAlgorithm()->Update(port, requests); });
  if (input->Get(vtkAlgorithm::ABORTED()))
  {
    throw Aborted();
  }
  if (complaint || !succeeded)
  {
    markUnread(filter_);
    throw Error("The input could not be read (", complaint.value_or("it gave no reason"),
      "). Mend or replace its file. If that is VTK XML in appended mode, which Debian 12's "
      "ParaView cannot read, save it in binary mode.");
  }
}

} // namespace ridgelcs
