#include "Snapshots/SnapshotReader.h"

#include "Base/Error.h"
#include "Base/Threads.h"
#include "Base/Words.h"
#include "Mesh/BoxTree.h"

namespace ridgelcs
{
namespace
{

/// Its corners, neighbours, points, and share of the trees and tables.
constexpr double bytesOfACell = 200;

Reading gatherAtRoot(Reading mine, Communicator& communicator)
{
  std::vector<Reading> readings(communicator.size());
  readings.front() = std::move(mine);
  readings = communicator.exchange(std::move(readings));
  Reading whole = std::move(readings.front());
  for (auto theirs = readings.begin() + 1; theirs != readings.end(); ++theirs)
  {
    if (whole.empty())
    {
      std::swap(whole, *theirs);
    }
    std::move(theirs->blocks.begin(), theirs->blocks.end(), std::back_inserter(whole.blocks));
  }
  return whole;
}

/// Says at which time a fault lies.
template <typename Work>
auto naming(const std::string& when, const Work& work)
{
  try
  {
    return work();
  }
  catch (const Error& error)
  {
    // That of another rank says so already.
    const std::string opening = text("In the snapshot", when, ": ");
    const bool isNamed = when.empty() || startsWith(error.what(), opening);
    throw isNamed ? error : Error("", opening, error.what());
  }
}

Footprint footprintOf(const Reading& mine, bool withVorticity, Communicator& communicator)
{
  Footprint own;
  for (const Block& block : mine.blocks)
  {
    own.velocity +=
      static_cast<double>((withVorticity ? 2 : 1) * block.pointCount() * sizeof(Value));
    if (block.layout != Layout::Lattice)
    {
      own.mesh += bytesOfACell * static_cast<double>(block.cellCount());
      own.motion += static_cast<double>(
        block.pointCount() * sizeof(Vec3) + BoxTree::bytesFor(block.cellCount()));
    }
  }
  Footprint whole;
  for (const Footprint& each : communicator.allGather(own))
  {
    whole = { whole.velocity + each.velocity, whole.mesh + each.mesh, whole.motion + each.motion };
  }
  return whole;
}

} // namespace

SnapshotReader::SnapshotReader(SnapshotSource& source, const VelocityOptions& options,
  Communicator& communicator, std::map<std::size_t, Prepared>& spares)
  : source_(source)
  , options_(options)
  , communicator_(communicator)
  , spares_(spares)
  , times_(source.times())
{
}

std::string SnapshotReader::when(std::size_t index) const
{
  return index < times_.size() ? text(" at time ", times_[index]) : "";
}

const Prepared& SnapshotReader::peek(std::size_t index)
{
  Prepared prepared = take(index);
  return spares_[index] = std::move(prepared);
}

SnapshotReader::Read SnapshotReader::read(std::size_t index)
{
  communicator_.agree();
  Reading mine = naming(when(index), [&] { return source_.read(index); });
  if (communicator_.size() > 1 && staysInParts_ &&
      staysInParts_(footprintOf(mine, options_.withVorticity, communicator_)))
  {
    return { std::move(mine), true };
  }
  return { gatherAtRoot(std::move(mine), communicator_), false };
}

Prepared SnapshotReader::take(std::size_t index, std::optional<std::size_t> next)
{
  if (auto spare = spares_.extract(index))
  {
    return std::move(spare.mapped());
  }
  auto ahead = readAhead_.extract(index);
  Read own = ahead ? std::move(ahead.mapped()) : read(index);
  Prepared prepared;
  const auto prepare = [&]
  {
    if (own.isInParts || communicator_.isRoot())
    {
      Communicator& ranks = own.isInParts ? communicator_ : Communicator::alone();
      prepared = naming(when(index),
        [&]
        {
          return prepareVelocity(
            std::move(own.reading), options_, own.isInParts ? foldsOfParts_ : folds_, ranks);
        });
    }
  };
  if (own.isInParts)
  {
    prepare();
    return prepared;
  }
  if (next && preparesSlowly_ && spares_.count(*next) == 0)
  {
    // Most readers use one thread, which must be this one.
    doBeside(prepare, [&] { readAhead_[*next] = read(*next); });
  }
  else
  {
    prepare();
  }
  communicator_.broadcast(prepared.summary);
  constexpr std::size_t manyNodes = 8192;
  preparesSlowly_ =
    prepared.summary.layout != Layout::Lattice && prepared.summary.nodeCount > manyNodes;
  return prepared;
}

} // namespace ridgelcs
