#include "Extraction/Tracker.h"

#include "Base/Checks.h"
#include "Extraction/RidgeAttributes.h"
#include "Extraction/RidgeTest.h"
#include "Extraction/ScalarField.h"
#include "Extraction/Seeding.h"
#include "Surface/Clipping.h"
#include "Surface/Fairing.h"
#include "Surface/Regions.h"
#include "Surface/Transform.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>

namespace ridgelcs
{
namespace
{

/// Grows ridges from seeds, wave by wave, until they end. Each rank grows those in its tiles, and
/// all take each wave together.
class Tracker
{
public:
  Tracker(Field& field, RidgeTest& test, double threshold, Monitor& monitor)
    : field_(field)
    , test_(test)
    , threshold_(threshold)
    , monitor_(monitor)
  {
  }

  NodeSet marked() const { return marked_.all(); }

  /// How many sites on a set of lines are on ridges.
  struct SeedHits
  {
    double sites = 0;
    double newSites = 0; ///< On ridges that earlier lines had missed.
  };

  SeedHits trackFrom(const NodeSet& lines)
  {
    const NodeSet own = field_.decomposition().own(lines);
    const double before = field_.communicator().sum(markedAmong(own));
    NodeSet next = seed(own);
    grow(std::move(next), markedAmong(own) * nodeCount_ / static_cast<double>(lines.size()));
    const double after = field_.communicator().sum(markedAmong(own));
    return { after, after - before };
  }

  /// Lines meet a ridge in proportion to its area. So the fraction of a round's finds that are new
  /// estimates the fraction that was missing before it. Lines are added until that is small, or
  /// until they cost as much as the ridges do.
  void trackUntilComplete(const FieldSample& sample)
  {
    constexpr double tolerableFraction = 0.01;
    constexpr double benefitOfDoubt = 2; // Sites that a round may have missed by luck.
    constexpr double negligibleNodes = 1 << 15;
    constexpr double affordableNodes = 1 << 17;
    constexpr double leastCostOfANode = 0.125; // Outside the data, against one inside.

    SeedHits last;
    for (const NodeSet& round : sample.rounds())
    {
      last = trackFrom(round);
    }
    for (LineSequence lines = sample.furtherLines();; last = trackFrom(lines.doubled()))
    {
      const auto nodes = static_cast<double>(lines.nextSize());
      const double cost = nodes * std::max(sample.fractionInData(), leastCostOfANode);
      const bool isComplete = last.newSites + benefitOfDoubt < tolerableFraction * last.sites;
      const double costOfRidges = field_.communicator().sum(markedCount_);
      if (cost > (isComplete ? negligibleNodes : std::max(affordableNodes, costOfRidges)))
      {
        return;
      }
      // With their stencils, that many lines would fill the grid anyway.
      if (5 * nodes > nodeCount_)
      {
        testEverySite();
        return;
      }
    }
  }

  void testEverySite()
  {
    const std::size_t nodesAtATime = (std::size_t{ 1 } << 20) * field_.communicator().size();
    const std::vector<NodeSet> slabs =
      NodeSet::box(Node::Zero(), field_.grid().nodes - Node::Ones()).split(nodesAtATime);
    for (std::size_t slab = 0; slab < slabs.size(); ++slab)
    {
      grow(seed(field_.decomposition().own(slabs[slab])), std::numeric_limits<double>::infinity());
      report(static_cast<double>(slab + 1) / static_cast<double>(slabs.size()));
    }
  }

private:
  NodeSet seed(const NodeSet& nodes)
  {
    SubMonitor quiet = pause();
    return visit(unvisited(test_.sitesAt(highNodes(field_, nodes, threshold_, quiet))));
  }

  void grow(NodeSet waiting, double expectedMarks)
  {
    // A wave takes the lowest sites that wait, so the work sweeps through memory that is in cache.
    const std::size_t waveSize =
      field_.traits().prefersFewCalls ? SIZE_MAX : std::size_t{ 1 } << 15;
    while (field_.communicator().any(!waiting.empty()))
    {
      const NodeSet next = visit(waiting.takeFirst(waveSize));
      waiting = waiting | next;
      report(markedCount_ / std::max(expectedMarks, 1.0));
    }
  }

  /// Tests the sites, and returns those that are to have a turn next.
  NodeSet visit(const NodeSet& sites)
  {
    SubMonitor quiet = pause();
    RidgeTest::Outcome outcome = test_.test(sites, quiet);
    markedCount_ += static_cast<double>(marked_.add(outcome.marked).size());
    return unvisited(std::move(outcome.next)) | outcome.open;
  }

  /// Those of all ranks' sites that are this one's, and have not been here before.
  NodeSet unvisited(NodeSet sites)
  {
    return visited_.add(field_.decomposition().deliver(std::move(sites)));
  }

  double markedAmong(const NodeSet& sites) const
  {
    return static_cast<double>(sites.size() - marked_.lacking(sites).size());
  }

