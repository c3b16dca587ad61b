#pragma once

#include "Formats/NetCDF/Catalog.h"
#include "Formats/NetCDF/Settings.h"

namespace ridgelcs::netcdf
{

enum class Medium
{
  Unknown,
  Water,
  Air
};

/// The horizontal velocity, each part from the first file that has it.
struct Components
{
  const Variable* u = nullptr;
  const Variable* v = nullptr;
  Medium medium = Medium::Unknown;
  /// Automatic if nothing says which way they point.
  ComponentAxes axes = ComponentAxes::Automatic;
};

/// By standard name, else by the usual names. Currents come before winds.
Components chooseComponents(const Catalog& catalog, const Settings& settings);

/// What may be the vertical velocity, the likeliest first. If the settings name one, only that.
Variables verticalCandidates(
  const Catalog& catalog, const Components& components, const Settings& settings);

/// What turns the variable's values into metres a second. Throws an Error if that cannot be told.
double metresPerSecondOf(const Variable& variable, const Settings& settings);

} // namespace ridgelcs::netcdf
