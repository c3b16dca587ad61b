#pragma once

#include <optional>
#include <string>

namespace ridgelcs
{

/// A unit of speed: so many metres in so many seconds.
struct SpeedUnit
{
  double metres;
  double seconds;
};

/// Reads "m s-1", "cm/s", "meter second-1", "knots" and the like.
std::optional<SpeedUnit> parseSpeedUnit(const std::string& units);

/// The seconds in the unit of "days since 1950-01-01" and the like.
std::optional<double> parseTimeUnit(const std::string& units);

} // namespace ridgelcs
