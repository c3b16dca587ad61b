#include "Pipeline/Upstream.h"

#include "Base/Span.h"

#include <vtkAlgorithm.h>
#include <vtkDataObject.h>
#include <vtkInformation.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <algorithm>
#include <cmath>

namespace ridgelcs
{
namespace
{

using Pipeline = vtkStreamingDemandDrivenPipeline;

/// What a source was asked for, and what it says that it gave.
struct Answer
{
  Span<const double> listed;
  double asked;
  double stamped;
  const double* meant; ///< The listed time that was asked for, rounding aside; null if none was.
};

std::vector<Answer> answersOfSources(vtkAlgorithm& filter)
{
  std::vector<Answer> answers;
  for (vtkAlgorithm* source : upstreamOf(filter))
  {
    const bool isSource = source->GetTotalNumberOfInputConnections() == 0;
    for (int port = 0; isSource && port < source->GetNumberOfOutputPorts(); ++port)
    {
      vtkInformation* output = source->GetOutputInformation(port);
      vtkDataObject* data = vtkDataObject::GetData(output);
      const Span<const double> listed(
        output->Get(Pipeline::TIME_STEPS()), output->Length(Pipeline::TIME_STEPS()));
      if (listed.size() < 2 || !data ||
          !data->GetInformation()->Has(vtkDataObject::DATA_TIME_STEP()))
      {
        continue;
      }
      const double asked = output->Get(Pipeline::UPDATE_TIME_STEP());
      const double* after = std::lower_bound(listed.begin() + 1, listed.end() - 1, asked);
      const double* nearest = after[0] - asked < asked - after[-1] ? after : after - 1;
      const bool isMeant = std::abs(*nearest - asked) <= 1e-4 * (after[0] - after[-1]);
      answers.push_back(
        { listed, asked, data->GetInformation()->Get(vtkDataObject::DATA_TIME_STEP()),
          isMeant ? nearest : nullptr });
    }
  }
  return answers;
}

} // namespace

std::vector<vtkAlgorithm*> upstreamOf(vtkAlgorithm& filter, int input)
{
  std::vector<vtkAlgorithm*> found{ &filter };
  for (std::size_t next = 0; next < found.size(); ++next)
  {
    vtkAlgorithm& consumer = *found[next];
    for (int port = 0; port < consumer.GetNumberOfInputPorts(); ++port)
    {
      const int count = next > 0 || port == input ? consumer.GetNumberOfInputConnections(port) : 0;
      for (int index = 0; index < count; ++index)
      {
        vtkAlgorithm* producer = consumer.GetInputAlgorithm(port, index);
        if (producer && std::find(found.begin(), found.end(), producer) == found.end())
        {
          found.push_back(producer);
        }
      }
    }
  }
  found.erase(found.begin());
  return found;
}

vtkMTimeType upstreamMTime(vtkAlgorithm& filter, int input)
{
  auto* executive = Pipeline::SafeDownCast(filter.GetInputExecutive(input, 0));
  executive->UpdatePipelineMTime();
  return executive->GetPipelineMTime();
}

vtkMTimeType lastExecutionUpstream(vtkAlgorithm& filter)
{
  vtkMTimeType last = 0;
  for (vtkAlgorithm* algorithm : upstreamOf(filter))
  {
    for (int port = 0; port < algorithm->GetNumberOfOutputPorts(); ++port)
    {
      vtkDataObject* data = vtkDataObject::GetData(algorithm->GetOutputInformation(port));
      last = std::max(last, data ? data->GetUpdateTime() : 0);
    }
  }
  return last;
}

std::optional<double> frozenTime(vtkAlgorithm& filter)
{
  vtkInformation* input = filter.GetInputInformation();
  const double* range = input->Get(Pipeline::TIME_RANGE());
  if (!range || range[0] != range[1])
  {
    return std::nullopt;
  }
  // Force Time repeats its time for each of its input's steps. From a reader, that is a fault.
  const std::vector<vtkAlgorithm*> upstream = upstreamOf(filter);
  const bool isForced = std::any_of(upstream.begin(), upstream.end(),
    [](vtkAlgorithm* algorithm) { return algorithm->IsA("vtkForceTime"); });
  return isForced || input->Length(Pipeline::TIME_STEPS()) < 2 ? std::optional(range[0])
                                                               : std::nullopt;
}

std::optional<double> substitutedTime(vtkAlgorithm& filter)
{
  for (const auto& [listed, asked, stamped, meant] : answersOfSources(filter))
  {
    if (meant && stamped != *meant && std::binary_search(listed.begin(), listed.end(), stamped))
    {
      return stamped;
    }
  }
  return std::nullopt;
}

int sideOfMissedStep(vtkAlgorithm& filter)
{
  for (const auto& [listed, asked, stamped, meant] : answersOfSources(filter))
  {
    // Most readers take the step before the time, and many do not say so. A few take the next.
    if (meant && asked < *meant && stamped != *meant)
    {
      return 1;
    }
    if (meant && asked > *meant && meant + 1 != listed.end() && stamped == meant[1])
    {
      return -1;
    }
  }
  return 0;
}

} // namespace ridgelcs
