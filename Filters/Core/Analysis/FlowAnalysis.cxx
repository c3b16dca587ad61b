#include "Analysis/FlowAnalysis.h"

#include "Advection/DistributedFlowMap.h"
#include "Analysis/Assembly.h"
#include "Analysis/Automatic.h"
#include "Analysis/Placement.h"
#include "Analysis/SurfaceChoice.h"
#include "Analysis/Validation.h"
#include "Base/Error.h"
#include "Base/Members.h"
#include "Base/MemoryWatch.h"
#include "Base/Threads.h"
#include "Crests/Crests.h"
#include "Extraction/FlowField.h"
#include "Snapshots/SnapshotStore.h"
#include "Surface/Regions.h"
#include "Surface/Revolve.h"

#include <algorithm>

namespace ridgelcs
{
namespace
{

/// The fraction of the progress bar that reading takes.
constexpr double readingFraction = 0.2;

constexpr AttributeKey<std::int8_t> direction{ "Direction", Rule::Label };

/// The options that snapshots rest on.
auto snapshotKey(const FlowOptions& options)
{
  struct Key
  {
    VelocityOptions velocity;
    StorageOptions storage;
  };
  return Key{ options.velocity, options.storage };
}

/// The options that particles rest on: all but those named here.
FlowOptions particleKey(FlowOptions options)
{
  options.direction = {};
  options.threads = 0;
  return options;
}

/// The least side of a typical cell, of those along which stretch is measured.
double typicalCell(const IntegrationPlan& plan)
{
  const CoordinateSystem& coordinates = plan.pairs.front().coordinates();
  const int axes = coordinates.flat ? 2 : coordinates.geometry().stencilAxes();
  return plan.extremes.cellSize.head(axes).minCoeff();
}

/// One direction's particles, and what they were advected for.
struct Track
{
  TimeWindow window;
  FlowOptions options;
  Purpose purpose = Purpose::Nodes;
  Placement placement;
  double stepSize = 0;
  double dataCell = 0;
  std::vector<std::string> warnings;
  std::unique_ptr<DistributedFlowMap> flowMap;
  std::unique_ptr<Field> field;
  std::unique_ptr<CrestField> crests;

  std::int64_t particlesAdvected() const
  {
    return (field ? field->particlesAdvected() : 0) +
           (crests ? crests->tracer().particlesAdvected() : 0);
  }

  bool serves(const TimeWindow& other, const FlowOptions& now, Purpose wanted) const
  {
    return purpose == wanted && window.sign == other.sign && window.intervals == other.intervals &&
           areEqual(particleKey(options), particleKey(now));
  }
};

/// All that outlasts an execution.
struct Cache
{
  FlowOptions options;
  std::vector<double> times;
  std::optional<CoordinateSystem> firstCoordinates;
  std::map<Purpose, double> integrationTimes;
  struct Resolution
  {
    GridOptions grid;
    double windowLength;
    int resolution;
  };
  std::optional<Resolution> crestResolution;
  std::optional<double> timePeriod;
  std::map<std::size_t, Prepared> spares;
  SnapshotStore store;
  std::map<int, Track> tracks; ///< By sign.
};

/// One call of the engine.
class Computation
{
public:
  Computation(
    const Context& context, const FlowOptions& options, Communicator& communicator, Cache& cache)
    : options_(options)
    , communicator_(communicator)
    , cache_(cache)
    , piece_(context.piece)
    , threads_(options.threads)
    , monitor_(context.monitor)
    , timeline_(context.source.times())
    , reader_(context.source, options.velocity, communicator, cache.spares)
  {
    validate(options);
    if (!areEqual(snapshotKey(cache.options), snapshotKey(options)) ||
        cache.times != timeline_.times())
    {
      cache = {};
    }
    cache.options = options;
    cache.times = timeline_.times();
  }

