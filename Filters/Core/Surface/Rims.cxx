#include "Surface/Rims.h"

#include "Surface/Fans.h"

#include <algorithm>

namespace ridgelcs
{

std::vector<double> depthsWithinRims(const SurfaceMesh& mesh, const SamplingGrid& grid,
  const std::vector<double>& heights, Monitor& monitor)
{
  const Fans fans(mesh);
  std::vector<double> rims(mesh.size());
  forEachIndex(mesh.size(), meshGrain,
    [&](std::size_t vertex)
    {
      if (heights[vertex] < 0 || fans.isClosed(vertex))
      {
        return;
      }
      const Vec3& point = mesh.points[vertex];
      for (const Fans::Wedge& wedge : fans[vertex])
      {
        for (const std::int32_t other : { wedge.next, wedge.previous })
        {
          const Vec3 side = mesh.points[other] - point;
          if (fans.isRim(vertex, other) && !(onFaces(point, grid) && side.array() == 0).any())
          {
            rims[vertex] = 1;
          }
        }
      }
    });
  mesh.refreshGhosts(rims);

  // They warm the sheet for a while, and the heat then spreads, which evens out their teeth.
  constexpr int warmingRounds = 4;
  constexpr int rounds = 16;
  constexpr double cut = 0.35;
  std::vector<double> next(mesh.size());
  const std::vector<double> sources = rims;
  for (int round = 0; round < rounds; ++round)
  {
    forEachIndex(
      mesh.size(), meshGrain,
      [&](std::size_t vertex)
      {
        double sum = 2 * rims[vertex];
        for (const Fans::Wedge& wedge : fans[vertex])
        {
          sum += rims[wedge.next] + rims[wedge.previous];
        }
        next[vertex] = round < warmingRounds && sources[vertex] > 0
                         ? 1
                         : sum / static_cast<double>(2 * fans[vertex].size() + 2);
      },
      &monitor);
    rims.swap(next);
    mesh.refreshGhosts(rims);
  }
  std::transform(rims.begin(), rims.end(), rims.begin(),
    [&](double heat)
    {
      return heat > 0 ? (cut - heat) / std::min(cut, heat)
                      : std::numeric_limits<double>::infinity();
    });
  return rims;
}

} // namespace ridgelcs
