#include "Extraction/FlowField.h"

#include "Base/Error.h"
#include "Base/Monitor.h"
#include "Extraction/NodeAdvector.h"
#include "SparseGrid/Neighbours.h"
#include "SparseGrid/PackedNodeMap.h"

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
      normals[i] = advector_.deformation().normal(nodes[i], gradient[i]);
    }
  }

  void repulsions(
    Span<const Node> nodes, Span<const Vec3> normals, Span<float> repulsions) const override
  {
    const std::vector<Mat3> gradient = gradients(nodes);
    for (std::size_t i = 0; i < nodes.size(); ++i)
    {
      repulsions[i] =
        toFiniteFloat(advector_.deformation().repulsion(nodes[i], gradient[i], normals[i]));
    }
  }

protected:
  FlowField(const FlowMap& flowMap, const SamplingGrid& grid, const NoiseFloor& noise,
    Communicator& communicator)
    : Field(grid, { noise, Node::Ones(), true, true, flowMap.prefersFewCalls() }, communicator)
    , advector_(flowMap, grid, communicator)
  {
  }

  NodeAdvector& advector() { return advector_; }
  const DeformationGradient& deformation() const { return advector_.deformation(); }

private:
  bool guesses() const override { return traits().prefersFewCalls; }
  virtual std::vector<Mat3> gradients(Span<const Node> nodes) const = 0;

  NodeAdvector advector_;
};

/// Keeps every end point, so that no particle is advected twice.
class FtleField : public FlowField
{
public:
  FtleField(const FlowMap& flowMap, const SamplingGrid& grid, const NoiseFloor& noise,
    Communicator& communicator)
    : FlowField(flowMap, grid, noise, communicator)
  {
  }

private:
  using Ends = PackedNodeMap<EndPoint>;

  void compute(const NodeSet& nodes, Monitor& monitor) override
  {
    const auto keep = [&](const NodeSet::Run& run, Span<const EndPoint> found)
    { ends_.write(run.bricks, found); };
    decomposition().fill(ends_, nodes.withStar(deformation().reach()),
      [&](const NodeSet& origins) { advector().advect(origins, monitor, keep); });
    nodes.forEachRun(
      nodeGrain, [&](const NodeSet::Run& run) { measure(run); }, &monitor);
  }

  void measure(const NodeSet::Run& run)
  {
    std::vector<DeformationGradient::EndStencil> stencils(run.count);
    auto next = stencils.begin();
    const auto stars = starsOf(ends_.places(), run.bricks, deformation().reach());
    for (std::size_t i = 0; i < stars.size(); ++i)
    {
      run.bricks[i].forEachSlot([&, corner = run.bricks[i].corner()](int slot)
        { fill(*next++, corner + Brick::offsetOf(slot), slot, stars[i]); });
    }
    samples().prefetch(run.bricks);
    const std::vector<Sample> measured = advector().ftle(stencils);
    writableSamples().write(run.bricks, measured);
  }

  std::vector<Mat3> gradients(Span<const Node> nodes) const override
  {
    std::vector<DeformationGradient::EndStencil> stencils(nodes.size());
    const std::vector<Brick> bricks = bricksAlong(nodes);
    const auto stars = starsOf(ends_.places(), bricks, deformation().reach());
    for (std::size_t i = 0, brick = 0; i < nodes.size(); ++i)
    {
      brick += bricks[brick].key != Brick::keyOf(nodes[i]) ? 1 : 0;
      fill(stencils[i], nodes[i], Brick::slotOf(nodes[i]), stars[brick]);
    }
    std::vector<Mat3> result(nodes.size());
    std::transform(stencils.begin(), stencils.end(), result.begin(),
      [&](const DeformationGradient::EndStencil& stencil)
      { return deformation().at(stencil).gradient; });
    return result;
  }

  /// Asks for the end points before they are needed: waiting for memory would cost more than the
  /// arithmetic.
  void fill(DeformationGradient::EndStencil& stencil, const Node& node, int slot,
    const Star<Ends::Place>& places) const
  {
    const auto fetch = [&](Ends::Place place)
    {
      const EndPoint* end = &ends_.at(place);
      __builtin_prefetch(end);
      return end;
    };
    stencil.node = node;
    stencil.centre = fetch(places[slot]);
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; ++axis)
    {
      stencil.low[axis] = fetch(places.beside(slot, axis, 0));
      stencil.high[axis] = fetch(places.beside(slot, axis, 1));
    }
  }

  Ends ends_;
};

/// Needs whole paths, which are too large to keep, so a particle goes again with each wave that
/// needs it.
class FsleField : public FlowField
{
public:
  FsleField(const FlowMap& flowMap, const SamplingGrid& grid, const NoiseFloor& noise, double ratio,
    Communicator& communicator)
    : FlowField(flowMap, grid, noise, communicator)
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

NoiseFloor noiseFloorOf(
  const FlowMap& flowMap, const SamplingGrid& grid, const MeasureOptions& options)
{
  const Rounding rounding = flowMap.rounding();
  const double stretchError =
    noiseMargin * rounding.position / DeformationGradient(flowMap.geometry(), grid).finestSpacing();
  NoiseFloor noise;
  noise.absolute = noiseMargin * rounding.rate;
  const double duration = flowMap.elapsed(flowMap.stepCount());
  if (options.measure == MeasureKind::FSLE)
  {
    noise.relative += stretchError / std::log(options.separationRatio);
  }
  else if (duration > 0)
  {
    noise.absolute += stretchError / duration;
    // The estimate is cautious, and must not condemn a flow that barely contracts.
    constexpr double mostUnresolved = 0.01;
    noise.leastResolved =
      std::log(std::clamp(stretchError, 2 * leastStretch, mostUnresolved)) / duration;
  }
  return noise;
}

std::unique_ptr<Field> makeField(const FlowMap& flowMap, const SamplingGrid& grid,
  const MeasureOptions& options, Communicator& communicator)
{
  validate(options);
  const NoiseFloor noise = noiseFloorOf(flowMap, grid, options);
  if (options.measure == MeasureKind::FSLE)
  {
    return std::make_unique<FsleField>(flowMap, grid, noise, options.separationRatio, communicator);
  }
  return std::make_unique<FtleField>(flowMap, grid, noise, communicator);
}

} // namespace ridgelcs
