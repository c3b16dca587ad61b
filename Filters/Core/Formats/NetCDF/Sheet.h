#pragma once

#include "Formats/NetCDF/Coordinates.h"
#include "Formats/Sphere.h"

namespace ridgelcs::netcdf
{

/// The places of the points of a structured grid, and of all that lies between them.
class Sheet
{
public:
  /// Points that have no place get one from their neighbours. `title` names the grid in errors.
  Sheet(Places places, const std::array<int, 2>& size, const std::string& title);

  bool isGeographic() const { return places_.isGeographic; }
  /// Whether x depends on i alone, and y on j.
  bool hasAxes() const { return places_.areAxes; }
  const std::array<int, 2>& size() const { return size_; }
  /// Whether the last point along i lies a cell short of the first.
  bool circlesGlobe() const;
  /// False where the file gave no place.
  bool isGiven(int i, int j) const;

  /// Indices may have fractions, and may lie a little outside the grid.
  /// @{
  double alongAxis(int axis, double index) const;
  std::array<double, 2> placeAt(double i, double j) const;
  /// The eastward and northward parts of unit steps along the grid's x, and then its y.
  std::array<float, 4> axesAt(double i, double j) const;
  /// @}

  /// How many half cells the other's points lie from ours. Nothing if it is another grid.
  std::optional<std::array<int, 2>> shiftOf(const Sheet& other) const;

private:
  bool collapseToAxes();
  void fillPlaces(const std::string& title);
  sphere::Vector vectorAt(double i, double j) const;

  Places places_;
  std::array<int, 2> size_;
  std::vector<bool> given_; ///< Empty if all are.
  /// Unless it has axes. On the globe they point from its centre, and so know no seam or pole.
  std::vector<sphere::Vector> vectors_;
};

} // namespace ridgelcs::netcdf
