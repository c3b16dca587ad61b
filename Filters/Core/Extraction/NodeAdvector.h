#pragma once

#include "Measures/Measure.h"
#include "Parallel/Communicator.h"
#include "SparseGrid/NodeSet.h"

#include <atomic>
#include <functional>
#include <vector>

namespace ridgelcs
{

/// Sends the particles of grid nodes through a measure's flow map, a batch at a time. Whatever
/// moves them is collective.
class NodeAdvector
{
public:
  /// The measure must outlive this.
  NodeAdvector(const Measure& measure, SamplingGrid grid, Communicator& communicator);

  const Measure& measure() const { return measure_; }
  /// Of this rank's nodes.
  std::int64_t particlesAdvected() const { return advected_; }
  /// How many nodes a call should have.
  std::size_t batchSize() const;

  /// Calls `work(batch, monitor)` for each, and then for empty ones while another rank has more.
  void inStep(const std::vector<NodeSet>& batches, Monitor& monitor,
    const std::function<void(const NodeSet&, Monitor&)>& work);

  /// For a measure that needs only end points.
  /// @{
  /// Takes the nodes' particles through the whole window. Threads then hand the end points of a
  /// few nodes at a time to `keep(run, ends)`.
  void advect(const NodeSet& nodes, Monitor& monitor,
    const std::function<void(const NodeSet::Run&, Span<const EndPoint>)>& keep);
  std::vector<Sample> evaluate(const std::vector<EndStencil>& stencils) const;
  /// @}

  /// For each node in order. The gradients are those at the time that gave the sample.
  struct Followed
  {
    std::vector<Sample> samples;
    std::vector<Eigen::Matrix3f> gradients;
  };
  /// For any measure: takes the nodes and their neighbours through the window together, from
  /// checkpoint to checkpoint, until each has its sample.
  Followed follow(const NodeSet& nodes, bool wantsGradients, Monitor& monitor);

private:
  void placeParticles(const NodeSet& nodes);
  void countStarted(std::size_t first, std::size_t count);
  EndPoint endOf(std::size_t place, const Node& node) const
  {
    return measure_.deformation().endOf(
      grid_.position(node), points_[place], particles_.states[place].status);
  }

  const Measure& measure_;
  const FlowMap& flowMap_;
  SamplingGrid grid_;
  Communicator& communicator_;
  std::vector<Vec3> points_;
  Particles particles_;
  std::atomic<std::int64_t> advected_{ 0 };
};

} // namespace ridgelcs
