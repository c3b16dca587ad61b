#pragma once

#include "Advection/FlowMap.h"
#include "Extraction/Field.h"
#include "Measures/DeformationGradient.h"

#include <atomic>
#include <functional>
#include <vector>

namespace ridgelcs
{

/// The FSLE at a node, with the flow map's gradient at the time that gave it.
struct Separation
{
  Sample sample;
  Eigen::Matrix3f gradient = Eigen::Matrix3f::Zero();
};

/// Sends the particles of grid nodes through a flow map, a batch at a time. Whatever moves them is
/// collective.
class NodeAdvector
{
public:
  NodeAdvector(const FlowMap& flowMap, const SamplingGrid& grid, Communicator& communicator);

  const DeformationGradient& deformation() const { return deformation_; }
  /// Of this rank's nodes.
  std::int64_t particlesAdvected() const { return advected_; }
  /// How many nodes a call should have.
  std::size_t batchSize() const;

  /// Calls `work(batch, monitor)` for each, and then for empty ones while another rank has more.
  void inStep(const std::vector<NodeSet>& batches, Monitor& monitor,
    const std::function<void(const NodeSet&, Monitor&)>& work);

  /// Takes the nodes' particles through the whole window. Threads then hand the end points of a
  /// few nodes at a time to `keep(run, ends)`.
  void advect(const NodeSet& nodes, Monitor& monitor,
    const std::function<void(const NodeSet::Run&, Span<const EndPoint>)>& keep);
  std::vector<Sample> ftle(const std::vector<DeformationGradient::EndStencil>& stencils) const;

  /// Takes the nodes and their neighbours through the window together, step by step, and notes
  /// when each node's stretch first reaches the ratio.
  std::vector<Separation> separate(const NodeSet& nodes, double ratio, Monitor& monitor);

private:
  std::size_t start(const NodeSet& nodes);
  void advance(std::size_t count, int lastStep, Monitor& monitor);
  EndPoint endOf(std::size_t place, const Node& node) const
  {
    return deformation_.endOf(node, points_[place], particles_[place].status);
  }

  const FlowMap& flowMap_;
  Communicator& communicator_;
  DeformationGradient deformation_;
  double duration_;
  std::vector<Vec3> points_;
  std::vector<Particle> particles_;
  std::atomic<std::int64_t> advected_{ 0 };
};

} // namespace ridgelcs
