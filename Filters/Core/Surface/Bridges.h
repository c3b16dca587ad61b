#pragma once

#include "Surface/SurfaceMesh.h"

namespace ridgelcs
{

/// In cells.
constexpr double longestBridge = 3.5;

/// Joins the ends of curves that all but continue one another, save those that `holds` says are
/// beside a gap. They may be `widestStep` cells to the side of each other. It is for curves what
/// `fillPinholes` is for sheets, but comes before `orient`. The curves must be in index space, and
/// their ghosts fresh.
void bridgeGaps(SurfaceMesh& curves, const std::vector<std::uint8_t>& holds, double widestStep);

} // namespace ridgelcs
