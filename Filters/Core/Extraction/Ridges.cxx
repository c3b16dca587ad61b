#include "Extraction/Ridges.h"

#include "Base/Checks.h"
#include "Extraction/FieldSample.h"
#include "Extraction/RidgeAttributes.h"
#include "Extraction/ScalarField.h"
#include "Extraction/Tracker.h"
#include "Surface/Clipping.h"
#include "Surface/Fairing.h"
#include "Surface/Regions.h"
#include "Surface/Transform.h"

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace ridgelcs
{
namespace
{

void dropShear(SurfaceMesh& mesh, const TrackingOptions& options, Monitor& monitor)
{
  // Where more than half of a neighbourhood repels enough, so does its median.
  const std::vector<float>& repulsions = mesh.attributes[attribute::repulsion];
  std::vector<double> levels(mesh.size());
  std::transform(repulsions.begin(), repulsions.end(), levels.begin(),
    [&](float repulsion) { return repulsion >= options.minimumRepulsion ? 1 : 0; });
  diffuse(mesh, levels, monitor);
  for (double& level : levels)
  {
    level -= 0.5;
    // The paper's vertices stay on the nodes, so its cells are kept or dropped whole.
    if (options.surface == SurfaceKind::Grid)
    {
      level = std::min(level, 0.0);
    }
  }
  clip(mesh, levels);
}

const char* howToLowerThreshold(const FieldSample& sample, const TrackingOptions& options)
{
  return sample.isAtFloor(options)
           ? "Set a lower Absolute threshold (the automatic one is at its floor)"
           : "Lower the Threshold";
}

std::string whyNoRidge(const FieldSample& sample, const TrackingOptions& options)
{
  if (sample.largest() == 0)
  {
    return "No ridge was found: no value sampled is above 0. FSLE is 0 until neighbours reach the "
           "Separation Ratio, so lower that, or lengthen the Integration Time of a flow.";
  }
  const double threshold = sample.threshold(options);
  if (threshold > sample.largest() && !sample.isAtFloor(options))
  {
    return text("No ridge was found: the threshold is ", roughly(threshold, 6),
      ", and the largest value sampled is ", roughly(sample.largest(), 6),
      ". Lower the Threshold.");
  }
  return text("No ridge was found at or above the threshold of ", roughly(threshold, 6),
    ": the field is flat there, or peaks only at the edge of the data or in isolated spots. ",
    howToLowerThreshold(sample, options),
    ", raise the Resolution, or lengthen the Integration Time of a flow.");
}

} // namespace

void validate(const TrackingOptions& options)
{
  checkChoice("Threshold Mode", options.thresholdMode, ThresholdMode::Stretch);
  checkChoice("Seeding", options.seeding, Seeding::Exhaustive);
  checkChoice("Surface", options.surface, SurfaceKind::Automatic);
  constexpr double huge = 1e36;
  if (options.thresholdMode == ThresholdMode::Absolute)
  {
    checkRange("Threshold", options.threshold, -huge, huge);
  }
  else if (options.thresholdMode == ThresholdMode::Stretch)
  {
    if (!(options.threshold > 1 && options.threshold <= huge))
    {
      throw Error("Threshold is ", options.threshold,
        ". With Threshold Mode at Stretch it is the factor by which neighbours part: set it above "
        "1, such as 100.");
    }
  }
  else if (!(options.threshold >= 0 && options.threshold <= 1))
  {
    throw Error("Threshold is ", options.threshold,
      ". Set it between 0 and 1, or set Threshold Mode to Stretch or Absolute.");
  }
  checkRange("Seed Lines", options.seedLines, 1, mostSeedLines);
  checkRange("Minimum Repulsion", options.minimumRepulsion, 0, huge);
  checkRange("Minimum Area", options.minimumArea, 0, huge);
  checkRange("Smoothing", options.smoothing, 0, mostSmoothing);
}

void checkSize(const SamplingGrid& grid, const TrackingOptions& options)
{
  const std::int64_t face = grid.nodeCount() / grid.nodes.minCoeff();
  if (grid.dimension() == 3 && face > mostNodesOnAFace)
  {
    throw Error("The grid has ", face, " nodes on a face, and ridges can be tracked with ",
      mostNodesOnAFace, ". Lower the Resolution.");
  }
  const double lines = std::pow(options.seedLines, grid.dimension() - 1);
  const double onLines = std::min(lines * grid.nodes.sum(), static_cast<double>(grid.nodeCount()));
  if (options.seeding == Seeding::Lines && onLines > mostSeedNodes)
  {
    throw Error("The seed lines have ", onLines, " nodes, and may have ", mostSeedNodes,
      ". Lower Seed Lines or the Resolution.");
  }
  if (options.seeding == Seeding::Exhaustive && grid.nodeCount() > mostSeedNodes)
  {
    throw Error("The grid has ", grid.nodeCount(), " nodes, and Exhaustive seeding can test ",
      mostSeedNodes, ". Lower the Resolution, or set Seeding to Automatic.");
  }
}

std::string whyNotSought(double largest)
{
  return text("No ridge was sought: the largest value sampled is ", roughly(largest),
    ", and a Relative threshold needs a positive one. Set Threshold Mode to Automatic or "
    "Absolute.");
}

void finishRidges(SurfaceMesh& mesh, const SamplingGrid& grid, const TrackingOptions& options,
  const EmptyAdvice& advice, Monitor& monitor)
{
  bool isEmpty = false;
  const auto explainIfEmpty = [&](const std::string& reason)
  {
    if (!isEmpty && !mesh.hasCellsAnywhere())
    {
      isEmpty = true;
      monitor.warn(reason);
    }
  };
  explainIfEmpty(advice.whyNoneWasFound);
  if (mesh.attributes.has(attribute::repulsion.name) && options.minimumRepulsion > 0)
  {
    dropShear(mesh, options, monitor);
    explainIfEmpty(text("No ridge is left: none repels by the Minimum Repulsion of ",
      options.minimumRepulsion, ". Lower it to see shear layers too."));
  }
  numberRegions(mesh, grid.spacing, options.surface == SurfaceKind::Grid ? 0 : options.minimumArea);
  leaveIndexSpace(mesh, grid);
  explainIfEmpty(text("No ridge is left: every piece is below the Minimum Area of ",
    options.minimumArea, " cells. ", advice.howToLowerThreshold,
    ", lower the Minimum Area, or raise the Resolution."));
}

Ridges findRidges(Field& field, const TrackingOptions& options, Monitor& monitor)
{
  validate(options);
  checkSize(field.grid(), options);
  const std::unique_ptr<Field> smoothed =
    options.smoothing > 0 ? makeSmoothedField(field, options.smoothing) : nullptr;
  Field& searched = smoothed ? *smoothed : field;

  // 1. Sample the field on lines through the grid.
  SubMonitor sampling(monitor, 0, 0.05);
  const FieldSample sample(searched, options.thresholdMode, sampling);
  const double threshold = sample.threshold(options);
  const bool isSought = options.thresholdMode != ThresholdMode::Relative || sample.largest() > 0;
  if (const NoiseFloor& noise = field.traits().noise;
      threshold <= noise.leastResolved && sample.least() <= noise.leastResolved)
  {
    monitor.warn(noise.warningOfUnresolved());
  }

  // 2. Grow the ridges from where lines meet them.
  SubMonitor tracking(monitor, 0.05, 0.85);
  const std::unique_ptr<RidgeTest> test = options.surface == SurfaceKind::Grid
                                            ? makeGridTest(searched, threshold)
                                            : makeSmoothTest(searched, threshold);
  const NodeSet marked = isSought ? track(*test, sample.lines(), options, tracking) : NodeSet();

  // 3. Mesh them.
  SubMonitor meshing(monitor, 0.85, 0.85);
  SurfaceMesh mesh = test->mesh(marked, meshing);
  if (smoothed)
  {
    mesh.attributes.add(attribute::unsmoothed, interpolate(field, mesh.points, meshing));
  }
  const EmptyAdvice advice{ isSought ? whyNoRidge(sample, options) : whyNotSought(sample.largest()),
    howToLowerThreshold(sample, options) };
  finishRidges(mesh, field.grid(), options, advice, meshing);
  monitor.progress(1);
  return { std::move(mesh), threshold };
}

} // namespace ridgelcs
