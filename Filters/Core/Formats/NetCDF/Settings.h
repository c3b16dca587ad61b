#pragma once

#include <array>
#include <string>

namespace ridgelcs::netcdf
{

enum class TimeUnit
{
  Automatic,
  Seconds,
  Hours,
  Days
};

enum class ComponentAxes
{
  Automatic,
  EastNorth,
  Grid
};

constexpr const char* automatic = "Automatic";

/// The properties of the same names, documented in ServerManagerXML/NetCDFFlowReader.xml.
struct Settings
{
  std::array<std::string, 3> velocity{ automatic, automatic, automatic };
  int level = -1;
  bool allLevels = false;
  TimeUnit timeUnit = TimeUnit::Automatic;
  ComponentAxes velocityAxes = ComponentAxes::Automatic;
  /// Unless empty, these replace what the files say.
  /// @{
  std::string fileVelocityUnit;
  std::string fileTimeUnit;
  std::string fileLengthUnit;
  std::string fileLevelUnit;
  /// @}
};

} // namespace ridgelcs::netcdf
