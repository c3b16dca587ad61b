#pragma once

#include "Base/Options.h"
#include "Transport/Carrier.h"
#include "Transport/Lavd.h"

namespace ridgelcs
{

/// What becomes of the fluid at some places, with a row for each.
struct Fates
{
  std::optional<std::vector<Vec3>> endPositions;
  Attributes attributes;
};

/// Gives the arrays that the options ask for, and pays for no others. `lavd` may be null if that
/// is not among them. It is collective.
Fates probeFates(Span<const Vec3> places, const ProbeOptions& options, Carrier& carrier,
  const Lavd* lavd, Monitor& monitor);

} // namespace ridgelcs
