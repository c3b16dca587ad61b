#include "Extraction/FlowField.h"

#include "Base/Monitor.h"
#include "Extraction/NodeAdvector.h"
#include "SparseGrid/Neighbours.h"
#include "SparseGrid/PackedNodeMap.h"

#include <hwy/cache_control.h>

namespace ridgelcs
{
namespace
{

Field::Traits traitsOf(const Measure& measure)
{
  Field::Traits traits;
  traits.noise = measure.noiseFloor();
  traits.hasNormals = measure.needs().neighbours; // Its ridges then lie across the stretching.
  traits.hasFlowMap = true;
  traits.prefersFewCalls = measure.setting().flowMap.prefersFewCalls();
  return traits;
}

/// Whatever the measure, the flow map's gradient says how a ridge repels.
class FlowField : public Field
{
public:
  FlowField(std::unique_ptr<Measure> measure, const SamplingGrid& grid, Communicator& communicator)
    : Field(grid, traitsOf(*measure), communicator)
    , measure_(std::move(measure))
    , advector_(*measure_, grid, communicator)
  {
  }

  std::int64_t particlesAdvected() const override { return advector_.particlesAdvected(); }

  void normals(Span<const Node> nodes, Span<Vec3> normals) const override
  {
    const std::vector<Mat3> gradient = gradients(nodes);
    for (std::size_t i = 0; i < nodes.size(); ++i)
    {
      normals[i] = deformation().normal(grid().position(nodes[i]), gradient[i]);
    }
  }

  void repulsions(
    Span<const Node> nodes, Span<const Vec3> normals, Span<float> repulsions) const override
  {
    const std::vector<Mat3> gradient = gradients(nodes);
    for (std::size_t i = 0; i < nodes.size(); ++i)
    {
      repulsions[i] =
        toFiniteFloat(deformation().repulsion(grid().position(nodes[i]), gradient[i], normals[i]));
    }
  }

protected:
  NodeAdvector& advector() { return advector_; }
  const DeformationGradient& deformation() const { return measure_->deformation(); }
  double stretchAt(double value) const { return measure_->stretchAt(value); }

private:
  bool guesses() const override { return traits().prefersFewCalls; }
  virtual std::vector<Mat3> gradients(Span<const Node> nodes) const = 0;

  std::unique_ptr<Measure> measure_;
  NodeAdvector advector_;
};

/// Keeps every end point, so that no particle is advected twice.
class EndPointField : public FlowField
{
public:
  using FlowField::FlowField;

  bool computesAnywhere() const override { return true; }

  /// A sheet is within 60 degrees of lying across one of the axes. Where it stretches by s, it
  /// parts the ends of any few cells along that axis by s cells or more.
  NodeSet screen(const AxisSets& lines, double threshold, Monitor& monitor) override
  {
    if (!canScreen(threshold))
    {
      return unionOf(lines);
    }
    AxisSets kept;
    for (int axis = 0; axis < 3; ++axis)
    {
      if (deformation().reach()[axis] == 0)
      {
        continue;
      }
      const double cells = stretchAt(threshold);
      const NodeSet whole = parted(segmentsOf(lines[axis], axis), axis, 4, cells, monitor);
      const NodeSet halves = parted(whole | whole.shifted(axis, 2), axis, 2, cells, monitor);
      kept[axis] = halves.shifted(axis, 1).withStar(Node::Unit(axis));
    }
    return unionOf(kept).within(Node::Zero(), grid().nodes - Node::Ones());
  }

  bool canScreen(double threshold) const override { return stretchAt(threshold) > Brick::side; }

private:
  using Ends = PackedNodeMap<EndPoint>;

  void requireEnds(const NodeSet& nodes, Monitor& monitor)
  {
    const auto keep = [&](const NodeSet::Run& run, Span<const EndPoint> found)
    { ends_.write(run.bricks, found); };
    decomposition().fill(
      ends_, nodes, [&](const NodeSet& origins) { advector().advect(origins, monitor, keep); });
  }

