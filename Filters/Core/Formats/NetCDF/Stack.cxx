#include "Formats/NetCDF/Stack.h"

#include <utility>

namespace ridgelcs::netcdf
{

void stackLevels(FlowFrame& frame, const std::vector<float>& heights)
{
  const std::vector<double> level = std::exchange(frame.points, {});
  const std::size_t nodes = level.size() / 3;
  frame.points.reserve(3 * heights.size());
  for (std::size_t node = 0; node < heights.size(); ++node)
  {
    const double* place = &level[3 * (node % nodes)];
    frame.points.insert(frame.points.end(), { place[0], place[1], heights[node] });
  }
  if (frame.cells.empty() || heights.size() == nodes)
  {
    return;
  }
  const std::vector<std::int32_t> triangles = std::exchange(frame.cells, {});
  frame.corners = 6;
  for (std::size_t below = 0; below + nodes < heights.size(); below += nodes)
  {
    for (std::size_t first = 0; first < triangles.size(); first += 3)
    {
      // A wedge's first triangle faces away from its second.
      for (const std::size_t start : { below + nodes, below })
      {
        for (std::size_t corner = first; corner < first + 3; ++corner)
        {
          frame.cells.push_back(static_cast<std::int32_t>(start + triangles[corner]));
        }
      }
    }
  }
}

} // namespace ridgelcs::netcdf
