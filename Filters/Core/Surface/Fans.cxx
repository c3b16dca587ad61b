#include "Surface/Fans.h"

#include "Base/Pages.h"

#include <numeric>

namespace ridgelcs
{

Fans::Fans(const SurfaceMesh& mesh)
  : rings_{ largeVector<std::size_t>(mesh.size() + 1),
    largeVector<std::int32_t>(mesh.cells.size() * mesh.corners) }
  , previous_(largeVector<std::int32_t>(rings_.corners.size()))
{
  std::vector<std::size_t>& ends = rings_.ends;
  for (const Simplex& cell : mesh.cells)
  {
    for (int corner = 0; corner < mesh.corners; ++corner)
    {
      ++ends[cell[corner] + 1];
    }
  }
  std::exclusive_scan(ends.begin(), ends.end(), ends.begin(), std::size_t{ 0 });
  const auto add = [&](std::int32_t vertex, Wedge wedge)
  {
    const std::size_t place = ends[vertex + 1]++;
    rings_.corners[place] = wedge.next;
    previous_[place] = wedge.previous;
  };
  for (const auto& [a, b, c] : mesh.cells)
  {
    if (mesh.corners == 2)
    {
      add(a, { b, a });
      add(b, { b, a });
    }
    else
    {
      add(a, { b, c });
      add(b, { c, a });
      add(c, { a, b });
    }
  }
}

bool Fans::isRim(std::size_t vertex, std::int32_t neighbour) const
{
  int uses = 0;
  for (const Wedge& wedge : (*this)[vertex])
  {
    uses += wedge.next == neighbour || wedge.previous == neighbour ? 1 : 0;
  }
  return uses == 1;
}

bool Fans::isClosed(std::size_t vertex) const
{
  std::uint64_t unmatched = 0;
  for (const Wedge& wedge : (*this)[vertex])
  {
    unmatched ^= hashOf(wedge.next) ^ hashOf(wedge.previous);
  }
  return unmatched == 0;
}

Vec3 Fans::area(const SurfaceMesh& mesh, std::size_t vertex) const
{
  const Vec3& centre = mesh.points[vertex];
  Vec3 sum = Vec3::Zero();
  for (const Wedge& wedge : (*this)[vertex])
  {
    sum += (mesh.points[wedge.next] - centre).cross(mesh.points[wedge.previous] - centre);
  }
  return sum;
}

} // namespace ridgelcs
