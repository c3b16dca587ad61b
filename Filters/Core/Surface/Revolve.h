#pragma once

#include "Base/SamplingGrid.h"
#include "Surface/Surface.h"

namespace ridgelcs
{

class Monitor;

/// Turns curves in (axial, radius, 0) about a coordinate axis, and keeps what lies in the grid's
/// box: triangles about a cell wide or, if the grid is flat, the curves in its plane.
Surface revolve(const Surface& meridian, int symmetryAxis, const SamplingGrid& worldGrid,
  Monitor* monitor = nullptr);

} // namespace ridgelcs
