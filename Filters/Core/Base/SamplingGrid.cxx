#include "Base/SamplingGrid.h"

#include "Base/Error.h"
#include "Base/Limits.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace ridgelcs
{

SamplingGrid SamplingGrid::covering(
  const Box& box, int resolution, const std::array<int, 3>& axisResolution, int sidesCounted)
{
  if (resolution < 1 || resolution > limits::cellsPerAxis)
  {
    throw Error("Resolution is ", resolution, ". Set it between 1 and ", limits::cellsPerAxis,
      ", or to 0 for automatic.");
  }
  const Vec3 sides = box.sizes();
  if (!sides.allFinite() || sides.minCoeff() < 0 || (sides.array() > 0).count() < 2)
  {
    throw Error("The sampling bounds have sides of ", sides.x(), ", ", sides.y(), " and ",
      sides.z(), ". Give Sampling Bounds finite, ascending values that span a plane or a volume.");
  }

  const double longest = sides.head(sidesCounted).maxCoeff();
  SamplingGrid grid;
  grid.origin = box.min();
  grid.spacing.setConstant(std::numeric_limits<double>::infinity());
  for (int axis = 0; axis < 3; ++axis)
  {
    const int asked = axisResolution[axis];
    if (asked < 0 || asked > limits::cellsPerAxis)
    {
      throw Error("Axis Resolution is ", asked, " along ", "xyz"[axis], ". Set it between 0 and ",
        limits::cellsPerAxis, ".");
    }
    if (sides[axis] == 0)
    {
      continue;
    }
    // A side that is not counted has units of its own, so its length says nothing of its cells.
    constexpr double uncountedShare = 0.125;
    const double fraction = axis < sidesCounted ? sides[axis] / longest : uncountedShare;
    const double cells = asked > 0 ? asked : std::max(1.0, std::nearbyint(resolution * fraction));
    grid.nodes[axis] = static_cast<int>(cells) + 1;
    grid.spacing[axis] = sides[axis] / cells;

    const double farthest = std::max(std::abs(box.min()[axis]), std::abs(box.max()[axis]));
    if (grid.spacing[axis] < std::max(1e-12 * farthest, 1e-100) || farthest > 1e100)
    {
      throw Error("Nodes ", roughly(grid.spacing[axis]), " apart cannot be computed with at ",
        "xyz"[axis], " = ", farthest, ". Change the Sampling Bounds or lower the Resolution.");
    }
  }
  grid.spacing = (sides.array() > 0).select(grid.spacing, grid.spacing.minCoeff());
  return grid;
}

} // namespace ridgelcs
