#include "Measure/Field.h"

#include "Base/Error.h"
#include "Base/Monitor.h"
#include "Measure/NodeAdvector.h"

#include <cmath>

namespace ridgelcs
{
namespace
{

/// A second difference has about twice the error of a value, and one in millions is five times
/// the typical one.
constexpr double noiseMargin = 10;

/// What FTLE and FSLE share: both come from the gradient of a flow map.
class FlowField : public Field
{
public:
  std::int64_t particlesAdvected() const override { return advector_.particlesAdvected(); }

  void evaluate(const NodeSet& nodes, Monitor& monitor) override
  {
    const NodeSet added =
      writableSamples().add(traits().prefersFewCalls ? withGuesses(nodes) : nodes);
    if (!added.empty())
    {
      compute(added, monitor);
    }
  }

  void normals(Span<const Node> nodes, Span<Vec3> normals) const override
  {
    const std::vector<Mat3> gradient = gradients(nodes);
    for (std::size_t i = 0; i < nodes.size(); ++i)
    {
      normals[i] = advector_.metric().normal(nodes[i], gradient[i]);
    }
  }

  void repulsions(
    Span<const Node> nodes, Span<const Vec3> normals, Span<float> repulsions) const override
  {
    const std::vector<Mat3> gradient = gradients(nodes);
    for (std::size_t i = 0; i < nodes.size(); ++i)
    {
      repulsions[i] =
        toFiniteFloat(advector_.metric().repulsion(nodes[i], gradient[i], normals[i]));
    }
  }

protected:
  FlowField(const FlowMap& flowMap, const SamplingGrid& grid, const NoiseFloor& noise)
    : Field(grid, { noise, Node::Ones(), true, true, flowMap.prefersFewCalls() })
    , advector_(flowMap, grid)

  {
  }

  NodeAdvector& advector() { return advector_; }
  const Metric& metric() const { return advector_.metric(); }

private:
  virtual void compute(const NodeSet& nodes, Monitor& monitor) = 0;
  virtual std::vector<Mat3> gradients(Span<const Node> nodes) const = 0;

  /// Where calls are dear, one that has to be made also takes what the next waves may ask for.
  NodeSet withGuesses(const NodeSet& nodes) const
  {
    constexpr std::size_t worthACall = std::size_t{ 1 } << 18;
    constexpr int farthestBricks = 8;
    const Node reach = unitReach(grid());
    const Node low = -2 * reach;
    const Node high = grid().nodes - Node::Ones() + 2 * reach;

    const NodeSet needed = samples().lacking(nodes);
    NodeSet guesses = needed.withBricks(Node::Zero()).within(low, high);
    for (int bricks = 0; bricks < farthestBricks && samples().lacking(guesses).size() < worthACall;
         ++bricks)
    {
      guesses = guesses.withBricks(reach).within(low, high);
    }
    return needed | guesses;
  }

  NodeAdvector advector_;
};

/// Keeps every end point, so that no particle is advected twice.
class FtleField : public FlowField
{
public:
  FtleField(const FlowMap& flowMap, const SamplingGrid& grid, const NoiseFloor& noise)
    : FlowField(flowMap, grid, noise)
  {
  }

private:
  using Ends = NodeMap<EndPoint>;

  void compute(const NodeSet& set, Monitor& monitor) override
  {
    advectAll(ends_.add(set.withStar(metric().reach())), monitor);
    const std::vector<Node> nodes = set.nodes();
    parallelFor(
      nodes.size(), nodeGrain,
      [&](std::size_t begin, std::size_t end)
      {
        Samples::Writer samples(writableSamples());
        forEachDeformation({ &nodes[begin], end - begin },
          [&](std::size_t i, const Deformation& deformation)
          { samples[nodes[begin + i]] = advector().ftle(deformation); });
      },
      &monitor);
  }

  void advectAll(const NodeSet& set, Monitor& monitor)
  {
    const std::vector<NodeSet> batches = set.split(advector().batchSize());
    for (std::size_t batch = 0; batch < batches.size(); ++batch)
    {
      const std::vector<Node> nodes = batches[batch].nodes();
      Stage stage = partOf(monitor, batch, batches.size());
      advector().advect(nodes, stage);
      parallelFor(nodes.size(), 4 * nodeGrain,
        [&](std::size_t begin, std::size_t end)
        {
          Ends::Writer ends(ends_);
          for (std::size_t i = begin; i < end; ++i)
          {
            ends[nodes[i]] = advector().endOf(nodes[i], i);
          }
        });
    }
  }

