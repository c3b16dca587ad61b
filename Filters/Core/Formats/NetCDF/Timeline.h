#pragma once

#include "Formats/Calendar.h"
#include "Formats/NetCDF/Catalog.h"

namespace ridgelcs::netcdf
{

/// One time of a variable.
struct Record
{
  const Variable* variable = nullptr;
  Range at; ///< Along its dimension of time, if it has one.
  double seconds = 0;
};

/// Null if the variable has none.
const Dimension* timeDimensionOf(const Variable& variable);

/// The variable that holds the times of this one. Null if there is none.
const Variable* timeCoordinateOf(const Variable& variable);

/// Velocity is interpolated across a gap of any length, so a file that was left out would not show.
void warnOfGap(
  const std::vector<double>& times, const std::string& unit, std::vector<std::string>& warnings);

/// Puts the records of all files, whatever their units and epochs, on one scale of seconds.
class Timeline
{
public:
  /// Unless `givenUnit` is empty, it replaces the files' own.
  Timeline(const Catalog& catalog, std::string givenUnit, std::vector<std::string>& warnings);

  /// In order of time, with each time once.
  const std::vector<Record>& recordsOf(const std::string& name);
  /// The variable's record for the time of another's. Nothing if it has none.
  std::optional<Record> recordBeside(const Record& other, const std::string& name);

  const Calendar& calendar() const { return calendar_; }
  /// Empty if the files give no date.
  std::string dateOf(double seconds) const;

private:
  std::vector<double> secondsOf(const Variable& variable);
  std::vector<double> secondsOfNumbers(const Variable& time, const Range& range);
  std::optional<std::vector<double>> secondsOfDates(const Variable& dates, const Range& range);
  /// Of an epoch, from the first one that was met.
  double secondsOfEpoch(const std::string& epoch, const Calendar& calendar, const Variable& time);
  void dropRepeats(std::vector<Record>& records);

  const Catalog& catalog_;
  std::string givenUnit_;
  std::vector<std::string>& warnings_;
  std::map<std::string, std::vector<Record>> records_;
  Calendar calendar_;
  std::optional<std::string> firstEpoch_;
  std::optional<double> firstMoment_;
};

} // namespace ridgelcs::netcdf
