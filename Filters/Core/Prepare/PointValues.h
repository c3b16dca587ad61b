#pragma once

#include "Prepare/MeshPart.h"

namespace ridgelcs
{

/// Gives each point the mean of the cells around it, or makes it missing if one of them is.
/// `seams` is not 0 along the axes on which the data's two faces are one, and gives how far apart
/// they are; cells then count on both sides.
std::vector<Value> pointValuesOf(const MeshPart& part, const Vec3& seams);

/// For values that are on points already: gives the twins on the two faces of a seam their mean.
/// A reader that averages cells to points does so on each face alone, and the jump makes a ridge.
std::vector<Value> weldedValuesOf(const MeshPart& part, const Vec3& seams);

} // namespace ridgelcs
