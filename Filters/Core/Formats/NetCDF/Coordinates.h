#pragma once

#include "Formats/NetCDF/Catalog.h"
#include "Formats/NetCDF/Settings.h"

namespace ridgelcs::netcdf
{

/// Two variables that give the places of some points.
struct CoordinatePair
{
  const Variable* x = nullptr;
  const Variable* y = nullptr;
  /// Along i and j of a structured grid; or the one that counts the points of an unstructured mesh.
  std::vector<Dimension> dimensions;
};

/// The pairs that may place the variable's points, the likeliest first. Degrees come before
/// lengths.
std::vector<CoordinatePair> coordinatesOf(const Catalog& catalog, const Variable& variable);

/// Likewise, for any points at all. The centres of a staggered grid come first.
std::vector<CoordinatePair> allCoordinates(const Catalog& catalog, const File& file);

/// The variable's last two dimensions other than time, as i and j. Empty if it has fewer.
std::vector<Dimension> likelyDimensionsOf(const Variable& variable);

bool isInDegrees(const CoordinatePair& pair, const Settings& settings);

/// Places in degrees east and north, or in metres. Both parts of a missing one are not a number.
struct Places
{
  std::vector<double> x;
  std::vector<double> y;
  bool isGeographic = false;
  /// x then has a value for each i, and y for each j. Otherwise each has one for every point.
  bool areAxes = false;
  /// Models fill the coordinates that they do not use with zeros.
  bool areSpreadOut() const;
};

/// `field` is a variable on these points, whose grid mapping may be needed.
Places readPlaces(const Catalog& catalog, const CoordinatePair& pair, const Variable& field,
  const Settings& settings);

/// Moves the seam of the longitudes out of a region that lies across it.
void keepTogether(std::vector<double>& longitudes);

} // namespace ridgelcs::netcdf
