#include "Extraction/DenseField.h"

#include "Base/Error.h"
#include "Extraction/NodeAdvector.h"
#include "SparseGrid/Neighbours.h"

#include <algorithm>
#include <cmath>

namespace ridgelcs
{
namespace
{

DenseField emptyField(const SamplingGrid& grid, const Extent& extent)
{
  if (grid.nodeCount() > mostDenseNodes)
  {
    throw Error("The grid has ", grid.nodeCount(), " nodes, and a whole field may have ",
      mostDenseNodes, ". Lower the Resolution, or track the ridges instead.");
  }
  const std::size_t count = countOf(nodesIn(extent));
  DenseField field{ grid, extent, {}, {}, 0 };
  field.attributes.add(attribute::value, largeVector<float>(count));
  field.attributes.add(attribute::isValid, largeVector<char>(count));
  field.attributes.add(attribute::leftDomain, largeVector<std::uint8_t>(count));
  return field;
}

/// Calls `visit(index, node)` for a range of the indices of a grid with the given node counts.
template <typename Visit>
void forEachNode(const Node& nodes, std::size_t begin, std::size_t end, Visit visit)
{
  Node node = structuredIndex(begin, nodes);
  for (std::size_t index = begin; index < end; ++index)
  {
    visit(index, node);
    for (int axis = 0; axis < 3 && ++node[axis] == nodes[axis]; ++axis)
    {
      node[axis] = 0;
    }
  }
}

/// A field's columns, as samples.
template <typename FieldType>
class Columns
{
public:
  explicit Columns(FieldType& field)
    : first_(field.extent.min())
    , nodes_(nodesIn(field.extent))
    , values_(field.attributes[attribute::value].data())
    , valid_(field.attributes[attribute::isValid].data())
    , leftDomain_(field.attributes[attribute::leftDomain].data())
  {
  }

  Sample operator[](const Node& node) const
  {
    const std::size_t index = flatIndex(node - first_, nodes_);
    return { valid_[index] != 0 ? values_[index] : Sample().value, true, leftDomain_[index] != 0 };
  }
  void store(const Node& node, const Sample& sample) const
  {
    const std::size_t index = flatIndex(node - first_, nodes_);
    values_[index] = sample.isValid() ? sample.value : 0;
    valid_[index] = sample.isValid() ? 1 : 0;
    leftDomain_[index] = sample.leftDomain ? 1 : 0;
  }

private:
  template <typename Item>
  using Pointer = std::conditional_t<std::is_const_v<FieldType>, const Item*, Item*>;

  Node first_;
  Node nodes_;
  Pointer<float> values_;
  Pointer<char> valid_;
  Pointer<std::uint8_t> leftDomain_;
};

/// Sweeps the extent and a halo of one node slab by slab, and keeps only the end points that
/// later nodes will need.
class EndPointSweep
{
public:
  EndPointSweep(NodeAdvector& advector, DenseField& field)
    : advector_(advector)
    , field_(field)
    , reach_(advector.measure().deformation().reach())
    , first_(field.extent.min() - reach_)
    , padded_(nodesIn(field.extent) + 2 * reach_)
  {
    for (int axis = 0; axis < 3; ++axis)
    {
      strides_[axis] = flatIndex(reach_[axis] * Node::Unit(axis), padded_);
    }
  }