  PlacedGrid surveyGrid()
  {
    if (!cache_.firstCoordinates)
    {
      cache_.firstCoordinates = reader_.peek(0).summary.coordinates;
    }
    return placeGrid(*cache_.firstCoordinates, cache_.firstCoordinates->bounds, options_.grid)
      .output;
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
    checkFitsDensely(grid, communicator_);
    const Extent extent = wanted.intersection(grid.extent());

    SubMonitor stage(monitor_, readingFraction, 1);
    const Tally before = tallyOf(track);
    FieldResult result{ sampleDensely(*track.flowMap, placement.sampled,
                          placement.revolves ? placement.sampled.extent() : extent,
                          options_.measure, stage, communicator_),
      placement.output.axes, {} };
    record(track, before, result.field.particlesAdvected);
    if (placement.revolves)
    {
      result.field = revolve(result.field, options_.velocity.symmetryAxis, grid, extent);
    }
    const auto& valid = result.field.valid();
    if (!communicator_.any(std::find(valid.begin(), valid.end(), 1) != valid.end()))
    {
      monitor_.warn("No node has a value: the Sampling Bounds hold no fluid, the Resolution is too "
                    "low to meet it, or every particle left and was discarded.");
    }
    warnOfLeavers(result.field, communicator_, monitor_);
    warnOfUnresolved(result.field, communicator_, monitor_);
    result.report = finishReport();
    return result;
  }

  RidgeResult trackRidges(double start, const TrackingOptions& asked)
  {
    const TrackingOptions tracking = chooseSurface(asked, options_.measure);
    purpose_ = tracking.surface == SurfaceKind::Crest ? Purpose::Crests : Purpose::Nodes;
    report_.surface = tracking.surface;
    const std::vector<TimeWindow> windows = loadWindows(start, checkFitsSparsely);
    std::optional<SurfaceMesh> all;
    Placement placed;
    const double fraction = (1 - readingFraction) / static_cast<double>(windows.size());
    double done = readingFraction;
    for (const TimeWindow& window : windows)
    {
      const char* const prefix = window.sign > 0 ? "Forward: " : "Backward: ";
      SubMonitor stage(monitor_, done, done + fraction, windows.size() > 1 ? prefix : "");
      done += fraction;
      if (window.intervals.empty())
      {
        report_.integrationTime.push_back(0);
        report_.threshold.push_back(0);
        continue;
      }
      Track& track = trackOf(window);
      placed = track.placement;
      SurfaceMesh surface = surfaceOf(track, tracking, stage);
      surface.attributes.add(
        direction, std::vector(surface.size(), static_cast<std::int8_t>(window.sign)));
      if (all)
      {
        appendRegions(*all, std::move(surface), placed.output.grid.spacing.maxCoeff());
      }
      else
      {
        all = std::move(surface);
      }
    }
    RidgeResult result = assemble(std::move(*all), placed, piece_);
    result.report = finishReport();
    return result;
  }

private:
  using GridCheck = void (*)(const SamplingGrid&, Communicator&);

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

  /// `statistics` are those of the snapshots that it is for.
  Placement place(
    const CoordinateSystem& coordinates, const Box& bounds, const Statistics& statistics) const
  {
    return purpose_ == Purpose::Crests ? placeCrests(coordinates, bounds, grid_, statistics)
                                       : placeGrid(coordinates, bounds, grid_);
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
    if (const double asked = options_.integration.integrationTime; asked > 0)
    {
      return asked;
    }
    if (cache_.integrationTimes.count(purpose_) == 0)
    {
      cache_.integrationTimes[purpose_] = automaticIntegrationTime(
        purpose_, timeline_, reader_, wholeMeshes(), communicator_, monitor_);
    }
    return cache_.integrationTimes[purpose_];
  }

  int resolution(double windowLength)
  {
    if (purpose_ == Purpose::Nodes || options_.grid.resolution != 0)
    {
      return resolutionOf(options_.grid);
    }
    std::optional<Cache::Resolution>& known = cache_.crestResolution;
    if (!known || !areEqual(known->grid, options_.grid) || known->windowLength != windowLength)
    {
      known = { options_.grid, windowLength,
        automaticResolution(options_.grid, windowLength, timeline_, reader_, wholeMeshes(),
          communicator_, monitor_) };
    }
    return known->resolution;
  }

