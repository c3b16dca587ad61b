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
    const double part = std::max(0.0, 1 - highestPart);
    double level = stirredQuantile(sample.logStretches(), part);
    // To leave can stretch a stencil as no flow does.
    constexpr std::size_t enoughStayers = 100;
    if (sample.ofStayers().size() >= enoughStayers)
    {
      level = std::min(level, stirredQuantile(sample.ofStayers(), part));
    }
    return level - slack * std::abs(level);
  };
  return { levelBelow(2 * (1 - fraction)), levelBelow((1 - fraction) / 2) };
}

/// Some fifteen cells across, unless every speck is wanted.
TrackingOptions withoutCrumbs(TrackingOptions options, const SamplingGrid& grid)
{
  const double crumb = std::pow(15, grid.dimension() - 1);
  options.minimumArea = options.minimumArea > 0 ? std::max(options.minimumArea, crumb) : 0;
  return options;
}

void warnIfUnresolved(
  const PathTracer& tracer, const StretchSample& sample, double level, Monitor& monitor)
{
  // Below this, the neighbours in a stencil end within rounding of each other.
  const double unresolved =
    std::log(std::max(tracer.grain() / tracer.fineWidth(), 2 * leastStretch));
  if (level <= unresolved && sample.logStretches().front() <= unresolved)
  {
    NoiseFloor noise;
    noise.leastResolved = unresolved / tracer.flowMap().duration();
    monitor.warn(noise.warningOfUnresolved());
  }
}

/// The automatic threshold finds something in any flow.
void warnIfHardlyStirred(const CrestLevels& levels, Monitor& monitor)
{
  constexpr double leastStirring = 1.5;
  if (levels.high < std::log(leastStirring))
  {
    monitor.warn(text("The flow hardly stretches in this window: seldom by more than a factor of ",
      roughly(std::exp(levels.high)),
      ". So these ridges may only mark the data's cells. Lengthen the Integration Time."));
  }
}

std::string whyNoCrest(double level, double duration)
{
  return text("No ridge was found at or above the threshold of ", roughly(level / duration, 6),
    ", a stretch of ", roughly(std::exp(level)),
    ": the flow stretches less, or evenly, or most at the edge of the data. Lower the "
    "Threshold, or lengthen the Integration Time.");
}

void warnIfAlongWalls(CrestField& field, const SurfaceMesh& mesh, Monitor& monitor)
{
  const std::vector<std::uint8_t> verdicts = field.lieAlongWalls(
    mesh.points, mesh.attributes[attribute::normal], field.widthOfWallLayer(), monitor);
  std::array<double, 2> cells{};
  for (const Simplex& cell : mesh.cells)
  {
    cells[verdicts[cell[0]]] += mesh.owns(cell[0]) ? 1 : 0;
  }
  constexpr double mostToOne = 9;
  if (mesh.communicator().sum(cells[1] - mostToOne * cells[0]) > 0)
  {
    monitor.warn(
      "Nearly all of the ridges found run along the edge of the data, within two of its "
      "cells, where they mark a wall's shear. To see ridges further in, lengthen the Integration "
      "Time, or keep the Sampling Bounds off the walls.");
  }
}

/// For a search whose finding nothing is no news.
class DeferredWarnings : public SubMonitor
{
public:
  using SubMonitor::SubMonitor;
  void warn(const std::string& message) override { messages_.push_back(message); }
  void deliver()
  {
    for (const std::string& message : messages_)
    {
      SubMonitor::warn(message);
    }
  }

private:
  std::vector<std::string> messages_;
};

/// Grows the crests from where lines meet them, and meshes them.
SurfaceMesh search(CrestField& field, const FirstLines& lines, const CrestLevels& levels,
  const TrackingOptions& options, const std::string& whyNone, Monitor& monitor)
{
  SubMonitor tracking(monitor, 0, 0.9);
  const std::unique_ptr<RidgeTest> test = makeCrestTest(field, levels);
  const NodeSet marked =
    std::isfinite(levels.high) ? track(*test, lines, options, tracking) : NodeSet();
  SubMonitor meshing(monitor, 0.9, 0.9);
  SurfaceMesh mesh = test->mesh(marked, meshing);
  if (options.thresholdMode == ThresholdMode::Automatic && levels.high == levels.low)
  {
    warnIfAlongWalls(field, mesh, meshing);
  }
  finishRidges(mesh, field.grid(), options, { whyNone, "Lower the Threshold" }, meshing);
  return mesh;
}

} // namespace

Ridges findCrests(CrestField& field, const TrackingOptions& options, Monitor& monitor)
{
  validate(options);
  checkSize(field.grid(), options);
  const double duration = field.tracer().flowMap().duration();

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
    levels.low = options.threshold * largest;
    levels.high = largest > 0 ? levels.low : std::numeric_limits<double>::infinity();
  }
  warnIfUnresolved(field.tracer(), sample, levels.low, monitor);
  const std::string whyNone = std::isfinite(levels.high) ? whyNoCrest(levels.low, duration)
                                                         : whyNotSought(largest / duration);

  SurfaceMesh mesh;
  const bool hasTwoLevels = isAutomatic && levels.high > levels.low;
  constexpr double mostOfTheWork = 0.95;
  if (hasTwoLevels)
  {
    DeferredWarnings first(monitor, 0, mostOfTheWork);
    mesh = search(field, lines, levels, withoutCrumbs(options, field.grid()), whyNone, first);
    if (mesh.hasCellsAnywhere())
    {
      first.deliver();
    }
  }
  if (!mesh.hasCellsAnywhere())
  {
    SubMonitor rest(monitor, hasTwoLevels ? mostOfTheWork : 0, 1);
    // The flow may stretch most where it has no crest, as along a wall.
    const CrestLevels one = hasTwoLevels ? CrestLevels{ levels.low, levels.low } : levels;
    mesh = search(field, lines, one, options, whyNone, rest);
  }
  if (isAutomatic && mesh.hasCellsAnywhere())
  {
    warnIfHardlyStirred(levels, monitor);
  }
  monitor.progress(1);
  return { std::move(mesh), levels.low / duration };
}

} // namespace ridgelcs
