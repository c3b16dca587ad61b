#pragma once

#include <optional>
#include <string>

/// Units as CF and PIV files spell them: products and quotients of numbers and of named units, with
/// powers. Whatever is not understood in full gives nothing.
namespace ridgelcs
{

constexpr double secondsPerDay = 86400;

/// A unit of speed: so many metres in so many seconds.
struct SpeedUnit
{
  double metres;
  double seconds;
};

/// Reads "m s-1", "cm/s", "meter second-1", "0.01 m/s", "knots" and the like.
std::optional<SpeedUnit> parseSpeedUnit(const std::string& units);

/// The seconds in the unit of "days since 1950-01-01", "3 hours" and the like.
std::optional<double> parseTimeUnit(const std::string& units);

/// In metres.
std::optional<double> parseLengthUnit(const std::string& units);

/// In pascals.
std::optional<double> parsePressureUnit(const std::string& units);

/// In pascals a second.
std::optional<double> parsePressureRateUnit(const std::string& units);

} // namespace ridgelcs
