#include "Formats/NetCDF/Timeline.h"

#include "Base/Error.h"
#include "Base/Limits.h"
#include "Base/Units.h"
#include "Base/Words.h"
#include "Formats/Paths.h"

#include <algorithm>
#include <cmath>
#include <set>

namespace ridgelcs::netcdf
{
namespace
{

bool isPlainlyTime(const Variable& variable)
{
  return parseTimeUnit(variable.units()) || !epochIn(variable.units()).empty() ||
         lowered(variable.text("axis")) == "t" || variable.standardName() == "time";
}

bool isCalledTime(const std::string& name)
{
  const std::string lower = lowered(name);
  return contains(lower, "time") || isOneOf(lower, { "t", "mt", "date", "day", "month", "step" });
}

/// WRF has its times only as text, and FVCOM's numbers are floats that miss by minutes.
const Variable* datesOf(const Variable& variable, const Dimension* along)
{
  const Variable* dates = variable.file->find("Times");
  const bool fits = dates && along && dates->storage == Storage::Letters &&
                    dates->dimensions.size() == 2 && dates->dimensions[0].name == along->name &&
                    dates->dimensions[1].size <= 256;
  return fits ? dates : nullptr;
}

bool comesEarlier(const Record& a, const Record& b)
{
  return a.seconds < b.seconds;
}

} // namespace

const Dimension* timeDimensionOf(const Variable& variable)
{
  const Dimension* found = nullptr;
  for (const Dimension& dimension : variable.dimensions)
  {
    const auto isItsTime = [&](const Variable& other)
    {
      return other.dimensions.size() == 1 && other.dimension(dimension.name) &&
             (other.name == dimension.name ? isPlainlyTime(other)
                                           : !epochIn(other.units()).empty());
    };
    const std::vector<Variable>& others = variable.file->variables;
    // A forecast may have a dimension for its one start, and another for its steps.
    if ((!found || found->size == 1) &&
        (isCalledTime(dimension.name) || std::any_of(others.begin(), others.end(), isItsTime)))
    {
      found = found && dimension.size == 1 ? found : &dimension;
    }
  }
  return found;
}

const Variable* timeCoordinateOf(const Variable& variable)
{
  const Dimension* along = timeDimensionOf(variable);
  const Variable* best = nullptr;
  int bestScore = 0;
  for (const Variable& time : variable.file->variables)
  {
    const bool isOwn = along && time.name == along->name;
    const bool isListed = variable.listsAsCoordinate(time) || variable.text("time") == time.name;
    const bool isNamed = time.standardName() == "time" || lowered(time.name) == "time";
    const bool runsAlong = along && time.dimensions.size() == 1 && time.dimension(along->name);
    const bool isOnly =
      (!along || along->size == 1) && time.valueCount() == 1 && (isListed || isNamed);
    if (time.storage == Storage::Letters || !(runsAlong || isOnly) ||
        !(isOwn || isNamed || isPlainlyTime(time)))
    {
      continue;
    }
    const int score = 1 + (epochIn(time.units()).empty() ? 0 : 16) +
                      (time.standardName() == "forecast_reference_time" ? 0 : 8) +
                      (isNamed ? 4 : 0) + (isOwn ? 2 : 0) + (isListed ? 1 : 0);
    if (score > bestScore && (isOwn || isNamed || isListed || contains(lowered(time.name), "time")))
    {
      best = &time;
      bestScore = score;
    }
  }
  return best;
}

void warnOfGap(
  const std::vector<double>& times, const std::string& unit, std::vector<std::string>& warnings)
{
  if (times.size() < 3)
  {
    return;
  }
  std::vector<double> intervals(times.size() - 1);
  std::transform(times.begin() + 1, times.end(), times.begin(), intervals.begin(), std::minus<>());
  const double start =
    times[std::max_element(intervals.begin(), intervals.end()) - intervals.begin()];
  std::sort(intervals.begin(), intervals.end());
  if (const double usual = intervals[(intervals.size() - 1) / 2]; intervals.back() > 1.9 * usual)
  {
    warnings.push_back(text("The series has a gap of ", roughly(intervals.back()), " ", unit,
      " after time ", roughly(start, 8), ", where snapshots are usually ", roughly(usual),
      " apart. If a file is missing, add it to File Name."));
  }
}

Timeline::Timeline(
  const Catalog& catalog, std::string givenUnit, std::vector<std::string>& warnings)
  : catalog_(catalog)
  , givenUnit_(std::move(givenUnit))
  , warnings_(warnings)
{
  if (!givenUnit_.empty() && !parseTimeUnit(givenUnit_))
  {
    throw Error("File Time Unit is ", inQuotes(givenUnit_),
      R"(, which is no known unit of time. Set one such as "hours" or "days since 1996-01-05".)");
  }
}

const std::vector<Record>& Timeline::recordsOf(const std::string& name)
{
  if (const auto known = records_.find(name); known != records_.end())
  {
    return known->second;
  }
  const Variables namesakes = catalog_.all(name);
  std::vector<Record> records;
  for (const Variable* variable : namesakes)
  {
    const Dimension* along = timeDimensionOf(*variable);
    const std::size_t count = along ? along->size : 1;
    if (count > limits::fileTimes - records.size())
    {
      throw Error("", variable->title(), " takes the series past the limit of ", limits::fileTimes,
        " times. Open a part of it.");
    }
    std::vector<double> seconds{ 0 };
    try
    {
      seconds = secondsOf(*variable);
    }
    catch (const Error&)
    {
      if (namesakes.size() > 1 || count > 1) // A steady flow needs no time.
      {
        throw;
      }
    }
    for (std::size_t index = 0; index < count; ++index)
    {
      records.push_back({ variable, { along ? along->name : "", index, 1 }, seconds[index] });
    }
  }
  std::stable_sort(records.begin(), records.end(), comesEarlier);
  dropRepeats(records);
  return records_[name] = std::move(records);
}

std::optional<Record> Timeline::recordBeside(const Record& other, const std::string& name)
{
  const Variable* variable = catalog_.find(name, *other.variable->file);
  if (!variable)
  {
    return std::nullopt;
  }
  const Dimension* along = timeDimensionOf(*variable);
  const bool isInSameFile = variable->file == other.variable->file;
  if (isInSameFile && (!along || along->name == other.at.dimension))
  {
    return Record{ variable, other.at, other.seconds };
  }
  if (!along && !timeCoordinateOf(*variable))
  {
    return Record{ variable, {}, other.seconds };
  }

  const std::vector<Record>& records = recordsOf(name);
  const std::vector<Record>& theirs = recordsOf(other.variable->name);
  const double span = theirs.back().seconds - theirs.front().seconds;
  const double slack = theirs.size() > 1 ? 1e-3 * span / static_cast<double>(theirs.size()) : 1;
  const Record earliest{ nullptr, {}, other.seconds - slack };
  const auto found = std::lower_bound(records.begin(), records.end(), earliest, comesEarlier);
  if (found != records.end() && found->seconds <= other.seconds + slack)
  {
    return *found;
  }
  return std::nullopt;
}

std::string Timeline::dateOf(double seconds) const
{
  return firstMoment_ ? calendar_.dateOf(*firstMoment_ + seconds) : "";
}

std::vector<double> Timeline::secondsOf(const Variable& variable)
{
  const Dimension* along = timeDimensionOf(variable);
  const Range range = along ? wholeOf(*along) : Range();
  if (const Variable* dates = datesOf(variable, along); dates && givenUnit_.empty())
  {
    if (std::optional<std::vector<double>> seconds = secondsOfDates(*dates, range))
    {
      return std::move(*seconds);
    }
  }
  if (const Variable* time = timeCoordinateOf(variable))
  {
    return secondsOfNumbers(*time, range);
  }
  if (givenUnit_.empty())
  {
    throw Error("No variable gives the times of ", variable.title(),
      R"(. Set File Time Unit to the time between its records, such as "6 hours".)");
  }
  double earlier = 0;
  for (const Variable* namesake : catalog_.all(variable.name))
  {
    if (namesake->file < variable.file) // The catalog keeps its files in order.
    {
      const Dimension* own = timeDimensionOf(*namesake);
      earlier += own ? static_cast<double>(own->size) : 1;
    }
  }
  const double start = secondsOfEpoch(epochIn(givenUnit_), Calendar(), variable);
  const double interval = *parseTimeUnit(givenUnit_);
  std::vector<double> seconds(range.count);
  std::generate(seconds.begin(), seconds.end(), [&] { return start + interval * earlier++; });
  return seconds;
}

std::vector<double> Timeline::secondsOfNumbers(const Variable& time, const Range& range)
{
  const std::string units = givenUnit_.empty() ? time.units() : givenUnit_;
  std::optional<double> unit = parseTimeUnit(units);
  if (!unit)
  {
    throw Error("The time ", time.title(),
      units.empty() ? " has no unit" : " has the unit " + inQuotes(units) + ", which is not known",
      R"(. Set File Time Unit to one such as "hours" or "days since 1996-01-05".)");
  }
  const std::string calendarName = time.text("calendar");
  const std::optional<Calendar> calendar = Calendar::named(calendarName);
  if (!calendar && givenUnit_.empty())
  {
    throw Error("The time ", time.title(), " has the calendar ", inQuotes(calendarName),
      ", which is not one of CF's. Set File Time Unit to read it in the standard one.");
  }
  if (containsAny(lowered(units), { "month", "year", "yr" }))
  {
    *unit *= calendar.value_or(Calendar()).daysInMeanYear() / Calendar().daysInMeanYear();
  }

  const double start = secondsOfEpoch(epochIn(units), calendar.value_or(Calendar()), time);
  std::vector<double> seconds = catalog_.readCoordinate(time, { range });
  for (double& value : seconds)
  {
    value = start + value * *unit;
    if (!std::isfinite(value))
    {
      throw Error("The time ", time.title(),
        " has a missing value, as when a run stopped while writing. Cut that record off.");
    }
  }
  return seconds;
}

std::optional<std::vector<double>> Timeline::secondsOfDates(
  const Variable& dates, const Range& range)
{
  const Range letters = wholeOf(dates.dimensions[1]);
  const std::vector<double> codes = catalog_.readCoordinate(dates, { letters, range });
  std::vector<std::string> words(range.count);
  for (std::size_t at = 0; at < codes.size(); ++at)
  {
    words[at / letters.count] +=
      codes[at] > 0 && codes[at] < 127 ? static_cast<char>(codes[at]) : ' ';
  }
  // WRF's idealised runs start in year 1, and know no Julian calendar.
  const Calendar calendar = *Calendar::named("proleptic_gregorian");
  std::vector<double> seconds;
  for (const std::string& date : words)
  {
    if (!calendar.momentOf(date))
    {
      return std::nullopt;
    }
    seconds.push_back(secondsOfEpoch(date, calendar, dates));
  }
  return seconds;
}

double Timeline::secondsOfEpoch(
  const std::string& epoch, const Calendar& calendar, const Variable& time)
{
  const std::optional<double> moment = calendar.momentOf(epoch);
  if (!firstEpoch_)
  {
    firstEpoch_ = epoch;
    firstMoment_ = moment;
    calendar_ = calendar;
  }
  if (!calendar.sharesScaleWith(calendar_))
  {
    throw Error("The time ", time.title(), " has the calendar ", calendar.name(),
      ", and an earlier file has ", calendar_.name(), ". Open only the files of one run.");
  }
  if (moment && firstMoment_)
  {
    return *moment - *firstMoment_;
  }
  if (epoch != *firstEpoch_)
  {
    throw Error("The time ", time.title(), " counts from ", inQuotes(epoch),
      " and an earlier file's from ", inQuotes(*firstEpoch_),
      ", which cannot be compared. Write both as dates such as 1996-01-05 00:00:00.");
  }
  return 0;
}

/// A restarted run repeats some times. A file with no time of its own is something else.
void Timeline::dropRepeats(std::vector<Record>& records)
{
  std::vector<Record> kept;
  std::set<const Variable*> used;
  std::vector<std::pair<const Variable*, const Variable*>> clashes;
  for (const Record& record : records)
  {
    if (!kept.empty() && record.seconds - kept.back().seconds <= 1e-14 * std::abs(record.seconds))
    {
      clashes.emplace_back(record.variable, kept.back().variable);
      continue;
    }
    kept.push_back(record);
    used.insert(record.variable);
  }
  for (const auto& [dropped, other] : clashes)
  {
    if (dropped == other)
    {
      throw Error("", dropped->title(),
        " has two records of the same time. Its times may have been rounded, or never written.");
    }
    if (used.count(dropped) == 0)
    {
      throw Error("", dropped->title(), " has the same times as in ", fileNameOf(other->file->path),
        ", as other levels, tiles or runs would. Open only one of the two.");
    }
  }
  if (!clashes.empty())
  {
    warnings_.push_back(text("The files overlap at ", clashes.size(), " of their times. There, ",
      clashes[0].second->title(), " is used, and not that in ",
      fileNameOf(clashes[0].first->file->path), "."));
  }
  records = std::move(kept);
}

} // namespace ridgelcs::netcdf
