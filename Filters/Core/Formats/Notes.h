#pragma once

#include <functional>
#include <map>
#include <string>

namespace ridgelcs
{

/// What the numbers of a data set mean. Each note travels as a string in the field data, from a
/// reader through the filters to a writer.
using Notes = std::map<std::string, std::string, std::less<>>;

namespace note
{

constexpr const char* geometry = "Geometry"; ///< One of the next two.
constexpr const char* geographic = "Geographic";
constexpr const char* cartesian = "Cartesian";
constexpr const char* velocityUnits = "velocity_units";
constexpr const char* velocityVariables = "velocity_variables";
constexpr const char* timeUnits = "time_units"; ///< As in CF, with the date of time 0 if known.
constexpr const char* calendar = "time_calendar";
constexpr const char* timeDirection = "time_direction"; ///< Of the window, in a filter's output.
constexpr const char* date = "Date";
constexpr const char* lengthUnits = "x_units";
constexpr const char* levelUnits = "z_units";
constexpr const char* closedLevels = "closed_levels"; ///< Present if nothing leaves upward or down.

} // namespace note

/// Empty if there is no such note.
inline std::string valueOf(const Notes& notes, const char* name)
{
  const auto found = notes.find(name);
  return found == notes.end() ? "" : found->second;
}

inline bool statesGeographic(const Notes& notes)
{
  return valueOf(notes, note::geometry) == note::geographic;
}

inline bool statesGeometry(const Notes& notes)
{
  return statesGeographic(notes) || valueOf(notes, note::geometry) == note::cartesian;
}

} // namespace ridgelcs
