#pragma once

#include "Base/Options.h"

#include <string>
#include <vector>

namespace ridgelcs
{

/// The part of a window that lies between two snapshots.
struct TimeInterval
{
  std::size_t before; ///< The snapshot that is earlier, whichever way the particles go.
  std::size_t after;
  double spacing;       ///< The time between the two.
  double firstFraction; ///< Of `after`, where the interval begins.
  double lastFraction;
  double duration; ///< Positive.

  bool operator==(const TimeInterval& other) const
  {
    return before == other.before && after == other.after && spacing == other.spacing &&
           firstFraction == other.firstFraction && lastFraction == other.lastFraction &&
           duration == other.duration;
  }
};

/// The time through which particles are carried, in the order in which they meet it.
struct TimeWindow
{
  int sign = 1;                        ///< -1 for backward.
  std::vector<TimeInterval> intervals; ///< None if no time is left in this direction.
  double length = 0;
  std::string remark; ///< Why it is short or empty, if it is.

  /// What lies between two lengths of time from its start.
  TimeWindow part(double from, double to) const;
};

/// The times of a series. With fewer than two, the flow is steady.
class Timeline
{
public:
  /// Throws unless the times are finite and ascend.
  explicit Timeline(std::vector<double> times);

  bool isSteady() const { return times_.size() < 2; }
  const std::vector<double>& times() const { return times_; }
  double span() const { return isSteady() ? 0 : times_.back() - times_.front(); }
  /// Whether the data has both times, rounding aside.
  bool covers(double from, double to) const;

  /// `period` is only used for OutsideTimeRange::Periodic, where the data does not cover it.
  TimeWindow window(
    double start, double length, int sign, OutsideTimeRange outside, double period) const;

private:
  struct Mark
  {
    double time; ///< Since the first snapshot.
    std::size_t snapshot;
  };

  std::vector<Mark> marksAround(
    double from, double to, OutsideTimeRange outside, double period) const;
  std::string wholeWindows(double length, int sign) const;

  std::vector<double> times_;
  double slack_ = 0; ///< Times closer than this differ only by rounding.
};

} // namespace ridgelcs
