#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

/// RK4 through an image that is periodic along every axis, one particle at a time, in doubles.
/// It shares no code with the engine.
namespace reference
{

using Point = std::array<double, 3>;

struct ImageSeries
{
  std::array<int, 3> nodes; ///< The first is at the origin, and the last repeats it.
  Point spacing;
  double interval;                           ///< Between snapshots, of which the first is at 0.
  std::vector<std::vector<Point>> snapshots; ///< One alone is steady.

  Point velocity(double time, const Point& point) const
  {
    std::array<std::size_t, 3> cell{};
    Point across{};
    for (int axis = 0; axis < 3; ++axis)
    {
      if (nodes[axis] > 1)
      {
        const int cells = nodes[axis] - 1;
        double index = point[axis] / spacing[axis];
        index -= cells * std::floor(index / cells);
        cell[axis] = std::min(static_cast<int>(index), cells - 1);
        across[axis] = index - static_cast<double>(cell[axis]);
      }
    }
    const int last = static_cast<int>(snapshots.size()) - 1;
    const int before = std::max(0, std::min(static_cast<int>(time / interval), last - 1));
    const double later = last > 0 ? time / interval - before : 0;
    const std::vector<Point>& early = snapshots[before];
    const std::vector<Point>& late = snapshots[std::min(before + 1, last)];

    Point sum{};
    for (int corner = 0; corner < (nodes[2] > 1 ? 8 : 4); ++corner)
    {
      const int i = corner % 2;
      const int j = corner / 2 % 2;
      const int k = corner / 4;
      const double weight = (i ? across[0] : 1 - across[0]) * (j ? across[1] : 1 - across[1]) *
                            (k ? across[2] : 1 - across[2]);
      const std::size_t node = cell[0] + i + nodes[0] * (cell[1] + j + nodes[1] * (cell[2] + k));
      for (int axis = 0; axis < 3; ++axis)
      {
        sum[axis] += weight * ((1 - later) * early[node][axis] + later * late[node][axis]);
      }
    }
    return sum;
  }

  Point advect(Point point, double start, double duration, int steps) const
  {
    const double h = duration / steps;
    const auto along = [&point](double time, const Point& rate)
    {
      return Point{ point[0] + time * rate[0], point[1] + time * rate[1],
        point[2] + time * rate[2] };
    };
    for (int step = 0; step < steps; ++step)
    {
      const double time = start + step * h;
      const Point a = velocity(time, point);
      const Point b = velocity(time + h / 2, along(h / 2, a));
      const Point c = velocity(time + h / 2, along(h / 2, b));
      const Point d = velocity(time + h, along(h, c));
      for (int axis = 0; axis < 3; ++axis)
      {
        point[axis] += h / 6 * (a[axis] + 2 * b[axis] + 2 * c[axis] + d[axis]);
      }
    }
    return point;
  }
};

} // namespace reference
