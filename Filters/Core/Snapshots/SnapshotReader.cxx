#include "Snapshots/SnapshotReader.h"

#include "Base/Error.h"
#include "Base/Threads.h"

namespace ridgelcs
{
namespace
{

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
    throw when.empty() ? error : Error("In the snapshot", when, ": ", error.what());
  }
}

} // namespace

Reading readToRoot(
  SnapshotSource& source, std::size_t index, Communicator& communicator, const std::string& when)
{
  communicator.agree();
  return gatherAtRoot(naming(when, [&] { return source.read(index); }), communicator);
}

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

Prepared SnapshotReader::take(std::size_t index, std::optional<std::size_t> next)
{
  if (auto spare = spares_.extract(index))
  {
    return std::move(spare.mapped());
  }
  auto ahead = readAhead_.extract(index);
  Reading reading =
    ahead ? std::move(ahead.mapped()) : readToRoot(source_, index, communicator_, when(index));
  Prepared prepared;
  const auto prepare = [&]
  {
    if (communicator_.isRoot())
    {
      prepared =
        naming(when(index), [&] { return prepareVelocity(std::move(reading), options_, folds_); });
    }
  };
  if (next && preparesSlowly_ && spares_.count(*next) == 0)
  {
    // Most readers use one thread, which must be this one.
    doBeside(
      prepare, [&] { readAhead_[*next] = readToRoot(source_, *next, communicator_, when(*next)); });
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
