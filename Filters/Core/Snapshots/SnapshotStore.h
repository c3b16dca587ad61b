#pragma once

#include "Base/Monitor.h"
#include "Mesh/MeshCache.h"
#include "Snapshots/MeshDecomposition.h"
#include "Snapshots/SnapshotPair.h"
#include "Snapshots/SnapshotReader.h"
#include "Snapshots/TimeWindow.h"

#include <map>
#include <optional>
#include <set>

namespace ridgelcs
{

/// The snapshots of the current windows, as this rank holds them: whole or a piece, in memory or
/// on disk. All that takes a Communicator is collective.
class SnapshotStore
{
public:
  struct Request
  {
    std::vector<TimeWindow> windows;
    double stepSize; ///< 0 for automatic.
    StorageOptions storage;
    /// Sees each snapshot as it is read, and may throw to spare reading the rest.
    std::function<void(std::size_t, const Summary&)> validate = [](std::size_t, const Summary&) {};
  };

  /// Drops the snapshots that the windows do not need, and reads those that are not yet held.
  void load(
    const Request& request, SnapshotReader& reader, Communicator& communicator, Monitor& monitor);

  /// Of a window that is loaded.
  /// @{
  std::vector<SnapshotPair> pairsOf(const TimeWindow& window, Communicator& communicator);
  /// The same meshes, with the vorticity less its mean in place of velocity, if that was prepared.
  std::vector<SnapshotPair> vorticityOf(const TimeWindow& window, Communicator& communicator);
  std::vector<const Summary*> summariesOf(const TimeWindow& window) const;
  const StepLimits& stepLimitsOf(std::size_t snapshot) const
  {
    return snapshots_.at(snapshot).summary.stepLimits;
  }
  /// What is amiss with the way in which the meshes of an interval move.
  enum class Flaw : std::uint8_t
  {
    None,
    Jerky,      ///< They move too far to be followed.
    StillSolids ///< Zones turn, and any solids within them do not.
  };
  /// Ask for the pairs first.
  Flaw flawOf(const TimeInterval& interval) const
  {
    return intervalMeshes_.at({ interval.before, interval.after }).flaw;
  }
  Statistics extremesOf(const TimeWindow& window) const;
  /// That no automatic step passes.
  double longestStepOf(const TimeWindow& window) const;
  /// The data's bounds where it starts.
  Box startBoundsOf(const TimeWindow& window) const;
  /// @}

  /// Null unless the velocity is partitioned.
  const std::shared_ptr<const MeshDecomposition>& decomposition() const { return decomposition_; }
  MeshCache& meshes() { return meshes_; }
  double bytesInMemory() const { return bytesInMemory_; }
  /// What is left of the memory limit, for snapshots that are on disk.
  double bytesToSpare() const { return memoryLimit_ - bytesInMemory_; }

private:
  struct Snapshot
  {
    Summary summary;
    std::shared_ptr<SnapshotMesh> mesh;
    std::shared_ptr<const VelocityBuffer> velocity;
    std::shared_ptr<const VelocityBuffer> vorticity; ///< Null unless it was prepared.
    double drift = 0;                                ///< See Cutter::plan.
  };
  struct IntervalMeshes
  {
    std::array<std::shared_ptr<const Mesh>, 2> ends;
    Flaw flaw = Flaw::None;
  };
  using Pair = std::pair<std::size_t, std::size_t>;

  void dropAllBut(const std::set<std::size_t>& needed);
  void dropAll();
  void chooseMemoryLimit(const StorageOptions& storage, Communicator& communicator);
  bool shouldPartition(const Request& request, const Summary& summary, std::size_t count,
    Communicator& communicator) const;
  void partition(const Prepared& prepared, const Request& request, Communicator& communicator);
  Block distribute(Prepared& prepared, Communicator& communicator, double& drift);
  void add(std::size_t index, Prepared prepared, std::size_t count, const Request& request,
    Communicator& communicator);
  void checkAlike(const SnapshotReader& reader) const;
  void checkTimes(const SnapshotReader& reader) const;
  Vec3 haloNeeded(const Request& request) const;
  static IntervalMeshes meshesBetween(
    const Snapshot& before, const Snapshot& after, Communicator& communicator);

  std::map<std::size_t, Snapshot> snapshots_;
  std::map<Pair, IntervalMeshes> intervalMeshes_;
  MeshCache meshes_;
  double memoryLimit_ = 0; ///< In bytes.
  double bytesInMemory_ = 0;

  std::shared_ptr<const MeshDecomposition> decomposition_;
  std::optional<Cutter> cutter_; ///< On the first rank.
  Vec3 halo_ = Vec3::Zero();
};

} // namespace ridgelcs
