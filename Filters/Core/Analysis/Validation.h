#pragma once

#include "Base/Options.h"

#include <string>
#include <vector>

namespace ridgelcs
{

struct Course;
struct DenseField;
struct NoiseFloor;
struct SamplingGrid;
struct Surface;
class Monitor;
class Team;

/// Each throws an Error if the options cannot be used, before any data is read.
/// @{
void validate(const FlowOptions& options);
void validate(const GridOptions& options);
/// @}

/// Each throws an Error if this machine's share of the grid plainly cannot be worked through in the
/// memory that it has. They are collective.
/// @{
void checkFitsDensely(const SamplingGrid& grid, Team& team);
void checkFitsSparsely(const SamplingGrid& grid, Team& team);
/// @}

/// For particles that move so far or so little that the data's units may disagree.
std::vector<std::string> warningsOfUnits(const Course& course);

/// Each warns if most of the output rests on particles that left the data. They are collective.
/// @{
void warnOfLeavers(const Surface& surface, Team& team, Monitor& monitor);
void warnOfLeavers(const DenseField& field, Team& team, Monitor& monitor);
/// @}

/// Warns if any value is too low to be told from rounding. It is collective.
void warnOfUnresolved(
  const DenseField& field, const NoiseFloor& noise, Team& team, Monitor& monitor);

} // namespace ridgelcs
