#include "Transport/Lavd.h"

namespace ridgelcs
{

Lavd::Lavd(std::vector<SnapshotPair> deviations, double firstFraction,
  const MeshDecomposition* decomposition)
  : deviations_(std::move(deviations))
  , firstFraction_(firstFraction)
  , decomposition_(decomposition)
{
}

std::vector<Vec3> Lavd::deviationsAt(
  const std::vector<Vec3>& points, Communicator& communicator) const
{
  const SnapshotPair& pair = deviations_.front();
  const CoordinateSystem& coordinates = pair.coordinates();
  std::vector<Vec3> positions;
  std::vector<int> holders;
  for (const Vec3& point : points)
  {
    positions.push_back(coordinates.wrap(coordinates.toMesh(point)));
    holders.push_back(
      decomposition_ ? decomposition_->ownerOf(positions.back()) : communicator.rank());
  }
  // Vorticity changes its sign in a mirror, and laying a mesh flat may have mirrored it.
  const bool isTurned = coordinates.geometry().traits().isEuclidean && !coordinates.tilted;
  const Mat3 toGrid = isTurned ? Mat3(coordinates.turn.determinant() * coordinates.turn.transpose())
                               : Mat3::Identity();
  return communicator.ask(holders, positions,
    [&](const Vec3& position) -> Vec3
    {
      CellHints cells{ -1, -1 };
      const std::optional<Probe> probe = pair.probe(position, firstFraction_, cells);
      return probe ? Vec3(toGrid * probe->velocity) : Vec3::Zero();
    });
}

} // namespace ridgelcs