  /// The store's meshes are only pieces when it is partitioned.
  MeshCache& wholeMeshes()
  {
    return cache_.store.decomposition() ? unshared_.emplace() : cache_.store.meshes();
  }

  TimeWindow windowOf(double start, double length, int sign)
  {
    const IntegrationOptions& integration = options_.integration;
    const bool needsPeriod = integration.outsideTimeRange == OutsideTimeRange::Periodic &&
                             integration.timePeriod == 0 &&
                             !timeline_.covers(start, start + sign * length);
    if (needsPeriod && !cache_.timePeriod)
    {
      cache_.timePeriod = automaticTimePeriod(timeline_, reader_, communicator_);
    }
    TimeWindow window = timeline_.window(start, length, sign, integration.outsideTimeRange,
      needsPeriod ? *cache_.timePeriod : integration.timePeriod);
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
      const auto uses = [index](const TimeInterval& interval)
      { return interval.before == index || interval.after == index; };
      // The first test spares a long series a pass over all its intervals for each snapshot.
      const double mostSteps =
        window.length / summary.stepLimits.typical + static_cast<double>(window.intervals.size());
      if (options_.integration.stepSize == 0 && !(mostSteps <= limits::steps) &&
          std::any_of(window.intervals.begin(), window.intervals.end(), uses))
      {
        checkStepCount(window, summary.stepLimits.typical);
      }
      if (!window.intervals.empty())
      {
        const TimeInterval& first = window.intervals.front();
        if (index == (first.firstFraction < 0.5 ? first.before : first.after))
        {
          checkFits(
            place(summary.coordinates, summary.coordinates.bounds, summary.statistics).output.grid,
            communicator_);
        }
      }
    }
  }

