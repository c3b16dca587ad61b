#include "Pipeline/Seeds.h"

#include "Base/Error.h"
#include "Base/Members.h"
#include "Pipeline/Agreement.h"
#include "Pipeline/Requests.h"
#include "Pipeline/Upstream.h"

#include <vtkAlgorithm.h>
#include <vtkCompositeDataIterator.h>
#include <vtkCompositeDataSet.h>
#include <vtkDataSet.h>
#include <vtkInformation.h>
#include <vtkInformationDoubleKey.h>
#include <vtkNew.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <algorithm>

namespace ridgelcs
{
namespace
{

/// The same for all the times that a source serves with the same data.
double stepAt(double time, vtkInformation& source)
{
  using Pipeline = vtkStreamingDemandDrivenPipeline;
  const int count = source.Length(Pipeline::TIME_STEPS());
  if (count == 0)
  {
    return source.Has(Pipeline::TIME_RANGE()) ? time : 0;
  }
  const double* steps = source.Get(Pipeline::TIME_STEPS());
  return *(std::upper_bound(steps + 1, steps + count, time) - 1);
}

} // namespace

vtkDataObject& SeedSource::at(double time, const Piece& piece, vtkAlgorithm& filter, Channel& ranks)
{
  const auto keyNow = [&]
  {
    return Key{ filter.GetInputConnection(seedsPort, 0), upstreamMTime(filter, seedsPort),
      failure_.empty() ? time : stepAt(time, *filter.GetInputInformation(seedsPort, 0)), piece };
  };
  if (onAnyRank(ranks, (!copy_ && failure_.empty()) || !areEqual(key_, keyNow())))
  {
    read(time, piece, filter, ranks);
    key_ = keyNow();
  }
  if (!failure_.empty())
  {
    throw Error("There are no Seeds at time ", time, ". ", failure_);
  }
  return *copy_;
}

void SeedSource::read(double time, const Piece& piece, vtkAlgorithm& filter, Channel& ranks)
{
  copy_ = nullptr;
  failure_.clear();

  vtkInformation* input = filter.GetInputInformation(seedsPort, 0);
  vtkNew<vtkInformation> found;
  found->CopyEntry(input, vtkStreamingDemandDrivenPipeline::UPDATE_TIME_STEP());
  vtkNew<vtkInformation> request;
  requestPiece(*request, time, piece);
  const std::string failure = updateInput(filter, seedsPort, request);
  restoreRequest(filter, seedsPort, found);

  vtkDataObject* seeds = vtkDataObject::GetData(input);
  if (onAnyRank(ranks, input->Get(vtkAlgorithm::ABORTED()) != 0))
  {
    throw Aborted();
  }
  failure_ =
    firstOfAllRanks(ranks, failure.empty() && !seeds ? "Their source gave nothing." : failure);
  if (seeds && failure_.empty())
  {
    copy_.TakeReference(seeds->NewInstance());
    copyShallowly(*seeds, *copy_);
  }
}

void copyShallowly(vtkDataObject& data, vtkDataObject& copy)
{
  auto* composite = vtkCompositeDataSet::SafeDownCast(&data);
  auto* compositeCopy = vtkCompositeDataSet::SafeDownCast(&copy);
  if (!composite || !compositeCopy)
  {
    copy.ShallowCopy(&data);
    return;
  }
  compositeCopy->CopyStructure(composite);
  const auto leaf = vtk::TakeSmartPointer(composite->NewIterator());
  for (leaf->InitTraversal(); !leaf->IsDoneWithTraversal(); leaf->GoToNextItem())
  {
    const auto leafCopy = vtk::TakeSmartPointer(leaf->GetCurrentDataObject()->NewInstance());
    leafCopy->ShallowCopy(leaf->GetCurrentDataObject());
    compositeCopy->SetDataSet(leaf, leafCopy);
  }
}

std::vector<vtkDataSet*> dataSetsOf(vtkDataObject& data)
{
  if (!data.IsA("vtkDataSet") && !data.IsA("vtkCompositeDataSet"))
  {
    throw Error("The Seeds are a ", data.GetClassName(),
      ", which has no points. Give a data set, such as Table To Points makes.");
  }
  return vtkCompositeDataSet::GetDataSets<vtkDataSet>(&data);
}

std::vector<Vec3> placesOf(const std::vector<vtkDataSet*>& dataSets)
{
  std::vector<Vec3> places;
  for (vtkDataSet* dataSet : dataSets)
  {
    for (vtkIdType point = 0; point < dataSet->GetNumberOfPoints(); ++point)
    {
      dataSet->GetPoint(point, places.emplace_back().data());
    }
  }
  checkMeshSize(places.size());
  return places;
}

} // namespace ridgelcs
