#pragma once

#include "Crests/CrestField.h"

namespace ridgelcs
{

/// The edges of some lines at which the stretch along the line peaks, at `least` or more. A long
/// segment sees any crest that parts its ends, so this advects little more than every fourth node.
/// It is collective.
AxisSets peaksOn(const AxisSets& lines, double least, CrestField& field, Monitor& monitor);

} // namespace ridgelcs
