#include "Measure/FlowField.h"

#include "Base/Error.h"
#include "Base/Monitor.h"
#include "Measure/Neighbours.h"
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
  FlowField(const FlowMap& flowMap, const SamplingGrid& grid, const NoiseFloor& noise, Team& team)
    : Field(grid, { noise, Node::Ones(), true, true, flowMap.prefersFewCalls() }, team)
    , advector_(flowMap, grid, team)
  {
  }

  NodeAdvector& advector() { return advector_; }
  const Metric& metric() const { return advector_.metric(); }

private:
  bool guesses() const override { return traits().prefersFewCalls; }
  virtual std::vector<Mat3> gradients(Span<const Node> nodes) const = 0;

  NodeAdvector advector_;
};

/// Keeps every end point, so that no particle is advected twice.
class FtleField : public FlowField
{
public:
  FtleField(const FlowMap& flowMap, const SamplingGrid& grid, const NoiseFloor& noise, Team& team)
    : FlowField(flowMap, grid, noise, team)
  {
  }

private:
  using Ends = NodeMap<EndPoint>;

  void compute(const NodeSet& nodes, Monitor& monitor) override
  {
    const auto keep = [&](Span<const Node> origins, Span<const EndPoint> found)
    {
      Ends::Writer ends(ends_);
      for (std::size_t i = 0; i < origins.size(); ++i)
      {
        ends[origins[i]] = found[i];
      }
    };
    territory().fill(ends_, nodes.withStar(metric().reach()),
      [&](const NodeSet& origins) { advector().advect(origins, monitor, keep); });
    parallelFor(
      nodes.bricks().size(), brickGrain,
      [&](std::size_t begin, std::size_t end) {
        measure({ &nodes.bricks()[begin], end - begin });
      },
      &monitor);
  }

  void measure(Span<const Brick> bricks)
  {
    std::vector<Metric::Stencil> stencils;
    std::vector<Sample*> places;
    stencils.reserve(2 * nodeGrain);
    places.reserve(2 * nodeGrain);
    for (const Brick& brick : bricks)
    {
      addStencils(brick, stencils);
      brick.forEachSlot([&, held = writableSamples().view(brick.key)](int slot)
        { __builtin_prefetch(places.emplace_back(&held[slot])); });
    }
    const std::vector<Sample> samples = advector().ftle(stencils);
    for (std::size_t i = 0; i < samples.size(); ++i)
    {
      *places[i] = samples[i];
    }
  }

  std::vector<Mat3> gradients(Span<const Node> nodes) const override
  {
    std::vector<Metric::Stencil> stencils;
    stencils.reserve(nodes.size());
    for (const Node& node : nodes)
    {
      addStencils(Brick::of(node), stencils);
    }
    std::vector<Mat3> result(nodes.size());
    std::transform(stencils.begin(), stencils.end(), result.begin(),
      [&](const Metric::Stencil& stencil) { return metric().deformation(stencil).gradient; });
    return result;
  }

  /// Asks for the end points before they are needed: waiting for memory would cost more than the
  /// arithmetic.
  void addStencils(const Brick& brick, std::vector<Metric::Stencil>& stencils) const
  {
    const Star<EndPoint> ends(ends_, brick, metric().reach());
    const Node corner = brick.corner();
    brick.forEachSlot(
      [&](int slot)
      {
        const auto beside = [&](int axis, int side)
        {
          const EndPoint* end = &ends.beside(slot, axis, side);
          __builtin_prefetch(end);
          return end;
        };
        stencils.push_back({ corner + Brick::offsetOf(slot), &ends[slot],
          { beside(0, 0), beside(1, 0), beside(2, 0) },
          { beside(0, 1), beside(1, 1), beside(2, 1) } });
      });
  }

  Ends ends_;
};

/// Needs whole paths, which are too large to keep, so a particle goes again with each wave that
/// needs it.
class FsleField : public FlowField
{
public:
  FsleField(const FlowMap& flowMap, const SamplingGrid& grid, const NoiseFloor& noise, double ratio,
    Team& team)
    : FlowField(flowMap, grid, noise, team)
    , ratio_(ratio)
  {
  }

private:
  using Gradients = NodeMap<Eigen::Matrix3f>;

  void compute(const NodeSet& set, Monitor& monitor) override
  {
    gradients_.add(set);
    advector().inStep(set.split(advector().batchSize() / 3), monitor,
      [&](const NodeSet& batch, Monitor& stage)
      {
        const std::vector<Separation> found = advector().separate(batch, ratio_, stage);
        const std::vector<Node> nodes = batch.nodes();
        Samples::Writer samples(writableSamples());
        Gradients::Writer gradients(gradients_);
        for (std::size_t i = 0; i < nodes.size(); ++i)
        {
          samples[nodes[i]] = found[i].sample;
          gradients[nodes[i]] = found[i].gradient;
        }
      });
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
  const FlowMap& flowMap, const SamplingGrid& grid, const MeasureOptions& options, Team& team)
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
    return std::make_unique<FsleField>(flowMap, grid, noise, options.separationRatio, team);
  }
  const double duration = flowMap.elapsed(flowMap.stepCount());
  noise.absolute += duration > 0 ? logStretchError / duration : 0;
  return std::make_unique<FtleField>(flowMap, grid, noise, team);
}

} // namespace ridgelcs
