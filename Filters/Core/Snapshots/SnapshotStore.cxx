#include "Snapshots/SnapshotStore.h"

#include "Base/Error.h"
#include "Base/System.h"

#include <algorithm>

namespace ridgelcs
{
namespace
{

/// So that a slightly faster frame does not have the window read again.
constexpr double haloHeadroom = 1.25;

std::set<std::size_t> snapshotsOf(const std::vector<TimeWindow>& windows)
{
  std::set<std::size_t> needed;
  for (const TimeWindow& window : windows)
  {
    for (const TimeInterval& interval : window.intervals)
    {
      needed.insert({ interval.before, interval.after });
    }
  }
  return needed;
}

double bytesHeldBy(const std::shared_ptr<const VelocityBuffer>& buffer)
{
  return !buffer || buffer->isOnDisk() ? 0 : static_cast<double>(buffer->bytes());
}

/// Of a snapshot, or a piece of one, with that many nodes.
double bytesNeededBy(const Summary& summary, std::size_t nodes)
{
  return static_cast<double>((summary.hasVorticity ? 2 : 1) * (nodes + 1) * sizeof(Value));
}

/// Those at which particles start come first, since most refusals rest on them.
std::vector<std::size_t> readingOrder(const std::vector<TimeWindow>& windows)
{
  std::vector<std::size_t> order;
  std::set<std::size_t> rest = snapshotsOf(windows);
  const auto putNext = [&](std::size_t index)
  { order.insert(order.end(), rest.erase(index), index); };
  for (const TimeWindow& window : windows)
  {
    if (!window.intervals.empty())
    {
      putNext(window.intervals.front().before);
      putNext(window.intervals.front().after);
    }
  }
  order.insert(order.end(), rest.begin(), rest.end());
  return order;
}

/// The halo within which one step's stages stay, with whatever boundary is nearest to them.
Vec3 reachOf(
  const Statistics& statistics, const Summary& summary, const TimeWindow& window, double step)
{
  double longest = 0;
  for (const TimeInterval& interval : window.intervals)
  {
    longest = std::max(longest, interval.duration);
  }
  Vec3 reach = statistics.largestRate * std::min(longest, step);
  reach.z() = summary.coordinates.flat ? 0 : reach.z();
  if (summary.coordinates.geometry().traits().hasPoles)
  {
    reach.y() = reach.head<2>().norm(); // Near a pole, going east leads away from it.
  }
  return summary.layout == Layout::Lattice ? reach : Vec3::Constant(2 * reach.norm());
}

} // namespace

void SnapshotStore::dropAllBut(const std::set<std::size_t>& needed)
{
  for (auto at = snapshots_.begin(); at != snapshots_.end();)
  {
    const bool isNeeded = needed.count(at->first) > 0;
    bytesInMemory_ -=
      isNeeded ? 0 : bytesHeldBy(at->second.velocity) + bytesHeldBy(at->second.vorticity);
    at = isNeeded ? std::next(at) : snapshots_.erase(at);
  }
  for (auto at = intervalMeshes_.begin(); at != intervalMeshes_.end();)
  {
    const bool isNeeded = needed.count(at->first.first) > 0 && needed.count(at->first.second) > 0;
    at = isNeeded ? std::next(at) : intervalMeshes_.erase(at);
  }
}

void SnapshotStore::dropAll()
{
  dropAllBut({});
  meshes_ = {};
  decomposition_.reset();
  cutter_.reset();
}

void SnapshotStore::chooseMemoryLimit(const StorageOptions& storage, Communicator& communicator)
{
  constexpr double megabyte = 1 << 20;
  const double automatic =
    (availableMemory() / communicator.ranksOnThisMachine() + bytesInMemory()) / 2;
  memoryLimit_ = storage.memoryLimit > 0 ? storage.memoryLimit * megabyte : automatic;
}

bool SnapshotStore::shouldPartition(const Request& request, const Summary& summary,
  std::size_t count, Communicator& communicator) const
{
  if (communicator.size() == 1 || request.storage.distribution != Distribution::Automatic)
  {
    return communicator.size() > 1 && request.storage.distribution == Distribution::Partition;
  }
  return communicator.any(
    static_cast<double>(count) * bytesNeededBy(summary, summary.nodeCount) > memoryLimit_);
}

void SnapshotStore::partition(
  const Prepared& prepared, const Request& request, Communicator& communicator)
{
  const Summary& summary = prepared.summary;
  for (const TimeWindow& window : request.windows)
  {
    const double step = request.stepSize > 0 ? request.stepSize : summary.stepLimits.longest;
    halo_ = halo_.cwiseMax(haloHeadroom * reachOf(summary.statistics, summary, window, step));
  }
  MeshDecomposition decomposition;
  if (communicator.isRoot())
  {
    decomposition = MeshDecomposition(prepared.block, summary.coordinates, communicator.size());
    cutter_.emplace(decomposition, halo_);
  }
  communicator.broadcast(decomposition);
  decomposition_ = std::make_shared<MeshDecomposition>(std::move(decomposition));
  meshes_ = {};
}

Block SnapshotStore::distribute(Prepared& prepared, Communicator& communicator, double& drift)
{
  if (!decomposition_)
  {
    communicator.broadcast(prepared.block);
    return std::move(prepared.block);
  }
  std::vector<std::vector<Block>> pieces(communicator.size());
  if (communicator.isRoot())
  {
    const Summary& summary = prepared.summary;
    drift = cutter_->plan(prepared.block, summary.coordinates, summary.fingerprint);
    for (int rank = 0; rank < communicator.size(); ++rank)
    {
      pieces[rank].push_back(cutter_->cut(prepared.block, summary.coordinates, rank));
    }
    prepared.block = {};
  }
  communicator.broadcast(drift);
  return std::move(communicator.exchange(std::move(pieces)).front().front());
}

void SnapshotStore::add(std::size_t index, Prepared prepared, std::size_t count,
  const Request& request, Communicator& communicator)
{
  Snapshot snapshot;
  std::vector<Value> vorticity;
  if (prepared.summary.hasVorticity)
  {
    Prepared twin{ prepared.block, prepared.summary };
    twin.block.values = std::move(prepared.vorticity);
    vorticity = distribute(twin, communicator, snapshot.drift).values;
  }
  Block block = distribute(prepared, communicator, snapshot.drift);
  snapshot.summary = std::move(prepared.summary);
  // A piece's own cells count too, for they change when a mesh returns after being replanned.
  Fingerprint fingerprint = snapshot.summary.fingerprint;
  fingerprint.cells += decomposition_ ? fingerprintOf(block).cells + block.pointCount() : 0;
  snapshot.mesh = meshes_.meshOf(block, snapshot.summary.coordinates.period, fingerprint);

  // A window that does not fit leaves half of the memory for streaming the rest of it.
  const double bytes = bytesNeededBy(snapshot.summary, block.values.size());
  const double room =
    bytes * static_cast<double>(count) <= memoryLimit_ ? memoryLimit_ : memoryLimit_ / 2;
  const auto keep = [&, fits = bytesInMemory() + bytes <= room](std::vector<Value>& values)
  {
    return fits ? std::make_shared<VelocityBuffer>(std::move(values))
                : std::make_shared<VelocityBuffer>(values, request.storage.scratchFolder);
  };
  snapshot.velocity = keep(block.values);
  snapshot.vorticity = snapshot.summary.hasVorticity ? keep(vorticity) : nullptr;
  bytesInMemory_ += bytesHeldBy(snapshot.velocity) + bytesHeldBy(snapshot.vorticity);
  snapshots_.emplace(index, std::move(snapshot));
}

void SnapshotStore::checkAlike(const SnapshotReader& reader) const
{
  const auto& [firstIndex, first] = *snapshots_.begin();
  for (const auto& [index, snapshot] : snapshots_)
  {
    if (snapshot.summary.arrayName != first.summary.arrayName)
    {
      throw Error("The velocity is \"", first.summary.arrayName, "\"", reader.when(firstIndex),
        " but \"", snapshot.summary.arrayName, "\"", reader.when(index),
        ", so one of them is absent from a snapshot. Choose Velocity by name.");
    }
    if (!snapshot.summary.coordinates.agreesWith(first.summary.coordinates))
    {
      throw Error("The mesh", reader.when(index),
        " differs in its dimension, plane or period from that", reader.when(firstIndex),
        ". Bring both onto one grid with Resample To Image.");
    }
  }
}

/// A source's word is not enough: a reader of a series may pass on each file's own idea of time.
void SnapshotStore::checkTimes(const SnapshotReader& reader) const
{
  std::map<double, std::size_t> firstOfTime;
  for (const auto& [index, snapshot] : snapshots_)
  {
    const Summary& summary = snapshot.summary;
    const double held =
      summary.substitutedTime.value_or(index < reader.times().size() ? reader.times()[index] : 0);
    const auto [first, isNew] = firstOfTime.emplace(held, index);
    const Summary& other = snapshots_.at(first->second).summary;
    if (!isNew && summary.statistics.rmsSpeed == other.statistics.rmsSpeed &&
        summary.statistics.rmsGradient == other.statistics.rmsGradient)
    {
      throw Error("The data", reader.when(other.substitutedTime ? first->second : index),
        " is not of the time asked for, but of time ", held,
        ". The source lists times that it does not hold, as an in situ one does. Write the steps "
        "to files, and track those.");
    }
  }
}

Vec3 SnapshotStore::haloNeeded(const Request& request) const
{
  Vec3 needed = Vec3::Zero();
  for (const TimeWindow& window : request.windows)
  {
    const Statistics extremes = extremesOf(window);
    const double step = request.stepSize > 0 ? request.stepSize : longestStepOf(window);
    for (const std::size_t index : snapshotsOf({ window }))
    {
      const Snapshot& snapshot = snapshots_.at(index);
      const Vec3 reach = reachOf(extremes, snapshot.summary, window, step);
      needed = needed.cwiseMax(reach + Vec3::Constant(snapshot.drift));
    }
  }
  return needed;
}

void SnapshotStore::load(
  const Request& request, SnapshotReader& reader, Communicator& communicator, Monitor& monitor)
{
  const std::set<std::size_t> needed = snapshotsOf(request.windows);
  dropAllBut(needed);
  chooseMemoryLimit(request.storage, communicator);
  if (!decomposition_ && !snapshots_.empty() &&
      shouldPartition(request, snapshots_.begin()->second.summary, needed.size(), communicator))
  {
    dropAll();
  }

  while (snapshots_.size() < needed.size() ||
         (decomposition_ && (haloNeeded(request).array() > halo_.array()).any()))
  {
    if (snapshots_.size() == needed.size())
    {
      // The halo was guessed from the first snapshot, and a later one is faster.
      halo_ = halo_.cwiseMax(haloHeadroom * haloNeeded(request));
      dropAll();
    }
    std::vector<std::size_t> lacking = readingOrder(request.windows);
    lacking.erase(std::remove_if(lacking.begin(), lacking.end(),
                    [&](std::size_t index) { return snapshots_.count(index) > 0; }),
      lacking.end());
    for (auto index = lacking.begin(); index != lacking.end(); ++index)
    {
      monitor.progress(static_cast<double>(snapshots_.size()) / static_cast<double>(needed.size()));
      Prepared prepared =
        index + 1 == lacking.end() ? reader.take(*index) : reader.take(*index, index[1]);
      request.validate(*index, prepared.summary);
      if (snapshots_.empty() && !decomposition_ &&
          shouldPartition(request, prepared.summary, needed.size(), communicator))
      {
        partition(prepared, request, communicator);
      }
      add(*index, std::move(prepared), needed.size(), request, communicator);
    }
  }
  checkAlike(reader);
  checkTimes(reader);
}

std::vector<const Summary*> SnapshotStore::summariesOf(const TimeWindow& window) const
{
  std::vector<const Summary*> summaries;
  for (const std::size_t index : snapshotsOf({ window }))
  {
    summaries.push_back(&snapshots_.at(index).summary);
  }
  return summaries;
}

Statistics SnapshotStore::extremesOf(const TimeWindow& window) const
{
  Statistics extremes;
  for (const Summary* summary : summariesOf(window))
  {
    extremes.include(summary->statistics);
  }
  return extremes;
}

double SnapshotStore::longestStepOf(const TimeWindow& window) const
{
  double longest = std::numeric_limits<double>::infinity();
  for (const Summary* summary : summariesOf(window))
  {
    longest = std::min(longest, summary->stepLimits.longest);
  }
  return longest;
}

SnapshotStore::IntervalMeshes SnapshotStore::meshesBetween(
  const Snapshot& before, const Snapshot& after, Communicator& communicator)
{
  if (before.summary.fingerprint == after.summary.fingerprint)
  {
    return { { before.mesh->still(), after.mesh->still() } };
  }
  std::optional<Zones> found;
  if (before.summary.coordinates.geometry().traits().isEuclidean)
  {
    found = before.mesh->zonesOnTheWayTo(*after.mesh);
  }
  // A mesh that turns as a whole has no interface to keep closed, and its far field does not turn.
  if (!communicator.any(!found) && communicator.any(found->turnsMarkedly()) &&
      communicator.any(found->areSeveral()))
  {
    const auto zones = std::make_shared<const Zones>(std::move(*found));
    return { { before.mesh->turning(zones, 0), after.mesh->turning(zones, 1) },
      communicator.any(before.velocity->hasSolids()) ? Flaw::StillSolids : Flaw::None };
  }
  const bool distorts = communicator.any(before.mesh->distortsOnTheWayTo(*after.mesh));
  if (distorts || communicator.any(!before.mesh->canMoveTo(*after.mesh)))
  {
    return { { before.mesh->still(), after.mesh->still() }, distorts ? Flaw::Jerky : Flaw::None };
  }
  const std::shared_ptr<const Mesh> moving = before.mesh->movingTo(*after.mesh);
  return { { moving, moving } };
}

std::vector<SnapshotPair> SnapshotStore::pairsOf(
  const TimeWindow& window, Communicator& communicator)
{
  std::vector<SnapshotPair> pairs;
  for (const TimeInterval& interval : window.intervals)
  {
    const Snapshot& before = snapshots_.at(interval.before);
    const Snapshot& after = snapshots_.at(interval.after);
    IntervalMeshes& meshes = intervalMeshes_[{ interval.before, interval.after }];
    if (!meshes.ends[0])
    {
      meshes = meshesBetween(before, after, communicator);
    }
    pairs.emplace_back(SnapshotPair::End{ meshes.ends[0], before.velocity },
      SnapshotPair::End{ meshes.ends[1], after.velocity }, before.summary.coordinates);
  }
  return pairs;
}

std::vector<SnapshotPair> SnapshotStore::vorticityOf(
  const TimeWindow& window, Communicator& communicator)
{
  std::vector<SnapshotPair> pairs = pairsOf(window, communicator);
  for (std::size_t i = 0; i < pairs.size(); ++i)
  {
    std::array ends{ pairs[i].end(0), pairs[i].end(1) };
    ends[0].velocity = snapshots_.at(window.intervals[i].before).vorticity;
    ends[1].velocity = snapshots_.at(window.intervals[i].after).vorticity;
    pairs[i] = SnapshotPair(ends[0], ends[1], pairs[i].coordinates());
  }
  return pairs;
}

Box SnapshotStore::startBoundsOf(const TimeWindow& window) const
{
  // A mesh that moves has other bounds at the start than at either snapshot.
  const TimeInterval& first = window.intervals.front();
  const Box& early = snapshots_.at(first.before).summary.coordinates.bounds;
  const Box& late = snapshots_.at(first.after).summary.coordinates.bounds;
  return { early.min() + first.firstFraction * (late.min() - early.min()),
    early.max() + first.firstFraction * (late.max() - early.max()) };
}

} // namespace ridgelcs
