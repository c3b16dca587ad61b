#pragma once

#include "Extraction/GridMesh.h"
#include "SparseGrid/AxisSets.h"

#include <memory>

namespace ridgelcs
{

/// What counts as being on a ridge, and how such sites become a mesh. A site is a node, or the
/// cube of which a node is the lowest corner. The verdict on a site depends on the site alone.
/// A rank tests the sites that it owns, and all ranks call each method together.
class RidgeTest
{
public:
  struct Outcome
  {
    NodeSet marked; ///< The sites that are on a ridge.
    NodeSet next;   ///< Where their ridges may go on.
    NodeSet open;   ///< The sites that have to be tested again in a later call.
  };

  /// Where it searches, and what that costs.
  struct Traits
  {
    SamplingGrid grid;
    GridDecomposition decomposition;
    bool prefersFewCalls; ///< As in FlowMap.
    bool screensLines;    ///< Most nodes of a line cost far less than testing them would.
  };

  virtual ~RidgeTest() = default;

  const Traits& traits() const { return traits_; }

  /// The sites at which ridges may meet this rank's part of some lines.
  virtual NodeSet sitesOn(const AxisSets& lines, Monitor& monitor) = 0;
  /// All sites that can be marked on account of some of this rank's nodes.
  virtual NodeSet sitesAt(const NodeSet& nodes, Monitor& monitor) = 0;
  /// Each site is to be tested until it is not left open, and no more.
  virtual Outcome test(const NodeSet& sites, Monitor& monitor) = 0;
  /// In index space. To be called last, and once.
  virtual SurfaceMesh mesh(const NodeSet& marked, Monitor& monitor) = 0;

protected:
  explicit RidgeTest(Traits traits)
    : traits_(std::move(traits))
  {
  }

private:
  Traits traits_;
};

/// Finds ridges among the values of a field's nodes.
class FieldTest : public RidgeTest
{
public:
  NodeSet sitesOn(const AxisSets& lines, Monitor& monitor) final
  {
    return sitesAt(field_.screen(lines, threshold_, monitor), monitor);
  }

protected:
  FieldTest(Field& field, double threshold)
    : RidgeTest({ field.grid(), field.decomposition(), field.traits().prefersFewCalls,
        field.canScreen(threshold) })
    , field_(field)
    , threshold_(threshold)
  {
  }

  Field& field() const { return field_; }
  double threshold() const { return threshold_; }

  /// Evaluates the nodes, and returns those that reach the threshold.
  NodeSet highNodes(const NodeSet& nodes, Monitor& monitor) const
  {
    field_.evaluate(nodes, monitor);
    return highAmong(nodes, monitor);
  }

  /// The like for nodes that have been evaluated.
  NodeSet highAmong(const NodeSet& nodes, Monitor& monitor) const
  {
    return field_.samples().where(
      nodes, monitor, [&](const Sample& sample) { return sample.value >= threshold_; });
  }

private:
  Field& field_;
  double threshold_;
};

/// The paper's: marks the nodes that are highest along an axis, and joins them by a table.
std::unique_ptr<RidgeTest> makeGridTest(Field& field, double threshold);

/// Marks the cubes through which the field peaks along its normal, and lays a sheet through them.
/// For a measure of stretching, that normal is the major eigenvector of the Cauchy-Green tensor,
/// which makes these the C-ridges of Schindler, Peikert, Fuchs and Theisel, "Ridge concepts for the
/// visualization of Lagrangian coherent structures", 2012. For any other field it is the Hessian's.
std::unique_ptr<RidgeTest> makeSmoothTest(Field& field, double threshold);

} // namespace ridgelcs
