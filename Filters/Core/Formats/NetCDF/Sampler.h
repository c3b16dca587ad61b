#pragma once

#include "Formats/NetCDF/Grid.h"
#include "Formats/NetCDF/Levels.h"
#include "Formats/NetCDF/Timeline.h"

namespace ridgelcs::netcdf
{

/// How a variable lies on the nodes and levels that are read.
struct Field
{
  const Variable* model = nullptr;  ///< From one of its files. It must be alike in the others.
  std::optional<Location> location; ///< Nothing if it is the same at every node.
  std::string levelDimension;
  std::vector<LevelBlend> levels;
};

/// One record of a field, read as far as a patch and a run of levels need it.
class Sampler
{
public:
  Sampler(const Catalog& catalog, const Field& field, const Record& record, const Patch& patch,
    std::size_t firstLevel, std::size_t levelCount);

  /// Makes the values missing that are land by this mask.
  void markLand(bool landIsZero);
  /// At each node of each level, times the factor.
  std::vector<float> atNodes(Gaps gaps, double factor = 1) const;

private:
  const Field& field_;
  const Patch& patch_;
  std::vector<LevelBlend> blends_;
  Range levels_;
  std::vector<double> values_;
};

} // namespace ridgelcs::netcdf