  /// For work whose own progress says nothing of the whole's.
  SubMonitor pause() { return { monitor_, done_, done_ }; }

  void report(double done)
  {
    done_ = std::clamp(done, done_, 1.0);
    monitor_.progress(done_);
  }

  Field& field_;
  RidgeTest& test_;
  double threshold_;
  Monitor& monitor_;
  NodeTable visited_;
  NodeTable marked_;
  double nodeCount_ = static_cast<double>(field_.grid().nodeCount());
  double markedCount_ = 0;
  double done_ = 0;
};

NodeSet track(Field& field, RidgeTest& test, const FieldSample& sample,
  const TrackingOptions& options, Monitor& monitor)
{
  Tracker tracker(field, test, sample.threshold(options), monitor);
  switch (options.seeding)
  {
    case Seeding::Automatic:
      tracker.trackUntilComplete(sample);
      break;
    case Seeding::Lines:
      tracker.trackFrom(staggeredLines(field.grid(), options.seedLines));
      break;
    case Seeding::Exhaustive:
      tracker.testEverySite();
      break;
  }
  return tracker.marked();
}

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
  checkChoice("Threshold Mode", options.thresholdMode, ThresholdMode::Absolute);
  checkChoice("Seeding", options.seeding, Seeding::Exhaustive);
  checkChoice("Surface", options.surface, SurfaceKind::Grid);
  constexpr double huge = 1e36;
  if (options.thresholdMode == ThresholdMode::Absolute)
  {
    checkRange("Threshold", options.threshold, -huge, huge);
  }
  else if (!(options.threshold >= 0 && options.threshold <= 1))
  {
    throw Error("Threshold is ", options.threshold,
      ". Set it between 0 and 1, or set Threshold Mode to Absolute.");
  }
  checkRange("Seed Lines", options.seedLines, 1, mostSeedLines);
  checkRange("Minimum Repulsion", options.minimumRepulsion, 0, huge);
  checkRange("Minimum Area", options.minimumArea, 0, huge);
  checkRange("Smoothing", options.smoothing, 0, mostSmoothing);
}

Ridges findRidges(Field& field, const TrackingOptions& options, Monitor& monitor)
{
  validate(options);
  checkSize(field.grid(), options);
  const std::unique_ptr<Field> smoothed =
    options.smoothing > 0 ? makeSmoothedField(field, options.smoothing) : nullptr;
  Field& searched = smoothed ? *smoothed : field;
  const bool isSmooth = options.surface == SurfaceKind::Smooth;

  // 1. Sample the field on lines through the grid.
  SubMonitor sampling(monitor, 0, 0.05);
  const FieldSample sample(searched, sampling);
  const double threshold = sample.threshold(options);
  const bool isSought = options.thresholdMode != ThresholdMode::Relative || sample.largest() > 0;
  if (const NoiseFloor& noise = field.traits().noise;
      threshold <= noise.leastResolved && sample.least() <= noise.leastResolved)
  {
    monitor.warn(noise.warningOfUnresolved());
  }

  // 2. Grow the ridges from where lines meet them.
  SubMonitor tracking(monitor, 0.05, 0.85);
  const std::unique_ptr<RidgeTest> test =
    isSmooth ? makeSmoothTest(searched, threshold) : makeGridTest(searched, threshold);
  const NodeSet marked = isSought ? track(searched, *test, sample, options, tracking) : NodeSet();

  // 3. Mesh them.
  SubMonitor meshing(monitor, 0.85, 0.85);
  SurfaceMesh mesh = test->mesh(marked, meshing);
  bool isEmpty = false;
  const auto explainIfEmpty = [&](const std::string& reason)
  {
    if (!isEmpty && !mesh.hasCellsAnywhere())
    {
      isEmpty = true;
      monitor.warn(reason);
    }
  };
  explainIfEmpty(
    isSought
      ? whyNoRidge(sample, options)
      : text("No ridge was sought: the largest value sampled is ", roughly(sample.largest()),
          ", and a Relative threshold needs a positive one. Set Threshold Mode to Automatic or "
          "Absolute."));
  if (field.traits().hasFlowMap && options.minimumRepulsion > 0)
  {
    dropShear(mesh, options, meshing);
    explainIfEmpty(text("No ridge is left: none repels by the Minimum Repulsion of ",
      options.minimumRepulsion, ". Lower it to see shear layers too."));
  }
  numberRegions(mesh, field.grid().spacing, isSmooth ? options.minimumArea : 0);
  leaveIndexSpace(mesh, field.grid());
  explainIfEmpty(text("No ridge is left: every piece is below the Minimum Area of ",
    options.minimumArea, " cells. ", howToLowerThreshold(sample, options),
    ", lower the Minimum Area, or raise the Resolution."));
  monitor.progress(1);
  return { std::move(mesh), threshold };
}

} // namespace ridgelcs
