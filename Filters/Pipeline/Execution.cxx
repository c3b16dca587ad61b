#include "Pipeline/Execution.h"

#include "Base/Error.h"
#include "Pipeline/ControllerCommunicator.h"

#include <vtkAlgorithm.h>
#include <vtkDataObject.h>
#include <vtkErrorCode.h>
#include <vtkInformation.h>

#include <algorithm>
#include <tuple>

namespace ridgelcs
{
namespace
{

auto membersOf(const ArraySelection& selection)
{
  const auto& [x, y, z] = selection.components;
  return std::tie(selection.from, selection.array.name, selection.array.onCells, x.name, x.onCells,
    y.name, y.onCells, z.name, z.onCells, selection.mask.name, selection.mask.onCells,
    selection.validRange);
}

} // namespace

Execution::Execution(vtkAlgorithm& filter)
  : filter_(filter)
  , ranks_(ControllerCommunicator::global())
  , source_(filter, *ranks_)
{
}

Execution::~Execution() = default;

Context Execution::context(const ArraySelection& selection)
{
  source_.select(selection);
  return { source_, *ranks_, *this };
}

std::string Execution::arrayName()
{
  return firstOfAllRanks(source_.arrayName());
}

unsigned long Execution::produce(const std::function<void()>& work)
{
  isProducing_ = true;
  vtkDataObject* output = vtkDataObject::GetData(filter_.GetOutputInformation(0));
  output->Initialize(); // The executive has passed on the field data of some snapshot.

  std::string fault;
  try
  {
    work();
    source_.restoreSharedInput();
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

  fault = firstOfAllRanks(fault);
  if (!fault.empty() || filter_.GetAbortOutput())
  {
    output->Initialize();
  }
  if (!fault.empty() && ranks_->rank() == 0)
  {
    vtkErrorWithObjectMacro(&filter_, << fault);
  }
  output->GetInformation()->Set(vtkDataObject::DATA_TIME_STEP(), requestedTime(filter_));
  return fault.empty() ? vtkErrorCode::NoError : vtkErrorCode::UserError;
}

void Execution::progress(double fraction)
{
  constexpr double visibleStep = 0.005;
  if (isProducing_ && fraction >= filter_.GetProgress() + visibleStep)
  {
    filter_.UpdateProgress(fraction);
  }
  poll();
}

void Execution::poll()
{
  if (isProducing_ && filter_.CheckAbort())
  {
    throw Aborted();
  }
}

void Execution::warn(const std::string& message)
{
  if (isProducing_ && ranks_->rank() == 0)
  {
    vtkWarningWithObjectMacro(&filter_, << message);
  }
}

std::string Execution::firstOfAllRanks(const std::string& mine)
{
  for (const Bytes& theirs : ranks_->allGather({ mine.begin(), mine.end() }))
  {
    if (!theirs.empty())
    {
      return { theirs.begin(), theirs.end() };
    }
  }
  return {};
}

void KeptAnalysis::use(Execution& execution, const ArraySelection& selection, const Work& work)
{
  const Context context = execution.context(selection);
  vtkAlgorithm& filter = execution.filter();
  const vtkAlgorithmOutput* connection = filter.GetInputConnection(0, 0);
  const bool isStale = connection != connection_ || upstreamMTime(filter) != upstreamMTime_ ||
                       membersOf(selection) != membersOf(selection_);
  // The ranks must keep the same snapshots, or they would not read in step.
  const Bytes stale{ 1 };
  const std::vector<Bytes> verdicts = context.communicator.allGather({ isStale });
  if (std::find(verdicts.begin(), verdicts.end(), stale) != verdicts.end())
  {
    analysis_.forget();
  }
  connection_ = connection;
  selection_ = selection;
  upstreamMTime_ = upstreamMTime(filter);

  work(analysis_, context);
  // Some readers count a change of time as a change to themselves.
  upstreamMTime_ = upstreamMTime(filter);
}

} // namespace ridgelcs
