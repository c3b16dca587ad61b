#include "Measure/DenseField.h"

#include "Base/Error.h"
#include "Measure/NodeAdvector.h"

#include <algorithm>
#include <cmath>

namespace ridgelcs
{
namespace
{

DenseField emptyField(const SamplingGrid& grid)
{
  if (grid.nodeCount() > mostDenseNodes)
  {
    throw Error("The grid has ", grid.nodeCount(), " nodes, and a whole field may have ",
      mostDenseNodes, ". Lower the Resolution, or track the ridges instead.");
  }
  const auto count = static_cast<std::size_t>(grid.nodeCount());
  return { grid, std::vector<float>(count), std::vector<std::uint8_t>(count),
    std::vector<std::uint8_t>(count), 0 };
}

std::size_t indexOf(const Node& node, const Node& nodes)
{
  return (static_cast<std::size_t>(node.z()) * nodes.y() + node.y()) * nodes.x() + node.x();
}

/// Calls `visit(index, node)` for a range of the indices of a grid with the given node counts.
template <typename Visit>
void forEachNode(const Node& nodes, std::size_t begin, std::size_t end, Visit visit)
{
  const std::size_t row = begin / nodes.x();
  Node node(static_cast<int>(begin % nodes.x()), static_cast<int>(row % nodes.y()),
    static_cast<int>(row / nodes.y()));
  for (std::size_t index = begin; index < end; ++index)
  {
    visit(index, node);
    for (int axis = 0; axis < 3 && ++node[axis] == nodes[axis]; ++axis)
    {
      node[axis] = 0;
    }
  }
}

void store(DenseField& field, const Node& node, const Sample& sample)
{
  const std::size_t index = indexOf(node, field.grid.nodes);
  field.values[index] = sample.isValid() ? sample.value : 0;
  field.valid[index] = sample.isValid() ? 1 : 0;
  field.leftDomain[index] = sample.leftDomain ? 1 : 0;
}

/// Sweeps the grid and a halo of one node slab by slab, and keeps only the end points that
/// later nodes will need.
class FtleSweep
{
public:
  FtleSweep(NodeAdvector& advector, DenseField& field)
    : advector_(advector)
    , field_(field)
    , reach_(advector.metric().reach())
    , padded_(field.grid.nodes + 2 * reach_)
  {
    for (int axis = 0; axis < 3; ++axis)
    {
      strides_[axis] = indexOf(reach_[axis] * Node::Unit(axis), padded_);
    }
  }

  void run(Monitor& monitor)
  {
    const int axis = padded_.z() > 1 ? 2 : 1;
    const std::size_t layer = indexOf(Node::Unit(axis), padded_);
    const std::size_t lag = *std::max_element(strides_.begin(), strides_.end());
    const int thickness = std::min(padded_[axis],
      Brick::side * std::max(1, static_cast<int>(advector_.batchSize() / layer / Brick::side)));
    std::size_t ringSize = 1;
    while (ringSize < (thickness + 1) * layer + 2 * lag)
    {
      ringSize *= 2;
    }
    ring_.resize(ringSize);

    const int slabs = (padded_[axis] - reach_[axis] - 1) / thickness + 1;
    for (int slab = 0; slab < slabs; ++slab)
    {
      // The halo goes with the first slab, so that the others start where bricks do.
      const Node low = (slab == 0 ? 0 : slab * thickness + reach_[axis]) * Node::Unit(axis);
      Node high = padded_ - Node::Ones();
      high[axis] = std::min(high[axis], (slab + 1) * thickness + reach_[axis] - 1);
      Stage stage = partOf(monitor, slab, slabs);
      advect(NodeSet::box(low - reach_, high - reach_), stage);
      measure(std::max(indexOf(low, padded_), lag) - lag,
        std::max(indexOf(high, padded_) + 1, lag) - lag, monitor);
      stage.progress(1);
    }
  }

private:
  static constexpr std::size_t grain = 4096;

  EndPoint& endAt(std::size_t index) { return ring_[index & (ring_.size() - 1)]; }

  /// Goes brick by brick, since particles that start together read the same velocities.
  void advect(const NodeSet& slab, Monitor& monitor)
  {
    const std::vector<NodeSet> batches = slab.split(advector_.batchSize());
    for (std::size_t batch = 0; batch < batches.size(); ++batch)
    {
      const std::vector<Node> nodes = batches[batch].nodes();
      Stage stage = partOf(monitor, batch, batches.size());
      advector_.advect(nodes, stage);
      parallelFor(nodes.size(), grain,
        [&](std::size_t begin, std::size_t end)
        {
          for (std::size_t i = begin; i < end; ++i)
          {
            endAt(indexOf(nodes[i] + reach_, padded_)) = advector_.endOf(nodes[i], i);
          }
        });
    }
  }

