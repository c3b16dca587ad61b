#include "Advection/Schedule.h"

#include "Base/Error.h"
#include "Base/Limits.h"

#include <algorithm>
#include <cmath>

namespace ridgelcs
{

namespace
{

/// An interval that is a whole number of steps but for rounding gets no more than that.
double stepsIn(const TimeInterval& interval, double longest)
{
  return std::max(1.0, std::ceil(interval.duration / longest * (1 - 1e-6)));
}

} // namespace

TimeStep TimeStep::part(double from, double to) const
{
  return { interval, timeFractionAt(from), timeFractionAt(to), (to - from) * duration,
    elapsed + from * std::abs(duration) };
}

void checkStepCount(const TimeWindow& window, double longest)
{
  double total = 0;
  for (const TimeInterval& interval : window.intervals)
  {
    total += stepsIn(interval, longest);
  }
  if (!(total <= limits::steps))
  {
    throw Error("A step of ", roughly(longest), " over an Integration Time of ", window.length,
      " takes ", roughly(total), " steps, past the limit of ", limits::steps,
      ". Raise Step Size or shorten Integration Time. If the step is automatic, the units of "
      "velocity, length and time may disagree: check Velocity Scale.");
  }
}

Schedule makeSchedule(const TimeWindow& window, double longest)
{
  checkStepCount(window, longest);
  Schedule schedule;
  double elapsed = 0;
  for (std::size_t index = 0; index < window.intervals.size(); ++index)
  {
    const TimeInterval& interval = window.intervals[index];
    const TimeStep whole{ static_cast<int>(index), interval.firstFraction, interval.lastFraction,
      window.sign * interval.duration, elapsed };
    const double count = stepsIn(interval, longest);
    for (int step = 0; step < count; ++step)
    {
      schedule.push_back(whole.part(step / count, (step + 1) / count));
    }
    elapsed += interval.duration;
  }
  return schedule;
}

} // namespace ridgelcs
