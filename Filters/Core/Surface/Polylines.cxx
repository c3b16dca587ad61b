#include "Surface/Polylines.h"

#include <algorithm>

namespace ridgelcs
{

std::vector<Polyline> polylinesOf(const SurfaceMesh& curves)
{
  const std::vector<Simplex>& segments = curves.cells;
  const std::size_t pointCount = curves.size();
  std::vector<std::vector<std::size_t>> touching(pointCount);
  for (std::size_t i = 0; i < segments.size(); ++i)
  {
    touching[segments[i][0]].push_back(i);
    touching[segments[i][1]].push_back(i);
  }
  std::vector<bool> isUsed(segments.size(), false);
  std::vector<Polyline> lines;
  const auto follow = [&](std::int32_t point, std::size_t segment)
  {
    const bool isBackward = segments[segment][0] != point;
    Polyline line{ point };
    while (!isUsed[segment])
    {
      isUsed[segment] = true;
      point = segments[segment][segments[segment][0] == point ? 1 : 0];
      line.push_back(point);
      if (touching[point].size() == 2)
      {
        segment = touching[point][touching[point][0] == segment ? 1 : 0];
      }
    }
    if (isBackward)
    {
      std::reverse(line.begin(), line.end());
    }
    lines.push_back(std::move(line));
  };
  for (const bool onlyLoopsAreLeft : { false, true })
  {
    for (std::size_t point = 0; point < pointCount; ++point)
    {
      for (const std::size_t segment : touching[point])
      {
        if (!isUsed[segment] && (onlyLoopsAreLeft || touching[point].size() != 2))
        {
          follow(static_cast<std::int32_t>(point), segment);
        }
      }
    }
  }
  return lines;
}

} // namespace ridgelcs
