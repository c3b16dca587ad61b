#pragma once

#include "Crests/CrestPoint.h"
#include "Crests/NodeDifferences.h"
#include "Crests/StretchSample.h"
#include "Crests/StretchSlope.h"
#include "SparseGrid/AxisSets.h"
#include "SparseGrid/GridDecomposition.h"
#include "SparseGrid/PackedNodeMap.h"

#include <map>

namespace ridgelcs
{

/// What particles have shown of a flow map's crests on a grid. It is computed where it is asked
/// for and then kept. Each item depends on its node or edge alone, and not on any threshold, so a
/// caller that reads only what it has asked for cannot tell a used field from a new one.
///
/// The methods that take a Monitor are collective. Under MPI a node's owner computes its items, and
/// those of the edges that start at it, for whichever rank asks. Drop it after any exception.
class CrestField
{
public:
  /// The flow map must outlive this. `dataCell` is the size of a typical cell of the velocity.
  CrestField(const FlowMap& flowMap, const SamplingGrid& grid, double dataCell,
    Communicator& communicator = Communicator::alone());

  const SamplingGrid& grid() const { return grid_; }
  const GridDecomposition& decomposition() const { return decomposition_; }
  const PathTracer& tracer() const { return tracer_; }
  /// Whether stretch is measured along all three axes.
  bool hasVolume() const { return tracer_.deformation().reach().all(); }

  Vec3 placeOf(const Node& node) const { return placeOfNode(node, grid_); }
  Vec3 placeOf(const Node& start, int axis, double fraction) const;

  /// Of about that many points in the fluid.
  const StretchSample& sample(std::size_t count, Monitor& monitor);

  void trace(const NodeSet& nodes, Monitor& monitor);
  const PackedNodeMap<Path>& paths() const { return paths_; }

  void bisect(const AxisSets& edges, Monitor& monitor);
  const PackedNodeMap<Profile>& profiles(int axis) const { return profiles_[axis]; }
  /// Those of some bisected edges for whose profiles `keep(profile)` holds. It is not collective.
  template <typename Keep>
  AxisSets edgesWhere(const AxisSets& edges, Monitor& monitor, const Keep& keep) const
  {
    AxisSets kept;
    for (int axis = 0; axis < 3; ++axis)
    {
      kept[axis] = profiles_[axis].where(edges[axis], monitor, keep);
    }
    return kept;
  }

  void measureSlopes(const NodeSet& nodes, Monitor& monitor);
  const Slopes& slopes() const { return slopes_; }

  /// The edges must have been bisected, and a crest must cross each.
  void describe(const AxisSets& edges, Monitor& monitor);
  const PackedNodeMap<CrestPoint>& crests(int axis) const { return crests_[axis]; }

  /// The first cells of the data along a wall shear most, and their crests are rags of its mesh.
  double widthOfWallLayer() const { return 2 * cellsInDataCell_; }
  /// 1 for each of some points of sheets, given their normals, that has a wall or other edge of the
  /// data to one side, within so many cells. It is not kept.
  std::vector<std::uint8_t> lieAlongWalls(
    Span<const Vec3> places, Span<const Eigen::Vector3f> normals, double cells, Monitor& monitor);

private:
  struct Edge
  {
    Node start;
    int axis;

    Node end() const { return start + Node::Unit(axis); }
  };

  template <typename Map, typename Compute>
  void fillEdges(std::array<Map, 3>& maps, const AxisSets& wanted, const Compute& compute);
  template <typename Work>
  void forEachWithDifferences(std::size_t count, const Work& work) const;
  std::vector<Profile> profilesOf(Span<const Edge> edges, Monitor& monitor);
  std::vector<SlopeSite> sitesOf(Span<const Node> nodes) const;
  std::vector<Crossing> crossingsOf(Span<const Edge> edges) const;
  std::vector<CrestPoint> crestsOn(Span<const Edge> edges, Monitor& monitor);

  SamplingGrid grid_;
  GridDecomposition decomposition_;
  PathTracer tracer_;
  double cellsInDataCell_;
  std::map<std::size_t, StretchSample> samples_;
  PackedNodeMap<Path> paths_;
  std::array<PackedNodeMap<Profile>, 3> profiles_;
  Slopes slopes_;
  std::array<PackedNodeMap<CrestPoint>, 3> crests_;
};

} // namespace ridgelcs
