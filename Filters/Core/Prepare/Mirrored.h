#pragma once

#include "Prepare/MeshPart.h"

#include <string>
#include <vector>

namespace ridgelcs
{

/// Warns if a flat, structured block in the xy plane seems to have the sign of v reversed.
void warnOfMirroredFlow(const MeshPart& part, std::vector<std::string>& warnings);

} // namespace ridgelcs
