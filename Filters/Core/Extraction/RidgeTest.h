#pragma once

#include "Extraction/GridMesh.h"

#include <memory>

namespace ridgelcs
{

/// What counts as being on a ridge, and how such sites become a mesh. A site is a node, or the
/// cube of which a node is the lowest corner. The verdict on a site depends on the site alone.
/// A rank tests the sites that it owns, and all ranks call `test` and `mesh` together.
class RidgeTest
{
public:
  struct Outcome
  {
    NodeSet marked; ///< The sites that are on a ridge.
    NodeSet next;   ///< Where their ridges may go on.
    NodeSet open;   ///< The sites that have to be tested again in a later call.
  };

  virtual ~RidgeTest() = default;

  /// The sites that can be marked on account of these nodes, which reach the threshold.
  virtual NodeSet sitesAt(const NodeSet& nodes) const = 0;
  /// Each site is to be tested until it is not left open, and no more.
  virtual Outcome test(const NodeSet& sites, Monitor& monitor) = 0;
  /// In index space. To be called last, and once.
  virtual SurfaceMesh mesh(const NodeSet& marked, Monitor& monitor) = 0;
};

/// The paper's: marks the nodes that are highest along an axis, and joins them by a table.
std::unique_ptr<RidgeTest> makeGridTest(Field& field, double threshold);

/// Marks the cubes through which the field peaks along its normal, and lays a sheet through them.
/// For a measure of stretching, that normal is the major eigenvector of the Cauchy-Green tensor,
/// which makes these the C-ridges of Schindler, Peikert, Fuchs and Theisel, "Ridge concepts for the
/// visualization of Lagrangian coherent structures", 2012. For any other field it is the Hessian's.
std::unique_ptr<RidgeTest> makeSmoothTest(Field& field, double threshold);

/// Evaluates the nodes, and returns those that reach the threshold.
inline NodeSet highNodes(Field& field, const NodeSet& nodes, double threshold, Monitor& monitor)
{
  field.evaluate(nodes, monitor);
  return field.samples().where(
    nodes, monitor, [&](const Sample& sample) { return sample.value >= threshold; });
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
