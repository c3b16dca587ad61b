#include "Extraction/Tracker.h"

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
  Tracker(RidgeTest& test, Monitor& monitor)
    : test_(test)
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

  /// Unless they are screened, every node of the lines is tested.
  SeedHits trackFrom(const AxisSets& lines, bool areScreened = true)
  {
    const AxisSets ownLines = decomposition_.own(lines);
    const NodeSet own = unionOf(ownLines);
    const double before = communicator_.sum(markedAmong(own));
    SubMonitor quiet = pause();
    NodeSet next =
      visit(unvisited(areScreened ? test_.sitesOn(ownLines, quiet) : test_.sitesAt(own, quiet)));
    grow(
      std::move(next), markedAmong(own) * nodeCount_ / static_cast<double>(unionOf(lines).size()));
    const double after = communicator_.sum(markedAmong(own));
    return { after, after - before };
  }

  /// Lines meet a ridge in proportion to its area. So the fraction of a round's finds that are new
  /// estimates the fraction that was missing before it. Lines are added until that is small, or
  /// until they cost as much as the ridges do.
  void trackUntilComplete(const FirstLines& first)
  {
    constexpr double tolerableFraction = 0.01;
    constexpr double benefitOfDoubt = 2; // Sites that a round may have missed by luck.
    constexpr double negligibleNodes = 1 << 15;
    constexpr double affordableNodes = 1 << 17;
    constexpr double densest = 0.125;
    constexpr double leastCostOfANode = 0.125; // Outside the data, against one inside.

    SeedHits last;
    for (const AxisSets& round : first.rounds)
    {
      last = trackFrom(round);
    }
    for (LineSequence lines = first.further;; last = trackFrom(lines.doubled()))
    {
      const auto nodes = static_cast<double>(lines.nextSize());
      const double cost = nodes * std::max(first.fractionInData, leastCostOfANode);
      const bool isComplete = last.newSites + benefitOfDoubt < tolerableFraction * last.sites;
      const double costOfRidges = communicator_.sum(markedCount_);
      // The lines so far then leave no room between them for a piece worth keeping.
      const bool isDense = test_.traits().screensLines && nodes > densest * nodeCount_;
      if (cost >
          (isComplete || isDense ? negligibleNodes : std::max(affordableNodes, costOfRidges)))
      {
        return;
      }
      // That many lines would fill the grid anyway, with their stencils if all need one.
      if ((test_.traits().screensLines ? 1 : 5) * nodes > nodeCount_)
      {
        testEverySite();
        return;
      }
    }
  }

  void testEverySite()
  {
    const std::size_t nodesAtATime = (std::size_t{ 1 } << 20) * communicator_.size();
    const std::vector<NodeSet> slabs =
      NodeSet::box(Node::Zero(), grid_.nodes - Node::Ones()).split(nodesAtATime);
    for (std::size_t slab = 0; slab < slabs.size(); ++slab)
    {
      SubMonitor quiet = pause();
      grow(unvisited(test_.sitesAt(decomposition_.own(slabs[slab]), quiet)),
        std::numeric_limits<double>::infinity());
      report(static_cast<double>(slab + 1) / static_cast<double>(slabs.size()));
    }
  }

private:
  void grow(NodeSet waiting, double expectedMarks)
  {
    // A wave takes the lowest sites that wait, so the work sweeps through memory that is in cache.
    const std::size_t waveSize = test_.traits().prefersFewCalls ? SIZE_MAX : std::size_t{ 1 } << 15;
    communicator_.whileAny([&] { return !waiting.empty() || !abroad_.empty(); },
      [&]
      {
        const NodeSet next = visit(waiting.takeFirst(waveSize));
        waiting = waiting | next;
        // The first lines often promise too few marks, so the end is neared but never reached.
        report(markedCount_ / std::hypot(markedCount_, std::max(expectedMarks, 1.0)));
      });
  }

  /// Tests the sites, and returns those that are to have a turn next. Those in other ranks' tiles
  /// lose a turn, to go there in the messages that the next test sends anyway.
  NodeSet visit(const NodeSet& sites)
  {
    SubMonitor quiet = pause();
    RidgeTest::Outcome outcome;
    const NodeSet handed =
      decomposition_.deliverDuring(abroad_, [&] { outcome = test_.test(sites, quiet); });
    markedCount_ += static_cast<double>(marked_.add(outcome.marked).size());
    const NodeSet added = visited_.add(outcome.next | handed);
    abroad_ = decomposition_.foreign(added);
    return decomposition_.own(added) | outcome.open;
  }

  /// Those of all ranks' sites that are this one's, and have not been here before.
  NodeSet unvisited(NodeSet sites)
  {
    return visited_.add(decomposition_.deliver(std::move(sites)));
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

  RidgeTest& test_;
  const SamplingGrid& grid_ = test_.traits().grid;
  const GridDecomposition& decomposition_ = test_.traits().decomposition;
  Communicator& communicator_ = decomposition_.communicator();
  Monitor& monitor_;
  NodeTable visited_;
  NodeTable marked_;
  NodeSet abroad_; ///< Sites that wait to be handed to their owners.
  double nodeCount_ = static_cast<double>(grid_.nodeCount());
  double markedCount_ = 0;
  double done_ = 0;
};

} // namespace

NodeSet track(
  RidgeTest& test, const FirstLines& first, const TrackingOptions& options, Monitor& monitor)
{
  Tracker tracker(test, monitor);
  switch (options.seeding)
  {
    case Seeding::Automatic:
      tracker.trackUntilComplete(first);
      break;
    case Seeding::Lines:
      tracker.trackFrom(staggeredLines(test.traits().grid, options.seedLines), false);
      break;
    case Seeding::Exhaustive:
      tracker.testEverySite();
      break;
  }
  return tracker.marked();
}

} // namespace ridgelcs
