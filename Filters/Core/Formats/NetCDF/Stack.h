#pragma once

#include "Formats/FlowFiles.h"

namespace ridgelcs::netcdf
{

/// Copies one level's points for each of the heights, and joins its triangles into wedges.
void stackLevels(FlowFrame& frame, const std::vector<float>& heights);

} // namespace ridgelcs::netcdf
