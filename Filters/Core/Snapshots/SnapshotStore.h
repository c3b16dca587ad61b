#pragma once

#include "Base/Monitor.h"
#include "Mesh/MeshCache.h"
#include "Snapshots/Cutter.h"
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
    /// That will be taken in a window, going by these of its snapshots.
    std::function<double(const TimeWindow&, const std::vector<const Summary*>&)> longestStep;
    bool hasAutomaticSteps;
    StorageOptions storage;
    /// Sees each snapshot as it is read, and may throw to spare reading the rest.
    std::function<void(std::size_t, const Summary&)> validate = [](std::size_t, const Summary&) {};
  };

  /// Has the reader keep in parts whatever would be partitioned in a window of `count` snapshots.
  void steer(SnapshotReader& reader, const StorageOptions& storage, std::size_t count,
    Communicator& communicator);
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
  /// The data's bounds where it starts.
  Box startBoundsOf(const TimeWindow& window) const;
  /// @}

  /// Null unless the velocity is partitioned.
  std::shared_ptr<const MeshDecomposition> decomposition() const
  {
    return cutter_ ? cutter_->decomposition() : nullptr;
  }
  MeshCache& meshes() { return meshes_; }
  /// Of velocity.
  double bytesInMemory() const { return bytesInMemory_; }
  /// What is left of the memory limit, for snapshots that are on disk.
  double bytesToSpare() const { return memoryLimit_ - bytesInMemory_ - meshBytesInMemory_; }

private:
  struct Snapshot
  {
    Summary summary;
    std::shared_ptr<SnapshotMesh> mesh;
    std::shared_ptr<const VelocityBuffer> velocity;
    std::shared_ptr<const VelocityBuffer> vorticity; ///< Null unless it was prepared.
    double meshBytes = 0; ///< What of a moving mesh counts against the limit.
    double drift = 0;     ///< As in Cutter::Piece.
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
  bool shouldPartition(
    const StorageOptions& storage, std::size_t count, Communicator& communicator) const;
  void readLacking(const Request& request, const Halo& leastHalo, SnapshotReader& reader,
    Communicator& communicator, Monitor& monitor);
  Cutter::Piece distribute(MeshPart part, const Summary& summary, Communicator& communicator);
  void add(std::size_t index, Prepared prepared, std::size_t count, Communicator& communicator);
  void checkAlike(const SnapshotReader& reader) const;
  void checkTimes(const SnapshotReader& reader) const;
  Halo haloNeeded(const Request& request) const;
  bool hasCrosswind(const Snapshot& before, const Snapshot& after, const Zones& zones,
    Communicator& communicator) const;
  IntervalMeshes meshesBetween(
    const Snapshot& before, const Snapshot& after, Communicator& communicator) const;

  std::map<std::size_t, Snapshot> snapshots_;
  std::map<Pair, IntervalMeshes> intervalMeshes_;
  MeshCache meshes_;
  double memoryLimit_ = 0; ///< In bytes.
  double bytesInMemory_ = 0;
  double meshBytesInMemory_ = 0;
  bool isMoving_ = false; ///< Two snapshots have had different meshes.
  std::string scratchFolder_;

  Footprint footprint_;          ///< Of the latest snapshot that was read on several ranks.
  std::optional<Cutter> cutter_; ///< If the velocity is partitioned.
};

} // namespace ridgelcs
