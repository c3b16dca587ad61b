#include "Formats/Calendar.h"

#include "Base/Units.h"
#include "Base/Words.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>

namespace ridgelcs
{
namespace
{

constexpr std::array<const char*, 6> calendarNames{ "standard", "proleptic_gregorian", "julian",
  "noleap", "all_leap", "360_day" };
constexpr int yearOfReform = 1582;
/// The reform followed 4 October with 15 October.
constexpr int daysSkipped = 10;

/// Takes up to three numbers, between which any of the separators stands.
std::vector<double> takeFields(std::string_view& rest, std::string_view separators)
{
  std::vector<double> fields;
  for (std::string_view next = rest; fields.size() < 3 && !next.empty() && isDigit(next.front());)
  {
    fields.push_back(takeNumber(next).value_or(HUGE_VAL));
    rest = next;
    if (next.empty() || separators.find(next.front()) == std::string_view::npos)
    {
      break;
    }
    next = trimmed(next.substr(1));
  }
  return fields;
}

/// Reads a time of day and a zone. Either may be absent.
std::optional<double> secondsIntoDay(std::string_view rest)
{
  rest = trimmed(rest, " t_");
  std::vector<double> clock = takeFields(rest, ":");
  clock.resize(3);
  rest = trimmed(rest);
  // The "t" of "gmt" has gone with the blanks, unless an offset follows it.
  for (const std::string_view zone : { "utc", "gmt", "gm", "z" })
  {
    rest = trimmed(rest.substr(startsWith(rest, zone) ? zone.size() : 0));
  }
  const double sign = startsWith(rest, "-") ? -1 : 1;
  rest = trimmed(rest, "+-");
  std::vector<double> zone = takeFields(rest, ":");
  if (zone.size() == 1 && zone[0] >= 100)
  {
    zone = { std::floor(zone[0] / 100), std::fmod(zone[0], 100) };
  }
  zone.resize(2);
  if (!rest.empty() || !(clock[0] <= 24 && clock[1] < 60 && clock[2] < 61) ||
      !(zone[0] <= 14 && zone[1] < 60))
  {
    return std::nullopt;
  }
  return 3600 * (clock[0] - sign * zone[0]) + 60 * (clock[1] - sign * zone[1]) + clock[2];
}

} // namespace

std::optional<Calendar> Calendar::named(std::string_view name)
{
  std::string lower = lowered(trimmed(name));
  lower = isOneOf(lower, { "", "gregorian", "none" }) ? "standard"
          : isOneOf(lower, { "365_day", "no_leap" })  ? "noleap"
          : lower == "366_day"                        ? "all_leap"
                                                      : lower;
  const auto found = std::find(calendarNames.begin(), calendarNames.end(), lower);
  if (found == calendarNames.end())
  {
    return std::nullopt;
  }
  Calendar calendar;
  calendar.kind_ = static_cast<Kind>(found - calendarNames.begin());
  return calendar;
}

const char* Calendar::name() const
{
  return calendarNames[static_cast<std::size_t>(kind_)];
}

bool Calendar::sharesScaleWith(const Calendar& other) const
{
  return kind_ == other.kind_ || std::max(kind_, other.kind_) <= Kind::Julian;
}

double Calendar::daysInMeanYear() const
{
  constexpr std::array<double, 6> days{ 365.2425, 365.2425, 365.25, 365, 366, 360 };
  return days[static_cast<std::size_t>(kind_)];
}

double Calendar::daysBefore(double year, int month) const
{
  if (kind_ == Kind::Days360)
  {
    return 360 * year + 30 * (month - 1);
  }
  constexpr std::array<int, 13> inCommonYear{ 0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334,
    365 };
  const double common = 365 * year + inCommonYear[month - 1];
  const double februaries = year + (month > 2 ? 1 : 0);
  if (kind_ == Kind::NoLeap || kind_ == Kind::AllLeap)
  {
    return common + (kind_ == Kind::AllLeap ? februaries : 0);
  }
  const bool isJulian = kind_ == Kind::Julian ||
                        (kind_ == Kind::Standard && 12 * year + month <= 12 * yearOfReform + 10);
  return common + std::ceil(februaries / 4) +
         (isJulian ? -2 : std::ceil(februaries / 400) - std::ceil(februaries / 100));
}

std::optional<double> Calendar::momentOf(std::string_view date) const
{
  const std::string lower = lowered(trimmed(date));
  const bool isNegative = startsWith(lower, "-");
  std::string_view rest = std::string_view(lower).substr(isNegative ? 1 : 0);
  std::vector<double> fields = takeFields(rest, "-/ ");
  if (fields.size() == 1 && fields[0] > 1e7)
  {
    const double packed = fields[0];
    fields = { std::floor(packed / 1e4), std::floor(std::fmod(packed, 1e4) / 100),
      std::fmod(packed, 100) };
  }
  const std::optional<double> seconds = secondsIntoDay(rest);
  const auto isWhole = [](double field) { return field < 1e6 && field == std::floor(field); };
  if (fields.empty() || !seconds || !std::all_of(fields.begin(), fields.end(), isWhole))
  {
    return std::nullopt;
  }
  fields.resize(3, 1);
  const double year = isNegative ? -fields[0] : fields[0];
  const auto month = static_cast<int>(fields[1]);
  if (month < 1 || month > 12 || fields[2] < 1)
  {
    return std::nullopt;
  }
  const bool isPastGap =
    kind_ == Kind::Standard && year == yearOfReform && month == 10 && fields[2] > daysSkipped;
  const double day = daysBefore(year, month) + fields[2] - 1 - (isPastGap ? daysSkipped : 0);
  return day < daysBefore(year, month + 1) ? std::optional(day * secondsPerDay + *seconds)
                                           : std::nullopt;
}

std::string Calendar::dateOf(double moment) const
{
  if (!(std::abs(moment) < 1e13))
  {
    return {};
  }
  const double milliseconds = std::round(1000 * moment);
  const double days = std::floor(milliseconds / (1000 * secondsPerDay));
  double year = std::floor(days / daysInMeanYear()) + 20;
  while (daysBefore(year, 1) > days)
  {
    --year;
  }
  int month = 12;
  while (daysBefore(year, month) > days)
  {
    --month;
  }
  int day = static_cast<int>(days - daysBefore(year, month)) + 1;
  day +=
    kind_ == Kind::Standard && year == yearOfReform && month == 10 && day > 4 ? daysSkipped : 0;

  const auto time = static_cast<int>(milliseconds - days * 1000 * secondsPerDay);
  std::array<char, 96> date{};
  const int length = std::snprintf(date.data(), date.size(), "%04d-%02d-%02d %02d:%02d:%02d.%03d",
    static_cast<int>(year), month, day, time / 3600000, time / 60000 % 60, time / 1000 % 60,
    time % 1000);
  return { date.data(), static_cast<std::size_t>(length - (time % 1000 == 0 ? 4 : 0)) };
}

std::string epochIn(const std::string& units)
{
  constexpr std::string_view since = " since";
  const std::size_t at = lowered(units).find(since);
  return at == std::string::npos ? "" : std::string(trimmed(units.substr(at + since.size())));
}

std::string dateAt(const Notes& notes, double time)
{
  const std::string units = valueOf(notes, note::timeUnits);
  const std::optional<Calendar> calendar = Calendar::named(valueOf(notes, note::calendar));
  const std::optional<double> epoch = calendar ? calendar->momentOf(epochIn(units)) : std::nullopt;
  const std::optional<double> seconds = parseTimeUnit(units);
  return epoch && seconds ? calendar->dateOf(*epoch + time * *seconds) : "";
}

} // namespace ridgelcs