  /// A window for each direction asked for, of which at least one has time in it.
  std::vector<TimeWindow> loadWindows(double start, GridCheck checkFits)
  {
    const double length = integrationTime();
    grid_.resolution = resolution(length);
    unshared_.reset();
    std::vector<TimeWindow> windows;
    for (const auto& [sign, other] :
      { std::pair(1, Direction::Backward), { -1, Direction::Forward } })
    {
      const bool isAsked = options_.direction != other;
      if (isAsked)
      {
        windows.push_back(windowOf(start, length, sign));
      }
      const auto track = cache_.tracks.find(sign);
      if (track != cache_.tracks.end() &&
          !(isAsked && track->second.serves(windows.back(), options_, purpose_)))
      {
        cache_.tracks.erase(track);
      }
    }
    if (windows.front().intervals.empty() && windows.back().intervals.empty())
    {
      throw Error("", windows.front().remark);
    }

    SubMonitor stage(monitor_, 0, readingFraction);
    const auto refuse = [&](std::size_t index, const Summary& summary)
    { refuseEarly(windows, index, summary, checkFits); };
    cache_.store.load({ windows, options_.integration.stepSize, options_.storage, refuse }, reader_,
      communicator_, stage);
    cache_.spares.clear();
    for (const TimeWindow& window : windows)
    {
      warnOnce(window.remark);
      // A warning's figures may change from snapshot to snapshot, but its opening does not.
      for (const Summary* summary : cache_.store.summariesOf(window))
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
    Track& track = cache_.tracks[window.sign];
    if (!track.flowMap)
    {
      IntegrationPlan plan = planIntegration(window, options_.integration, cache_.store,
        communicator_, measureKind(options_.measure).watchesEveryStep);
      track.window = window;
      track.options = options_;
      track.placement = place(plan.pairs.front().coordinates(), plan.startBounds, plan.extremes);
      track.purpose = purpose_;
      track.dataCell = typicalCell(plan);
      track.warnings = warningsOfUnits(plan);
      appendRows(track.warnings, plan.warnings);
      track.stepSize = plan.shortestStep();
      plan.finestSpacing = track.placement.finestSpacing;
      track.flowMap = std::make_unique<DistributedFlowMap>(
        std::move(plan), communicator_, cache_.store.decomposition());
    }
    for (const std::string& warning : track.warnings)
    {
      warnOnce(warning);
    }
    return track;
  }

  SurfaceMesh surfaceOf(Track& track, const TrackingOptions& tracking, Monitor& monitor)
  {
    const Placement& placement = track.placement;
    if (!track.field && !track.crests)
    {
      checkFitsSparsely(placement.output.grid, communicator_);
      if (purpose_ == Purpose::Crests)
      {
        track.crests = std::make_unique<CrestField>(
          *track.flowMap, placement.sampled, track.dataCell, communicator_);
      }
      else
      {
        track.field = makeField(*track.flowMap, placement.sampled, options_.measure, communicator_);
      }
    }
    const Tally before = tallyOf(track);
    const std::int64_t particlesBefore = track.particlesAdvected();
    const TrackingOptions inFtle = withThresholdAsFtle(tracking, track.window.length);
    Ridges ridges = track.crests ? findCrests(*track.crests, inFtle, monitor)
                                 : findRidges(*track.field, inFtle, monitor);
    record(track, before, track.particlesAdvected() - particlesBefore);
    report_.threshold.push_back(ridges.threshold);
    SurfaceMesh& surface = ridges.surface;
    warnOfLeavers(surface, communicator_, monitor);
    if (placement.sampled.dimension() == 3)
    {
      return std::move(surface);
    }
    // A flat grid is all the first rank's.
    if (placement.revolves)
    {
      const bool hadCurves = surface.hasCellsAnywhere();
      revolve(surface, options_.velocity.symmetryAxis, placement.output.grid, monitor);
      if (hadCurves && !surface.hasCellsAnywhere())
      {
        monitor.warn("The ridges of the half-plane do not pass through the Sampling Bounds.");
      }
    }
    spreadEvenly(surface);
    return std::move(surface);
  }

  void record(const Track& track, const Tally& before, std::int64_t particles)
  {
    const Tally after = tallyOf(track);
    done_.steps += after.steps - before.steps;
    done_.scratchPasses += after.scratchPasses - before.scratchPasses;
    warnOnce(warningOfLeaks(track.flowMap->local().tally(), communicator_));
    report_.integrationTime.push_back(track.window.length);
    report_.stepSize = std::max(report_.stepSize, track.stepSize);
    report_.kernel = track.flowMap->local().kernel();
    report_.resolution = track.placement.resolution;
    report_.gridNodes = track.placement.output.grid.nodeCount();
    report_.particlesAdvected += communicator_.sum(particles);
  }

  Report finishReport()
  {
    struct Figures
    {
      Tally done;
      double velocityBytes;
      std::int64_t bytesSent;
    };
    report_.valueName = measureKind(options_.measure).name;
    report_.communicationRounds = communicator_.rounds();
    for (const Figures& rank : communicator_.allGather(
           Figures{ done_, cache_.store.bytesInMemory(), communicator_.bytesSent() }))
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
  Communicator& communicator_;
  Cache& cache_;
  Piece piece_;
  ThreadCount threads_;
  MemoryWatch monitor_;
  Timeline timeline_;
  SnapshotReader reader_;
  Purpose purpose_ = Purpose::Nodes;
  GridOptions grid_ = options_.grid; ///< With its resolution decided.
  std::optional<MeshCache> unshared_;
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
    std::invoke_result_t<Work, Computation&> result;
    try
    {
      communicator_.run(context.channel,
        [&]
        {
          Computation computation(context, options, communicator_, cache_);
          result = work(computation);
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

  void forget() { cache_ = {}; }

private:
  Communicator communicator_;
  Cache cache_;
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
    context, options, [](Computation& computation) { return computation.surveyGrid(); });
}

FieldResult FlowAnalysis::sampleField(
  const Context& context, double start, const FlowOptions& options, const Extent& wanted)
{
  return state_->execute(context, options,
    [&](Computation& computation) { return computation.sampleField(start, wanted); });
}

RidgeResult FlowAnalysis::trackRidges(
  const Context& context, double start, const FlowOptions& options, const TrackingOptions& tracking)
{
  return state_->execute(context, options,
    [&](Computation& computation) { return computation.trackRidges(start, tracking); });
}

} // namespace ridgelcs