  void run(Communicator& communicator, Monitor& monitor)
  {
    const int axis = padded_.z() > 1 ? 2 : 1;
    const std::size_t layer = std::max<std::size_t>(flatIndex(Node::Unit(axis), padded_), 1);
    const std::size_t lag = *std::max_element(strides_.begin(), strides_.end());
    const int thickness =
      Brick::side * std::max(1, static_cast<int>(advector_.batchSize() / layer / Brick::side));
    std::size_t ringSize = 1;
    while (ringSize < std::min(thickness + 1, padded_[axis]) * layer + 2 * lag)
    {
      ringSize *= 2;
    }
    ring_.resize(ringSize);

    const int own =
      field_.extent.isEmpty() ? 0 : (padded_[axis] - reach_[axis] - 1) / thickness + 1;
    const int slabs = communicator.largest(own);
    for (int slab = 0; slab < slabs; ++slab)
    {
      SubMonitor stage = partOf(monitor, slab, slabs);
      if (slab >= own)
      {
        advect({}, stage);
        continue;
      }
      // The halo goes with the first slab, so that the others start where bricks do.
      const Node low = (slab == 0 ? 0 : slab * thickness + reach_[axis]) * Node::Unit(axis);
      Node high = padded_ - Node::Ones();
      high[axis] = std::min(high[axis], (slab + 1) * thickness + reach_[axis] - 1);
      advect(NodeSet::box(first_ + low, first_ + high), stage);
      const std::size_t first = std::max(flatIndex(low, padded_), lag) - lag;
      const std::size_t last = std::max(flatIndex(high, padded_) + 1, lag) - lag;
      parallelFor(
        last - first, nodeGrain,
        [&](std::size_t begin, std::size_t end) { measure(first + begin, first + end); }, &monitor);
      stage.progress(1);
    }
  }

private:
  EndPoint& endAt(std::size_t index) { return ring_[index & (ring_.size() - 1)]; }

  /// Goes brick by brick, since particles that start together read the same velocities.
  void advect(const NodeSet& slab, Monitor& monitor)
  {
    advector_.advect(slab, monitor,
      [&](const NodeSet::Run& run, Span<const EndPoint> ends)
      {
        run.forEachNode([&](std::size_t place, const Node& node)
          { endAt(flatIndex(node - first_, padded_)) = ends[place - run.first]; });
      });
  }

  void measure(std::size_t begin, std::size_t end)
  {
    std::vector<EndStencil> stencils;
    stencils.reserve(end - begin);
    std::vector<Node> nodes;
    nodes.reserve(end - begin);
    forEachNode(padded_, begin, end,
      [&](std::size_t index, const Node& offset)
      {
        const auto at = [&](int axis, int side) { return &endAt(index + side * strides_[axis]); };
        if (field_.extent.contains(first_ + offset))
        {
          stencils.push_back({ field_.grid.position(nodes.emplace_back(first_ + offset)),
            &endAt(index), { at(0, -1), at(1, -1), at(2, -1) }, { at(0, 1), at(1, 1), at(2, 1) } });
        }
      });
    const std::vector<Sample> samples = advector_.evaluate(stencils);
    const Columns columns(field_);
    for (std::size_t i = 0; i < samples.size(); ++i)
    {
      columns.store(nodes[i], samples[i]);
    }
  }

