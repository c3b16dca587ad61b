#pragma once

#include "Crests/CrestField.h"

#include <vector>

namespace ridgelcs
{

/// A point at which a crest was found.
struct Sighting
{
  const CrestPoint* crest;
  Node start; ///< Of its edge.
  int axis;
  Eigen::Vector3f normal; ///< Of its sheet, at the scale of a cell. Zero if it is not known.
};

/// The crests on some edges, which the field must have described.
///
/// Real data can crinkle a crest within a cell, so that a stencil on it points anywhere. On a flat
/// grid, where the like crests around one lie on a line that its own normal belies, it takes that
/// line's. In a volume a few points tell a plane too poorly.
class Sightings
{
public:
  Sightings(const CrestField& field, const AxisSets& edges, Monitor& monitor);

  /// The starts of all edges whose crests bear on the normals of those on some others.
  static NodeSet edgesAround(const NodeSet& starts, const SamplingGrid& grid)
  {
    return grid.dimension() != 2 ? starts
                                 : starts.withBlock(unitReach(grid)).withBlock(unitReach(grid));
  }

  const Sighting& operator[](std::int32_t number) const { return sightings_[number]; }
  /// That on an edge, or null.
  const Sighting* on(const Node& start, int axis) const;
  Vec3 placeOf(const Sighting& sighting) const
  {
    return field_.placeOf(sighting.start, sighting.axis, sighting.crest->fraction);
  }
  /// The numbers of those whose edges start from two layers below a brick to `layers` above it.
  void listAround(const Brick& brick, int layers, std::vector<std::int32_t>& numbers) const;

private:
  void settleNormals(const Brick& starts, std::vector<std::int32_t>& numbers);

  const CrestField& field_;
  std::array<NodeNumbering, 3> numberings_;
  std::vector<Sighting> sightings_;
};

} // namespace ridgelcs
