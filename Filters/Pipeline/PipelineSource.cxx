#include "Pipeline/PipelineSource.h"

#include "Base/Error.h"
#include "Files/FieldNotes.h"
#include "Input/Flatten.h"
#include "Pipeline/Agreement.h"
#include "Pipeline/Requests.h"
#include "Pipeline/Upstream.h"

#include <vtkAlgorithm.h>
#include <vtkDataObject.h>
#include <vtkInformation.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace ridgelcs
{
namespace
{

using Pipeline = vtkStreamingDemandDrivenPipeline;

/// The time that a port is asked for; failing that, the first of the filter's input.
double timeAskedOf(vtkInformation& port, vtkAlgorithm& filter)
{
  if (port.Has(Pipeline::UPDATE_TIME_STEP()))
  {
    return port.Get(Pipeline::UPDATE_TIME_STEP());
  }
  vtkInformation* input = filter.GetInputInformation();
  return input->Length(Pipeline::TIME_STEPS()) > 0 ? input->Get(Pipeline::TIME_STEPS(), 0) : 0;
}

/// A request for a piece of the whole of the filter's input.
void fillRequest(vtkInformation& request, vtkAlgorithm& filter, double time, const Piece& piece)
{
  requestPiece(request, time, piece);
  if (const int* whole = filter.GetInputInformation()->Get(Pipeline::WHOLE_EXTENT()))
  {
    request.Set(Pipeline::UPDATE_EXTENT(), whole, 6);
  }
}

/// A request that no data followed stays on each port upstream, and the next is added to it. If the
/// data has shrunk by then, their sum lies outside it.
void withdrawExtents(vtkAlgorithm& filter)
{
  for (int input = 0; input < filter.GetNumberOfInputPorts(); ++input)
  {
    for (vtkAlgorithm* algorithm : upstreamOf(filter, input))
    {
      for (int port = 0; port < algorithm->GetNumberOfOutputPorts(); ++port)
      {
        algorithm->GetOutputInformation(port)->Remove(Pipeline::COMBINED_UPDATE_EXTENT());
      }
    }
  }
}

} // namespace

double requestedTime(vtkAlgorithm& filter)
{
  return timeAskedOf(*filter.GetOutputInformation(0), filter);
}

PipelineSource::PipelineSource(vtkAlgorithm& filter, Channel& ranks, ReadHistory& history)
  : filter_(filter)
  , ranks_(ranks)
  , history_(history)
  , hasChanged_(upstreamMTime(filter) != history.lastChange)
{
  vtkInformation& input = *filter.GetInputInformation();
  const double time = timeAskedOf(input, filter);
  fillRequest(*foundRequest_, filter, time,
    { input.Get(Pipeline::UPDATE_PIECE_NUMBER()),
      std::max(input.Get(Pipeline::UPDATE_NUMBER_OF_PIECES()), 1) });
  foundRequest_->Set(Pipeline::UPDATE_NUMBER_OF_GHOST_LEVELS(),
    input.Get(Pipeline::UPDATE_NUMBER_OF_GHOST_LEVELS()));
  // Data that we left at another time, and that nobody has replaced, is of use to nobody else.
  mayBeInUse_ = lastExecutionUpstream(filter) != history.lastExecution || history.lastTime == time;
}

PipelineSource::~PipelineSource() = default;

std::vector<double> PipelineSource::times() const
{
  if (selection_.from == ArraySelection::From::Scalar || frozenTime(filter_))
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

double PipelineSource::timeOf(std::size_t index) const
{
  if (const std::optional<double> frozen = frozenTime(filter_))
  {
    return *frozen;
  }
  vtkInformation* input = filter_.GetInputInformation();
  const bool isListed =
    selection_.from != ArraySelection::From::Scalar && input->Length(Pipeline::TIME_STEPS()) > 0;
  return isListed ? input->Get(Pipeline::TIME_STEPS(), static_cast<int>(index))
                  : requestedTime(filter_);
}

Reading PipelineSource::read(std::size_t index)
{
  const double time = timeOf(index);
  leaveFailedStep(time);
  failure_ = updateTo(time);
  if (selection_.from != ArraySelection::From::Scalar)
  {
    mendRounding(time);
  }
  if (filter_.GetInputInformation()->Get(vtkAlgorithm::ABORTED()))
  {
    throw Aborted();
  }
  if (!failure_.empty())
  {
    throw Error("", failure_);
  }
  history_.provenance = { notesOfInput(filter_), {} };
  Reading reading = flatten(
    vtkDataObject::GetData(filter_.GetInputInformation()), selection_, history_.provenance.notes);
  history_.provenance.arrayName = reading.arrayName;
  reading.substitutedTime = substitutedTime(filter_);
  return reading;
}

vtkDataObject& PipelineSource::dataAt(double time, const Piece& piece)
{
  leaveFailedStep(time);
  vtkNew<vtkInformation> request;
  fillRequest(*request, filter_, time, piece);
  failure_ = update(request);
  vtkDataObject* data = vtkDataObject::GetData(filter_.GetInputInformation());
  if (onAnyRank(ranks_, filter_.GetInputInformation()->Get(vtkAlgorithm::ABORTED()) != 0))
  {
    throw Aborted();
  }
  const std::string failure =
    firstOfAllRanks(ranks_, failure_.empty() && !data ? "The input is empty." : failure_);
  if (!failure.empty())
  {
    throw Error("", failure);
  }
  return *data;
}

/// A reader counts as up to date after a failed read, and would serve its leavings without a word.
/// It reads the file again once it has been at another.
void PipelineSource::leaveFailedStep(double nextTime)
{
  if (hasRead_ || !history_.failedTime)
  {
    return;
  }
  const double failedTime = *history_.failedTime;
  const double* range = filter_.GetInputInformation()->Get(Pipeline::TIME_RANGE());
  if (range && range[0] < range[1])
  {
    const double other = range[failedTime - range[0] > range[1] - failedTime ? 0 : 1];
    if (other != nextTime)
    {
      updateTo(other);
    }
  }
  else if (!hasChanged_)
  {
    throw Error("", history_.failure);
  }
}

/// A step's time may come back from Temporal Shift Scale a hair to the wrong side of the reader's
/// own, and the reader then gives the step beside it.
void PipelineSource::mendRounding(double time)
{
  const int mine = sideOfMissedStep(filter_);
  const std::string side = firstOfAllRanks(ranks_, mine > 0 ? "later" : mine < 0 ? "earlier" : "");
  const double* range = filter_.GetInputInformation()->Get(Pipeline::TIME_RANGE());
  if (!side.empty() && range)
  {
    const double hair =
      1e-12 * (range[1] - range[0]) + 16 * std::numeric_limits<double>::epsilon() * std::abs(time);
    failure_ = updateTo(side == "later" ? time + hair : time - hair);
  }
}

std::string PipelineSource::updateTo(double time)
{
  vtkNew<vtkInformation> request;
  fillRequest(*request, filter_, time, { ranks_.rank(), ranks_.size() });
  return update(request);
}

std::string PipelineSource::update(vtkInformation* request)
{
  hasRead_ = true;
  history_.lastTime = request->Get(Pipeline::UPDATE_TIME_STEP());
  return updateInput(filter_, 0, request);
}

/// Of the latest update.
void PipelineSource::noteFailure(const std::string& mine)
{
  if (std::string failure = firstOfAllRanks(ranks_, mine); !failure.empty())
  {
    history_.failedTime = history_.lastTime;
    history_.failure = std::move(failure);
  }
}

void PipelineSource::finish(bool wasAborted)
{
  if (hasRead_)
  {
    history_.failedTime.reset();
    noteFailure(failure_);
    if (onAnyRank(ranks_, mayBeInUse_) && !onAnyRank(ranks_, wasAborted))
    {
      noteFailure(update(foundRequest_));
    }
    else
    {
      restoreRequest(filter_, 0, foundRequest_);
    }
    history_.lastExecution = lastExecutionUpstream(filter_);
  }
  withdrawExtents(filter_);
  history_.lastChange = upstreamMTime(filter_);
}

} // namespace ridgelcs
