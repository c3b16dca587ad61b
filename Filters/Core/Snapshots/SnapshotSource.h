#pragma once

#include "Prepare/Reading.h"

#include <vector>

namespace ridgelcs
{

/// Where the engine asks for velocity.
class SnapshotSource
{
public:
  virtual ~SnapshotSource() = default;

  /// The times of the snapshots; none for steady input, whose one snapshot has index 0.
  virtual std::vector<double> times() const = 0;
  /// Every rank asks for the same snapshots in the same order. Throws Error if one cannot be
  /// read; the engine adds the time to the message.
  virtual Reading read(std::size_t index) = 0;
};

} // namespace ridgelcs
