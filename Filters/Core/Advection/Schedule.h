#pragma once

#include "Snapshots/TimeWindow.h"

#include <vector>

namespace ridgelcs
{

/// One RK4 step. It lies within one interval, so velocity is linear in time throughout.
struct TimeStep
{
  int interval;
  double firstFraction; ///< Of the interval's later snapshot.
  double lastFraction;
  double duration; ///< Negative when going backward.
  double elapsed;  ///< Before the step; never negative.

  double timeFractionAt(double fraction) const
  {
    return firstFraction + fraction * (lastFraction - firstFraction);
  }
  TimeStep part(double from, double to) const;
};

using Schedule = std::vector<TimeStep>;

/// Throws if steps of at most `longest` would be past the limit in number.
void checkStepCount(const TimeWindow& window, double longest);

/// Divides each interval evenly into steps of at most `longest`.
Schedule makeSchedule(const TimeWindow& window, double longest);

} // namespace ridgelcs
