#include "Formats/NetCDF/Masks.h"

#include "Base/Words.h"

namespace ridgelcs::netcdf
{

std::optional<bool> landIsZeroIn(const Variable& variable)
{
  // CROCO calls its mask a land_binary_mask, and yet has 1 for water.
  if (isOneOf(
        variable.name, { "mask_rho", "wetdry_mask_rho", "tmask", "maskC", "hFacC", "wet_nodes" }) ||
      variable.standardName() == "sea_binary_mask" ||
      (variable.name == "mask" && variable.text("option_0") == "land"))
  {
    return true;
  }
  return variable.standardName() == "land_binary_mask" && !startsWith(variable.name, "mask_")
           ? std::optional(false)
           : std::nullopt;
}

} // namespace ridgelcs::netcdf
