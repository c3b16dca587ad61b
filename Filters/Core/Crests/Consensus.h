#pragma once

#include "Crests/Sightings.h"

#include <optional>
#include <vector>

namespace ridgelcs
{

/// Where the vote puts a sheet on an edge.
struct Verdict
{
  double fraction;
  double logStretch;
  const Sighting* leader; ///< That had most say at the nearer end.
};

/// Puts each node on one side of a sheet, by a vote of the crests within a cell or so, in which the
/// higher have more say. A node between two sheets that are well apart has a side of each.
///
/// Edge by edge, real data gives no surface: crests crowd, and neighbouring edges find different
/// ones. But sides that belong to nodes always bound whole sheets. A lone crest outvotes nothing,
/// so its sheet goes through its own points. A bundle gets one sheet, at or near its highest.
class Consensus
{
public:
  /// In cells: crests that are further apart are two sheets. Were it more than a crest is heard
  /// across, a bundle would split at its outer nodes.
  static constexpr float widestBundle = 1.1F;

  /// The field must have traced the nodes: one that is not in the fluid has no side. The sightings
  /// must outlive this.
  Consensus(
    const CrestField& field, const Sightings& sightings, const NodeSet& nodes, Monitor& monitor);

  /// The starts of all edges whose crests can have a say at some nodes.
  static NodeSet edgesHeardAt(const NodeSet& nodes, const SamplingGrid& grid)
  {
    return nodes.withBlock(heardAbove * unitReach(grid))
      .withCorners((heardAbove - heardBelow) * unitReach(grid));
  }

  /// Calls `visit(slot, verdict)` for those of a brick's edges that a sheet crosses.
  template <typename Visit>
  void forEachCrossed(const Brick& starts, int axis, const Visit& visit) const
  {
    const Corners<NodeNumbering> ends(nodeNumbers_, starts, Node::Unit(axis));
    starts.forEachSlot(
      [&](int slot)
      {
        if (const auto verdict =
              between(sides_[ends(slot, 0)], sides_[ends(slot, 1 << axis)], axis))
        {
          visit(slot, *verdict);
        }
      });
  }

  const Sightings& sightings() const { return sightings_; }

private:
  /// In nodes, from a node to the starts of the edges that it hears.
  /// @{
  static constexpr int heardBelow = 2;
  static constexpr int heardAbove = 1;
  /// @}

  /// What the crests around a node say of one sheet.
  struct Side
  {
    std::array<std::int8_t, 3> way{}; ///< To the sheet, as a Slope's `uphill`.
    float distance = 0;
    float logStretch = 0;
    std::int32_t leader = -1; ///< The sighting that had most say, if there was any.
  };
  /// The higher sheet is first.
  using Sides = std::array<Side, 2>;
  class Vote;

  std::optional<Verdict> between(const Sides& first, const Sides& second, int axis) const;

  const Sightings& sightings_;
  NodeNumbering nodeNumbers_;
  std::vector<Sides> sides_;
};

} // namespace ridgelcs
