#pragma once

#include "Crests/CrestField.h"

#include <vector>

namespace ridgelcs
{

/// A point at which a crest was found, as it counts at the scale of a cell.
struct Sighting
{
  const CrestPoint* crest;
  Node start; ///< Of its edge.
  int axis;
  Eigen::Vector3f offset; ///< Of its place in index space, from `start`.
  Eigen::Vector3f normal; ///< Zero if it is not known.
  float logStretch;

  Eigen::Vector3f wayTo(const Sighting& other) const
  {
    return (other.start - start).cast<float>() + other.offset - offset;
  }
};

/// How far from a point the sheet is that has the one normal above it, and the other a way off.
/// However a sheet bends, its chord is at right angles to the mean of the normals at its ends.
inline float heightOf(
  const Eigen::Vector3f& way, const Eigen::Vector3f& normalThere, const Eigen::Vector3f& normalHere)
{
  const Eigen::Vector3f mean = normalHere + normalThere;
  return way.dot(mean) / normalHere.dot(mean);
}

/// The crests on some edges, which the field must have described.
class Sightings
{
public:
  using List = std::vector<const Sighting*>;
  /// In nodes along each axis, between the starts of neighbours' edges.
  static constexpr int neighbourhood = 2;

  Sightings(const CrestField& field, const AxisSets& edges, Monitor& monitor);

  const std::vector<Sighting>& all() const { return sightings_; }
  /// That on an edge, or null.
  const Sighting* on(const Node& start, int axis) const;
  /// Those whose edges start from `below` layers under a brick to `above` over it: at most 4 each.
  void listAround(const Brick& brick, int below, int above, List& list) const;

  /// Replaces those whose edges start in a set with `revised(sighting, neighbours)`. Each is among
  /// its own neighbours, and sees the others as they were before.
  void revise(const NodeSet& starts, Monitor& monitor,
    const std::function<Sighting(const Sighting&, const List&)>& revised);

private:
  std::array<NodeNumbering, 3> numberings_;
  std::vector<Sighting> sightings_;
};

} // namespace ridgelcs
