#pragma once

#include "Base/Options.h"

#include <string>
#include <vector>

namespace ridgelcs
{

struct Course;
struct SamplingGrid;
struct Surface;
class Monitor;
class Team;

/// Each throws an Error if the options cannot be used, before any data is read.
/// @{
void validate(const FlowOptions& options);
void validate(const GridOptions& options);
/// @}

/// Each throws an Error if the grid plainly cannot be worked through in the memory that there is.
/// @{
void checkFitsDensely(const SamplingGrid& grid);
void checkFitsSparsely(const SamplingGrid& grid);
/// @}

/// For particles that move so far or so little that the data's units may disagree.
std::vector<std::string> warningsOfUnits(const Course& course);

/// Warns if most of the surface rests on particles that left the data. It is collective.
void warnOfLeavers(const Surface& surface, Team& team, Monitor& monitor);

} // namespace ridgelcs
