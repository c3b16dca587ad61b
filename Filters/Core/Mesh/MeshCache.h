#pragma once

#include "Mesh/Mesh.h"
#include "Mesh/Motion.h"
#include "Mesh/MovingPoints.h"

#include <memory>
#include <vector>

namespace ridgelcs
{

/// The mesh of one snapshot. Snapshots with the same mesh share one of these.
class SnapshotMesh
{
public:
  /// Takes the block's points. It shares `kin`'s topology, if that is given.
  SnapshotMesh(
    Block& block, const Vec3& period, const Fingerprint& fingerprint, const SnapshotMesh* kin);

  const Fingerprint& fingerprint() const { return fingerprint_; }
  /// It is built when first asked for, since a moving mesh is mostly not needed still.
  std::shared_ptr<const Mesh> still();

  /// What its points and search trees take. A lattice has none.
  std::size_t bytes() const;
  void spillPoints(const std::string& scratchFolder);

  /// Whether the other has the same cells, at other points.
  bool canMoveTo(const SnapshotMesh& other) const;
  std::shared_ptr<const Mesh> movingTo(const SnapshotMesh& other) const;
  /// These see through the welding of a sliding interface, which comes and goes.
  /// @{
  bool distortsOnTheWayTo(const SnapshotMesh& other) const;
  std::optional<Zones> zonesOnTheWayTo(const SnapshotMesh& other) const;
  Crosswind crosswindOnTheWayTo(
    const SnapshotMesh& other, const Zones& zones, const ZoneFlow& flow) const;
  /// @}
  /// For an interval in which this is the mesh at the time fraction `own`.
  std::shared_ptr<const Mesh> turning(std::shared_ptr<const Zones> zones, double own);

private:
  Pose pose() const { return { *topology_, points_->items() }; }
  bool hasCellsLike(const SnapshotMesh& other) const;

  Fingerprint fingerprint_;
  std::shared_ptr<const CellTopology> topology_; ///< Null for a lattice.
  SharedPoints points_;
  std::shared_ptr<const Mesh> still_;
};

/// Sees to it that a mesh, or a topology, that is still in use is not built or stored again.
class MeshCache
{
public:
  std::shared_ptr<SnapshotMesh> meshOf(
    Block& block, const Vec3& period, const Fingerprint& fingerprint);

private:
  std::vector<std::weak_ptr<SnapshotMesh>> known_;
  /// Outlives its snapshots, for a jump in time that drops them all.
  std::shared_ptr<SnapshotMesh> latest_;
};

} // namespace ridgelcs
