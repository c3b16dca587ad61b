#include "Mesh/MeshCache.h"

#include "Mesh/LatticeMesh.h"
#include "Mesh/TurningMesh.h"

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
  block.points.reserve(block.points.size() + 1);
  block.points.push_back(block.points.back());
  points_ = std::make_shared<SpillableArray<Vec3>>(std::move(block.points));
}

std::shared_ptr<const Mesh> SnapshotMesh::still()
{
  if (!still_)
  {
    still_ = movingTo(*this);
  }
  return still_;
}

std::size_t SnapshotMesh::bytes() const
{
  return topology_ ? points_->bytes() + BoxTree::bytesFor(topology_->cells.size()) +
                       BoxTree::bytesFor(topology_->openFaces.size())
                   : 0;
}

void SnapshotMesh::spillPoints(const std::string& scratchFolder)
{
  if (points_)
  {
    points_->spill(scratchFolder);
  }
}

bool SnapshotMesh::canMoveTo(const SnapshotMesh& other) const
{
  return topology_ && topology_ == other.topology_ && points_ != other.points_;
}

bool SnapshotMesh::hasCellsLike(const SnapshotMesh& other) const
{
  return topology_ && other.topology_ && haveLikeCells(pose(), other.pose());
}

bool SnapshotMesh::distortsOnTheWayTo(const SnapshotMesh& other) const
{
  return hasCellsLike(other) && distortsInBetween(pose(), other.pose());
}

std::optional<Zones> SnapshotMesh::zonesOnTheWayTo(const SnapshotMesh& other) const
{
  return hasCellsLike(other) ? findZones(pose(), other.pose()) : std::nullopt;
}

Crosswind SnapshotMesh::crosswindOnTheWayTo(
  const SnapshotMesh& other, const Zones& zones, const ZoneFlow& flow) const
{
  return measureCrosswind(pose(), other.pose(), zones, flow);
}

std::shared_ptr<const Mesh> SnapshotMesh::turning(std::shared_ptr<const Zones> zones, double own)
{
  std::shared_ptr<CellTopology> parted;
  for (std::size_t cell = 0; cell < topology_->cells.size(); ++cell)
  {
    for (int face = 0; face < 6; ++face)
    {
      const std::int32_t beyond = topology_->neighbours[cell][face];
      const bool isWelded = beyond >= 0 && zones->ofCell[beyond] != zones->ofCell[cell];
      if (isWelded)
      {
        parted = parted ? parted : std::make_shared<CellTopology>(*topology_);
        parted->neighbours[cell][face] = CellTopology::open;
      }
    }
  }
  if (parted)
  {
    parted->findOpenFaces(points_->items());
  }
  auto cells = parted ? std::make_shared<CellMesh>(parted, MovingPoints{ points_, points_ })
                      : std::static_pointer_cast<const CellMesh>(still());
  return std::make_shared<TurningMesh>(std::move(cells), own, std::move(zones));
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
