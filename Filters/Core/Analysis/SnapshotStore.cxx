#include "Analysis/SnapshotStore.h"

#include "Analysis/Memory.h"
#include "Base/Error.h"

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
    for (const Leg& leg : window.legs)
    {
      needed.insert({ leg.before, leg.after });
    }
  }
  return needed;
}

double bytesHeldBy(const VelocityBuffer& velocity)
{
  return velocity.isOnDisk() ? 0 : static_cast<double>(velocity.bytes());
}

/// Those at which particles start come first, since most refusals rest on them.
std::vector<std::size_t> readingOrder(const std::vector<TimeWindow>& windows)
{
  std::vector<std::size_t> order;
  for (const TimeWindow& window : windows)
  {
    if (!window.legs.empty())
    {
      order.insert(order.end(), { window.legs.front().before, window.legs.front().after });
    }
  }
  const std::set<std::size_t> all = snapshotsOf(windows);
  order.insert(order.end(), all.begin(), all.end());
  return order;
}

/// The halo within which one step's stages stay, with whatever boundary is nearest to them.
Vec3 reachOf(
  const Statistics& statistics, const Summary& summary, const TimeWindow& window, double stepSize)
{
  double longest = 0;
  for (const Leg& leg : window.legs)
  {
    longest = std::max(longest, leg.duration);
  }
  Vec3 reach =
    statistics.largestRate * std::min(longest, stepSize > 0 ? stepSize : statistics.step);
  reach.z() = summary.chart.flat ? 0 : reach.z();
  if (summary.chart.kind == Chart::Kind::LonLat)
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
    bytesInMemory_ -= isNeeded ? 0 : bytesHeldBy(*at->second.velocity);
    at = isNeeded ? std::next(at) : snapshots_.erase(at);
  }
  for (auto at = legMeshes_.begin(); at != legMeshes_.end();)
  {
    const bool isNeeded = needed.count(at->first.first) > 0 && needed.count(at->first.second) > 0;
    at = isNeeded ? std::next(at) : legMeshes_.erase(at);
  }
}

void SnapshotStore::dropAll()
{
  dropAllBut({});
  meshes_ = {};
  regions_.reset();
  cutter_.reset();
}

void SnapshotStore::chooseMemoryLimit(const ResourceOptions& resources, Team& team)
{
  constexpr double megabyte = 1 << 20;
  const double automatic = (availableMemory() / ranksOnThisMachine(team) + bytesInMemory()) / 2;
  memoryLimit_ = resources.memoryLimit > 0 ? resources.memoryLimit * megabyte : automatic;
}

bool SnapshotStore::shouldPartition(
  const Request& request, const Summary& summary, std::size_t count, Team& team) const
{
  if (team.size() == 1 || request.resources.distribution != Distribution::Automatic)
  {
    return team.size() > 1 && request.resources.distribution == Distribution::Partition;
  }
  return team.any(
    static_cast<double>(count * (summary.nodeCount + 1) * sizeof(Value)) > memoryLimit_);
}

void SnapshotStore::partition(const Prepared& prepared, const Request& request, Team& team)
{
  const Summary& summary = prepared.summary;
  for (const TimeWindow& window : request.windows)
  {
    halo_ =
      halo_.cwiseMax(haloHeadroom * reachOf(summary.statistics, summary, window, request.stepSize));
  }
  Regions regions;
  if (team.isRoot())
  {
    regions = Regions(prepared.block, summary.chart, team.size());
    cutter_.emplace(regions, halo_);
  }
  team.broadcast(regions);
  regions_ = std::make_shared<Regions>(std::move(regions));
  meshes_ = {};
}

Block SnapshotStore::distribute(Prepared& prepared, Team& team, double& drift)
{
  if (!regions_)
  {
    team.broadcast(prepared.block);
    return std::move(prepared.block);
  }
  std::vector<std::vector<Block>> pieces(team.size());
  if (team.isRoot())
  {
    const Summary& summary = prepared.summary;
    drift = cutter_->plan(prepared.block, summary.chart, summary.fingerprint);
    for (int rank = 0; rank < team.size(); ++rank)
    {
      pieces[rank].push_back(cutter_->cut(prepared.block, summary.chart, rank));
    }
    prepared.block = {};
  }
  team.broadcast(drift);
  return std::move(team.exchange(std::move(pieces)).front().front());
}

