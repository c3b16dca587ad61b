#include "Pipeline/Execution.h"

#include "Base/Error.h"
#include "Base/Members.h"
#include "Files/FieldNotes.h"
#include "Pipeline/Agreement.h"
#include "Pipeline/ControllerChannel.h"

#include <vtkAlgorithm.h>
#include <vtkDataObject.h>
#include <vtkErrorCode.h>
#include <vtkInformation.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <algorithm>
#include <utility>

namespace ridgelcs
{
namespace
{

std::unique_ptr<Channel> channelOver(vtkMultiProcessController* controller)
{
  return controller ? std::make_unique<ControllerChannel>(*controller)
                    : std::make_unique<Channel>();
}

} // namespace

Execution::Execution(vtkAlgorithm& filter, FilterState& state, const FlowOptions* options)
  : filter_(filter)
  , state_(state)
  , options_(options)
  , ranks_(channelOver(state.controller.ifParallel()))
  , source_(filter, *ranks_, state.history)
{
  if (state.sharedAmong != state.controller.ifParallel())
  {
    state.sharedAmong = state.controller.ifParallel();
    state.analysis.forget();
    state.seeds = {};
  }
  // The ranks must keep the same snapshots, or they would not read in step.
  const vtkAlgorithmOutput* connection = filter.GetInputConnection(0, 0);
  const bool isNewInput = std::exchange(state.connection, connection) != connection;
  if (onAnyRank(*ranks_, isNewInput || source_.hasChanged()))
  {
    state.analysis.forget();
  }
}

Execution::~Execution() = default;

Context Execution::context(const ArraySelection& selection)
{
  if (!areEqual(selection, state_.selection))
  {
    state_.analysis.forget();
    state_.selection = selection;
  }
  source_.select(selection);
  return { source_, *ranks_, *this, piece() };
}

vtkDataObject& Execution::seedsAt(double time)
{
  return filter_.GetNumberOfInputConnections(seedsPort) > 0
           ? state_.seeds.at(time, piece(), filter_, *ranks_)
           : source_.dataAt(time, piece());
}

Piece Execution::piece() const
{
  vtkInformation* output = filter_.GetOutputInformation(0);
  return { output->Get(vtkStreamingDemandDrivenPipeline::UPDATE_PIECE_NUMBER()),
    output->Get(vtkStreamingDemandDrivenPipeline::UPDATE_NUMBER_OF_PIECES()) };
}

std::exception_ptr Execution::survey(const std::function<void()>& work)
{
  std::exception_ptr fault;
  try
  {
    work();
  }
  catch (const std::exception&)
  {
    fault = std::current_exception();
  }
  source_.finish(false);
  return fault;
}

unsigned long Execution::produce(const std::function<void()>& work)
{
  isProducing_ = true;
  std::vector<vtkDataObject*> outputs(filter_.GetNumberOfOutputPorts());
  for (int port = 0; port < filter_.GetNumberOfOutputPorts(); ++port)
  {
    outputs[port] = vtkDataObject::GetData(filter_.GetOutputInformation(port));
    outputs[port]->Initialize(); // The executive has passed on the field data of some snapshot.
  }

  std::string fault;
  try
  {
    work();
  }
  catch (const Aborted&)
  {
    filter_.SetAbortOutput(true);
  }
  catch (const std::bad_alloc&)
  {
    fault = "Out of memory. Lower Resolution or Memory Limit, or search smaller Sampling Bounds.";
  }
  catch (const std::exception& error)
  {
    fault = error.what();
  }
  source_.finish(filter_.GetAbortOutput());

  fault = firstOfAllRanks(*ranks_, fault);
  for (vtkDataObject* output : outputs)
  {
    if (!fault.empty() || filter_.GetAbortOutput())
    {
      output->Initialize();
    }
    else
    {
      writeNotes(notesOfOutput(state_.history.provenance, options_), *output);
    }
    output->GetInformation()->Set(vtkDataObject::DATA_TIME_STEP(), requestedTime(filter_));
  }
  if (options_ && ranks_->rank() == 0 && !filter_.GetAbortOutput())
  {
    warnOfInput(*outputs.front());
  }
  if (!fault.empty() && ranks_->rank() == 0)
  {
    vtkErrorWithObjectMacro(&filter_, << fault);
  }
  return fault.empty() ? vtkErrorCode::NoError : vtkErrorCode::UserError;
}

void Execution::warnOfInput(vtkDataObject& output)
{
  const Provenance& input = state_.history.provenance;
  for (const std::string& warning : { warningOfShiftedTimes(filter_, input),
         warningOfStockReader(filter_, input, *options_, output) })
  {
    if (!warning.empty())
    {
      warn(warning);
    }
  }
}

void Execution::progress(double fraction)
{
  if (!isProducing_)
  {
    return;
  }
  constexpr double visibleStep = 0.005;
  // An observer can only abort from an event, so there is one every so often, progress or none.
  constexpr std::chrono::milliseconds longestSilence(100);
  const auto now = std::chrono::steady_clock::now();
  if (fraction >= filter_.GetProgress() + visibleStep || now >= lastEvent_ + longestSilence)
  {
    lastEvent_ = now;
    filter_.UpdateProgress(std::max(fraction, filter_.GetProgress()));
  }
  if (filter_.CheckAbort())
  {
    throw Aborted();
  }
}

void Execution::poll()
{
  progress(0);
}

void Execution::warn(const std::string& message)
{
  if (isProducing_ && ranks_->rank() == 0)
  {
    vtkWarningWithObjectMacro(&filter_, << message);
  }
}

} // namespace ridgelcs
