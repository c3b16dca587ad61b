#pragma once

#include "Crests/CrestField.h"

#include <optional>
#include <vector>

namespace ridgelcs
{

/// How far from a point the sheet is that has the one normal above it, and the other a way off.
/// However a sheet bends, its chord is at right angles to the mean of the normals at its ends.
inline float heightOf(
  const Eigen::Vector3f& way, const Eigen::Vector3f& normalThere, const Eigen::Vector3f& normalHere)
{
  const Eigen::Vector3f mean = normalHere + normalThere;
  return way.dot(mean) / normalHere.dot(mean);
}

/// How one sighting lies to another.
struct Bearing
{
  Eigen::Vector3f way;
  Eigen::Vector3f normal; ///< Turned to agree.
  float height;
};

/// A point at which a crest was found, as it counts at the scale of a cell.
struct Sighting
{
  /// In nodes along each axis, between the starts of neighbours' edges.
  static constexpr int neighbourhood = 2;

  const CrestPoint* crest;
  Node start;             ///< Of its edge.
  Eigen::Vector3f offset; ///< Of its place in index space, from `start`.
  Eigen::Vector3f normal; ///< Zero if it is not known.
  float logStretch;
  std::uint8_t axis;
  bool isStray = false;

  bool isNeighbourOf(const Sighting& other) const
  {
    return (other.start - start).cwiseAbs().maxCoeff() <= neighbourhood;
  }
  Eigen::Vector3f wayTo(const Sighting& other) const
  {
    return (other.start - start).cast<float>() + other.offset - offset;
  }
  /// None unless the other is a neighbour, and the cosine of their normals is that large.
  std::optional<Bearing> bearingOf(const Sighting& other, float leastAlignment) const
  {
    const float alignment = other.normal.dot(normal);
    if (!isNeighbourOf(other) || std::abs(alignment) < leastAlignment)
    {
      return std::nullopt;
    }
    const Eigen::Vector3f turned = std::copysign(1.0F, alignment) * other.normal;
    const Eigen::Vector3f way = wayTo(other);
    return Bearing{ way, turned, heightOf(way, turned, normal) };
  }
};

/// The crests on some edges, which the field must have described.
class Sightings
{
public:
  using List = std::vector<const Sighting*>;
  /// Is given a list that holds a sighting's neighbours and others, and its own place in that.
  using Revision = std::function<std::optional<Sighting>(const List& around, std::size_t own)>;

  Sightings(const CrestField& field, const AxisSets& edges, Monitor& monitor);

  const std::vector<Sighting>& all() const { return sightings_; }
  /// Of all their edges.
  const NodeSet& starts() const { return starts_; }
  /// That on an edge, or null.
  const Sighting* on(const Node& start, int axis) const;
  /// Those whose edges start from `below` layers under a brick to `above` over it: at most 4 each.
  void listAround(const Brick& brick, int below, int above, List& list) const;

  /// Replaces those whose edges start in a set with what a revision gives, if it gives anything.
  /// Each sees the others as they were before.
  void revise(const NodeSet& starts, Monitor& monitor, const Revision& revision);

private:
  NodeSet starts_;
  std::array<NodeNumbering, 3> numberings_;
  std::vector<Sighting> sightings_;
};

} // namespace ridgelcs
