#pragma once

#include "Advection/FlowMap.h"
#include "Measure/Field.h"
#include "Measure/Metric.h"

#include <vector>

namespace ridgelcs
{

/// The FSLE at a node, with the flow map's gradient at the time that gave it.
struct Separation
{
  Sample sample;
  Eigen::Matrix3f gradient = Eigen::Matrix3f::Zero();
};

/// Sends the particles of grid nodes through a flow map, a batch at a time.
class NodeAdvector
{
public:
  NodeAdvector(const FlowMap& flowMap, const SamplingGrid& grid);

  const Metric& metric() const { return metric_; }
  std::int64_t particlesAdvected() const { return advected_; }
  /// How many nodes a call should have.
  std::size_t batchSize() const;

  /// Takes the nodes' particles through the whole window. endOf() then has them, by their place.
  void advect(Span<const Node> nodes, Monitor& monitor);
  EndPoint endOf(const Node& node, std::size_t place) const
  {
    return metric_.endOf(node, points_[place], particles_[place].status);
  }
  Sample ftle(const Deformation& deformation) const;

  /// Takes the nodes and their neighbours through the window together, step by step, and notes
  /// when each node's stretch first reaches the ratio.
  std::vector<Separation> separate(const NodeSet& nodes, double ratio, Monitor& monitor);

private:
  void start(Span<const Node> nodes);
  void advance(std::size_t count, int lastStep, Monitor& monitor);
  void countStarted(std::size_t count);

  const FlowMap& flowMap_;
  Metric metric_;
  double duration_;
  std::vector<Vec3> points_;
  std::vector<Particle> particles_;
  std::int64_t advected_ = 0;
};

} // namespace ridgelcs
