#include "Analysis/Computation.h"

#include "Analysis/Automatic.h"
#include "Analysis/Validation.h"
#include "Analysis/Warnings.h"
#include "Base/Error.h"
#include "Base/Members.h"

#include <algorithm>

namespace ridgelcs
{

bool moveAlike(FlowOptions first, FlowOptions second)
{
  first.direction = second.direction = {};
  first.threads = second.threads = 0;
  return areEqual(first, second);
}

Computation::Computation(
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
  if (!areEqual(cache.options.velocity, options.velocity) ||
      !areEqual(cache.options.storage, options.storage) || cache.times != timeline_.times())
  {
    cache = {};
  }
  cache.options = options;
  cache.times = timeline_.times();
  cache.store.steer(reader_, options.storage, 1, communicator);
}

PlacedGrid Computation::surveyGrid()
{
  if (!cache_.firstCoordinates)
  {
    cache_.firstCoordinates = reader_.peek(0).summary.coordinates;
  }
  return placeGrid(*cache_.firstCoordinates, cache_.firstCoordinates->bounds, options_.grid).output;
}

/// `statistics` are those of the snapshots that it is for.
Placement Computation::place(
  const CoordinateSystem& coordinates, const Box& bounds, const Statistics& statistics) const
{
  switch (purpose_)
  {
    case Purpose::Nodes:
      return placeGrid(coordinates, bounds, grid_);
    case Purpose::Seeds:
    {
      Placement none;
      none.finestSpacing = typicalCell(coordinates, statistics).minCoeff();
      return none;
    }
    default:
      return placeCrests(coordinates, bounds, grid_, statistics);
  }
}

void Computation::warnOnce(const std::string& message)
{
  if (!message.empty() && warned_.insert(message).second)
  {
    monitor_.warn(message);
  }
}

double Computation::integrationTime()
{
  if (const double asked = options_.integration.integrationTime; asked > 0)
  {
    return asked;
  }
  if (cache_.integrationTimes.count(purpose_) == 0)
  {
    cache_.integrationTimes[purpose_] = automaticIntegrationTime(
      purpose_, timeline_, reader_, cache_.store.meshes(), communicator_, monitor_);
  }
  return cache_.integrationTimes[purpose_];
}

int Computation::resolution(double windowLength)
{
  if (purpose_ == Purpose::Nodes || purpose_ == Purpose::Seeds || options_.grid.resolution != 0)
  {
    return resolutionOf(options_.grid);
  }
  std::optional<Cache::Resolution>& known = cache_.resolution;
  if (!known || known->purpose != purpose_ || !areEqual(known->grid, options_.grid) ||
      known->windowLength != windowLength)
  {
    known = { purpose_, options_.grid, windowLength,
      purpose_ == Purpose::Crests ? automaticResolution(options_.grid, windowLength, timeline_,
                                      reader_, cache_.store.meshes(), communicator_, monitor_)
                                  : resolutionOfData(options_.grid, timeline_, reader_) };
  }
  return known->resolution;
}

TimeWindow Computation::windowOf(double start, double length, int sign)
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
void Computation::refuseEarly(const std::vector<TimeWindow>& windows, std::size_t index,
  const Summary& summary, const GridCheck& check) const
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
    if (check && !window.intervals.empty())
    {
      const TimeInterval& first = window.intervals.front();
      if (index == (first.firstFraction < 0.5 ? first.before : first.after))
      {
        check(place(summary.coordinates, summary.coordinates.bounds, summary.statistics));
      }
    }
  }
}

std::vector<TimeWindow> Computation::loadWindows(
  double start, Purpose purpose, const GridCheck& check)
{
  purpose_ = purpose;
  const double length = integrationTime();
  grid_.resolution = resolution(length);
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
  load(windows, check);
  return windows;
}

