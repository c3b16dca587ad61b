#pragma once

#include "Crests/CrestField.h"
#include "Extraction/Ridges.h"

namespace ridgelcs
{

/// As `findRidges`, for the crests of the flow map itself. Their values are FTLE.
Ridges findCrests(CrestField& field, const TrackingOptions& options, Monitor& monitor);

} // namespace ridgelcs