  /// The segments of that length whose ends finish so many cells apart, or are not both there.
  NodeSet parted(const NodeSet& starts, int axis, int length, double cells, Monitor& monitor)
  {
    requireEnds(starts | starts.shifted(axis, length), monitor);
    const Node step = length * Node::Unit(axis);
    return starts.where(monitor,
      [&]
      {
        return [&, places = NodeMap<Ends::Place>::Reader(ends_.places())](const Node& node) mutable
        {
          const EndPoint& first = ends_.at(places[node]);
          const EndPoint& last = ends_.at(places[node + step]);
          const double before =
            deformation().startDistance(grid().position(node), grid().position(node + step));
          return !first.isValid() || !last.isValid() ||
                 length * deformation().distance(first.position(), last.position()) >=
                   cells * before;
        };
      });
  }

  void compute(const NodeSet& nodes, Monitor& monitor) override
  {
    requireEnds(nodes.withStar(deformation().reach()), monitor);
    nodes.forEachRun(
      nodeGrain, [&](const NodeSet::Run& run) { measure(run); }, &monitor);
  }

  void measure(const NodeSet::Run& run)
  {
    std::vector<EndStencil> stencils(run.count);
    auto next = stencils.begin();
    const auto stars = starsOf(ends_.places(), run.bricks, deformation().reach());
    for (std::size_t i = 0; i < stars.size(); ++i)
    {
      run.bricks[i].forEachSlot([&, corner = run.bricks[i].corner()](int slot)
        { gather(*next++, corner + Brick::offsetOf(slot), slot, stars[i]); });
    }
    samples().prefetch(run.bricks);
    const std::vector<Sample> measured = advector().evaluate(stencils);
    writableSamples().write(run.bricks, measured);
  }

  std::vector<Mat3> gradients(Span<const Node> nodes) const override
  {
    std::vector<EndStencil> stencils(nodes.size());
    const std::vector<Brick> bricks = bricksAlong(nodes);
    const auto stars = starsOf(ends_.places(), bricks, deformation().reach());
    for (std::size_t i = 0, brick = 0; i < nodes.size(); ++i)
    {
      brick += bricks[brick].key != Brick::keyOf(nodes[i]) ? 1 : 0;
      gather(stencils[i], nodes[i], Brick::slotOf(nodes[i]), stars[brick]);
    }
    std::vector<Mat3> result(nodes.size());
    std::transform(stencils.begin(), stencils.end(), result.begin(),
      [&](const EndStencil& stencil) { return deformation().at(stencil).gradient; });
    return result;
  }

  /// Asks for the end points before they are needed: waiting for memory would cost more than the
  /// arithmetic.
  void gather(
    EndStencil& stencil, const Node& node, int slot, const Star<Ends::Place>& places) const
  {
    const auto fetch = [&](Ends::Place place)
    {
      const EndPoint* end = &ends_.at(place);
      hwy::Prefetch(end);
      return end;
    };
    stencil.start = grid().position(node);
    stencil.centre = fetch(places[slot]);
    HWY_UNROLL(3)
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
class PathField : public FlowField
{
public:
  using FlowField::FlowField;

private:
  using Gradients = NodeMap<Eigen::Matrix3f>;

  void compute(const NodeSet& set, Monitor& monitor) override
  {
    gradients_.add(set);
    advector().inStep(set.split(advector().batchSize() / 3), monitor,
      [&](const NodeSet& batch, Monitor& stage)
      {
        const NodeAdvector::Followed found = advector().follow(batch, true, stage);
        writableSamples().write(batch.bricks(), found.samples);
        gradients_.write(batch.bricks(), found.gradients);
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

  Gradients gradients_;
};

} // namespace

std::unique_ptr<Field> makeField(const FlowMap& flowMap, const SamplingGrid& grid,
  const MeasureOptions& options, Communicator& communicator)
{
  std::unique_ptr<Measure> measure = makeMeasure(flowMap, grid, options);
  if (measure->needs().areOnlyEndPoints())
  {
    return std::make_unique<EndPointField>(std::move(measure), grid, communicator);
  }
  return std::make_unique<PathField>(std::move(measure), grid, communicator);
}

} // namespace ridgelcs
