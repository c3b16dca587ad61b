#include "Formats/NetCDF/Stagger.h"

#include "Base/Words.h"

namespace ridgelcs::netcdf
{
namespace
{

/// From SGRID's nodes. Its attributes read "xi_rho: xi_psi (padding: both) eta_rho: ...".
std::optional<int> shiftBySgrid(const Variable& topology, const std::string& dimension)
{
  for (const std::string& nodes : split(topology.text("node_dimensions")))
  {
    if (nodes == dimension)
    {
      return 0;
    }
  }
  for (const char* attribute : { "face_dimensions", "edge1_dimensions", "edge2_dimensions" })
  {
    const std::vector<std::string> words = split(topology.text(attribute), " :()");
    for (std::size_t at = 0; at + 1 < words.size(); ++at)
    {
      if (words[at] == dimension)
      {
        const bool liesBetween = at + 3 < words.size() && words[at + 2] == "padding";
        return !liesBetween ? 0 : isOneOf(words[at + 3], { "both", "low" }) ? -1 : 1;
      }
    }
  }
  return std::nullopt;
}

int shiftFromCentres(const Catalog& catalog, const File& file, const std::string& dimension)
{
  const Variable* own = catalog.find(dimension, file);
  if (const std::optional<double> shift = own ? own->number("c_grid_axis_shift") : std::nullopt)
  {
    return (*shift > 0) - (*shift < 0);
  }
  const std::string name = lowered(dimension);
  if (isOneOf(name, { "xi_u", "eta_v", "xi_psi", "eta_psi" })) // ROMS, CROCO
  {
    return 1;
  }
  const bool isOfMitgcm = isOneOf(name, { "xp1", "yp1", "xg", "yg", "i_g", "j_g" });
  return isOfMitgcm || endsWith(name, "_stag") ? -1 : 0; // WRF
}

} // namespace

int conventionalShift(
  const Catalog& catalog, const File& file, const Dimension& dimension, const Dimension& from)
{
  for (const Variable* topology : catalog.around(file))
  {
    if (topology->text("cf_role") == "grid_topology")
    {
      const std::optional<int> own = shiftBySgrid(*topology, dimension.name);
      const std::optional<int> other = shiftBySgrid(*topology, from.name);
      if (own && other)
      {
        return *own - *other;
      }
    }
  }
  const int shift =
    shiftFromCentres(catalog, file, dimension.name) - shiftFromCentres(catalog, file, from.name);
  return shift != 0 ? shift : (dimension.size < from.size) - (dimension.size > from.size);
}

} // namespace ridgelcs::netcdf
