#pragma once

#include "Measure/Field.h"
#include "Ridges/RidgeMesh.h"

#include <memory>

namespace ridgelcs
{

/// What counts as being on a ridge, and how such sites become a mesh. A site is a node, or the
/// cube of which a node is the lowest corner. The verdict on a site depends on the site alone.
class RidgeTest
{
public:
  struct Verdict
  {
    NodeSet marked; ///< The sites that are on a ridge.
    NodeSet next;   ///< Where their ridges may go on.
  };

  virtual ~RidgeTest() = default;

  /// The sites that can be marked on account of these nodes, which reach the threshold.
  virtual NodeSet sitesAt(const NodeSet& nodes) const = 0;
  /// Each site is to be tested once.
  virtual Verdict test(const NodeSet& sites, Monitor& monitor) = 0;
  /// To be called last, and once.
  virtual RidgeMesh mesh(const NodeSet& marked, Monitor& monitor) = 0;
};

/// The paper's: marks the nodes that are highest along an axis, and joins them by a table.
std::unique_ptr<RidgeTest> makeGridTest(Field& field, double threshold);

/// Marks the cubes through which the field peaks along its normal, and lays a sheet through them.
std::unique_ptr<RidgeTest> makeSmoothTest(Field& field, double threshold);

/// Evaluates the nodes, and returns those that reach the threshold.
inline NodeSet highNodes(Field& field, const NodeSet& nodes, double threshold, Monitor& monitor)
{
  field.evaluate(nodes, monitor);
  return selectNodes(nodes, field.samples(), monitor,
    [&](Field::Samples::Reader& samples, const Node& node)
    { return samples[node].value >= threshold; });
}

/// Corner c of a cube lies one cell along axis a if bit a of c is set.
inline Node cornerOffset(int corner)
{
  return { corner & 1, corner >> 1 & 1, corner >> 2 };
}

/// The highest node that is the lowest corner of a cube, or of a square if the grid is flat.
inline Node lastCube(const SamplingGrid& grid)
{
  return grid.nodes - Node::Ones() - unitReach(grid);
}

inline NodeSet cubesTouching(const NodeSet& nodes, const SamplingGrid& grid)
{
  return nodes.withCorners(-unitReach(grid)).within(Node::Zero(), lastCube(grid));
}

} // namespace ridgelcs
