#pragma once

#include "Advection/Advector.h"
#include "Analysis/SnapshotReader.h"
#include "Flow/MeshCache.h"
#include "Ranks/Partition.h"

#include <map>
#include <optional>
#include <set>

namespace ridgelcs
{

/// The snapshots of the current windows, as this rank holds them: whole or a piece, in memory or
/// on disk. All that takes a Team is collective.
class SnapshotStore
{
public:
  struct Request
  {
    std::vector<TimeWindow> windows;
    double stepSize; ///< 0 for automatic.
    ResourceOptions resources;
    /// Sees each snapshot as it is read, and may throw to spare reading the rest.
    std::function<void(std::size_t, const Summary&)> vet = [](std::size_t, const Summary&) {};
  };

  /// Drops the snapshots that the windows do not need, and reads those that are not yet held.
  void load(const Request& request, SnapshotReader& reader, Team& team, Monitor& monitor);

  /// Of a window that is loaded.
  Course courseOf(const TimeWindow& window, double stepSize, Team& team);
  std::vector<const Summary*> summariesOf(const TimeWindow& window) const;

  /// Null unless the velocity is partitioned.
  const std::shared_ptr<const Regions>& regions() const { return regions_; }
  MeshCache& meshes() { return meshes_; }
  double bytesInMemory() const { return bytesInMemory_; }

private:
  struct Snapshot
  {
    Summary summary;
    std::shared_ptr<SnapshotMesh> mesh;
    std::shared_ptr<const VelocityBuffer> velocity;
    double drift = 0; ///< See Cutter::plan.
  };
  using Pair = std::pair<std::size_t, std::size_t>;

  void dropAllBut(const std::set<std::size_t>& needed);
  void dropAll();
  void chooseMemoryLimit(const ResourceOptions& resources, Team& team);
  bool shouldPartition(
    const Request& request, const Summary& summary, std::size_t count, Team& team) const;
  void partition(const Prepared& prepared, const Request& request, Team& team);
  Block distribute(Prepared& prepared, Team& team, double& drift);
  void add(
    std::size_t index, Prepared prepared, std::size_t count, const Request& request, Team& team);
  void checkAlike(const SnapshotReader& reader) const;
  void checkTimes(const SnapshotReader& reader) const;
  Statistics extremesOf(const TimeWindow& window) const;
  Vec3 haloNeeded(const Request& request) const;
  const std::array<std::shared_ptr<const Mesh>, 2>& meshesOf(const Leg& leg, Team& team);

  std::map<std::size_t, Snapshot> snapshots_;
  std::map<Pair, std::array<std::shared_ptr<const Mesh>, 2>> legMeshes_;
  MeshCache meshes_;
  double memoryLimit_ = 0; ///< In bytes.
  double bytesInMemory_ = 0;

  std::shared_ptr<const Regions> regions_;
  std::optional<Cutter> cutter_; ///< On the first rank.
  Vec3 halo_ = Vec3::Zero();
};

} // namespace ridgelcs
