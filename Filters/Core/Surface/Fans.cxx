#include "Surface/Fans.h"

#include "Base/Pages.h"

#include <numeric>

namespace ridgelcs
{

Fans::Fans(const SurfaceMesh& mesh)
  : ends_(largeVector<std::size_t>(mesh.size() + 1))
  , wedges_(largeVector<Wedge>(mesh.cells.size() * mesh.corners))
{
  for (const Simplex& cell : mesh.cells)
  {
    for (int corner = 0; corner < mesh.corners; ++corner)
    {
      ++ends_[cell[corner] + 1];
    }
  }
  std::exclusive_scan(ends_.begin(), ends_.end(), ends_.begin(), std::size_t{ 0 });
  for (const auto& [a, b, c] : mesh.cells)
  {
    if (mesh.corners == 2)
    {
      wedges_[ends_[a + 1]++] = { b, a };
      wedges_[ends_[b + 1]++] = { b, a };
    }
    else
    {
      wedges_[ends_[a + 1]++] = { b, c };
      wedges_[ends_[b + 1]++] = { c, a };
      wedges_[ends_[c + 1]++] = { a, b };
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
