#include "Analysis/FlowAnalysis.h"

#include "Analysis/AutomaticTime.h"
#include "Analysis/Gathering.h"
#include "Analysis/Memory.h"
#include "Analysis/Placement.h"
#include "Analysis/SnapshotStore.h"
#include "Analysis/Validation.h"
#include "Base/Error.h"
#include "Base/Parallel.h"
#include "Measure/FlowField.h"
#include "Ranks/SharedFlowMap.h"
#include "Ridges/Revolve.h"
#include "Ridges/Tracker.h"

#include <algorithm>

namespace ridgelcs
{
namespace
{

/// The share of the progress bar that reading takes.
constexpr double readingShare = 0.2;

/// One direction's particles, and what they were advected for.
struct Track
{
  TimeWindow window;
  FlowOptions options;
  Placement placement;
  double stepSize = 0;
  std::vector<std::string> warnings;
  std::unique_ptr<SharedFlowMap> flowMap;
  std::unique_ptr<Field> field;

  bool serves(const TimeWindow& other, const FlowOptions& now) const
  {
    return window.sign == other.sign && window.legs == other.legs &&
           options.integration.stepSize == now.integration.stepSize &&
           options.integration.leavingParticles == now.integration.leavingParticles &&
           options.measure.tie() == now.measure.tie() && options.grid.tie() == now.grid.tie();
  }
};

/// All that outlasts an execution.
struct Kept
{
  FlowOptions options;
  std::vector<double> times;
  std::optional<Chart> firstChart;
  std::optional<double> integrationTime;
  std::optional<double> timePeriod;
  std::map<std::size_t, Prepared> spares;
  SnapshotStore store;
  std::map<int, Track> tracks; ///< By sign.
};

/// One call of the engine.
class Execution
{
public:
  Execution(const Context& context, const FlowOptions& options, Team& team, Kept& kept)
    : options_(options)
    , team_(team)
    , kept_(kept)
    , piece_(context.piece)
    , threads_(options.resources.threads)
    , monitor_(context.monitor)
    , timeline_(context.source.times())
    , reader_(context.source, options.velocity, team, kept.spares)
  {
    validate(options);
    if (kept.options.velocity.tie() != options.velocity.tie() || kept.times != timeline_.times() ||
        kept.options.resources.storage() != options.resources.storage())
    {
      kept = {};
    }
    kept.options = options;
    kept.times = timeline_.times();
  }

  PlacedGrid surveyGrid()
  {
    if (!kept_.firstChart)
    {
      kept_.firstChart = reader_.peek(0).summary.chart;
    }
    return place(*kept_.firstChart, kept_.firstChart->bounds).output;
  }

  FieldResult sampleField(double start, const Extent& wanted)
  {
    if (options_.direction == Direction::Both)
    {
      throw Error("A field has one Direction. Choose Forward or Backward.");
    }
    const Track& track = trackOf(loadWindows(start, checkFitsDensely).front());
    const Placement& placement = track.placement;
    const SamplingGrid& grid = placement.output.grid;
    checkFitsDensely(grid, team_);
    const Extent extent = wanted.intersection(grid.extent());

    Stage stage(monitor_, readingShare, 1);
    const Tally before = tallyOf(track);
    FieldResult result{ sampleDensely(*track.flowMap, placement.sampled,
                          placement.revolves ? placement.sampled.extent() : extent,
                          options_.measure, stage, team_),
      placement.output.axes, {} };
    record(track, before, result.field.particlesAdvected);
    if (placement.revolves)
    {
      result.field = revolve(result.field, options_.velocity.symmetryAxis, grid, extent);
    }
    const auto& valid = result.field.valid;
    if (!team_.any(std::find(valid.begin(), valid.end(), 1) != valid.end()))
    {
      monitor_.warn("No node has a value: the Sampling Bounds hold no fluid, the Resolution is too "
                    "low to meet it, or every particle left and was discarded.");
    }
    warnOfLeavers(result.field, team_, monitor_);
    warnOfUnresolved(result.field,
      noiseFloorOf(*track.flowMap, placement.sampled, options_.measure), team_, monitor_);
    result.report = finishReport();
    return result;
  }

  RidgeResult trackRidges(double start, const TrackingOptions& tracking)
  {
    validate(tracking);
    const std::vector<TimeWindow> windows = loadWindows(start, checkFitsSparsely);
    RidgeResult result;
    PlacedGrid placed;
    const double share = (1 - readingShare) / static_cast<double>(windows.size());
    double done = readingShare;
    for (const TimeWindow& window : windows)
    {
      const char* const prefix = window.sign > 0 ? "Forward: " : "Backward: ";
      Stage stage(monitor_, done, done + share, windows.size() > 1 ? prefix : "");
      done += share;
      if (window.legs.empty())
      {
        report_.integrationTime.push_back(0);
        report_.threshold.push_back(0);
        continue;
      }
      Track& track = trackOf(window);
      placed = track.placement.output;
      addSurface(result, surfaceOf(track, tracking, stage), window.sign, placed.grid, team_);
    }
    finishSurface(result, placed);
    takePiece(result.surface, piece_, team_);
    result.report = finishReport();
    return result;
  }

private:
  using GridCheck = void (*)(const SamplingGrid&, Team&);

