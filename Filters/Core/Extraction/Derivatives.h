#pragma once

#include "Base/Eigenpair.h"
#include "Extraction/Field.h"

#include <hwy/base.h>

namespace ridgelcs
{

/// A field's derivatives at a node, in index space.
struct Derivatives
{
  Vec3 gradient = Vec3::Zero();
  Mat3 hessian = Mat3::Zero();
};

struct Gradient
{
  Vec3 vector;
  bool isOneSided; ///< A neighbour has no value.
};

/// What the field does at a point of a ridge.
struct RidgePoint
{
  Vec3 position; ///< In index space.
  Node nearestNode;
  double value;
  bool leftDomain;
  /// In the axes' units.
  /// @{
  Vec3 gradient;
  Eigenpair across; ///< The Hessian's least.
  /// @}
};

/// Takes finite differences of a field: central ones, save beside nodes that have no value.
/// Each thread needs its own, and evaluating the field makes it stale.
class Differences
{
public:
  /// Evaluates all that `at` will read for these nodes. It is collective.
  static void prepare(Field& field, const NodeSet& nodes, Monitor& monitor);
  /// How far a difference reaches along each axis; 0 along a flat one.
  static Node reachOf(const Field& field);

  /// For the nodes that it will be asked about, whose samples it starts to fetch.
  Differences(const Field& field, Span<const Node> nodes);

  const Sample& sample(const Node& node) { return samples_[node]; }
  /// The node must be valid.
  Derivatives at(const Node& node);
  /// Reads only the node's star.
  Gradient gradientAt(const Node& node);

  /// The Hessian's least eigenvector. Where a ridge is thin, a node beside it sees only its
  /// flank, so the sharpest neighbours have the most say. Prepare the node's star first.
  Vec3 hessianNormal(const Node& node);

  /// That fraction of the way from a node to another.
  RidgePoint between(const Node& from, const Node& to, double fraction);

private:
  HWY_INLINE double value(const Node& node) { return samples_[node].value; }
  Node step(int axis) const { return reach_[axis] * Node::Unit(axis); }
  Derivatives nearGap(const Node& node);
  Mat3 hessianAt(const Node& node);
  double twistAt(const Node& node, const Node& u, const Node& v);

  const SamplingGrid& grid_;
  Node reach_;
  Vec3 perReach_;
  Field::Samples::Reader samples_;
};

} // namespace ridgelcs