  std::vector<Mat3> gradients(Span<const Node> nodes) const override
  {
    std::vector<Mat3> result(nodes.size());
    forEachDeformation(nodes,
      [&](std::size_t i, const Deformation& deformation) { result[i] = deformation.gradient; });
    return result;
  }

  /// Asks for a group's end points before it needs them: waiting for memory would cost more than
  /// the arithmetic.
  template <typename Visit>
  void forEachDeformation(Span<const Node> nodes, Visit visit) const
  {
    Ends::Reader ends(ends_);
    const auto fetch = [&](const Node& node)
    {
      const EndPoint* end = &ends[node];
      __builtin_prefetch(end);
      return end;
    };
    const Node reach = metric().reach();
    const Node x(reach.x(), 0, 0);
    const Node y(0, reach.y(), 0);
    const Node z(0, 0, reach.z());
    std::array<Metric::Stencil, 32> group{};
    for (std::size_t first = 0; first < nodes.size(); first += group.size())
    {
      const std::size_t count = std::min(group.size(), nodes.size() - first);
      for (std::size_t i = 0; i < count; ++i)
      {
        const Node& node = nodes[first + i];
        group[i] = { fetch(node), { fetch(node - x), fetch(node - y), fetch(node - z) },
          { fetch(node + x), fetch(node + y), fetch(node + z) } };
      }
      for (std::size_t i = 0; i < count; ++i)
      {
        visit(first + i, metric().deformation(nodes[first + i], group[i]));
      }
    }
  }

  Ends ends_;
};

/// Needs whole paths, which are too large to keep, so a particle goes again with each wave that
/// needs it.
class FsleField : public FlowField
{
public:
  FsleField(const FlowMap& flowMap, const SamplingGrid& grid, const NoiseFloor& noise, double ratio)
    : FlowField(flowMap, grid, noise)
    , ratio_(ratio)
  {
  }

private:
  using Gradients = NodeMap<Eigen::Matrix3f>;

  void compute(const NodeSet& set, Monitor& monitor) override
  {
    gradients_.add(set);
    const std::vector<NodeSet> batches = set.split(advector().batchSize() / 3);
    for (std::size_t batch = 0; batch < batches.size(); ++batch)
    {
      Stage stage = partOf(monitor, batch, batches.size());
      const std::vector<Separation> found = advector().separate(batches[batch], ratio_, stage);
      const std::vector<Node> nodes = batches[batch].nodes();
      Samples::Writer samples(writableSamples());
      Gradients::Writer gradients(gradients_);
      for (std::size_t i = 0; i < nodes.size(); ++i)
      {
        samples[nodes[i]] = found[i].sample;
        gradients[nodes[i]] = found[i].gradient;
      }
    }
  }

  std::vector<Mat3> gradients(Span<const Node> nodes) const override
  {
    Gradients::Reader stored(gradients_);
    std::vector<Mat3> result(nodes.size());
    for (std::size_t i = 0; i < nodes.size(); ++i)
    {
      result[i] = stored[nodes[i]].cast<double>();
    }
    return result;
  }

  double ratio_;
  Gradients gradients_;
};

} // namespace

void validate(const MeasureOptions& options)
{
  constexpr double largestRatio = 1e12;
  const double ratio = options.separationRatio;
  if (options.measure == MeasureKind::FSLE && !(ratio > 1 && ratio <= largestRatio))
  {
    throw Error("Separation Ratio is ", ratio, ". Set it above 1 and up to ", largestRatio, ".");
  }
}

std::unique_ptr<Field> makeField(
  const FlowMap& flowMap, const SamplingGrid& grid, const MeasureOptions& options)
{
  validate(options);
  const Rounding rounding = flowMap.rounding();
  const double logStretchError =
    noiseMargin * rounding.position / Metric(flowMap.geometry(), grid).finestSpacing();
  NoiseFloor noise;
  noise.absolute = noiseMargin * rounding.rate;
  if (options.measure == MeasureKind::FSLE)
  {
    noise.relative += logStretchError / std::log(options.separationRatio);
    return std::make_unique<FsleField>(flowMap, grid, noise, options.separationRatio);
  }
  const double duration = flowMap.elapsed(flowMap.stepCount());
  noise.absolute += duration > 0 ? logStretchError / duration : 0;
  return std::make_unique<FtleField>(flowMap, grid, noise);
}

} // namespace ridgelcs
