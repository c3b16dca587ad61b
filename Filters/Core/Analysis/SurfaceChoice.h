#pragma once

#include "Base/Options.h"

namespace ridgelcs
{

/// The options with an Automatic surface decided. Throws an Error if they cannot be used, or do not
/// go with the measure.
TrackingOptions chooseSurface(const TrackingOptions& asked, const MeasureOptions& measure);
/// The like for a stored scalar.
TrackingOptions chooseSurface(const TrackingOptions& asked);

/// Turns a threshold of Stretch into the Absolute one that means the same over that window.
TrackingOptions withThresholdAsFtle(TrackingOptions options, double windowLength);

} // namespace ridgelcs
