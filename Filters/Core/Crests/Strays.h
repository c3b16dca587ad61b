#pragma once

#include "Crests/Sightings.h"

namespace ridgelcs
{

/// Whether a sighting in a volume is a point of no smooth sheet, as a Revision is given it.
bool isStray(const Sightings& sightings, const Sightings::List& around, std::size_t own);

} // namespace ridgelcs
