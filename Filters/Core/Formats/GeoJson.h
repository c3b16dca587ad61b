#pragma once

#include "Formats/Notes.h"
#include "Formats/Paths.h"

#include <array>
#include <fstream>
#include <string>
#include <vector>

namespace ridgelcs
{

/// A curve on the globe, with named values at each of its vertices.
struct GlobeCurve
{
  std::vector<std::array<double, 2>> places; ///< Degrees east and north.
  std::vector<std::pair<std::string, std::vector<double>>> values;
};

/// Writes curves as the features of a GeoJSON file (RFC 7946). Each has its length in km, and the
/// mean along it of each of its values.
class GeoJsonFile
{
public:
  explicit GeoJsonFile(const std::string& path);

  void add(const GlobeCurve& curve, double time, const Notes& notes);
  void finish();

private:
  void check() const;

  PendingFile file_;
  std::ofstream stream_;
  bool isEmpty_ = true;
};

} // namespace ridgelcs
