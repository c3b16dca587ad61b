#include "Analysis/SurfaceChoice.h"

#include "Base/Error.h"
#include "Extraction/Ridges.h"
#include "Measures/Measure.h"

#include <cmath>

namespace ridgelcs
{

TrackingOptions chooseSurface(const TrackingOptions& asked, const MeasureOptions& measure)
{
  validate(asked);
  const bool isFtle = measure.measure == MeasureOptions().measure;
  const bool isStretch = asked.thresholdMode == ThresholdMode::Stretch;
  if (!isFtle && (isStretch || asked.surface == SurfaceKind::Crest))
  {
    throw Error("Measure is ", measureKind(measure).name, ", but ",
      isStretch ? "Threshold Mode is Stretch" : "Surface is Crest",
      ", which is only for FTLE. Change one of the two.");
  }
  if (!isFtle && asked.computeFlux)
  {
    throw Error("Measure is ", measureKind(measure).name,
      ", but Compute Flux is on, which is only for FTLE. Change one of the two.");
  }
  if (asked.surface == SurfaceKind::Crest && asked.smoothing > 0)
  {
    throw Error("Smoothing is ", asked.smoothing,
      ", but Surface is Crest, which has no field on the grid to smooth. Set Smoothing to 0, or "
      "Surface to Smooth.");
  }
  TrackingOptions chosen = asked;
  if (asked.surface == SurfaceKind::Automatic)
  {
    // Relative and Absolute numbers were chosen for the grid's FTLE, which is lower than a crest's.
    const bool suitsCrest = isFtle && asked.smoothing == 0 &&
                            (isStretch || asked.thresholdMode == ThresholdMode::Automatic);
    chosen.surface = suitsCrest ? SurfaceKind::Crest : SurfaceKind::Smooth;
  }
  return chosen;
}

TrackingOptions chooseSurface(const TrackingOptions& asked)
{
  if (asked.surface == SurfaceKind::Crest)
  {
    throw Error("Surface is Crest, which needs a flow. Choose Smooth or Grid for a stored scalar.");
  }
  if (asked.thresholdMode == ThresholdMode::Stretch)
  {
    throw Error("Threshold Mode is Stretch, which needs a flow. Choose Automatic, Relative or "
                "Absolute for a stored scalar.");
  }
  validate(asked);
  TrackingOptions chosen = asked;
  chosen.surface = asked.surface == SurfaceKind::Grid ? SurfaceKind::Grid : SurfaceKind::Smooth;
  return chosen;
}

TrackingOptions withThresholdAsFtle(TrackingOptions options, double windowLength)
{
  if (options.thresholdMode == ThresholdMode::Stretch)
  {
    options.thresholdMode = ThresholdMode::Absolute;
    options.threshold = std::log(options.threshold) / windowLength;
  }
  return options;
}

} // namespace ridgelcs
