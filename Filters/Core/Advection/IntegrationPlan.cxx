#include "Advection/IntegrationPlan.h"

#include "Base/Error.h"

#include <algorithm>

namespace ridgelcs
{
namespace
{

/// Of one of the schedule's steps, so that a few wild values cannot stall a run.
constexpr double mostSubsteps = 1024;

double longestOf(const Schedule& schedule)
{
  double longest = 0;
  for (const TimeStep& step : schedule)
  {
    longest = std::max(longest, std::abs(step.duration));
  }
  return longest;
}

/// The schedule's step. It is the shortest that any place asks for, unless dividing a longer one
/// place by place would spare over half of the work.
double automaticStep(const TimeWindow& window, const std::vector<const Summary*>& summaries)
{
  double shortest = std::numeric_limits<double>::infinity();
  double typical = shortest;
  double longest = shortest;
  for (const Summary* summary : summaries)
  {
    longest = std::min(longest, summary->stepLimits.longest);
    shortest = std::min(shortest, summary->stepLimits.shortest);
    typical = std::min(typical, summary->stepLimits.typical);
  }
  checkStepCount(window, typical);
  // The schedule's steps are also the times at which crests are compared.
  constexpr double fewestSteps = 8;
  longest = std::min(longest, std::max(window.length / fewestSteps, shortest));
  const double divided = std::min(typical, longestOf(makeSchedule(window, longest)));
  return divided > 2 * shortest ? longest : std::min(shortest, longest);
}

std::optional<LocalSteps> localStepsOf(const TimeInterval& interval, double step, bool isAutomatic,
  const SnapshotPair& pair, const SnapshotStore& store)
{
  std::optional<LocalSteps> local;
  double typical = step;
  for (const std::size_t snapshot : { interval.before, interval.after })
  {
    const StepLimits& limits = store.stepLimitsOf(snapshot);
    const std::vector<float>& steps = isAutomatic ? limits.automatic : limits.nearSolids;
    if (!steps.empty() && *std::min_element(steps.begin(), steps.end()) < step * (1 - 1e-5))
    {
      LocalSteps own(limits.lattice, steps, pair.coordinates());
      if (local)
      {
        local->include(own);
      }
      else
      {
        local = std::move(own);
      }
      typical = std::min(typical, limits.typical);
    }
  }
  if (local)
  {
    // Between two meshes, a blade may be anywhere on its way from one place to the other.
    const bool isEven = isAutomatic && !pair.hasOneMesh();
    const double longest = isEven ? std::max(local->shortest(), typical / 4) : 1.001 * step;
    local->clamp(std::min(step / mostSubsteps, longest), longest);
  }
  return local;
}

std::vector<std::string> warningsOfMotion(const TimeWindow& window, const SnapshotStore& store)
{
  std::vector<std::string> warnings;
  const auto firstWith = [&](SnapshotStore::Flaw flaw)
  {
    return std::find_if(window.intervals.begin(), window.intervals.end(),
      [&](const TimeInterval& interval) { return store.flawOf(interval) == flaw; });
  };
  if (firstWith(SnapshotStore::Flaw::StillSolids) != window.intervals.end())
  {
    warnings.emplace_back("The mesh has a zone that turns, and missing values, which act as "
                          "solids at rest. Fluid passes through any that are in that zone. If "
                          "they are its blades, remove their cells with Threshold.");
  }
  if (const auto jerky = firstWith(SnapshotStore::Flaw::Jerky); jerky != window.intervals.end())
  {
    warnings.push_back(text("The mesh turns or deforms too far to be followed in the ",
      "interval of ", jerky->spacing,
      " between snapshots, so its walls jump, and ridges along them may be false. Write snapshots "
      "more often: a cell should turn by less than 20 degrees in each interval, unless it is in a "
      "zone that turns rigidly within another."));
  }
  return warnings;
}

} // namespace

double longestStepIn(const TimeWindow& window, const std::vector<const Summary*>& summaries,
  const IntegrationOptions& options, bool isDivided)
{
  if (options.stepSize > 0)
  {
    return options.stepSize;
  }
  if (!isDivided)
  {
    return automaticStep(window, summaries);
  }
  double longest = 0;
  for (const Summary* summary : summaries)
  {
    longest = std::max(longest, summary->stepLimits.longest);
  }
  return longest;
}

IntegrationPlan planIntegration(const TimeWindow& window, const IntegrationOptions& options,
  SnapshotStore& store, Communicator& communicator, bool watchesEveryStep)
{
  IntegrationPlan plan;
  plan.window = window;
  plan.extremes = store.extremesOf(window);
  const bool isAutomatic = options.stepSize == 0;
  double longest =
    isAutomatic ? automaticStep(window, store.summariesOf(window)) : options.stepSize;
  if (isAutomatic && watchesEveryStep)
  {
    longest /= std::max(1.0, std::floor(longest * plan.extremes.stiffness / turnPerStep));
  }
  plan.schedule = makeSchedule(window, longest);
  plan.pairs = store.pairsOf(window, communicator);
  for (const TimeStep& step : plan.schedule)
  {
    if (const std::size_t number = step.interval; number == plan.localSteps.size())
    {
      plan.localSteps.push_back(localStepsOf(
        window.intervals[number], std::abs(step.duration), isAutomatic, plan.pairs[number], store));
    }
  }
  plan.reportedStep = longestOf(plan.schedule);
  for (const std::optional<LocalSteps>& local : plan.localSteps)
  {
    if (local && isAutomatic)
    {
      plan.reportedStep = std::min(plan.reportedStep, local->shortest());
    }
  }
  plan.startBounds = store.startBoundsOf(window);
  plan.leaving = options.leavingParticles;
  plan.closedBoundaries = options.closedBoundaries;
  plan.streamingBytes = store.bytesToSpare();
  plan.warnings = warningsOfMotion(window, store);
  return plan;
}

} // namespace ridgelcs