  void measure(std::size_t first, std::size_t last, Monitor& monitor)
  {
    const auto measureNode = [&](std::size_t index, const Node& paddedNode)
    {
      const Node node = paddedNode - reach_;
      if (!field_.grid.contains(node))
      {
        return;
      }
      Metric::Stencil stencil{ &endAt(index), {}, {} };
      for (int axis = 0; axis < 3; ++axis)
      {
        stencil.low[axis] = &endAt(index - strides_[axis]);
        stencil.high[axis] = &endAt(index + strides_[axis]);
      }
      store(field_, node, advector_.ftle(advector_.metric().deformation(node, stencil)));
    };
    parallelFor(
      last - first, grain,
      [&](std::size_t begin, std::size_t end)
      { forEachNode(padded_, first + begin, first + end, measureNode); },
      &monitor);
  }

  NodeAdvector& advector_;
  DenseField& field_;
  Node reach_;
  Node padded_;
  std::array<std::size_t, 3> strides_{};
  std::vector<EndPoint> ring_;
};

/// Goes block by block, since a node and its neighbours have to advance together.
void sweepFsle(NodeAdvector& advector, DenseField& field, double ratio, Monitor& monitor)
{
  const Node& nodes = field.grid.nodes;
  const double side = std::pow(advector.batchSize(), 1.0 / field.grid.dimension());
  const Node blocks = (nodes.cast<double>() / side).array().ceil().cast<int>();
  const std::size_t count = blocks.cast<std::size_t>().prod();
  const Node size = (nodes - Node::Ones()).cwiseQuotient(blocks) + Node::Ones();
  forEachNode(blocks, 0, count,
    [&](std::size_t index, const Node& block)
    {
      const Node low = block.cwiseProduct(size);
      const NodeSet set = NodeSet::box(low, (low + size).cwiseMin(nodes) - Node::Ones());
      Stage stage = partOf(monitor, index, count);
      const std::vector<Separation> found = advector.separate(set, ratio, stage);
      const std::vector<Node> listed = set.nodes();
      for (std::size_t i = 0; i < listed.size(); ++i)
      {
        store(field, listed[i], found[i].sample);
      }
      stage.progress(1);
    });
}

/// Bilinear, among the valid corners. It has a value where the nearest node has one.
Sample interpolate(const DenseField& meridian, double axial, double radius)
{
  constexpr double slack = 1e-6;
  const SamplingGrid& grid = meridian.grid;
  const Vec3 last = (grid.nodes - Node::Ones()).cast<double>();
  const Vec3 unclamped =
    (Vec3(axial, radius, grid.origin.z()) - grid.origin).cwiseQuotient(grid.spacing);
  const Vec3 at = unclamped.cwiseMax(0).cwiseMin(last);
  const std::size_t nearest = indexOf(at.array().round().cast<int>(), grid.nodes);
  Sample result;
  if ((at - unclamped).norm() > slack)
  {
    return result;
  }
  result.leftDomain = meridian.leftDomain[nearest] != 0;
  if (meridian.valid[nearest] == 0)
  {
    return result;
  }

  double sum = 0;
  double total = 0;
  for (int corner = 0; corner < 4; ++corner)
  {
    const Node node = at.cast<int>() + Node(corner % 2, corner / 2, 0);
    if (grid.contains(node) && meridian.valid[indexOf(node, grid.nodes)] != 0)
    {
      const double weight = (1 - (node.cast<double>() - at).array().abs()).prod();
      sum += weight * meridian.values[indexOf(node, grid.nodes)];
      total += weight;
    }
  }
  result.value = static_cast<float>(sum / total);
  return result;
}

} // namespace

DenseField sampleDensely(
  const FlowMap& flowMap, const SamplingGrid& grid, const MeasureOptions& options, Monitor& monitor)
{
  validate(options);
  DenseField field = emptyField(grid);
  NodeAdvector advector(flowMap, grid);
  if (options.measure == MeasureKind::FSLE)
  {
    sweepFsle(advector, field, options.separationRatio, monitor);
  }
  else
  {
    FtleSweep(advector, field).run(monitor);
  }
  field.particlesAdvected = advector.particlesAdvected();
  return field;
}

DenseField revolve(const DenseField& meridian, int symmetryAxis, const SamplingGrid& worldGrid)
{
  DenseField field = emptyField(worldGrid);
  field.particlesAdvected = meridian.particlesAdvected;
  const auto sampleNode = [&](std::size_t /*index*/, const Node& node)
  {
    Vec3 point = worldGrid.position(node);
    const double axial = std::exchange(point[symmetryAxis], 0);
    store(field, node, interpolate(meridian, axial, point.norm()));
  };
  parallelFor(field.values.size(), nodeGrain,
    [&](std::size_t begin, std::size_t end)
    { forEachNode(worldGrid.nodes, begin, end, sampleNode); });
  return field;
}

} // namespace ridgelcs
