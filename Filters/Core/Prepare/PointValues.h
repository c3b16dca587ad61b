#pragma once

#include "Prepare/MeshPart.h"

namespace ridgelcs
{

/// Gives each point the mean of the cells around it, or makes it missing if one of them is.
/// `seams` is not 0 along the axes on which the data's two faces are one, and gives how far apart
/// they are; cells then count on both sides.
std::vector<Value> pointValuesOf(const MeshPart& part, const Vec3& seams);

} // namespace ridgelcs
