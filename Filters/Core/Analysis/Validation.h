#pragma once

#include "Base/Options.h"

namespace ridgelcs
{

struct SamplingGrid;
class Communicator;

/// Each throws an Error if the options cannot be used, before any data is read.
/// @{
void validate(const FlowOptions& options);
void validate(const GridOptions& options);
/// @}

/// Each throws an Error if this machine's share of the grid plainly cannot be worked through in the
/// memory that it has. They are collective.
/// @{
void checkFitsDensely(const SamplingGrid& grid, Communicator& communicator);
void checkFitsSparsely(const SamplingGrid& grid, Communicator& communicator);
void checkFitsSearch(const SamplingGrid& grid, Communicator& communicator);
/// @}

/// Throws an Error if an option is set that a filter which has no measure would ignore, or if both
/// directions are asked of one that gives only one.
void refuseUnused(const FlowOptions& options, bool mayBeBoth);

} // namespace ridgelcs
