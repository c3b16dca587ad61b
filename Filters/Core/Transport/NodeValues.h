#pragma once

#include "Base/Monitor.h"
#include "Base/SamplingGrid.h"
#include "Parallel/Communicator.h"

#include <functional>
#include <vector>

namespace ridgelcs
{

/// A number at every node of a grid, or not a number where there is none. Along an axis that wraps,
/// any index has a node; beyond the other faces there is no value.
///
/// The grid is cut into blocks, and each rank owns a run of them. It borrows others only as it
/// comes to need them, so values may be read only at and beside its `peaks`, or within a `search`.
class NodeValues
{
public:
  using Sampler = std::function<std::vector<float>(const std::vector<Node>&, Monitor&)>;

  /// `wraps` is 1 along each axis whose first node follows its last. All ranks call `valuesAt`
  /// together, each for nodes of its own. The communicator must outlive this.
  NodeValues(SamplingGrid grid, Index3 wraps, const Sampler& valuesAt, Monitor& monitor,
    Communicator& communicator = Communicator::alone());

  const SamplingGrid& grid() const { return grid_; }
  const Index3& wraps() const { return wraps_; }
  /// Its own, and those that it has borrowed.
  std::size_t nodesHeld() const;
  void dropBorrowed();

  Node wrapped(Node node) const;
  /// Of a node that has a value.
  std::size_t indexOf(const Node& node) const { return flatIndex(wrapped(node), grid_.nodes); }
  float at(const Node& node) const;
  /// Multilinear, at a place in index space.
  float interpolate(const Vec3& place) const;
  /// Orders all nodes with a value: of equals, the first is the higher.
  bool isAbove(const Node& node, const Node& other) const;

  /// @name Collective
  /// @{
  /// Whether no node has a value.
  bool isBlank() const;
  /// This rank's nodes of at least that value that are above all around them, from the highest
  /// down.
  std::vector<Node> peaks(double least);
  /// The first `count` of those of all ranks.
  std::vector<Node> highestPeaks(double least, std::size_t count);

  /// Calls `job(i)` for each of this rank's centres, on all threads. A job that reads a value which
  /// is not here is abandoned, and starts afresh once all within twice that distance of its centre
  /// is.
  void search(const std::vector<Node>& centres, const std::function<void(std::size_t)>& job,
    Monitor& monitor);
  /// @}

private:
  void dealBlocks();
  void sample(
    std::size_t firstBlock, std::size_t endBlock, const Sampler& valuesAt, Monitor& monitor);
  void borrow(const std::vector<Extent>& boxes);
  /// Along an axis, the blocks that a box meets.
  std::vector<int> layersMeeting(const Extent& box, int axis) const;
  Extent extentOf(std::size_t block) const;
  std::size_t firstOwn() const { return firstBlocks_[communicator_->rank()]; }
  std::size_t endOfOwn() const { return firstBlocks_[communicator_->rank() + 1]; }

  SamplingGrid grid_;
  Index3 wraps_;
  Communicator* communicator_;
  int sideBits_; ///< A block's side is 2 to this power.
  Index3 blockCounts_;
  std::vector<std::size_t> firstBlocks_;   ///< Of each rank, and then their number.
  std::vector<std::vector<float>> blocks_; ///< Empty unless they are held.
};

/// The way to one of a node's six neighbours, or no way along an axis on which `reach` is 0.
inline Node stepAcross(int face, const Node& reach)
{
  return (face % 2 * 2 - 1) * reach[face / 2] * Node::Unit(face / 2);
}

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
