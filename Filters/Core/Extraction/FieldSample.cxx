#include "Extraction/FieldSample.h"

#include <algorithm>
#include <cmath>

namespace ridgelcs
{
namespace
{

NodeSet thinned(const AxisSets& lines)
{
  return segmentsOf(lines[0], 0) | segmentsOf(lines[1], 1) | segmentsOf(lines[2], 2);
}

} // namespace

FieldSample::FieldSample(Field& field, ThresholdMode mode, Monitor& monitor)
  : leastResolved_(field.traits().noise.leastResolved)
  , lines_(field.grid())
{
  constexpr std::size_t enoughForAQuantile = 4096;
  constexpr std::size_t longestSearch = std::size_t{ 1 } << 20;
  const bool isThinned = mode == ThresholdMode::Absolute;
  const std::size_t wanted =
    isThinned ? 1 : std::max(lines_.further.nextSize() / 4, enoughForAQuantile);
  const std::size_t mostNodes = std::min<std::size_t>(
    2 * field.grid().nodeCount(), std::max(longestSearch, 4 * lines_.further.nextSize()));

  std::vector<float> oneSided;
  NodeTable seen;
  std::size_t nodeCount = 0;
  const NodeSet first =
    isThinned ? thinned(lines_.rounds[0]) : unionOf(lines_.rounds[0]) | unionOf(lines_.rounds[1]);
  for (NodeSet added = seen.add(first);;
       added = seen.add(unionOf(lines_.rounds.emplace_back(lines_.further.doubled()))))
  {
    const NodeSet own = field.decomposition().own(added);
    field.evaluate(own, monitor);
    for (const Sample& sample : field.communicator().concatenate(field.samples().read(own)))
    {
      if (sample.isValid())
      {
        (sample.isCentral ? values_ : oneSided).push_back(float{ sample.value });
      }
      ++nodeCount;
    }
    if (values_.size() + oneSided.size() >= wanted || lines_.further.nextSize() > mostNodes)
    {
      break;
    }
  }
  lines_.fractionInData =
    static_cast<double>(values_.size() + oneSided.size()) / static_cast<double>(nodeCount);

  // Data that is a cell or two thick has hardly a central stencil.
  if (values_.size() < oneSided.size() / 4 + 1)
  {
    values_.insert(values_.end(), oneSided.begin(), oneSided.end());
  }
  if (values_.empty())
  {
    throw noValueIn(field.grid(), nodeCount, field.traits().hasFlowMap);
  }
  std::sort(values_.begin(), values_.end());
}

double FieldSample::quantile(double fraction) const
{
  const double place = fraction * static_cast<double>(values_.size() - 1);
  const auto below = static_cast<std::size_t>(place);
  const double low = values_[below];
  const double high = values_[std::min(below + 1, values_.size() - 1)];
  return low + (place - static_cast<double>(below)) * (high - low);
}

/// Half the height of the peaks, above zero. As the field's median sinks below zero, the height
/// is taken more and more from its least value.
double FieldSample::automaticFloor() const
{
  constexpr double nearlyLargest = 0.995;
  const double peak = quantile(nearlyLargest);
  const double median = quantile(0.5);
  const double sunk = median >= 0 ? 0 : peak <= 0 ? 1 : median / (median - peak);
  return std::max((sunk * least() + peak) / 2, leastResolved_);
}

bool FieldSample::isAtFloor(const TrackingOptions& options) const
{
  return options.thresholdMode == ThresholdMode::Automatic &&
         quantile(options.threshold) <= automaticFloor();
}

double FieldSample::threshold(const TrackingOptions& options) const
{
  switch (options.thresholdMode)
  {
    case ThresholdMode::Automatic:
      return std::max(quantile(options.threshold), automaticFloor());
    case ThresholdMode::Relative:
      return options.threshold * largest();
    case ThresholdMode::Absolute:
    case ThresholdMode::Stretch:
      break;
  }
  return options.threshold;
}

} // namespace ridgelcs
