#pragma once

#include "Base/Options.h"

#include <string>
#include <vector>

namespace ridgelcs
{

struct AdvectionTally;
struct IntegrationPlan;
struct DenseField;
struct SamplingGrid;
class Monitor;
class SurfaceMesh;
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

/// For particles that move so far or so little that the data's units may disagree.
std::vector<std::string> warningsOfUnits(const IntegrationPlan& plan);

/// Empty unless particles seem to leave through walls. It is collective.
std::string warningOfLeaks(const AdvectionTally& tally, Communicator& communicator);

/// Each warns if most of the output rests on particles that left the data. They are collective.
/// @{
void warnOfLeavers(const SurfaceMesh& surface, Communicator& communicator, Monitor& monitor);
void warnOfLeavers(const DenseField& field, Communicator& communicator, Monitor& monitor);
/// @}

/// Warns if any value is too low to be told from rounding. It is collective.
void warnOfUnresolved(const DenseField& field, Communicator& communicator, Monitor& monitor);

} // namespace ridgelcs
