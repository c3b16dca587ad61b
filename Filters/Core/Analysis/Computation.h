#pragma once

#include "Analysis/Cache.h"
#include "Analysis/FlowAnalysis.h"
#include "Base/MemoryWatch.h"
#include "Base/Threads.h"

#include <set>

namespace ridgelcs
{

/// What all of FlowAnalysis's calls have in common: it loads their windows, makes their flow maps
/// and keeps their report. It lives for one call, and its methods are collective.
class Computation
{
public:
  using GridCheck = std::function<void(const Placement&)>;

  /// The fraction of the progress bar that reading takes.
  static constexpr double readingFraction = 0.2;

  Computation(
    const Context& context, const FlowOptions& options, Communicator& communicator, Cache& cache);

  const FlowOptions& options() const { return options_; }
  const Timeline& timeline() const { return timeline_; }
  const Piece& piece() const { return piece_; }
  Communicator& communicator() const { return communicator_; }
  Cache& cache() const { return cache_; }
  Monitor& monitor() { return monitor_; }
  Report& report() { return report_; }

  PlacedGrid surveyGrid();

  /// Says, before they are loaded, that parts of the windows will have flow maps of their own.
  void willDivideWindows() { dividesWindows_ = true; }
  /// A window for each direction asked for, of which at least one has time in it. `check` sees
  /// the grid as soon as that is known, and is null where the purpose has none.
  std::vector<TimeWindow> loadWindows(double start, Purpose purpose, const GridCheck& check);
  /// The window from one time to another. It is empty, with a warning, if the data has none of it.
  TimeWindow loadBetween(double start, double end);

  /// These take a window that is loaded, or a part of one.
  /// @{
  Track& trackOf(const TimeWindow& window);
  /// Its floats, if it uses any, tell apart points that lie `finestSpacing` apart.
  std::unique_ptr<DistributedFlowMap> flowMapOf(const TimeWindow& window, double finestSpacing);
  /// @}

  Carrier carrierOf(const Track& track) const;
  /// The options must ask for vorticity.
  Lavd lavdOf(const Track& track) const;

  /// The work that a flow map has done so far.
  struct Tally
  {
    double steps = 0;
    double scratchPasses = 0;
  };
  static Tally tallyOf(const DistributedFlowMap& flowMap);
  /// Puts in the report what a flow map has done since a tally.
  void record(const DistributedFlowMap& flowMap, const Tally& before);
  /// The like, with this rank's particles, and what the track was made for.
  void record(const Track& track, const Tally& before, std::int64_t particles);
  Report finishReport();

private:
  Placement place(
    const CoordinateSystem& coordinates, const Box& bounds, const Statistics& statistics) const;
  void warnOnce(const std::string& message);
  double integrationTime();
  int resolution(double windowLength);
  TimeWindow windowOf(double start, double length, int sign);
  void refuseEarly(const std::vector<TimeWindow>& windows, std::size_t index,
    const Summary& summary, const GridCheck& check) const;
  void load(const std::vector<TimeWindow>& windows, const GridCheck& check);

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
  bool dividesWindows_ = false;
  Report report_;
  Tally done_;
  std::set<std::string> warned_;
  std::set<std::string> kindsOfWarning_;
};

} // namespace ridgelcs
