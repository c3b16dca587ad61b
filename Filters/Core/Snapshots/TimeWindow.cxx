#include "Snapshots/TimeWindow.h"

#include "Base/Error.h"
#include "Base/Limits.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace ridgelcs
{

TimeWindow TimeWindow::part(double from, double to) const
{
  TimeWindow part{ sign, {}, 0, {} };
  double elapsed = 0;
  for (const TimeInterval& whole : intervals)
  {
    const double first = std::max(from - elapsed, 0.0);
    const double last = std::min(to - elapsed, whole.duration);
    elapsed += whole.duration;
    if (last - first > 1e-9 * (to - from))
    {
      const double pace = (whole.lastFraction - whole.firstFraction) / whole.duration;
      part.intervals.push_back(
        { whole.before, whole.after, whole.spacing, whole.firstFraction + pace * first,
          whole.lastFraction - pace * (whole.duration - last), last - first });
      part.length += last - first;
    }
  }
  return part;
}

Timeline::Timeline(std::vector<double> times)
  : times_(std::move(times))
{
  double shortest = std::numeric_limits<double>::infinity();
  for (std::size_t step = 0; step < times_.size() && !isSteady(); ++step)
  {
    if (!(std::abs(times_[step]) < 1e100))
    {
      throw Error("Time step ", step, " of the input has the time ", times_[step],
        ". Give every step a finite time.");
    }
    if (step > 0 && times_[step] <= times_[step - 1])
    {
      throw Error("Time steps ", step - 1, " and ", step, " of the input carry the times ",
        times_[step - 1], " and ", times_[step],
        times_[step] == times_[step - 1] ? ", the same time twice" : ", out of order",
        ". Give each step a later time than the one before.");
    }
    shortest = step > 0 ? std::min(shortest, times_[step] - times_[step - 1]) : shortest;
  }
  if (!isSteady())
  {
    // Times are often stored as floats, or printed to a few digits.
    const double largest = std::max(std::abs(times_.front()), std::abs(times_.back()));
    const bool areFloats = std::all_of(
      times_.begin(), times_.end(), [](double time) { return static_cast<float>(time) == time; });
    slack_ = std::min(1e-6 * span() + (areFloats ? 2e-7 : 1e-15) * largest, 1e-3 * shortest);
  }
}

bool Timeline::covers(double from, double to) const
{
  return isSteady() || (std::min(from, to) >= times_.front() - slack_ &&
                         std::max(from, to) <= times_.back() + slack_);
}

/// The snapshots, and such repeats of them as enclose the range.
std::vector<Timeline::Mark> Timeline::marksAround(
  double from, double to, OutsideTimeRange outside, double period) const
{
  std::vector<Mark> marks;
  marks.reserve(times_.size());
  for (std::size_t snapshot = 0; snapshot < times_.size(); ++snapshot)
  {
    marks.push_back({ times_[snapshot] - times_.front(), snapshot });
  }
  if (from >= -slack_ && to <= span() + slack_)
  {
    return marks;
  }
  if (outside == OutsideTimeRange::Hold)
  {
    marks.insert(marks.begin(), { std::min(from, 0.0) - span(), 0 });
    marks.push_back({ std::max(to, span()) + span(), times_.size() - 1 });
    return marks;
  }

  const auto inCycle = [&](const Mark& mark) { return mark.time > span() - period + slack_; };
  const std::vector<Mark> cycle(std::find_if(marks.begin(), marks.end(), inCycle), marks.end());
  const double firstTurn = std::floor((from - span()) / period);
  const double turns = std::ceil((to - span()) / period) + 2 - firstTurn;
  if (cycle.empty() || !(turns * static_cast<double>(cycle.size()) <= limits::steps))
  {
    throw Error("With a Time Period of ", period, ", a window of ", to - from,
      " would take more than the limit of ", limits::steps,
      " steps. Lengthen Time Period or shorten Integration Time.");
  }
  for (int turn = 0; turn < turns; ++turn)
  {
    for (const Mark& mark : cycle)
    {
      const double time = mark.time + (firstTurn + turn) * period;
      if (time < -slack_ || time > span() + slack_)
      {
        marks.push_back({ time, mark.snapshot });
      }
    }
  }
  std::sort(
    marks.begin(), marks.end(), [](const Mark& a, const Mark& b) { return a.time < b.time; });
  return marks;
}

std::string Timeline::wholeWindows(double length, int sign) const
{
  if (length > span() + slack_)
  {
    return text("No time has a whole window of ", length, ".");
  }
  const double first = times_.front() + (sign < 0 ? length : 0);
  const double last = times_.back() - (sign > 0 ? length : 0);
  if (last - first <= slack_)
  {
    return text("The only time with a whole window of ", length, " is ", first, ".");
  }
  return text("The first time with a whole window of ", length, " is ", first, ", and the last is ",
    last, ".");
}

TimeWindow Timeline::window(
  double start, double length, int sign, OutsideTimeRange outside, double period) const
{
  if (isSteady())
  {
    return { sign, { { 0, 0, length, 0, 0, length } }, length, {} };
  }
  if (!(std::abs(start) < 1e100))
  {
    throw Error("The start time is ", start, ". Ask for a finite time.");
  }

  TimeWindow window{ sign, {}, 0, {} };
  const char* const direction = sign > 0 ? "forward" : "backward";
  double begin = start - times_.front();
  double end = begin + sign * length;
  if (!covers(start, start + sign * length) &&
      (outside == OutsideTimeRange::Shorten || outside == OutsideTimeRange::Error))
  {
    const std::string ranges =
      text("The ", direction, " window runs from ", start, " to ", start + sign * length,
        ", but the data's times run from ", times_.front(), " to ", times_.back(), ". ");
    const char* const remedy =
      " Change the time or Integration Time, or set Outside Time Range to Periodic or Hold.";
    if (outside == OutsideTimeRange::Error || !covers(start, start))
    {
      throw Error("", ranges, wholeWindows(length, sign), remedy);
    }
    begin = std::clamp(begin, 0.0, span());
    end = std::clamp(end, 0.0, span());
    if (std::abs(end - begin) <= slack_)
    {
      window.remark = text("No time is left ", direction, " from ", start,
        ", where the data ends in that direction. ", wholeWindows(length, sign), remedy);
      return window;
    }
    window.remark = text(ranges, "It is shortened to ", std::abs(end - begin), ".");
  }

  double from = std::min(begin, end);
  double to = std::max(begin, end);
  const std::vector<Mark> marks = marksAround(from, to, outside, period);
  // A sliver of an interval would cost a snapshot, and might lie outside the data.
  const double snap = std::min(slack_, 1e-3 * (to - from));
  for (const Mark& mark : marks)
  {
    from = std::abs(from - mark.time) <= snap ? mark.time : from;
    to = std::abs(to - mark.time) <= snap ? mark.time : to;
  }
  for (std::size_t next = 1; next < marks.size(); ++next)
  {
    const Mark& before = marks[next - 1];
    const Mark& after = marks[next];
    const double low = std::max(from, before.time);
    const double high = std::min(to, after.time);
    if (high > low)
    {
      const double spacing = after.time - before.time;
      const double lowFraction = (low - before.time) / spacing;
      const double highFraction = (high - before.time) / spacing;
      window.intervals.push_back({ before.snapshot, after.snapshot, spacing,
        sign > 0 ? lowFraction : highFraction, sign > 0 ? highFraction : lowFraction, high - low });
      window.length += high - low;
    }
  }
  if (window.intervals.empty())
  {
    throw Error("An Integration Time of ", length, " is lost in the rounding of the time ", start,
      ". Lengthen it.");
  }
  if (sign < 0)
  {
    std::reverse(window.intervals.begin(), window.intervals.end());
  }
  return window;
}

} // namespace ridgelcs