TimeWindow Computation::loadBetween(double start, double end)
{
  const TimeWindow window = windowOf(start, std::abs(end - start), end < start ? -1 : 1);
  if (window.intervals.empty())
  {
    monitor_.warn(text("The data's times end at ", start, ", so nothing moves beyond that."));
  }
  else
  {
    willDivideWindows();
    load({ window }, nullptr);
  }
  return window;
}

void Computation::load(const std::vector<TimeWindow>& windows, const GridCheck& check)
{
  SubMonitor stage(monitor_, 0, readingFraction);
  const auto refuse = [&](std::size_t index, const Summary& summary)
  { refuseEarly(windows, index, summary, check); };
  const auto step = [&](const TimeWindow& window, const std::vector<const Summary*>& summaries)
  { return longestStepIn(window, summaries, options_.integration, dividesWindows_); };
  const auto boxes = cache_.store.decomposition();
  cache_.store.load({ windows, step, options_.integration.stepSize == 0, options_.storage, refuse },
    reader_, communicator_, stage);
  cache_.spares.clear();
  if (cache_.store.decomposition() != boxes)
  {
    cache_.tracks.clear(); // They hold the pieces as those were cut before.
  }
  for (const TimeWindow& window : windows)
  {
    warnOnce(window.remark);
    // A warning's figures may change from snapshot to snapshot, but its opening does not.
    for (const Summary* summary : cache_.store.summariesOf(window))
    {
      report_.velocityScale = summary->velocityScale;
      for (const std::string& warning : summary->warnings)
      {
        if (kindsOfWarning_.insert(warning.substr(0, 12)).second)
        {
          warnOnce(warning);
        }
      }
    }
  }
}

std::unique_ptr<DistributedFlowMap> Computation::flowMapOf(
  const TimeWindow& window, double finestSpacing)
{
  IntegrationPlan plan = planIntegration(window, options_.integration, cache_.store, communicator_);
  report_.stepSize = std::max(report_.stepSize, plan.reportedStep);
  plan.finestSpacing = finestSpacing;
  for (const std::string& warning : plan.warnings)
  {
    warnOnce(warning);
  }
  return std::make_unique<DistributedFlowMap>(
    std::move(plan), communicator_, cache_.store.decomposition());
}

Track& Computation::trackOf(const TimeWindow& window)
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
    track.dataCell = typicalCell(plan.pairs.front().coordinates(), plan.extremes).minCoeff();
    track.warnings = warningsOfUnits(plan);
    appendRows(track.warnings, plan.warnings);
    track.stepSize = plan.reportedStep;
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

Carrier Computation::carrierOf(const Track& track) const
{
  return { *track.flowMap, InputSpace(track.flowMap->local().coordinates()), track.dataCell,
    communicator_ };
}

Lavd Computation::lavdOf(const Track& track) const
{
  return { cache_.store.vorticityOf(track.window, communicator_),
    track.window.intervals.front().firstFraction, cache_.store.decomposition().get() };
}

Computation::Tally Computation::tallyOf(const DistributedFlowMap& flowMap)
{
  const Advector& local = flowMap.local();
  return { static_cast<double>(local.stepsTaken()), local.scratchPasses() };
}

void Computation::record(const DistributedFlowMap& flowMap, const Tally& before)
{
  const Tally after = tallyOf(flowMap);
  done_.steps += after.steps - before.steps;
  done_.scratchPasses += after.scratchPasses - before.scratchPasses;
  report_.kernel = flowMap.local().kernel();
  const bool isAtSea = flowMap.local().coordinates().geometry().traits().hasPoles;
  warnOnce(warningOfLeaks(flowMap.local().tally(), isAtSea, communicator_));
}

void Computation::record(const Track& track, const Tally& before, std::int64_t particles)
{
  record(*track.flowMap, before);
  report_.integrationTime.push_back(track.window.length);
  report_.stepSize = std::max(report_.stepSize, track.stepSize);
  report_.resolution = track.placement.resolution;
  report_.gridNodes = track.placement.output.grid.nodeCount();
  report_.particlesAdvected += communicator_.sum(particles);
}

Report Computation::finishReport()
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

} // namespace ridgelcs
