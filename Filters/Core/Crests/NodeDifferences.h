#pragma once

#include "Crests/Bisection.h"
#include "SparseGrid/PackedNodeMap.h"

#include <optional>

namespace ridgelcs
{

/// A node's place in index space. It is a little off the lattice, since in symmetric data a crest
/// would else run through the nodes, and rounding would choose their sides.
inline Vec3 placeOfNode(const Node& node, const SamplingGrid& grid)
{
  const Vec3 shift(0.0113, 0.0171, 0.0137);
  return node.cast<double>() +
         (node.array() > 0 && node.array() < grid.nodes.array() - 1).select(shift, 0).matrix();
}

/// What the paths of the nodes say of the stretch, where the flow map is nearly linear over a few
/// cells. There they need no more particles, and they are truer to the flow than a fine stencil is:
/// that sees the ripples which interpolated velocity leaves, and on a wide crest these are steeper
/// than the crest is.
///
/// Each thread needs its own, and tracing more nodes makes it stale.
class NodeDifferences
{
public:
  NodeDifferences(const PackedNodeMap<Path>& paths, const PathTracer& tracer)
    : paths_(paths)
    , places_(paths.places())
    , tracer_(tracer)
  {
  }

  const Path& pathOf(const Node& node) { return paths_.at(places_[node]); }
  double lengthOf(const Node& start, int axis) const;

  /// Of an edge that is stretched much as the two in line with it are, whose ends it reads too.
  std::optional<Profile> evenProfile(const Node& start, int axis);
  /// A sharp shoulder is a peak after all if the next edge in line, beyond its top, is far lower.
  Profile withNextEdge(Profile profile, const Node& start, int axis);
  /// By differences over the node's star. It is not valid unless the map is nearly linear there.
  Deformation deformationAt(const Node& node);
  /// The like on top of a crest that crosses an even edge, given its profile's bend.
  Deformation deformationOn(const Node& start, int axis, double fraction, double bend);
  /// Over the stars of an edge's ends, however far from linear the map is. Zero if one has none.
  Mat3 meanGradientOn(const Node& start, int axis);

private:
  /// Along an axis that has no reach, a node is its own neighbour.
  struct PathStar
  {
    const Path* centre;
    std::array<const Path*, 3> low;
    std::array<const Path*, 3> high;
  };

  PathStar starOf(const Node& node);
  bool isNearlyLinear(const PathStar& star) const;
  Deformation differencesOver(const PathStar& star, const Vec3& place) const;

  const PackedNodeMap<Path>& paths_;
  NodeMap<PackedNodeMap<Path>::Place>::Reader places_;
  const PathTracer& tracer_;
};

} // namespace ridgelcs
