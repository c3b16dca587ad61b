#pragma once

#include "Mesh/CellTopology.h"

#include <functional>
#include <optional>

namespace ridgelcs
{

/// A mesh of cells at one snapshot.
struct Pose
{
  const CellTopology& topology;
  Span<const Vec3> points;
};

/// A rigid turn, from one snapshot to the next.
struct Turn
{
  Vec3 centre = Vec3::Zero();
  Vec3 rotation = Vec3::Zero(); ///< Along the axis, and as long as the angle.

  Eigen::AngleAxisd part(double fraction) const
  {
    return { fraction * rotation.norm(), rotation.normalized() };
  }
};

/// The parts of a mesh that each move as one body, as a rotor does within its stator.
struct Zones
{
  std::vector<Turn> turns; ///< The first is none: its zone is all that stands still.
  std::vector<std::uint8_t> ofCell;
  bool hasCrosswind = false; ///< It blows across the axes, as through a vertical turbine.

  bool areSeveral() const;
  /// Whether straight node paths would open an interface, or be felt at all.
  bool turnsMarkedly() const;
};

/// Sums, by volume, of the velocity across the zones' axes that does not turn with them.
struct Crosswind
{
  Vec3 sum = Vec3::Zero();
  double squares = 0;
  double volume = 0;

  Crosswind& operator+=(const Crosswind& other);
  /// Whether much of it has one direction. That of a mixer, as it starts, has all.
  bool prevails() const { return sum.squaredNorm() > 0.25 * squares * volume; }
};

/// The velocity at the nodes of two poses, and which cells to count, by a corner in the first.
struct ZoneFlow
{
  const Value* before;
  const Value* after;
  std::function<bool(const Vec3&)> counts;
};

/// Whether each cell has its like, of the same number, in the other pose. Their nodes may be
/// numbered otherwise, since a sliding interface is welded whenever its two sides line up.
bool haveLikeCells(const Pose& before, const Pose& after);

/// These are for poses that have like cells.
/// @{

/// Whether straight node paths would shrink some cell much, as when the mesh turns far.
bool distortsInBetween(const Pose& before, const Pose& after);
/// Nothing if some cells move in any other way than by a rigid turn.
std::optional<Zones> findZones(const Pose& before, const Pose& after);
Crosswind measureCrosswind(
  const Pose& before, const Pose& after, const Zones& zones, const ZoneFlow& flow);

/// @}

} // namespace ridgelcs
