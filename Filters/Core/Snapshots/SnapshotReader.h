#pragma once

#include "Parallel/Communicator.h"
#include "Prepare/Prepare.h"
#include "Snapshots/SnapshotSource.h"

#include <map>

namespace ridgelcs
{

/// What a whole snapshot would take, in bytes, going by what the ranks have read.
struct Footprint
{
  double velocity = 0;
  double mesh = 0;   ///< With all that finds points in it.
  double motion = 0; ///< What the mesh adds with each snapshot, if it moves.
};

/// Reads and prepares snapshots. Each rank prepares a part, or else the first rank prepares the
/// whole, and the others get only its summary. The result is the same.
class SnapshotReader
{
public:
  SnapshotReader(SnapshotSource& source, const VelocityOptions& options, Communicator& communicator,
    std::map<std::size_t, Prepared>& spares);

  /// Decides for each snapshot from now on whether it stays in parts. It is called on all ranks.
  void keepInPartsIf(std::function<bool(const Footprint&)> test)
  {
    staysInParts_ = std::move(test);
  }

  /// A snapshot that is only looked at. It is kept among the spares, in case a window needs it.
  const Prepared& peek(std::size_t index);
  /// The one that will be taken `next` may be read while this one is prepared.
  Prepared take(std::size_t index, std::optional<std::size_t> next = std::nullopt);

  const std::vector<double>& times() const { return times_; }
  /// " at time 3", or nothing for steady input.
  std::string when(std::size_t index) const;

private:
  struct Read
  {
    Reading reading;
    bool isInParts;
  };

  Read read(std::size_t index);

  SnapshotSource& source_;
  const VelocityOptions& options_;
  Communicator& communicator_;
  std::map<std::size_t, Prepared>& spares_;
  std::vector<double> times_;
  std::function<bool(const Footprint&)> staysInParts_;
  std::map<std::size_t, Read> readAhead_;
  bool preparesSlowly_ = false;
  FoldCheck folds_;
  FoldCheck foldsOfParts_; ///< Which all ranks must remember alike.
};

} // namespace ridgelcs
