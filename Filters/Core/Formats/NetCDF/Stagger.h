#pragma once

#include "Formats/NetCDF/Catalog.h"

namespace ridgelcs::netcdf
{

/// How many half cells the first point along one dimension lies from the first along another, where
/// no coordinates show it. It goes by SGRID, COMODO's attributes, the models' names, or the sizes.
int conventionalShift(
  const Catalog& catalog, const File& file, const Dimension& dimension, const Dimension& from);

} // namespace ridgelcs::netcdf