void SnapshotStore::add(
  std::size_t index, Prepared prepared, std::size_t count, const Request& request, Team& team)
{
  Snapshot snapshot;
  Block block = distribute(prepared, team, snapshot.drift);
  snapshot.summary = std::move(prepared.summary);
  // A piece's own cells count too, for they change when a mesh returns after being replanned.
  Fingerprint fingerprint = snapshot.summary.fingerprint;
  fingerprint.cells += regions_ ? fingerprintOf(block).cells + block.pointCount() : 0;
  snapshot.mesh = meshes_.meshOf(block, snapshot.summary.chart.period, fingerprint);

  // A window that does not fit leaves half of the memory for streaming the rest of it.
  const auto bytes = static_cast<double>((block.values.size() + 1) * sizeof(Value));
  const double room =
    bytes * static_cast<double>(count) <= memoryLimit_ ? memoryLimit_ : memoryLimit_ / 2;
  snapshot.velocity =
    bytesInMemory() + bytes <= room
      ? std::make_shared<VelocityBuffer>(std::move(block.values))
      : std::make_shared<VelocityBuffer>(block.values, request.resources.scratchFolder);
  bytesInMemory_ += bytesHeldBy(*snapshot.velocity);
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
    if (!snapshot.summary.chart.agreesWith(first.summary.chart))
    {
      throw Error("The mesh", reader.when(index),
        " differs in its dimension, plane or period from "
        "that",
        reader.when(firstIndex), ". Bring both onto one grid with Resample To Image.");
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
    for (const std::size_t index : snapshotsOf({ window }))
    {
      const Snapshot& snapshot = snapshots_.at(index);
      const Vec3 reach = reachOf(extremes, snapshot.summary, window, request.stepSize);
      needed = needed.cwiseMax(reach + Vec3::Constant(snapshot.drift));
    }
  }
  return needed;
}

void SnapshotStore::load(
  const Request& request, SnapshotReader& reader, Team& team, Monitor& monitor)
{
  const std::set<std::size_t> needed = snapshotsOf(request.windows);
  dropAllBut(needed);
  chooseMemoryLimit(request.resources, team);
  if (!regions_ && !snapshots_.empty() &&
      shouldPartition(request, snapshots_.begin()->second.summary, needed.size(), team))
  {
    dropAll();
  }

  while (snapshots_.size() < needed.size() ||
         (regions_ && (haloNeeded(request).array() > halo_.array()).any()))
  {
    if (snapshots_.size() == needed.size())
    {
      // The halo was guessed from the first snapshot, and a later one is faster.
      halo_ = halo_.cwiseMax(haloHeadroom * haloNeeded(request));
      dropAll();
    }
    for (const std::size_t index : readingOrder(request.windows))
    {
      if (snapshots_.count(index) == 0)
      {
        monitor.progress(
          static_cast<double>(snapshots_.size()) / static_cast<double>(needed.size()));
        Prepared prepared = reader.take(index);
        request.vet(index, prepared.summary);
        if (snapshots_.empty() && !regions_ &&
            shouldPartition(request, prepared.summary, needed.size(), team))
        {
          partition(prepared, request, team);
        }
        add(index, std::move(prepared), needed.size(), request, team);
      }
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

const std::array<std::shared_ptr<const Mesh>, 2>& SnapshotStore::meshesOf(
  const Leg& leg, Team& team)
{
  auto& meshes = legMeshes_[{ leg.before, leg.after }];
  if (meshes[0])
  {
    return meshes;
  }
  const Snapshot& before = snapshots_.at(leg.before);
  const Snapshot& after = snapshots_.at(leg.after);
  bool moves = !(before.summary.fingerprint == after.summary.fingerprint);
  if (moves)
  {
    moves = !team.any(
      !before.mesh->canMoveTo(*after.mesh) || before.mesh->distortsOnTheWayTo(*after.mesh));
  }
  if (moves)
  {
    meshes.fill(before.mesh->movingTo(*after.mesh));
  }
  else
  {
    meshes = { before.mesh->still(), after.mesh->still() };
  }
  return meshes;
}

Course SnapshotStore::courseOf(const TimeWindow& window, double stepSize, Team& team)
{
  Course course;
  course.window = window;
  course.extremes = extremesOf(window);
  course.schedule = makeSchedule(window, stepSize > 0 ? stepSize : course.extremes.step);
  course.streamingBytes = memoryLimit_ - bytesInMemory();
  for (const Leg& leg : window.legs)
  {
    const auto& meshes = meshesOf(leg, team);
    const Snapshot& before = snapshots_.at(leg.before);
    const Snapshot& after = snapshots_.at(leg.after);
    course.intervals.emplace_back(Interval::End{ meshes[0], before.velocity },
      Interval::End{ meshes[1], after.velocity }, before.summary.chart);
  }

  // A mesh that moves has other bounds at the start than at either snapshot.
  const Leg& first = window.legs.front();
  const Box& early = snapshots_.at(first.before).summary.chart.bounds;
  const Box& late = snapshots_.at(first.after).summary.chart.bounds;
  course.startBounds = { early.min() + first.firstShare * (late.min() - early.min()),
    early.max() + first.firstShare * (late.max() - early.max()) };
  return course;
}

} // namespace ridgelcs
