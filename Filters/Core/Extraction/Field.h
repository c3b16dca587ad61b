#pragma once

#include "Base/Attributes.h"
#include "Base/Monitor.h"
#include "Base/SamplingGrid.h"
#include "Base/Span.h"
#include "Measures/Sample.h"
#include "SparseGrid/AxisSets.h"
#include "SparseGrid/GridDecomposition.h"

#include <cstdint>

namespace ridgelcs
{

namespace attribute
{
/// The field itself. In an output it goes by the field's own name.
constexpr AttributeKey<float> value{ "Value", Rule::Scalar };
/// The field before it was smoothed. In an output the field's name follows this one.
constexpr AttributeKey<float> unsmoothed{ "Unsmoothed", Rule::Scalar };
constexpr AttributeKey<std::uint8_t> leftDomain{ "LeftDomain", Rule::Label };
} // namespace attribute

/// A scalar on the sampling grid, computed where it is asked for and then kept. A node's sample
/// depends on the node alone, so a caller that reads only what it has asked for cannot tell a
/// used field from a new one. Under MPI a node's owner computes it, for whichever rank asks,
/// unless the field `computesAnywhere`.
///
/// Normals are taken in index space, where every cell is a unit cube. That keeps slabs, and depths
/// in metres beside degrees, as well behaved as any other grid.
class Field
{
public:
  using Samples = NodeMap<Sample>;

  struct Traits
  {
    NoiseFloor noise;
    Node stride = Node::Ones();   ///< How many cells a difference must span to see curvature.
    bool hasNormals = false;      ///< If not, the Hessian has to give them.
    bool hasFlowMap = false;      ///< Whether `repulsions` and `leftDomain` mean anything.
    bool prefersFewCalls = false; ///< As in FlowMap.
  };

  virtual ~Field() = default;
  Field(const Field&) = delete;
  Field& operator=(const Field&) = delete;

  const SamplingGrid& grid() const { return grid_; }
  const Traits& traits() const { return traits_; }
  const GridDecomposition& decomposition() const { return decomposition_; }
  Communicator& communicator() const { return decomposition_.communicator(); }
  const Samples& samples() const { return samples_; }
  /// For this rank's nodes, since the field was made.
  virtual std::int64_t particlesAdvected() const { return 0; }

  /// Whether each rank computes the samples that it needs, whoever owns their nodes. Where they are
  /// cheap to derive from something that is shared anyway, that spares asking for them.
  virtual bool computesAnywhere() const { return false; }

  /// Makes the nodes' samples readable. They may lie beyond the grid's faces. It is collective.
  void evaluate(const NodeSet& nodes, Monitor& monitor);

  /// Of this rank's nodes on some lines, those that may reach a threshold. It is collective.
  virtual NodeSet screen(const AxisSets& lines, double /*threshold*/, Monitor& /*monitor*/)
  {
    return unionOf(lines);
  }
  /// Whether that can rule any out.
  virtual bool canScreen(double /*threshold*/) const { return false; }

  /// Whether this rank computes that node's sample, if it needs it.
  bool computes(const Node& node) const
  {
    return computesAnywhere() || decomposition_.owns(Brick::keyOf(node));
  }
  /// As GridDecomposition::fill, with each item computed where its node's sample is.
  template <typename Map, typename Compute>
  void fill(Map& map, const NodeSet& wanted, const Compute& compute) const
  {
    if (computesAnywhere())
    {
      compute(map.add(wanted));
    }
    else
    {
      decomposition_.fill(map, wanted, compute);
    }
  }

  /// These take evaluated nodes that this rank computes, and many threads may call them at once.
  /// @{
  /// The unit normal, of either sign, that a ridge through each node would have.
  virtual void normals(Span<const Node> /*nodes*/, Span<Vec3> /*normals*/) const {}
  /// The growth of distance from a surface with the given normal at each node.
  virtual void repulsions(
    Span<const Node> /*nodes*/, Span<const Vec3> /*normals*/, Span<float> /*repulsions*/) const
  {
  }
  /// @}

protected:
  Field(SamplingGrid grid, Traits traits, Communicator& communicator)
    : grid_(std::move(grid))
    , traits_(std::move(traits))
    , decomposition_(grid_, communicator)
  {
  }

  Samples& writableSamples() { return samples_; }

private:
  /// Writes the samples of nodes that this rank computes. It is collective.
  virtual void compute(const NodeSet& nodes, Monitor& monitor) = 0;
  /// Whether to compute ahead of need.
  virtual bool guesses() const { return false; }
  NodeSet withGuesses(const NodeSet& nodes) const;

  SamplingGrid grid_;
  Traits traits_;
  GridDecomposition decomposition_;
  Samples samples_;
};

} // namespace ridgelcs
