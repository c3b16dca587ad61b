#include "Transport/NodeValues.h"

#include "Base/Monitor.h"
#include "Base/Threads.h"

#include <algorithm>
#include <limits>
#include <queue>
#include <unordered_set>

namespace ridgelcs
{

NodeValues::NodeValues(SamplingGrid grid, Index3 wraps, std::vector<float> values)
  : grid_(std::move(grid))
  , wraps_(std::move(wraps))
  , values_(std::move(values))
{
}

bool NodeValues::isBlank() const
{
  return std::all_of(values_.begin(), values_.end(), [](float value) { return std::isnan(value); });
}

Node NodeValues::wrapped(Node node) const
{
  for (int axis = 0; axis < 3; ++axis)
  {
    const int count = grid_.nodes[axis];
    node[axis] = wraps_[axis] != 0 ? (node[axis] % count + count) % count : node[axis];
  }
  return node;
}

float NodeValues::at(const Node& node) const
{
  const Node own = wrapped(node);
  return grid_.extent().contains(own) ? values_[flatIndex(own, grid_.nodes)]
                                      : std::numeric_limits<float>::quiet_NaN();
}

float NodeValues::interpolate(const Vec3& place) const
{
  const Vec3 low = place.array().floor();
  const Vec3 across = place - low;
  double sum = 0;
  for (int corner = 0; corner < 8; ++corner)
  {
    const Node offset(corner % 2, corner / 2 % 2, corner / 4);
    const double weight = (offset.array() != 0).select(across, 1 - across.array()).prod();
    constexpr double negligible = 1e-9;
    sum += weight > negligible ? weight * at(low.cast<int>() + offset) : 0;
  }
  return static_cast<float>(sum);
}

bool NodeValues::isAbove(const Node& node, const Node& other) const
{
  const float first = at(node);
  const float second = at(other);
  return first > second || (first == second && indexOf(node) < indexOf(other));
}

std::vector<Node> NodeValues::peaks(double least) const
{
  const Node reach = unitReach(grid_);
  const Node around = 2 * reach + Node::Ones();
  std::vector<char> isPeak(values_.size());
  forEachIndex(values_.size(), 16384,
    [&](std::size_t index)
    {
      const Node node = structuredIndex(index, grid_.nodes);
      bool stands = values_[index] >= least;
      for (std::size_t i = 0; stands && i < countOf(around); ++i)
      {
        stands = !isAbove(node - reach + structuredIndex(i, around), node);
      }
      isPeak[index] = static_cast<char>(stands);
    });
  std::vector<Node> found;
  for (std::size_t index = 0; index < isPeak.size(); ++index)
  {
    if (isPeak[index] != 0)
    {
      found.push_back(structuredIndex(index, grid_.nodes));
    }
  }
  std::sort(
    found.begin(), found.end(), [&](const Node& a, const Node& b) { return isAbove(a, b); });
  return found;
}

std::vector<float> sampleNodes(const SamplingGrid& grid, const Carrier& carrier, Monitor& monitor,
  const std::function<std::vector<float>(const std::vector<Vec3>&, Monitor&)>& valuesAt)
{
  const auto count = static_cast<std::size_t>(grid.nodeCount());
  const std::size_t size = (std::size_t{ 1 } << 20) * carrier.communicator().size();
  const std::size_t parts = (count + size - 1) / size;
  std::vector<float> values;
  values.reserve(count);
  for (std::size_t part = 0; part < parts; ++part)
  {
    SubMonitor stage = partOf(monitor, part, parts);
    const std::size_t first = values.size();
    appendRows(values, carrier.share(count * (part + 1) / parts - first,
                         [&](std::size_t begin, std::size_t end)
                         {
                           std::vector<Vec3> places(end - begin);
                           for (std::size_t i = 0; i < places.size(); ++i)
                           {
                             places[i] = carrier.space().placeOf(
                               grid.position(structuredIndex(first + begin + i, grid.nodes)));
                           }
                           return valuesAt(places, stage);
                         }));
  }
  return values;
}

void descend(const Node& start, const Node& reach, const std::function<float(const Node&)>& valueAt,
  const std::function<bool(const Node&, float)>& visit)
{
  struct Entry
  {
    float value;
    Node node;

    bool operator<(const Entry& other) const { return value < other.value; }
  };
  const auto keyOf = [&](const Node& node)
  {
    constexpr int farthest = 1 << 20;
    return flatIndex((node - start).array() + farthest, Index3::Constant(2 * farthest));
  };
  std::priority_queue<Entry> shore;
  std::unordered_set<std::size_t> met{ keyOf(start) };
  shore.push({ valueAt(start), start });
  while (!shore.empty())
  {
    const Entry highest = shore.top();
    shore.pop();
    if (!visit(highest.node, highest.value))
    {
      return;
    }
    for (int face = 0; face < 6; ++face)
    {
      const Node next = highest.node + (face % 2 * 2 - 1) * reach[face / 2] * Node::Unit(face / 2);
      if (!met.insert(keyOf(next)).second)
      {
        continue;
      }
      if (const float value = valueAt(next); !std::isnan(value))
      {
        shore.push({ value, next });
      }
      else if (!visit(next, value))
      {
        return;
      }
    }
  }
}

} // namespace ridgelcs
