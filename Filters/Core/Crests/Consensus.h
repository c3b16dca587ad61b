#pragma once

#include "Crests/CrestField.h"

#include <vector>

namespace ridgelcs
{

/// A point at which a crest was found, in index space.
struct Sighting
{
  Vec3 place;
  Vec3 normal;
  const CrestPoint* crest;
  int axis;   ///< Of its edge.
  double say; ///< In a vote: the square of its stretch.
};

/// What the crests around a node say of the sheet nearest to it, besides where that is.
struct Finding
{
  float logStretch = 0;
  std::int32_t leader = -1; ///< The sighting that had most say, if there was any.
};

/// Puts each node on one side of a sheet, by a vote of the crests within a cell or so, in which the
/// higher have more say.
///
/// Edge by edge, real data gives no surface: crests crowd, and neighbouring edges find different
/// ones. But sides that belong to nodes always bound whole sheets. A lone crest outvotes nothing,
/// so its sheet goes through its own points. A bundle gets one sheet, at or near its highest.
class Consensus
{
public:
  /// Of the crests on some edges, which the field must have described.
  Consensus(const CrestField& field, const AxisSets& edges, Monitor& monitor);

  /// The starts of all edges whose crests can have a say at some nodes.
  static NodeSet edgesHeardAt(const NodeSet& nodes, const SamplingGrid& grid)
  {
    return nodes.withBlock(unitReach(grid)).withCorners(-unitReach(grid));
  }

  /// The slopes point to the sheet, and their rises are the distances. The field must have traced
  /// the nodes: one that is not in the fluid has no side.
  void judge(
    const NodeSet& nodes, Slopes& slopes, NodeMap<Finding>& findings, Monitor& monitor) const;

  const Sighting& operator[](std::int32_t number) const { return sightings_[number]; }
  /// The number of the sighting on an edge, or -1.
  std::int32_t on(const Node& start, int axis) const
  {
    return numberings_[axis].view(Brick::keyOf(start))[Brick::slotOf(start)];
  }

private:
  void listAround(const Brick& brick, std::vector<std::int32_t>& numbers) const;
  Finding findingAt(const Vec3& place, const std::vector<std::int32_t>& near, Slope& slope) const;

  const CrestField& field_;
  std::array<NodeNumbering, 3> numberings_;
  std::vector<Sighting> sightings_;
};

} // namespace ridgelcs
