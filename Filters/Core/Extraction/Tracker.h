#pragma once

#include "Base/Options.h"
#include "Extraction/RidgeTest.h"
#include "Extraction/Seeding.h"

namespace ridgelcs
{

/// The method of Lipinski and Mohseni, "A 3D fast algorithm for computing Lagrangian coherent
/// structures via ridge tracking": meets ridges with lines, and grows them from there. Returns
/// this rank's sites that are on them. It is collective.
NodeSet track(
  RidgeTest& test, const FirstLines& first, const TrackingOptions& options, Monitor& monitor);

} // namespace ridgelcs
