#pragma once

#include "Base/SamplingGrid.h"
#include "Transport/Carrier.h"

#include <functional>
#include <vector>

namespace ridgelcs
{

/// A number at every node of a grid, or not a number where there is none. Along an axis that wraps,
/// any index has a node; beyond the other faces there is no value.
class NodeValues
{
public:
  /// `wraps` is 1 along each axis whose first node follows its last.
  NodeValues(SamplingGrid grid, Index3 wraps, std::vector<float> values);

  const SamplingGrid& grid() const { return grid_; }
  const Index3& wraps() const { return wraps_; }

  /// Whether no node has a value.
  bool isBlank() const;

  Node wrapped(Node node) const;
  /// Of a node that has a value.
  std::size_t indexOf(const Node& node) const { return flatIndex(wrapped(node), grid_.nodes); }
  float at(const Node& node) const;
  /// Multilinear, at a place in index space.
  float interpolate(const Vec3& place) const;

  /// Orders all nodes with a value: of equals, the first is the higher.
  bool isAbove(const Node& node, const Node& other) const;
  /// The nodes of at least that value that are above all around them, from the highest down.
  std::vector<Node> peaks(double least) const;

private:
  SamplingGrid grid_;
  Index3 wraps_;
  std::vector<float> values_;
};

/// The values that `valuesAt(places, monitor)` gives, for all of a grid's nodes. The ranks share
/// the work, and all get all of them.
std::vector<float> sampleNodes(const SamplingGrid& grid, const Carrier& carrier, Monitor& monitor,
  const std::function<std::vector<float>(const std::vector<Vec3>&, Monitor&)>& valuesAt);

/// Whether a way from a peak of `top`, having been as low as `floor`, is on another hill at
/// `value`. A grid cannot follow the valley between a vortex and its sheath of opposite vorticity
/// down to 0, so a lower hill counts too, unless it is a mere ripple.
inline bool isAnotherHill(float value, float floor, float top)
{
  return value > top || value - floor > std::max(0.03F * top, 0.5F * floor);
}

/// Visits nodes from `start` outward across faces, always the highest of those that are next to one
/// visited, until `visit(node, value)` returns false. A node with no value comes as soon as it is
/// met, and leads no further. `reach` is 1 along the axes that it may take.
void descend(const Node& start, const Node& reach, const std::function<float(const Node&)>& valueAt,
  const std::function<bool(const Node&, float)>& visit);

} // namespace ridgelcs
