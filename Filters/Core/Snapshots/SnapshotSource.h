#pragma once

#include "Mesh/Block.h"

#include <optional>
#include <string>
#include <vector>

namespace ridgelcs
{

/// What one rank holds of one snapshot, as the reader gave it.
struct Reading
{
  std::vector<Block> blocks;
  std::string arrayName;
  std::string velocityUnits;       ///< Such as "cm s-1"; empty where the reader does not say.
  std::string timeUnits;           ///< Such as "hours since 2016-01-01".
  bool hasGeographicNames = false; ///< Its arrays are named as in ocean products.
  /// Set if the source says that this is the data of another of its times than the one asked for.
  std::optional<double> substitutedTime;

  bool empty() const { return blocks.empty(); }

  template <typename Archive>
  void transfer(Archive& archive)
  {
    archive(blocks, arrayName, velocityUnits, timeUnits, hasGeographicNames, substitutedTime);
  }
};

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
