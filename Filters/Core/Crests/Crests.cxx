#include "Crests/Crests.h"

#include "Crests/CrestTest.h"
#include "Extraction/Tracker.h"

namespace ridgelcs
{
namespace
{

/// A crest that hardly rises above one level would be a crumb, or flicker. So it must reach a
/// higher one, and is followed down to a lower, where it ends cleanly.
CrestLevels automaticLevels(const StretchSample& sample, double fraction)
{
  // A crest of one height would else be cut wherever rounding takes it below that.
  constexpr double slack = 0.02;
  const auto levelBelow = [&](double highestPart)
  {
    const double level = stirredQuantile(sample.logStretches(), std::max(0.0, 1 - highestPart));
    return level - slack * std::abs(level);
  };
  return { levelBelow(2 * (1 - fraction)), levelBelow((1 - fraction) / 2) };
}

} // namespace

Ridges findCrests(CrestField& field, const TrackingOptions& options, Monitor& monitor)
{
  validate(options);
  checkSize(field.grid(), options);
  const double duration = field.tracer().flowMap().duration();

  // 1. Sample the stretch, and choose the levels.
  SubMonitor sampling(monitor, 0, 0);
  const bool isAutomatic = options.thresholdMode == ThresholdMode::Automatic;
  constexpr std::size_t enoughForAQuantile = 2048;
  constexpr std::size_t enoughForAGlance = 256;
  const StretchSample& sample =
    field.sample(isAutomatic ? enoughForAQuantile : enoughForAGlance, sampling);
  if (sample.logStretches().empty())
  {
    throw noValueIn(field.grid(), sample.tried(), true);
  }
  FirstLines lines(field.grid());
  lines.fractionInData = sample.fractionInData();
  CrestLevels levels{ options.threshold * duration, options.threshold * duration };
  double largest = sample.logStretches().back();
  if (isAutomatic)
  {
    levels = automaticLevels(sample, options.threshold);
  }
  else if (options.thresholdMode == ThresholdMode::Relative)
  {
    for (const AxisSets& round : lines.rounds)
    {
      largest = std::max(largest, highestCrestOn(round, field, sampling));
    }
    levels = { options.threshold * largest, options.threshold * largest };
  }
  const bool isSought = options.thresholdMode != ThresholdMode::Relative || largest > 0;

  // 2. Grow the crests from where lines meet them.
  SubMonitor tracking(monitor, 0.05, 0.9);
  const std::unique_ptr<RidgeTest> test = makeCrestTest(field, levels);
  const NodeSet marked = isSought ? track(*test, lines, options, tracking) : NodeSet();

  // 3. Mesh them.
  SubMonitor meshing(monitor, 0.9, 0.9);
  SurfaceMesh mesh = test->mesh(marked, meshing);
  const std::string whyNone = text("No ridge was found at or above the threshold of ",
    roughly(levels.low / duration, 6), ", a stretch of ", roughly(std::exp(levels.low)),
    ": the flow stretches less, or evenly, or most at the edge of the data. Lower the "
    "Threshold, or lengthen the Integration Time.");
  finishRidges(mesh, field.grid(), options,
    { isSought ? whyNone : whyNotSought(largest / duration), "Lower the Threshold" }, meshing);
  monitor.progress(1);
  return { std::move(mesh), levels.low / duration };
}

} // namespace ridgelcs
