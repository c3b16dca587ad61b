#pragma once

#include "Mesh/CellTopology.h"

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

  bool areSeveral() const;
  /// Whether straight node paths would open an interface, or be felt at all.
  bool turnsMarkedly() const;
};

/// Whether each cell has its like, of the same number, in the other pose. Their nodes may be
/// numbered otherwise, since a sliding interface is welded whenever its two sides line up.
bool haveLikeCells(const Pose& before, const Pose& after);

/// These two are for poses that have like cells.
/// @{

/// Whether straight node paths would shrink some cell much, as when the mesh turns far.
bool distortsInBetween(const Pose& before, const Pose& after);
/// Nothing if some cells move in any other way than by a rigid turn.
std::optional<Zones> findZones(const Pose& before, const Pose& after);

/// @}

} // namespace ridgelcs
