#include "Analysis/Automatic.h"

#include "Analysis/FrozenFlow.h"
#include "Analysis/Placement.h"
#include "Base/Pages.h"

#include <algorithm>
#include <cmath>

namespace ridgelcs
{
namespace
{

/// Whether this rank has the snapshot, or a part of it.
bool holds(const Prepared& prepared, const Communicator& communicator)
{
  return communicator.isRoot() || !prepared.part.isWhole();
}

/// Whether each node has about the same value in both. It is collective among those that hold them.
bool haveLikeValues(const MeshPart& first, const MeshPart& last, float slack)
{
  const auto isNear = [slack](const Value& a, const Value& b) { return (a - b).norm() <= slack; };
  if (first.isWhole() || last.isWhole())
  {
    return std::equal(
      first.values.begin(), first.values.end(), last.values.begin(), last.values.end(), isNear);
  }
  // A mesh that moves has other owners at each time.
  struct Entry
  {
    std::int64_t number;
    Value value;
  };
  Communicator& communicator = first.communicator();
  const auto dealtByNumber = [&](const MeshPart& part)
  {
    std::vector<std::vector<Entry>> parcels(communicator.size());
    for (std::size_t node = 0; node < part.values.size(); ++node)
    {
      if (const std::int64_t number = part.numberOfNode(node); part.ownsNode(node))
      {
        parcels[number % parcels.size()].push_back({ number, part.values[node] });
      }
    }
    std::vector<Entry> nodes = joined(communicator.exchange(std::move(parcels)));
    std::sort(nodes.begin(), nodes.end(),
      [](const Entry& a, const Entry& b) { return a.number < b.number; });
    return nodes;
  };
  const std::vector<Entry> early = dealtByNumber(first);
  const std::vector<Entry> late = dealtByNumber(last);
  return !communicator.any(!std::equal(early.begin(), early.end(), late.begin(), late.end(),
    [&](const Entry& a, const Entry& b) { return isNear(a.value, b.value); }));
}

double toTwoDigits(double value)
{
  const double unit = std::pow(10, std::floor(std::log10(value)) - 1);
  return std::round(value / unit) * unit;
}

int roundedUpToRung(double resolution)
{
  constexpr double rung = 16;
  return static_cast<int>(rung * std::ceil(resolution / rung));
}

} // namespace

double automaticIntegrationTime(Purpose purpose, const Timeline& timeline, SnapshotReader& reader,
  MeshCache& meshes, Communicator& communicator, Monitor& monitor)
{
  const std::size_t count = timeline.times().size();
  const Prepared& middle = reader.peek(count / 2);
  const Statistics& statistics = middle.summary.statistics;

  const bool isForCrests = purpose != Purpose::Nodes && purpose != Purpose::Seeds;
  const double mostSnapshots = isForCrests ? 200 : 50;
  const double mostStrain = isForCrests ? 50 : 5;
  double allowed = std::numeric_limits<double>::infinity();
  if (!timeline.isSteady())
  {
    allowed = timeline.span() * std::min(0.5, mostSnapshots / static_cast<double>(count - 1));
  }
  // A flow with no gradient to speak of is given the time to cross the data a hundred times.
  const double crossing = middle.summary.coordinates.bounds.sizes().norm() / statistics.rmsSpeed;
  double time = std::min({ mostStrain / statistics.rmsGradient, 100 * crossing, allowed });
  if (holds(middle, communicator) && std::isfinite(time))
  {
    time = timeToStop(isForCrests, middle, time, meshes, monitor);
  }
  communicator.broadcast(time);
  if (!std::isfinite(time))
  {
    return 1; // Nothing moves, so any time gives the same.
  }
  return time == allowed ? time : std::min(toTwoDigits(time), allowed);
}

int automaticResolution(const GridOptions& grid, double windowLength, const Timeline& timeline,
  SnapshotReader& reader, MeshCache& meshes, Communicator& communicator, Monitor& monitor)
{
  const Prepared& middle = reader.peek(timeline.times().size() / 2);
  const Summary& summary = middle.summary;
  const Placement trial =
    placeCrests(summary.coordinates, summary.coordinates.bounds, grid, summary.statistics);
  double stirred = holds(middle, communicator)
                     ? stirredPartOf(trial.sampled, middle, windowLength, meshes, monitor)
                     : 0;
  communicator.broadcast(stirred);

  // The cost is a particle's steps, times the crests' length or area in cells. A step through a
  // mesh of cells takes some five times as long as one through a lattice.
  constexpr double fewestSteps = 20;
  const double step = std::max(summary.statistics.step, summary.stepLimits.typical / 2);
  const double steps =
    std::max(fewestSteps, windowLength / step) * (summary.layout == Layout::Lattice ? 1 : 5);
  const int dimension = trial.sampled.dimension();
  // Across the stirred fluid, were it a square or a cube. A revolved curve becomes a surface.
  const bool isCurves = dimension == 2 && !trial.revolves;
  const double cells = isCurves ? std::clamp(2e5 / steps, 256.0, 512.0)
                                : std::clamp(std::sqrt(1e6 / steps), 30.0, 80.0);
  const double trialCells = std::pow(
    stirred * (trial.sampled.nodes.array() - 1).max(1).cast<double>().prod(), 1.0 / dimension);
  const double most = isCurves ? 2048 : 256;
  return roundedUpToRung(std::min(trial.resolution * cells / trialCells, most));
}

int resolutionOfData(const GridOptions& grid, const Timeline& timeline, SnapshotReader& reader)
{
  const Summary& summary = reader.peek(timeline.times().size() / 2).summary;
  const Placement trial =
    placeCrests(summary.coordinates, summary.coordinates.bounds, grid, summary.statistics);
  const double cells = 2 * trial.resolution * trial.finestSpacing /
                       typicalWidth(summary.coordinates, summary.statistics);
  const bool isVolume = trial.sampled.dimension() == 3;
  const double most = isVolume ? 128 : summary.layout == Layout::Lattice ? 2048 : 1024;
  return roundedUpToRung(std::clamp(cells, isVolume ? 64.0 : 256.0, most));
}

double automaticTimePeriod(
  const Timeline& timeline, SnapshotReader& reader, Communicator& communicator)
{
  const std::vector<double>& times = timeline.times();
  const Prepared& first = reader.peek(0);
  const Prepared& last = reader.peek(times.size() - 1);
  const auto slack = static_cast<float>(1e-4 * first.summary.statistics.largestRate.norm());
  bool match = haveLikeValues(first.part, last.part, slack);
  communicator.broadcast(match);
  return timeline.span() + (match ? 0 : times.back() - times[times.size() - 2]);
}

} // namespace ridgelcs
