#include "Mesh/MeshCache.h"

#include "Mesh/CellMesh.h"
#include "Mesh/LatticeMesh.h"

#include <algorithm>

namespace ridgelcs
{

SnapshotMesh::SnapshotMesh(
  Block& block, const Vec3& period, const Fingerprint& fingerprint, const SnapshotMesh* kin)
  : fingerprint_(fingerprint)
{
  if (block.layout == Layout::Lattice)
  {
    still_ = std::make_shared<LatticeMesh>(block, period);
    return;
  }
  topology_ = kin ? kin->topology_ : std::make_shared<CellTopology>(block);
  points_ = std::make_shared<std::vector<Vec3>>(std::move(block.points));
}

std::shared_ptr<const Mesh> SnapshotMesh::still()
{
  if (!still_)
  {
    still_ = movingTo(*this);
  }
  return still_;
}

bool SnapshotMesh::canMoveTo(const SnapshotMesh& other) const
{
  return topology_ && topology_ == other.topology_ && points_ != other.points_;
}

bool SnapshotMesh::distortsOnTheWayTo(const SnapshotMesh& other) const
{
  return distortsInBetween(*topology_, { points_, other.points_ });
}

std::shared_ptr<const Mesh> SnapshotMesh::movingTo(const SnapshotMesh& other) const
{
  return std::make_shared<CellMesh>(topology_, MovingPoints{ points_, other.points_ });
}

std::shared_ptr<SnapshotMesh> MeshCache::meshOf(
  Block& block, const Vec3& period, const Fingerprint& fingerprint)
{
  const auto isGone = [](const std::weak_ptr<SnapshotMesh>& mesh) { return mesh.expired(); };
  known_.erase(std::remove_if(known_.begin(), known_.end(), isGone), known_.end());
  std::shared_ptr<SnapshotMesh> kin;
  for (const std::weak_ptr<SnapshotMesh>& known : known_)
  {
    std::shared_ptr<SnapshotMesh> mesh = known.lock();
    if (mesh->fingerprint() == fingerprint)
    {
      return latest_ = mesh;
    }
    kin = mesh->fingerprint().cells == fingerprint.cells ? mesh : kin;
  }
  latest_ = std::make_shared<SnapshotMesh>(block, period, fingerprint, kin.get());
  known_.emplace_back(latest_);
  return latest_;
}

} // namespace ridgelcs
