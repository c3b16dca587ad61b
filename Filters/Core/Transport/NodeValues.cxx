#include "Transport/NodeValues.h"

#include "Base/Pages.h"
#include "Base/Rows.h"
#include "Base/Threads.h"
#include "SparseGrid/Neighbours.h"

#include <algorithm>
#include <limits>
#include <numeric>
#include <queue>
#include <stdexcept>
#include <unordered_set>

namespace ridgelcs
{
namespace
{

struct NotHeld : std::logic_error
{
  explicit NotHeld(Node wanted)
    : std::logic_error("A value was read that is on another rank.")
    , node(std::move(wanted))
  {
  }

  Node node;
};

} // namespace

NodeValues::NodeValues(SamplingGrid grid, Index3 wraps, const Sampler& valuesAt, Monitor& monitor,
  Communicator& communicator)
  : grid_(std::move(grid))
  , wraps_(std::move(wraps))
  , communicator_(&communicator)
  , sideBits_(grid_.dimension() == 3 ? 4 : 5)
  , blockCounts_((grid_.nodes.array() - 1) / (1 << sideBits_) + 1)
  , blocks_(countOf(blockCounts_))
{
  dealBlocks();
  const std::size_t nodesAtATime = (std::size_t{ 1 } << 20) * communicator.size();
  const std::size_t parts = (countOf(grid_.nodes) + nodesAtATime - 1) / nodesAtATime;
  const auto startOf = [&](std::size_t part)
  { return firstOwn() + (endOfOwn() - firstOwn()) * part / parts; };
  for (std::size_t part = 0; part < parts; ++part)
  {
    SubMonitor stage = partOf(monitor, part, parts);
    sample(startOf(part), startOf(part + 1), valuesAt, stage);
  }
}

void NodeValues::dealBlocks()
{
  std::size_t before = 0;
  for (std::size_t block = 0; block < blocks_.size(); ++block)
  {
    const std::size_t count = countOf(nodesIn(extentOf(block)));
    const std::size_t owner = (before + count / 2) * communicator_->size() / countOf(grid_.nodes);
    firstBlocks_.resize(owner + 1, block);
    before += count;
  }
  firstBlocks_.resize(communicator_->size() + 1, blocks_.size());
}

void NodeValues::sample(
  std::size_t firstBlock, std::size_t endBlock, const Sampler& valuesAt, Monitor& monitor)
{
  std::vector<Node> nodes;
  for (std::size_t block = firstBlock; block < endBlock; ++block)
  {
    const Extent extent = extentOf(block);
    const Node size = nodesIn(extent);
    blocks_[block].resize(countOf(size));
    for (std::size_t i = 0; i < countOf(size); ++i)
    {
      nodes.emplace_back(extent.min() + structuredIndex(i, size));
    }
  }
  const std::vector<float> values = valuesAt(nodes, monitor);
  const float* next = values.data();
  for (std::size_t block = firstBlock; block < endBlock; ++block)
  {
    std::copy_n(next, blocks_[block].size(), blocks_[block].begin());
    next += blocks_[block].size();
  }
}

Extent NodeValues::extentOf(std::size_t block) const
{
  const int side = 1 << sideBits_;
  const Node corner = side * structuredIndex(block, blockCounts_);
  return grid_.extent().intersection({ corner, corner + Node::Constant(side - 1) });
}

std::vector<int> NodeValues::layersMeeting(const Extent& box, int axis) const
{
  const int count = grid_.nodes[axis];
  const bool wraps = wraps_[axis] != 0;
  const int first = wraps ? box.min()[axis] : std::max(box.min()[axis], 0);
  const int last = std::min(box.max()[axis], (wraps ? first : 0) + count - 1);
  std::vector<int> layers;
  for (int node = first; node <= last; ++node)
  {
    const int layer = (node % count + count) % count >> sideBits_;
    if (layers.empty() || layers.back() != layer)
    {
      layers.push_back(layer);
    }
  }
  return layers;
}

void NodeValues::borrow(const std::vector<Extent>& boxes)
{
  std::vector<bool> isWanted(blocks_.size());
  for (const Extent& box : boxes)
  {
    const std::array layers{ layersMeeting(box, 0), layersMeeting(box, 1), layersMeeting(box, 2) };
    for (const int z : layers[2])
    {
      for (const int y : layers[1])
      {
        for (const int x : layers[0])
        {
          isWanted[flatIndex({ x, y, z }, blockCounts_)] = true;
        }
      }
    }
  }
  std::vector<int> owners;
  std::vector<std::size_t> lacking;
  for (int owner = 0; owner < communicator_->size(); ++owner)
  {
    for (std::size_t block = firstBlocks_[owner]; block < firstBlocks_[owner + 1]; ++block)
    {
      if (isWanted[block] && blocks_[block].empty())
      {
        owners.push_back(owner);
        lacking.push_back(block);
      }
    }
  }
  std::vector<std::vector<float>> lent =
    communicator_->ask(owners, lacking, [&](std::size_t block) { return blocks_[block]; });
  for (std::size_t i = 0; i < lacking.size(); ++i)
  {
    blocks_[lacking[i]] = std::move(lent[i]);
  }
}

void NodeValues::dropBorrowed()
{
  for (std::size_t block = 0; block < blocks_.size(); ++block)
  {
    if (block < firstOwn() || block >= endOfOwn())
    {
      blocks_[block] = std::vector<float>();
    }
  }
}

std::size_t NodeValues::nodesHeld() const
{
  return std::accumulate(blocks_.begin(), blocks_.end(), std::size_t{ 0 },
    [](std::size_t sum, const std::vector<float>& block) { return sum + block.size(); });
}

bool NodeValues::isBlank() const
{
  const auto hasValue = [](const std::vector<float>& block) {
    return !std::all_of(block.begin(), block.end(), [](float value) { return std::isnan(value); });
  };
  return !communicator_->any(std::any_of(blocks_.begin(), blocks_.end(), hasValue));
}

Node NodeValues::wrapped(Node node) const
{
  for (int axis = 0; axis < 3; ++axis)
  {
    const int count = grid_.nodes[axis];
    const bool isBeyond = node[axis] < 0 || node[axis] >= count;
    node[axis] = isBeyond && wraps_[axis] != 0 ? (node[axis] % count + count) % count : node[axis];
  }
  return node;
}

float NodeValues::at(const Node& node) const
{
  const Node own = wrapped(node);
  if (!grid_.extent().contains(own))
  {
    return std::numeric_limits<float>::quiet_NaN();
  }
  const Node block(own.x() >> sideBits_, own.y() >> sideBits_, own.z() >> sideBits_);
  const std::vector<float>& values = blocks_[flatIndex(block, blockCounts_)];
  if (values.empty())
  {
    throw NotHeld(node);
  }
  const int side = 1 << sideBits_;
  return values[flatIndex(own - side * block, (grid_.nodes - side * block).cwiseMin(side))];
}

float NodeValues::interpolate(const Vec3& place) const
{
  const Vec3 low = place.array().floor();
  const Vec3 across = place - low;
  if (across.isZero(0))
  {
    return at(low.cast<int>());
  }
  double sum = 0;
  for (int corner = 0; corner < 8; ++corner)
  {
    const Node offset = cornerOffset(corner);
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

std::vector<Node> NodeValues::peaks(double least)
{
  const Node reach = unitReach(grid_);
  std::vector<Extent> withNeighbours;
  for (std::size_t block = firstOwn(); block < endOfOwn(); ++block)
  {
    withNeighbours.emplace_back(extentOf(block).min() - reach, extentOf(block).max() + reach);
  }
  borrow(withNeighbours);

  const Node around = 2 * reach + Node::Ones();
  std::vector<std::vector<Node>> inBlocks(endOfOwn() - firstOwn());
  forEachIndex(inBlocks.size(), 4,
    [&](std::size_t own)
    {
      const std::vector<float>& values = blocks_[firstOwn() + own];
      const Extent extent = extentOf(firstOwn() + own);
      const Node size = nodesIn(extent);
      for (std::size_t index = 0; index < values.size(); ++index)
      {
        const Node node = extent.min() + structuredIndex(index, size);
        bool stands = values[index] >= least;
        for (std::size_t i = 0; stands && i < countOf(around); ++i)
        {
          const Node other = node - reach + structuredIndex(i, around);
          stands = !(at(other) >= values[index] && isAbove(other, node));
        }
        if (stands)
        {
          inBlocks[own].push_back(node);
        }
      }
    });
  std::vector<Node> found = joined(inBlocks);
  std::sort(
    found.begin(), found.end(), [&](const Node& a, const Node& b) { return isAbove(a, b); });
  return found;
}

std::vector<Node> NodeValues::highestPeaks(double least, std::size_t count)
{
  struct Peak
  {
    Node node;
    float value;
  };
  std::vector<Node> nodes = peaks(least);
  std::vector<Peak> own(std::min(nodes.size(), count));
  for (std::size_t i = 0; i < own.size(); ++i)
  {
    own[i] = { nodes[i], at(nodes[i]) };
  }
  std::vector<Peak> all = communicator_->concatenate(std::move(own));
  std::sort(all.begin(), all.end(),
    [&](const Peak& a, const Peak& b)
    { return std::pair(-a.value, indexOf(a.node)) < std::pair(-b.value, indexOf(b.node)); });
  all.resize(std::min(all.size(), count));
  nodes.resize(all.size());
  std::transform(all.begin(), all.end(), nodes.begin(), std::mem_fn(&Peak::node));
  return nodes;
}

void NodeValues::search(
  const std::vector<Node>& centres, const std::function<void(std::size_t)>& job, Monitor& monitor)
{
  std::vector<std::size_t> open(centres.size());
  std::iota(open.begin(), open.end(), 0);
  std::vector<Node> reaches(centres.size(), Node::Zero());
  std::vector<char> isDone(centres.size());
  const auto attempt = [&](std::size_t i)
  {
    try
    {
      job(i);
      isDone[i] = 1;
    }
    catch (const NotHeld& missed)
    {
      reaches[i] = reaches[i].cwiseMax(2 * (missed.node - centres[i]).cwiseAbs());
    }
  };
  while (true)
  {
    forEachIndex(
      open.size(), 1, [&](std::size_t place) { attempt(open[place]); }, &monitor);
    open.erase(
      std::remove_if(open.begin(), open.end(), [&](std::size_t i) { return isDone[i] != 0; }),
      open.end());
    if (!communicator_->any(!open.empty()))
    {
      return;
    }
    std::vector<Extent> boxes(open.size());
    std::transform(open.begin(), open.end(), boxes.begin(),
      [&](std::size_t i) { return Extent(centres[i] - reaches[i], centres[i] + reaches[i]); });
    borrow(boxes);
  }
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
      const Node next = highest.node + stepAcross(face, reach);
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
