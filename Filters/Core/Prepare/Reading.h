#pragma once

#include "Base/Options.h"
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
  /// Only our own readers state it. Their geographic velocity points east and north.
  std::optional<GeometryKind> statedGeometry;
  bool hasClosedLevels = false; ///< As in CoordinateSystem.
  /// Set if the source says that this is the data of another of its times than the one asked for.
  std::optional<double> substitutedTime;

  bool empty() const { return blocks.empty(); }
};

} // namespace ridgelcs