  struct Tally
  {
    double steps = 0;
    double scratchPasses = 0;
  };

  static Tally tallyOf(const Track& track)
  {
    const Advector& local = track.flowMap->local();
    return { static_cast<double>(local.stepsTaken()), local.scratchPasses() };
  }

  Placement place(const Chart& chart, const Box& bounds) const
  {
    return placeGrid(chart, bounds, options_.grid, options_.velocity.symmetryAxis);
  }

  void warnOnce(const std::string& message)
  {
    if (!message.empty() && warned_.insert(message).second)
    {
      monitor_.warn(message);
    }
  }

  double integrationTime()
  {
    if (options_.integration.integrationTime == 0 && !kept_.integrationTime)
    {
      MeshCache unshared; // The store's meshes are only pieces when it is partitioned.
      MeshCache& meshes = kept_.store.regions() ? unshared : kept_.store.meshes();
      kept_.integrationTime = automaticIntegrationTime(timeline_, reader_, meshes, team_, monitor_);
    }
    const double asked = options_.integration.integrationTime;
    return asked > 0 ? asked : *kept_.integrationTime;
  }

  TimeWindow windowOf(double start, double length, int sign)
  {
    const IntegrationOptions& integration = options_.integration;
    const bool needsPeriod = integration.outsideTimeRange == OutsideTimeRange::Periodic &&
                             integration.timePeriod == 0 &&
                             !timeline_.covers(start, start + sign * length);
    if (needsPeriod && !kept_.timePeriod)
    {
      kept_.timePeriod = automaticTimePeriod(timeline_, reader_, team_);
    }
    TimeWindow window = timeline_.window(start, length, sign, integration.outsideTimeRange,
      needsPeriod ? *kept_.timePeriod : integration.timePeriod);
    if (integration.stepSize > 0)
    {
      checkStepCount(window, integration.stepSize);
    }
    return window;
  }

  /// Throws if one snapshot already shows that a window cannot be used.
  void refuseEarly(const std::vector<TimeWindow>& windows, std::size_t index,
    const Summary& summary, GridCheck checkFits) const
  {
    for (const TimeWindow& window : windows)
    {
      const auto uses = [index](const Leg& leg)
      { return leg.before == index || leg.after == index; };
      // The first test spares a long series a pass over all its legs for each snapshot.
      const double mostSteps =
        window.length / summary.statistics.step + static_cast<double>(window.legs.size());
      if (options_.integration.stepSize == 0 && !(mostSteps <= limits::steps) &&
          std::any_of(window.legs.begin(), window.legs.end(), uses))
      {
        checkStepCount(window, summary.statistics.step);
      }
      if (!window.legs.empty())
      {
        const Leg& first = window.legs.front();
        if (index == (first.firstShare < 0.5 ? first.before : first.after))
        {
          checkFits(place(summary.chart, summary.chart.bounds).output.grid, team_);
        }
      }
    }
  }

  /// A window for each direction asked for, of which at least one has time in it.
  std::vector<TimeWindow> loadWindows(double start, GridCheck checkFits)
  {
    const double length = integrationTime();
    std::vector<TimeWindow> windows;
    for (const auto& [sign, other] :
      { std::pair(1, Direction::Backward), { -1, Direction::Forward } })
    {
      const bool isAsked = options_.direction != other;
      if (isAsked)
      {
        windows.push_back(windowOf(start, length, sign));
      }
      const auto track = kept_.tracks.find(sign);
      if (track != kept_.tracks.end() &&
          !(isAsked && track->second.serves(windows.back(), options_)))
      {
        kept_.tracks.erase(track);
      }
    }
    if (windows.front().legs.empty() && windows.back().legs.empty())
    {
      throw Error("", windows.front().remark);
    }

    Stage stage(monitor_, 0, readingShare);
    const auto vet = [&](std::size_t index, const Summary& summary)
    { refuseEarly(windows, index, summary, checkFits); };
    kept_.store.load(
      { windows, options_.integration.stepSize, options_.resources, vet }, reader_, team_, stage);
    kept_.spares.clear();
    for (const TimeWindow& window : windows)
    {
      warnOnce(window.remark);
      // A warning's figures may change from snapshot to snapshot, but its opening does not.
      for (const Summary* summary : kept_.store.summariesOf(window))
      {
        report_.velocityScale = summary->velocityScale;
        for (const std::string& warning : summary->warnings)
        {
          warnOnce(kindsOfWarning_.insert(warning.substr(0, 12)).second ? warning : "");
        }
      }
    }
    return windows;
  }

