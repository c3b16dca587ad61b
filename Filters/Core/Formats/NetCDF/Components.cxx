#include "Formats/NetCDF/Components.h"

#include "Base/Error.h"
#include "Base/Units.h"
#include "Base/Words.h"

#include <algorithm>
#include <tuple>

namespace ridgelcs::netcdf
{
namespace
{

struct UsualNames
{
  std::string_view u; ///< In lower case. After a final star, both names go on alike.
  std::string_view v;
  Medium medium;
  ComponentAxes axes;
};

constexpr ComponentAxes untold = ComponentAxes::Automatic;
constexpr ComponentAxes compass = ComponentAxes::EastNorth;
constexpr ComponentAxes alongGrid = ComponentAxes::Grid;

/// In order of preference.
constexpr std::array<UsualNames, 33> usualNames{ {
  { "uo", "vo", Medium::Water, untold },
  { "u", "v", Medium::Unknown, untold },
  { "u_eastward", "v_northward", Medium::Water, compass }, // ROMS
  { "water_u", "water_v", Medium::Water, compass },        // HYCOM
  { "uvel", "vvel", Medium::Water, alongGrid },            // MITgcm, POP
  { "urot", "vrot", Medium::Water, compass },              // POP
  { "evel", "nvel", Medium::Water, compass },              // ECCO
  { "vozocrtx", "vomecrty", Medium::Water, untold },       // NEMO
  { "uoce", "voce", Medium::Water, alongGrid },            // NEMO
  { "uos", "vos", Medium::Water, untold },                 // NEMO
  { "ssu", "ssv", Medium::Water, untold },                 // MOM
  { "u-vel", "v-vel", Medium::Water, compass },            // ADCIRC
  { "u_sur", "v_sur", Medium::Water, alongGrid },          // ROMS
  { "ugos", "vgos", Medium::Water, compass },              // Altimetry
  { "ugosa", "vgosa", Medium::Water, compass },
  { "ubar", "vbar", Medium::Water, alongGrid }, // ROMS
  { "ucur", "vcur", Medium::Water, compass },
  { "u_velocity", "v_velocity", Medium::Unknown, untold },
  { "velocity_x", "velocity_y", Medium::Unknown, untold },
  { "ux", "uy", Medium::Unknown, untold },
  { "vx", "vy", Medium::Unknown, untold },
  { "ua", "va", Medium::Unknown, compass },                                // CMIP, FVCOM
  { "uwnd", "vwnd", Medium::Air, untold },                                 // NCEP
  { "u_grd*", "v_grd*", Medium::Air, untold },                             // GRIB, through NCL
  { "ugrd*", "vgrd*", Medium::Air, untold },                               // GRIB, through wgrib2
  { "u-component_of_wind*", "v-component_of_wind*", Medium::Air, untold }, // GRIB, through THREDDS
  { "x_wind*", "y_wind*", Medium::Air, alongGrid },                        // MET Norway
  { "uas", "vas", Medium::Air, compass },                                  // CMIP
  { "u10*", "v10*", Medium::Air, untold },                                 // ERA5, WRF, MERRA
  { "10u", "10v", Medium::Air, untold },                                   // GRIB, through CDO
  { "uwind*", "vwind*", Medium::Air, untold },
  { "u_wind*", "v_wind*", Medium::Air, untold },
  { "wind_u*", "wind_v*", Medium::Air, untold },
} };

/// The name of v that goes with this name of u, by one row. Empty if the row does not fit.
std::string partnerBy(const UsualNames& names, const std::string& lowerName)
{
  if (!endsWith(names.u, "*"))
  {
    return lowerName == names.u ? std::string(names.v) : "";
  }
  const std::string_view stem = trimmed(names.u, "*");
  return startsWith(lowerName, stem)
           ? std::string(trimmed(names.v, "*")) + lowerName.substr(stem.size())
           : "";
}

const UsualNames* usualNamesOf(const Variable& u)
{
  const std::string name = lowered(u.name);
  const auto found = std::find_if(usualNames.begin(), usualNames.end(),
    [&](const UsualNames& names) { return !partnerBy(names, name).empty(); });
  return found == usualNames.end() ? nullptr : &*found;
}

/// Empty unless the standard name is of an x component.
std::string partnerOfStandardName(const std::string& standard)
{
  std::string partner;
  bool isOfX = false;
  for (const std::string& word : split(standard, "_"))
  {
    const char* const other = word == "eastward" ? "northward"
                              : word == "x"      ? "y"
                              : word == "u"      ? "v"
                                                 : nullptr;
    isOfX = isOfX || other;
    partner += (partner.empty() ? "" : "_") + (other ? other : word);
  }
  return isOfX ? partner : "";
}

bool isOfAnotherQuantity(const std::string& standard)
{
  return containsAny(standard, { "stress", "shear", "tendency", "flux", "transport", "product_of",
                                 "square_of", "gust", "error", "derivative", "sea_ice" });
}

const Variable* partnerOf(const Variable& u, const Variables& variables)
{
  const UsualNames* names = usualNamesOf(u);
  const std::string name = names ? partnerBy(*names, lowered(u.name)) : "";
  const std::string standard = partnerOfStandardName(u.standardName());
  const Variable* best = nullptr;
  std::pair<std::size_t, std::size_t> bestFit;
  for (const Variable* v : variables)
  {
    // Several pairs may share a standard name. Partners' own names differ least.
    std::size_t alike = 0;
    for (std::size_t at = 0; at < std::min(u.name.size(), v->name.size()); ++at)
    {
      alike += (u.name[at] == v->name[at]) + (u.name.rbegin()[at] == v->name.rbegin()[at]);
    }
    const std::pair<std::size_t, std::size_t> fit{
      (!standard.empty() && v->standardName() == standard) + (lowered(v->name) == name), alike
    };
    if (fit.first > 0 && fit > bestFit && v->dimensions.size() == u.dimensions.size())
    {
      best = v;
      bestFit = fit;
    }
  }
  return best;
}

Medium mediumOf(const Variable& u)
{
  const std::string words = u.standardName() + lowered(u.text("long_name"));
  if (containsAny(words, { "water", "current", "momentum component" }))
  {
    return Medium::Water;
  }
  if (contains(words, "wind"))
  {
    return Medium::Air;
  }
  const UsualNames* names = usualNamesOf(u);
  return names ? names->medium : Medium::Unknown;
}

ComponentAxes axesOf(const Variable& u)
{
  const std::string standard = u.standardName();
  if (!partnerOfStandardName(standard).empty())
  {
    return contains(standard, "eastward") && !contains(standard, "grid_") ? compass : alongGrid;
  }
  if (const UsualNames* names = usualNamesOf(u); names && names->axes != untold)
  {
    return names->axes;
  }
  if (u.file->number("MAP_PROJ"))
  {
    return alongGrid; // WRF
  }
  if (const std::optional<double> isRelative = u.number("GRIB_uvRelativeToGrid"))
  {
    return *isRelative != 0 ? alongGrid : compass;
  }
  const std::string words = lowered(u.text("long_name"));
  return containsAny(words, { "grid", "momentum component" }) ? alongGrid
         : contains(words, "eastward")                        ? compass
                                                              : untold;
}

/// The lower, the likelier to be the x component that is wanted. Nothing if it is none.
std::optional<std::size_t> rankOf(const Variable& u)
{
  const std::string standard = u.standardName();
  if (u.dimensions.empty() || u.storage == Storage::Letters || isOfAnotherQuantity(standard))
  {
    return std::nullopt;
  }
  const bool isStandard = !partnerOfStandardName(standard).empty() &&
                          (contains(standard, "wind") ||
                            (contains(standard, "sea_water") && contains(standard, "velocity")));
  const UsualNames* names = usualNamesOf(u);
  if (!isStandard && !names)
  {
    return std::nullopt;
  }
  const bool isWhole =
    isStandard && !containsAny(standard, { "barotropic", "baroclinic", "geostrophic", "due_to",
                                           "bolus", "ekman", "floor", "assuming" });
  const std::size_t row = names ? names - usualNames.data() : usualNames.size();
  return (mediumOf(u) == Medium::Air ? 1000 : 0) + (isWhole && row > 4 ? 5 : row);
}

std::string listOf(const Variables& variables)
{
  std::vector<std::string> names;
  for (const Variable* variable : variables)
  {
    if (variable->isDataArray())
    {
      names.push_back(variable->name);
    }
  }
  return names.empty() ? "The files have no arrays." : "The files have " + joined(names) + ".";
}

/// Null if the choice is left to us.
const Variable* namedFor(const Catalog& catalog, const Settings& settings, int axis)
{
  const std::string& name = settings.velocity[axis];
  if (name.empty() || name == automatic)
  {
    return nullptr;
  }
  const Variables namesakes = catalog.all(name);
  if (namesakes.empty())
  {
    throw Error("Velocity ", "XYZ"[axis], " is ", inQuotes(name), ", which no file has. ",
      listOf(catalog.around(catalog.files().front())));
  }
  return namesakes.front();
}

} // namespace

Components chooseComponents(const Catalog& catalog, const Settings& settings)
{
  const Variables variables = catalog.around(catalog.files().front());
  const Variable* namedU = namedFor(catalog, settings, 0);
  const Variable* namedV = namedFor(catalog, settings, 1);
  Components chosen{ namedU, namedU && !namedV ? partnerOf(*namedU, variables) : namedV };
  std::pair<std::size_t, double> best{ SIZE_MAX, 0 };
  for (const Variable* u : namedU ? Variables() : variables)
  {
    const std::optional<std::size_t> rank = rankOf(*u);
    const Variable* v = rank ? partnerOf(*u, variables) : nullptr;
    if (v && (!namedV || v == namedV) && std::pair(*rank, -u->valueCount()) < best)
    {
      best = { *rank, -u->valueCount() };
      chosen = { u, v };
    }
  }
  if (!chosen.u || !chosen.v || chosen.u == chosen.v)
  {
    throw Error("No two variables are plainly the velocity. ", listOf(variables),
      " Name them in Velocity X and Velocity Y. If each has a file of its own, open both.");
  }
  chosen.medium = mediumOf(*chosen.u);
  chosen.axes = settings.velocityAxes == untold ? axesOf(*chosen.u) : settings.velocityAxes;
  return chosen;
}

Variables verticalCandidates(
  const Catalog& catalog, const Components& components, const Settings& settings)
{
  if (settings.velocity[2] == "None")
  {
    return {};
  }
  if (const Variable* named = namedFor(catalog, settings, 2))
  {
    return { named };
  }
  Variables byStandardName;
  Variables byName;
  for (const Variable* w : catalog.around(*components.u->file))
  {
    const std::string standard = w->standardName();
    const std::string name = lowered(w->name);
    // To ROMS and FVCOM, omega is the flow across their own levels.
    const bool isOmega = parsePressureRateUnit(w->units()) &&
                         (isOneOf(name, { "omega", "wap" }) || startsWith(name, "v_vel") ||
                           startsWith(name, "vvel") || startsWith(name, "vertical_velocity"));
    const bool isOfWater = contains(standard, "sea_water");
    if (name == "omega" && !isOmega)
    {
      continue;
    }
    if (isOneOf(standard,
          { "upward_sea_water_velocity", "downward_sea_water_velocity", "upward_air_velocity",
            "downward_air_velocity", "lagrangian_tendency_of_air_pressure" }))
    {
      if (components.medium != (isOfWater ? Medium::Air : Medium::Water))
      {
        byStandardName.push_back(w);
      }
    }
    else if (isOmega || isOneOf(name, { "w", "wo", "ww", "wa", "wvel", "woce", "vovecrtz",
                                        "water_w", "w_velocity", "velocity_z", "uz", "vz" }))
    {
      byName.push_back(w);
    }
  }
  byStandardName.insert(byStandardName.end(), byName.begin(), byName.end());
  return byStandardName;
}

double metresPerSecondOf(const Variable& variable, const Settings& settings)
{
  const bool isGiven = !settings.fileVelocityUnit.empty();
  const std::string units = isGiven ? settings.fileVelocityUnit : variable.units();
  if (const std::optional<SpeedUnit> unit = parseSpeedUnit(units))
  {
    return unit->metres / unit->seconds;
  }
  throw Error("", isGiven ? "File Velocity Unit" : "The variable " + variable.title(),
    units.empty() ? " has no unit"
                  : " has the unit " + inQuotes(units) + ", which is no known speed",
    ". Set File Velocity Unit to one such as m/s or cm/s.");
}

} // namespace ridgelcs::netcdf
