#pragma once

#include "Mesh/CoordinateSystem.h"
#include "Prepare/MeshPart.h"

#include <string>
#include <vector>

namespace ridgelcs
{

/// Makes the mesh span one whole period along one of its axes, and records that in the coordinate
/// system. A period of 0 is the mesh's extent. `name` is the axis as the user knows it.
void closePeriod(MeshPart& part, CoordinateSystem& coordinates, int axis, double period, char name,
  std::vector<std::string>& warnings);

/// Adds to a curvilinear block, after the last layer along an index, a shifted copy of the first.
void repeatFirstLayer(MeshPart& part, int index, const Vec3& shift);

} // namespace ridgelcs