  Track& trackOf(const TimeWindow& window)
  {
    Track& track = kept_.tracks[window.sign];
    if (!track.flowMap)
    {
      Course course = kept_.store.courseOf(window, options_.integration.stepSize, team_);
      track.window = window;
      track.options = options_;
      track.placement = place(course.intervals.front().chart(), course.startBounds);
      track.warnings = warningsOfUnits(course);
      for (const Step& step : course.schedule)
      {
        track.stepSize = std::max(track.stepSize, std::abs(step.duration));
      }
      course.leaving = options_.integration.leavingParticles;
      course.finestSpacing = track.placement.finestSpacing;
      track.flowMap =
        std::make_unique<SharedFlowMap>(std::move(course), team_, kept_.store.regions());
    }
    for (const std::string& warning : track.warnings)
    {
      warnOnce(warning);
    }
    return track;
  }

  Surface surfaceOf(Track& track, const TrackingOptions& tracking, Monitor& monitor)
  {
    const Placement& placement = track.placement;
    if (!track.field)
    {
      checkFitsSparsely(placement.output.grid, team_);
      track.field = makeField(*track.flowMap, placement.sampled, options_.measure, team_);
    }
    const Tally before = tallyOf(track);
    const std::int64_t particlesBefore = track.field->particlesAdvected();
    Ridges ridges = findRidges(*track.field, tracking, monitor);
    record(track, before, track.field->particlesAdvected() - particlesBefore);
    report_.threshold.push_back(ridges.threshold);
    Surface& surface = ridges.surface;
    warnOfLeavers(surface, team_, monitor);
    if (placement.sampled.dimension() == 3)
    {
      return std::move(surface);
    }
    team_.broadcast(surface);
    if (placement.revolves && !surface.points.empty())
    {
      surface = revolve(surface, options_.velocity.symmetryAxis, placement.output.grid, &monitor);
      if (surface.points.empty())
      {
        monitor.warn("The ridges of the half-plane do not pass through the Sampling Bounds.");
      }
    }
    keepShare(surface, team_);
    return std::move(surface);
  }

  void record(const Track& track, const Tally& before, std::int64_t particles)
  {
    const Tally after = tallyOf(track);
    done_.steps += after.steps - before.steps;
    done_.scratchPasses += after.scratchPasses - before.scratchPasses;
    report_.integrationTime.push_back(track.window.length);
    report_.stepSize = std::max(report_.stepSize, track.stepSize);
    report_.kernel = track.flowMap->local().kernel();
    report_.gridNodes = track.placement.output.grid.nodeCount();
    report_.particlesAdvected += team_.sum(particles);
  }

  Report finishReport()
  {
    struct Figures
    {
      Tally done;
      double velocityBytes;
      std::int64_t bytesSent;
    };
    report_.communicationRounds = team_.rounds();
    for (const Figures& rank :
      team_.allGather(Figures{ done_, kept_.store.bytesInMemory(), team_.bytesSent() }))
    {
      report_.velocityBytes.push_back(rank.velocityBytes);
      report_.particleSteps.push_back(rank.done.steps);
      report_.scratchPasses =
        std::max<std::int64_t>(report_.scratchPasses, std::lround(rank.done.scratchPasses));
      report_.bytesSent += rank.bytesSent;
    }
    return report_;
  }

  const FlowOptions& options_;
  Team& team_;
  Kept& kept_;
  Piece piece_;
  ThreadCount threads_;
  MemoryWatch monitor_;
  Timeline timeline_;
  SnapshotReader reader_;
  Report report_;
  Tally done_;
  std::set<std::string> warned_;
  std::set<std::string> kindsOfWarning_;
};

} // namespace

class FlowAnalysis::State
{
public:
  template <typename Work>
  auto execute(const Context& context, const FlowOptions& options, const Work& work)
  {
    std::invoke_result_t<Work, Execution&> result;
    try
    {
      team_.run(context.communicator,
        [&]
        {
          Execution execution(context, options, team_, kept_);
          result = work(execution);
        });
    }
    catch (...)
    {
      // The ranks may have stopped at different places, and a file may be mended unannounced.
      forget();
      throw;
    }
    return result;
  }

  void forget() { kept_ = {}; }

private:
  Team team_;
  Kept kept_;
};

FlowAnalysis::FlowAnalysis()
  : state_(std::make_unique<State>())
{
}

FlowAnalysis::~FlowAnalysis() = default;

void FlowAnalysis::forget()
{
  state_->forget();
}

PlacedGrid FlowAnalysis::surveyGrid(const Context& context, const FlowOptions& options)
{
  return state_->execute(
    context, options, [](Execution& execution) { return execution.surveyGrid(); });
}

FieldResult FlowAnalysis::sampleField(
  const Context& context, double start, const FlowOptions& options, const Extent& wanted)
{
  return state_->execute(
    context, options, [&](Execution& execution) { return execution.sampleField(start, wanted); });
}

RidgeResult FlowAnalysis::trackRidges(
  const Context& context, double start, const FlowOptions& options, const TrackingOptions& tracking)
{
  return state_->execute(
    context, options, [&](Execution& execution) { return execution.trackRidges(start, tracking); });
}

} // namespace ridgelcs
