#include "Snapshots/SnapshotStore.h"

#include "Base/Error.h"
#include "Base/System.h"

#include <algorithm>

namespace ridgelcs
{
namespace
{

/// A halo that is this many times as wide as is needed is worth reading the window again.
constexpr double haloWaste = 2.5;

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

/// A mesh's trees go to disk if any of its points are there.
void spillWithItsPoints(const Mesh& mesh, const std::string& scratchFolder)
{
  const std::vector<const Spillable*> arrays = mesh.arrays();
  if (std::any_of(arrays.begin(), arrays.end(), std::mem_fn(&Spillable::isOnDisk)))
  {
    mesh.spillTrees(scratchFolder);
    std::for_each(arrays.begin(), arrays.end(), std::mem_fn(&Spillable::release));
  }
}

/// Those at which particles start come first, since most refusals rest on them.
std::vector<std::size_t> readingOrder(const std::vector<TimeWindow>& windows)
{
  std::vector<std::size_t> order;
  std::set<std::size_t> rest = snapshotsOf(windows);
  const auto putNext = [&](std::size_t index)
  {
    if (rest.erase(index) > 0)
    {
      order.push_back(index);
    }
  };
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

Halo haloFor(const TimeWindow& window, const std::vector<const Summary*>& summaries,
  const SnapshotStore::Request& request)
{
  double step = 0;
  for (const TimeInterval& interval : window.intervals)
  {
    step = std::max(step, interval.duration);
  }
  return step > 0 ? haloOf(summaries, std::min(step, request.longestStep(window, summaries)),
                      request.hasAutomaticSteps)
                  : Halo();
}

} // namespace

void SnapshotStore::dropAllBut(const std::set<std::size_t>& needed)
{
  for (auto at = snapshots_.begin(); at != snapshots_.end();)
  {
    const auto& [index, snapshot] = *at;
    if (needed.count(index) > 0)
    {
      ++at;
      continue;
    }
    bytesInMemory_ -= bytesHeldBy(snapshot.velocity) + bytesHeldBy(snapshot.vorticity);
    meshBytesInMemory_ -= snapshot.meshBytes;
    at = snapshots_.erase(at);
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
  cutter_.reset();
}

void SnapshotStore::chooseMemoryLimit(const StorageOptions& storage, Communicator& communicator)
{
  constexpr double megabyte = 1 << 20;
  const double automatic =
    (availableMemory() / communicator.ranksOnThisMachine() + bytesInMemory()) / 2;
  memoryLimit_ = storage.memoryLimit > 0 ? storage.memoryLimit * megabyte : automatic;
}

bool SnapshotStore::shouldPartition(
  const StorageOptions& storage, std::size_t count, Communicator& communicator) const
{
  if (communicator.size() == 1)
  {
    return false;
  }
  if (storage.distribution != Distribution::Automatic)
  {
    return storage.distribution == Distribution::Partition;
  }
  const double each = footprint_.velocity + (isMoving_ ? footprint_.motion : 0);
  return cutter_ ||
         communicator.any(footprint_.mesh + static_cast<double>(count) * each > memoryLimit_);
}

void SnapshotStore::steer(SnapshotReader& reader, const StorageOptions& storage, std::size_t count,
  Communicator& communicator)
{
  reader.keepInPartsIf(
    [this, storage, count, &communicator](const Footprint& footprint)
    {
      footprint_ = footprint;
      if (memoryLimit_ == 0)
      {
        chooseMemoryLimit(storage, communicator);
      }
      return shouldPartition(storage, count, communicator);
    });
}

Cutter::Piece SnapshotStore::distribute(
  MeshPart part, const Summary& summary, Communicator& communicator)
{
  if (cutter_)
  {
    return cutter_->cut(std::move(part), summary);
  }
  Block& whole = part;
  communicator.broadcast(whole);
  return { std::move(whole) };
}

void SnapshotStore::add(
  std::size_t index, Prepared prepared, std::size_t count, Communicator& communicator)
{
  Snapshot snapshot;
  snapshot.summary = std::move(prepared.summary);
  std::vector<Value> vorticity;
  if (snapshot.summary.hasVorticity)
  {
    MeshPart twin = prepared.part;
    twin.values = std::move(prepared.vorticity);
    vorticity = distribute(std::move(twin), snapshot.summary, communicator).block.values;
  }
  Cutter::Piece piece = distribute(std::move(prepared.part), snapshot.summary, communicator);
  Block& block = piece.block;
  snapshot.drift = piece.drift;
  // A piece's own cells count too, for they change when a mesh returns after being replanned.
  Fingerprint fingerprint = snapshot.summary.fingerprint;
  fingerprint.cells += cutter_ ? fingerprintOf(block).cells + block.pointCount() : 0;
  snapshot.mesh = meshes_.meshOf(block, snapshot.summary.coordinates.period, fingerprint);

  // A still mesh is held once, and is always needed.
  const bool hasMoved = std::any_of(snapshots_.begin(), snapshots_.end(),
    [&](const auto& other) { return other.second.mesh != snapshot.mesh; });
  isMoving_ = isMoving_ || hasMoved;
  const auto meshBytes = static_cast<double>(hasMoved ? snapshot.mesh->bytes() : 0);
  const double bytes = bytesNeededBy(snapshot.summary, block.values.size()) + meshBytes;
  // A window that does not fit leaves half of the memory for streaming the rest of it.
  const double reserved = bytes * static_cast<double>(count) <= memoryLimit_ ? 0 : memoryLimit_ / 2;
  const bool fits = bytes + reserved <= bytesToSpare();
  const auto keep = [&](std::vector<Value>& values)
  {
    const auto buffer = std::make_shared<VelocityBuffer>(std::move(values));
    if (!fits)
    {
      buffer->spill(scratchFolder_);
    }
    return buffer;
  };
  snapshot.velocity = keep(block.values);
  snapshot.vorticity = snapshot.summary.hasVorticity ? keep(vorticity) : nullptr;
  if (hasMoved && !fits)
  {
    snapshot.mesh->spillPoints(scratchFolder_);
  }
  snapshot.meshBytes = fits ? meshBytes : 0;
  meshBytesInMemory_ += snapshot.meshBytes;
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

Halo SnapshotStore::haloNeeded(const Request& request) const
{
  Halo needed;
  for (const TimeWindow& window : request.windows)
  {
    needed.include(haloFor(window, summariesOf(window), request));
  }
  double drift = 0;
  for (const auto& [index, snapshot] : snapshots_)
  {
    drift = std::max(drift, snapshot.drift);
  }
  return drift > 0 ? Halo{ needed.width.array() + drift } : needed;
}

/// If a snapshot shows that those before it should have been partitioned too, it drops them.
void SnapshotStore::readLacking(const Request& request, const Halo& leastHalo,
  SnapshotReader& reader, Communicator& communicator, Monitor& monitor)
{
  std::vector<std::size_t> lacking = readingOrder(request.windows);
  const std::size_t count = lacking.size();
  lacking.erase(std::remove_if(lacking.begin(), lacking.end(),
                  [&](std::size_t index) { return snapshots_.count(index) > 0; }),
    lacking.end());
  for (auto index = lacking.begin(); index != lacking.end(); ++index)
  {
    monitor.progress(static_cast<double>(snapshots_.size()) / static_cast<double>(count));
    Prepared prepared =
      index + 1 == lacking.end() ? reader.take(*index) : reader.take(*index, index[1]);
    if (prepared.part.isWhole() && shouldPartition(request.storage, count, communicator))
    {
      // It was looked at before the length of the window was known.
      prepared = Prepared();
      prepared = reader.take(*index);
    }
    request.validate(*index, prepared.summary);
    if (!prepared.part.isWhole() && !cutter_)
    {
      dropAll();
      Halo halo = leastHalo;
      for (const TimeWindow& window : request.windows)
      {
        halo.include(haloFor(window, { &prepared.summary }, request).withHeadroom());
      }
      cutter_.emplace(prepared, halo, reader.times().size() > 1);
    }
    add(*index, std::move(prepared), count, communicator);
  }
}

void SnapshotStore::load(
  const Request& request, SnapshotReader& reader, Communicator& communicator, Monitor& monitor)
{
  const std::set<std::size_t> needed = snapshotsOf(request.windows);
  dropAllBut(needed);
  chooseMemoryLimit(request.storage, communicator);
  scratchFolder_ = request.storage.scratchFolder;
  steer(reader, request.storage, needed.size(), communicator);
  if (!cutter_ && shouldPartition(request.storage, needed.size(), communicator))
  {
    dropAll();
  }

  Halo leastHalo;
  // A window that is at hand is not worth reading again for that.
  bool mayNarrow = cutter_ && snapshots_.size() < needed.size();
  while (true)
  {
    while (snapshots_.size() < needed.size())
    {
      readLacking(request, leastHalo, reader, communicator, monitor);
    }
    if (!cutter_)
    {
      break;
    }
    // The halo was guessed from one snapshot, and the flow or the step may since have changed.
    const Halo halo = haloNeeded(request);
    const bool isWasteful = std::exchange(mayNarrow, false) &&
                            cutter_->halo().width.norm() > haloWaste * halo.width.norm();
    const Box box = decomposition()->boxOf(communicator.rank());
    if (!communicator.any(isWasteful || !cutter_->halo().covers(halo, box,
                                          snapshots_.begin()->second.summary.coordinates)))
    {
      break;
    }
    leastHalo.include(halo.withHeadroom());
    dropAll();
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

bool SnapshotStore::hasCrosswind(const Snapshot& before, const Snapshot& after, const Zones& zones,
  Communicator& communicator) const
{
  const auto isOwn = [pieces = decomposition(), rank = communicator.rank()](const Vec3& point)
  { return !pieces || pieces->ownerOf(point) == rank; };
  const ZoneFlow flow{ before.velocity->data(), after.velocity->data(), isOwn };
  return communicator.sum(before.mesh->crosswindOnTheWayTo(*after.mesh, zones, flow)).prevails();
}

SnapshotStore::IntervalMeshes SnapshotStore::meshesBetween(
  const Snapshot& before, const Snapshot& after, Communicator& communicator) const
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
    found->hasCrosswind = hasCrosswind(before, after, *found, communicator);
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
      for (const std::shared_ptr<const Mesh>& mesh : meshes.ends)
      {
        spillWithItsPoints(*mesh, scratchFolder_);
      }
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