  NodeAdvector& advector_;
  DenseField& field_;
  Node reach_;
  Node first_;
  Node padded_;
  std::array<std::size_t, 3> strides_{};
  std::vector<EndPoint> ring_;
};

/// Goes block by block, since a node and its neighbours have to advance together.
void followBlocks(
  NodeAdvector& advector, DenseField& field, Communicator& communicator, Monitor& monitor)
{
  const Columns columns(field);
  const Node nodes = nodesIn(field.extent);
  const double side = std::pow(advector.batchSize(), 1.0 / field.grid.dimension());
  const Node blocks = (nodes.cast<double>() / side).array().ceil().cast<int>();
  const Node size = (nodes - Node::Ones()).cwiseQuotient(blocks.cwiseMax(1)) + Node::Ones();
  const std::size_t count = communicator.largest(countOf(blocks));
  for (std::size_t index = 0; index < count; ++index)
  {
    NodeSet set;
    if (index < countOf(blocks))
    {
      const Node low = field.extent.min() + structuredIndex(index, blocks).cwiseProduct(size);
      set = NodeSet::box(low, (low + size - Node::Ones()).cwiseMin(field.extent.max()));
    }
    SubMonitor stage = partOf(monitor, index, count);
    const std::vector<Sample> found = advector.follow(set, false, stage).samples;
    const std::vector<Node> listed = set.nodes();
    for (std::size_t i = 0; i < listed.size(); ++i)
    {
      columns.store(listed[i], found[i]);
    }
    stage.progress(1);
  }
}

/// Bilinear, among the valid corners. It has a value where the nearest node has one.
Sample interpolate(
  const Columns<const DenseField>& meridian, const SamplingGrid& grid, double axial, double radius)
{
  constexpr double slack = 1e-6;
  const Vec3 last = (grid.nodes - Node::Ones()).cast<double>();
  const Vec3 unclamped =
    (Vec3(axial, radius, grid.origin.z()) - grid.origin).cwiseQuotient(grid.spacing);
  const Vec3 at = unclamped.cwiseMax(0).cwiseMin(last);
  if ((at - unclamped).norm() > slack)
  {
    return {};
  }
  Sample result = meridian[at.array().round().cast<int>()];
  if (!result.isValid())
  {
    return result;
  }

  double sum = 0;
  double total = 0;
  for (int corner = 0; corner < 4; ++corner)
  {
    const Node node = at.cast<int>() + cornerOffset(corner);
    if (grid.extent().contains(node) && meridian[node].isValid())
    {
      const double weight = (1 - (node.cast<double>() - at).array().abs()).prod();
      sum += weight * meridian[node].value;
      total += weight;
    }
  }
  result.value = static_cast<float>(sum / total);
  return result;
}

} // namespace

Extent slabOf(Extent extent, const Communicator& communicator)
{
  const Node nodes = nodesIn(extent);
  const int axis = nodes.z() > 1 ? 2 : 1;
  const int first = extent.min()[axis];
  const auto startOf = [&](std::int64_t rank)
  { return first + static_cast<int>(nodes[axis] * rank / communicator.size()); };
  extent.min()[axis] = startOf(communicator.rank());
  extent.max()[axis] = startOf(communicator.rank() + 1) - 1;
  return extent;
}

DenseField sampleDensely(const FlowMap& flowMap, const SamplingGrid& grid, const Extent& extent,
  const MeasureOptions& options, Monitor& monitor, Communicator& communicator)
{
  const std::unique_ptr<Measure> measure = makeMeasure(flowMap, grid, options);
  const Extent first = communicator.allGather(extent).front();
  const bool isCommon =
    !communicator.any(extent.min() != first.min() || extent.max() != first.max());
  DenseField field = emptyField(grid, isCommon ? slabOf(extent, communicator) : extent);
  NodeAdvector advector(*measure, grid, communicator);
  if (measure->needs().areOnlyEndPoints())
  {
    EndPointSweep(advector, field).run(communicator, monitor);
  }
  else
  {
    followBlocks(advector, field, communicator, monitor);
  }
  field.noise = measure->noiseFloor();
  field.particlesAdvected = advector.particlesAdvected();
  if (isCommon)
  {
    field.extent = extent;
    for (Attributes::Column& column : field.attributes.columns())
    {
      std::visit(
        [&](auto& values) { values = communicator.concatenate(std::move(values)); }, column.values);
    }
  }
  return field;
}

DenseField revolve(
  const DenseField& meridian, int symmetryAxis, const SamplingGrid& worldGrid, const Extent& extent)
{
  DenseField field = emptyField(worldGrid, extent);
  field.noise = meridian.noise;
  field.particlesAdvected = meridian.particlesAdvected;
  const Columns columns(field);
  const Columns halfPlane(meridian);
  const auto sampleNode = [&](std::size_t /*index*/, const Node& offset)
  {
    Vec3 point = worldGrid.position(extent.min() + offset);
    const double axial = std::exchange(point[symmetryAxis], 0);
    columns.store(
      extent.min() + offset, interpolate(halfPlane, meridian.grid, axial, point.norm()));
  };
  parallelFor(field.values().size(), nodeGrain,
    [&](std::size_t begin, std::size_t end)
    { forEachNode(nodesIn(extent), begin, end, sampleNode); });
  return field;
}

} // namespace ridgelcs
