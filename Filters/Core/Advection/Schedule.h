#pragma once

#include "Flow/TimeWindow.h"

#include <vector>

namespace ridgelcs
{

/// One RK4 step. It lies within one leg, so velocity is linear in time throughout.
struct Step
{
  int leg;
  double firstShare; ///< Of the leg's later snapshot.
  double lastShare;
  double duration; ///< Negative when going backward.
  double elapsed;  ///< Before the step; never negative.

  double shareAt(double fraction) const { return firstShare + fraction * (lastShare - firstShare); }
  Step part(double from, double to) const;
};

using Schedule = std::vector<Step>;

/// Throws if steps of at most `longest` would be past the limit in number.
void checkStepCount(const TimeWindow& window, double longest);

/// Divides each leg evenly into steps of at most `longest`.
Schedule makeSchedule(const TimeWindow& window, double longest);

} // namespace ridgelcs
