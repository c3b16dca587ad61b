#include "Extraction/Seeding.h"

#include "Base/Error.h"

#include <algorithm>
#include <cmath>

namespace ridgelcs
{
namespace
{

constexpr int sampleLines = 8;

/// Where a line meets the face that it starts from, each way between 0 and 1.
using Foot = Eigen::Vector2d;

/// The lines with these feet, along each axis. A flat grid uses only the first way.
NodeSet linesFrom(const SamplingGrid& grid, const std::vector<Foot>& feet)
{
  std::vector<Brick> bricks;
  for (int axis = 0; axis < 3; ++axis)
  {
    if (grid.isFlat(axis))
    {
      continue;
    }
    const int u = (axis + (grid.isFlat((axis + 1) % 3) ? 2 : 1)) % 3;
    const int v = 3 - axis - u;
    std::vector<Brick> starts;
    for (const Foot& foot : feet)
    {
      Node node = Node::Zero();
      node[u] = static_cast<int>(foot.x() * grid.nodes[u]);
      node[v] = static_cast<int>(foot.y() * grid.nodes[v]);
      Brick::Mask mask = 0;
      for (; node[axis] < Brick::side; ++node[axis])
      {
        mask |= Brick::bit(Brick::slotOf(node));
      }
      node[axis] = 0;
      starts.push_back({ Brick::keyOf(node), mask });
    }
    const NodeSet merged(std::move(starts));
    for (const Brick& start : merged.bricks())
    {
      for (Node node = start.corner(); node[axis] < grid.nodes[axis]; node[axis] += Brick::side)
      {
        bricks.push_back({ Brick::keyOf(node), start.mask });
      }
    }
  }
  return NodeSet(std::move(bricks)).within(Node::Zero(), grid.nodes - Node::Ones());
}

/// The feet of staggered lines, as the black and the white squares of a chessboard.
std::array<std::vector<Foot>, 2> staggeredFeet(const SamplingGrid& grid, int count)
{
  const int rows = grid.dimension() == 3 ? count : 1;
  std::array<std::vector<Foot>, 2> feet;
  for (int j = 0; j < rows; ++j)
  {
    for (int i = 0; i < count; ++i)
    {
      feet[(i + j) % 2].emplace_back(
        (i + (j + 0.5) / rows) / count, (j + (i + 0.5) / count) / rows);
    }
  }
  return feet;
}

} // namespace

NodeSet staggeredLines(const SamplingGrid& grid, int count)
{
  const auto [black, white] = staggeredFeet(grid, count);
  return linesFrom(grid, black) | linesFrom(grid, white);
}

LineSequence::LineSequence(const SamplingGrid& grid)
  : grid_(grid)
  , count_(grid.dimension() == 3 ? sampleLines * sampleLines : sampleLines)
{
}

NodeSet LineSequence::doubled()
{
  // Steps of the golden ratio, and of its like in the plane, leave the smallest gaps.
  const Foot step = grid_.dimension() == 3 ? Foot(0.7548776662466927, 0.5698402909980532)
                                           : Foot(0.618033988749895, 0);
  std::vector<Foot> feet;
  for (std::size_t line = count_; line < 2 * count_; ++line)
  {
    const Foot unwrapped = static_cast<double>(line) * step;
    feet.emplace_back(unwrapped.array() - unwrapped.array().floor());
  }
  count_ *= 2;
  return linesFrom(grid_, feet);
}

std::size_t LineSequence::nextSize() const
{
  return count_ * grid_.nodes.dot(unitReach(grid_));
}

FieldSample::FieldSample(Field& field, Monitor& monitor)
  : leastResolved_(field.traits().noise.leastResolved)
  , lines_(field.grid())
{
  constexpr std::size_t enoughForAQuantile = 4096;
  constexpr std::size_t longestSearch = std::size_t{ 1 } << 20;
  const std::size_t wanted = std::max(lines_.nextSize() / 4, enoughForAQuantile);
  const std::size_t mostNodes = std::min<std::size_t>(
    2 * field.grid().nodeCount(), std::max(longestSearch, 4 * lines_.nextSize()));

  for (const std::vector<Foot>& feet : staggeredFeet(field.grid(), sampleLines))
  {
    rounds_.push_back(linesFrom(field.grid(), feet));
  }
  std::vector<float> oneSided;
  NodeTable seen;
  std::size_t nodeCount = 0;
  for (NodeSet added = seen.add(rounds_[0] | rounds_[1]);;
       added = seen.add(rounds_.emplace_back(lines_.doubled())))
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
    if (values_.size() + oneSided.size() >= wanted || lines_.nextSize() > mostNodes)
    {
      break;
    }
  }
  fractionInData_ =
    static_cast<double>(values_.size() + oneSided.size()) / static_cast<double>(nodeCount);

  // Data that is a cell or two thick has hardly a central stencil.
  if (values_.size() < oneSided.size() / 4 + 1)
  {
    values_.insert(values_.end(), oneSided.begin(), oneSided.end());
  }
  if (values_.empty())
  {
    const Box box = field.grid().bounds();
    throw Error("None of the ", nodeCount, " nodes sampled in the Sampling Bounds (", box.min().x(),
      " to ", box.max().x(), ", ", box.min().y(), " to ", box.max().y(), ", ", box.min().z(),
      " to ", box.max().z(),
      ") has a value. Move the bounds onto the data, or raise the Resolution if the data is thin.",
      field.traits().hasFlowMap
        ? " If Leaving Particles is Discard, shorten the Integration Time so that some stay."
        : "");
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
      break;
  }
  return options.threshold;
}

} // namespace ridgelcs
