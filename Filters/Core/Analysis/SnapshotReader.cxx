#include "Analysis/SnapshotReader.h"

#include "Base/Error.h"

namespace ridgelcs
{
namespace
{

Reading gatherAtRoot(Reading mine, Team& team)
{
  if (team.size() == 1)
  {
    return mine;
  }
  std::vector<Bytes> outgoing(team.size());
  if (!team.isRoot() && !mine.blocks.empty())
  {
    outgoing[0] = pack(mine);
    mine = {};
  }
  for (Bytes& bytes : team.exchange(std::move(outgoing)))
  {
    auto theirs = unpack<Reading>(std::exchange(bytes, {}));
    if (mine.blocks.empty())
    {
      std::swap(mine, theirs);
    }
    std::move(theirs.blocks.begin(), theirs.blocks.end(), std::back_inserter(mine.blocks));
  }
  return mine;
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

Reading readToRoot(SnapshotSource& source, std::size_t index, Team& team)
{
  team.agree();
  return gatherAtRoot(source.read(index), team);
}

SnapshotReader::SnapshotReader(SnapshotSource& source, const VelocityOptions& options, Team& team,
  std::map<std::size_t, Prepared>& spares)
  : source_(source)
  , options_(options)
  , team_(team)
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

Prepared SnapshotReader::take(std::size_t index)
{
  if (auto spare = spares_.extract(index))
  {
    return std::move(spare.mapped());
  }
  team_.agree();
  Reading reading = gatherAtRoot(naming(when(index), [&] { return source_.read(index); }), team_);
  Prepared prepared;
  if (team_.isRoot())
  {
    prepared = naming(when(index), [&] { return prepareVelocity(std::move(reading), options_); });
  }
  team_.broadcast(prepared.summary);
  return prepared;
}

} // namespace ridgelcs
