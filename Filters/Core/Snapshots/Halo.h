#pragma once

#include "Prepare/Prepare.h"

namespace ridgelcs
{

/// The widths, along the mesh's axes, within which the stages of one step stay, with whatever
/// boundary is nearest to them. `largestRate` is as in Statistics.
Vec3 reachOf(const Summary& summary, const Vec3& largestRate, double step);

} // namespace ridgelcs
