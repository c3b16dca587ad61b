#include "Transport/Filamentation.h"

#include <limits>

namespace ridgelcs
{
namespace
{

/// Particles that stand for a mesh, in index space.
struct Tracers
{
  std::vector<Vec3> places;
  /// A piece has that many, and starts `stride` after the one before.
  int corners = 2;
  int stride = 1;
};

/// The pieces of a curve join, so that no filament can slip between them.
Tracers alongCurve(const SurfaceMesh& curve)
{
  constexpr int piecesOfASegment = 4;
  Tracers tracers;
  for (const Simplex& segment : curve.cells)
  {
    const Vec3& from = curve.points[segment[0]];
    for (int piece = 0; piece < piecesOfASegment; ++piece)
    {
      tracers.places.emplace_back(
        from + (curve.points[segment[1]] - from) * piece / piecesOfASegment);
    }
  }
  tracers.places.push_back(tracers.places.front());
  return tracers;
}

/// A small copy of some of the triangles, in the middle of each. `isLevel` takes a horizontal line
/// in its place, whose length goes by the triangle's upright area.
Tracers overSurface(const SurfaceMesh& surface, bool isLevel)
{
  constexpr std::size_t enough = 2000;
  constexpr double scale = 0.25;
  const int corners = isLevel ? 2 : 3;
  Tracers tracers{ {}, corners, corners };
  const std::size_t count = std::min(enough, surface.cells.size());
  for (std::size_t i = 0; i < count; ++i)
  {
    const Simplex& cell = surface.cells[i * surface.cells.size() / count];
    const std::array points{ surface.points[cell[0]], surface.points[cell[1]],
      surface.points[cell[2]] };
    const Vec3 middle = (points[0] + points[1] + points[2]) / 3;
    const Vec3 level = (points[1] - points[0]).cross(points[2] - points[0]).cross(Vec3::UnitZ());
    for (int corner = 0; corner < corners; ++corner)
    {
      tracers.places.emplace_back(
        middle + scale * (isLevel ? Vec3((corner - 0.5) * level) : Vec3(points[corner] - middle)));
    }
  }
  return tracers;
}

double sizeOfPiece(const std::array<Vec3, 3>& places, int corners, const InputSpace& space)
{
  if (corners == 3)
  {
    return (places[1] - places[0]).cross(places[2] - places[0]).norm();
  }
  if (space.traits().revolves)
  {
    const Vec3 from = space.pointOf(places[0]);
    const Vec3 to = space.pointOf(places[1]);
    return (from.y() + to.y()) * (to - from).norm();
  }
  return space.distance(places[0], places[1]);
}

double growthOf(
  const Tracers& tracers, const Vec3* starts, const Arrival* ends, const InputSpace& space)
{
  double before = 0;
  double after = 0;
  double lost = 0;
  for (std::size_t i = 0; i + tracers.corners <= tracers.places.size(); i += tracers.stride)
  {
    std::array<Vec3, 3> from;
    std::array<Vec3, 3> to;
    bool stays = true;
    for (int corner = 0; corner < tracers.corners; ++corner)
    {
      from[corner] = starts[i + corner];
      to[corner] = ends[i + corner].place;
      stays = stays && ends[i + corner].status == Status::Moving;
    }
    (stays ? before : lost) += sizeOfPiece(from, tracers.corners, space);
    after += stays ? sizeOfPiece(to, tracers.corners, space) : 0;
  }
  // A tube may end where the fluid begins to leave.
  const double mayBeLost = tracers.stride == 1 ? 0 : 0.05;
  return before > 0 && lost <= mayBeLost * before ? after / before
                                                  : std::numeric_limits<double>::infinity();
}

} // namespace

std::vector<double> filamentationsOf(const std::vector<const SurfaceMesh*>& meshes,
  const SamplingGrid& grid, Carrier& carrier, Monitor& monitor)
{
  const InputSpace& space = carrier.space();
  std::vector<Tracers> all;
  std::vector<Vec3> starts;
  for (const SurfaceMesh* mesh : meshes)
  {
    all.push_back(
      mesh->corners == 2 ? alongCurve(*mesh) : overSurface(*mesh, space.traits().hasLevels));
    for (const Vec3& place : all.back().places)
    {
      starts.push_back(space.placeOf(grid.origin + grid.spacing.cwiseProduct(place)));
    }
  }
  const std::vector<Arrival> arrivals = carrier.carry(starts, monitor);

  std::vector<double> growths;
  std::size_t first = 0;
  for (const Tracers& tracers : all)
  {
    growths.push_back(growthOf(tracers, starts.data() + first, arrivals.data() + first, space));
    first += tracers.places.size();
  }
  return growths;
}

} // namespace ridgelcs
