#pragma once

#include "Formats/NetCDF/Components.h"

#include <functional>

namespace ridgelcs::netcdf
{

constexpr double pascalsPerHectopascal = 100;

/// A level of one variable, as a blend of two of another's.
struct LevelBlend
{
  std::size_t first = 0;
  std::size_t second = 0;
  double fraction = 0;
};

/// Gives a variable's values at each node of each level that is read.
using TermReader = std::function<std::vector<float>(const Variable&)>;

struct VerticalFormula;

/// A variable's vertical coordinate, by section 4.3 and appendix D of the CF conventions. z is in
/// metres upward, or is minus the pressure in hPa.
class Levels
{
public:
  /// `along` is null if the variable has one level only.
  Levels(const Catalog& catalog, const Variable& variable, const Dimension* along, Medium medium,
    const Settings& settings);

  const Dimension& dimension() const { return dimension_; }
  bool arePressures() const { return arePressures_; }
  /// Whether z changes from place to place.
  bool followTerrain() const { return formula_ != nullptr; }
  /// Of each level. Empty if they follow the terrain, or if z cannot be told.
  const std::vector<double>& heights() const { return heights_; }

  /// These throw an Error that asks for what the files do not say.
  /// @{
  std::size_t nearestSurface() const;
  /// The levels' indices from the lowest to the highest.
  std::vector<std::size_t> upward() const;
  /// @}

  /// z at each node of each level, where they follow the terrain.
  std::vector<float> heightsAtNodes(const TermReader& read) const;

  /// How to get each of our levels from another variable's. Empty if there is no way.
  std::vector<LevelBlend> blendsFrom(const Levels& other) const;

private:
  void findFormula(const Catalog& catalog);
  void findHeights();
  std::optional<bool> surfaceIsFirst() const;

  const Variable& variable_;
  const Settings& settings_;
  Medium medium_;
  Dimension dimension_{ "", 1 };
  const Variable* coordinate_ = nullptr;
  std::vector<double> values_;
  std::vector<double> heights_;
  bool arePressures_ = false;
  const VerticalFormula* formula_ = nullptr;
  std::map<std::string, const Variable*> terms_;
  std::string doubt_; ///< Why z cannot be told, if it cannot.
};

/// The variable's dimension of levels: the one that is left over. Throws an Error if several are.
const Dimension* levelDimensionOf(
  const Variable& variable, const std::vector<Dimension>& horizontal);

} // namespace ridgelcs::netcdf
