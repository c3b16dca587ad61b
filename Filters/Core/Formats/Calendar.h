#pragma once

#include "Formats/Notes.h"

#include <optional>
#include <string>
#include <string_view>

namespace ridgelcs
{

/// The calendars of the CF conventions, section 4.4. A moment is in seconds from the start of year
/// 0. Calendars of the real world share that scale.
class Calendar
{
public:
  /// An empty name is the standard one, which is Julian until 1582.
  static std::optional<Calendar> named(std::string_view name);

  const char* name() const;
  bool sharesScaleWith(const Calendar& other) const;
  double daysInMeanYear() const;

  /// Reads "1950-1-1", "2020-01-01T06:00:00Z", "1992-10-8 15:15:42.5 -6:00" and the like.
  std::optional<double> momentOf(std::string_view date) const;
  /// As "2020-01-01 06:00:00", with any milliseconds. Empty if it is beyond all years.
  std::string dateOf(double moment) const;

private:
  enum class Kind
  {
    Standard,
    Gregorian,
    Julian,
    NoLeap,
    AllLeap,
    Days360
  };

  /// The days before the first of a month. Month 13 is the next year's first.
  double daysBefore(double year, int month) const;

  Kind kind_ = Kind::Standard;
};

/// What follows "since" in a unit of time. Empty if nothing does.
std::string epochIn(const std::string& units);

/// The date of a time in the notes' unit. Empty if they have no epoch.
std::string dateAt(const Notes& notes, double time);

} // namespace ridgelcs
