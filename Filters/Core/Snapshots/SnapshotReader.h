#pragma once

#include "Parallel/Communicator.h"
#include "Prepare/Prepare.h"
#include "Snapshots/SnapshotSource.h"

#include <map>

namespace ridgelcs
{

/// Reads a snapshot on every rank, and gives all its blocks to the first. A fault says `when`.
Reading readToRoot(SnapshotSource& source, std::size_t index, Communicator& communicator,
  const std::string& when = {});

/// Reads and prepares snapshots. The first rank does the preparing, so the result cannot depend on
/// how the reader split its data; the others get the summary, and an empty block.
class SnapshotReader
{
public:
  SnapshotReader(SnapshotSource& source, const VelocityOptions& options, Communicator& communicator,
    std::map<std::size_t, Prepared>& spares);

  /// A snapshot that is only looked at. It is kept among the spares, in case a window needs it.
  const Prepared& peek(std::size_t index);
  /// The one that will be taken `next` may be read while this one is prepared.
  Prepared take(std::size_t index, std::optional<std::size_t> next = std::nullopt);

  const std::vector<double>& times() const { return times_; }
  /// " at time 3", or nothing for steady input.
  std::string when(std::size_t index) const;

private:
  SnapshotSource& source_;
  const VelocityOptions& options_;
  Communicator& communicator_;
  std::map<std::size_t, Prepared>& spares_;
  std::vector<double> times_;
  std::map<std::size_t, Reading> readAhead_;
  bool preparesSlowly_ = false;
  FoldCheck folds_;
};

} // namespace ridgelcs
