#include "Formats/NetCDF/Sheet.h"

#include "Base/Error.h"

#include <algorithm>

namespace ridgelcs::netcdf
{
namespace
{

/// The cell that holds an index, or is nearest to it, and how far along that cell it lies.
std::pair<std::size_t, double> cellOf(double index, int size)
{
  const double cell = std::clamp(std::floor(index), 0.0, size - 2.0);
  return { static_cast<std::size_t>(cell), index - cell };
}

/// A point that a line lacks, as a blend of two that it has.
struct Estimate
{
  int point;
  int from;
  int to;

  double fraction() const { return static_cast<double>(point - from) / (to - from); }
  /// The inverse square of a straight line's error there.
  double trust() const { return std::pow(static_cast<double>(point - from) * (point - to), -2); }
};

template <typename IsKnown>
std::vector<Estimate> estimatesAlong(int size, const IsKnown& isKnown)
{
  std::vector<int> known;
  for (int point = 0; point < size; ++point)
  {
    if (isKnown(point))
    {
      known.push_back(point);
    }
  }
  std::vector<Estimate> estimates;
  for (int point = 0; known.size() > 1 && point < size; ++point)
  {
    if (!isKnown(point))
    {
      const auto after = std::upper_bound(known.begin() + 1, known.end() - 1, point);
      estimates.push_back({ point, after[-1], after[0] });
    }
  }
  return estimates;
}

/// Takes out the jumps of longitude, and fills the gaps. False unless it then rises or falls.
bool mendAxis(std::vector<double>& axis, bool isLongitude)
{
  double last = NAN;
  for (double& value : axis)
  {
    value = isLongitude && !std::isnan(last) ? sphere::longitudeNear(value, last) : value;
    last = std::isnan(value) ? last : value;
  }
  const auto isKnown = [&](int point) { return !std::isnan(axis[point]); };
  for (const Estimate& estimate : estimatesAlong(static_cast<int>(axis.size()), isKnown))
  {
    axis[estimate.point] =
      axis[estimate.from] + estimate.fraction() * (axis[estimate.to] - axis[estimate.from]);
  }
  const double sense = axis.back() - axis.front();
  return std::adjacent_find(axis.begin(), axis.end(),
           [sense](double a, double b) { return !((b - a) * sense > 0); }) == axis.end();
}

} // namespace

Sheet::Sheet(Places places, const std::array<int, 2>& size, const std::string& title)
  : places_(std::move(places))
  , size_(size)
{
  if (places_.areAxes)
  {
    if (!mendAxis(places_.x, isGeographic()) || !mendAxis(places_.y, false))
    {
      throw Error("The coordinates ", title,
        " neither rise nor fall all along their axes. Sort the file by them.");
    }
    if (isGeographic() &&
        std::max(std::abs(places_.y.front()), std::abs(places_.y.back())) > 90.001)
    {
      throw Error(
        "The coordinates ", title, " pass a pole. If they are lengths, set File Length Unit.");
    }
    return;
  }
  if (anyIsMissing(places_.x))
  {
    std::transform(places_.x.begin(), places_.x.end(), std::back_inserter(given_),
      [](double x) { return !std::isnan(x); });
  }
  if (collapseToAxes())
  {
    return;
  }
  if (isGeographic())
  {
    keepTogether(places_.x);
  }
  for (std::size_t point = 0; point < places_.x.size(); ++point)
  {
    const double x = places_.x[point];
    const double y = places_.y[point];
    vectors_.push_back(isGeographic() ? sphere::directionOf(x, y) : sphere::Vector{ x, y, 0 });
  }
  fillPlaces(title);
}

/// Many models store a regular grid point by point. With axes, particles move ten times as fast.
bool Sheet::collapseToAxes()
{
  std::vector<double> x(size_[0], NAN);
  std::vector<double> y(size_[1], NAN);
  for (std::size_t point = 0; point < places_.x.size(); ++point)
  {
    for (const auto& [common, own] : { std::pair(&x[point % size_[0]], places_.x[point]),
           { &y[point / size_[0]], places_.y[point] } })
    {
      *common = std::isnan(*common) ? own : *common;
      if (std::abs(own - *common) > (isGeographic() ? 2e-7 : 1e-12) * std::abs(own))
      {
        return false;
      }
    }
  }
  // Where i runs west, components that follow the grid have to be turned.
  if (!mendAxis(x, isGeographic()) || !mendAxis(y, false) || x.back() < x.front())
  {
    return false;
  }
  places_ = { std::move(x), std::move(y), isGeographic(), true };
  return true;
}

void Sheet::fillPlaces(const std::string& title)
{
  // The second pass reaches the points whose whole row and column were missing.
  for (int pass = 0; pass < 2 && !given_.empty(); ++pass)
  {
    std::map<std::size_t, std::pair<sphere::Vector, double>> sums;
    for (int axis = 0; axis < 2; ++axis)
    {
      for (std::size_t line = 0; line < static_cast<std::size_t>(size_[1 - axis]); ++line)
      {
        const auto at = [&](std::size_t point)
        { return axis == 0 ? line * size_[0] + point : point * size_[0] + line; };
        const auto isKnown = [&](int point) { return !std::isnan(vectors_[at(point)][0]); };
        for (const Estimate& estimate : estimatesAlong(size_[axis], isKnown))
        {
          auto& [sum, total] = sums[at(estimate.point)];
          const double fraction = estimate.fraction();
          sum = sphere::added(sum, estimate.trust() * (1 - fraction), vectors_[at(estimate.from)]);
          sum = sphere::added(sum, estimate.trust() * fraction, vectors_[at(estimate.to)]);
          total += estimate.trust();
        }
      }
    }
    for (const auto& [point, sum] : sums)
    {
      const double length =
        isGeographic() ? std::sqrt(sphere::dot(sum.first, sum.first)) : sum.second;
      vectors_[point] = sphere::added({}, 1 / length, sum.first);
    }
  }

  double near =
    *std::find_if(places_.x.begin(), places_.x.end(), [](double x) { return !std::isnan(x); });
  for (std::size_t point = 0; point < vectors_.size(); ++point)
  {
    if (!std::isfinite(vectors_[point][0]))
    {
      throw Error(
        "Too many of the coordinates ", title, " are missing. Open the grid's own file too.");
    }
    // placeAt() takes the turn of its longitude from here.
    near = places_.x[point] = std::isnan(places_.x[point]) ? near : places_.x[point];
  }
}

bool Sheet::circlesGlobe() const
{
  if (!isGeographic() || size_[0] < 4)
  {
    return false;
  }
  const double j = std::floor(size_[1] / 2.0);
  const double last = placeAt(size_[0] - 1, j)[0];
  const double cell = sphere::longitudeNear(last - placeAt(size_[0] - 2, j)[0], 0);
  const double gap = sphere::longitudeNear(placeAt(0, j)[0] - last, 0);
  return std::abs(gap - cell) < 0.1 * std::abs(cell);
}

bool Sheet::isGiven(int i, int j) const
{
  return given_.empty() ||
         given_[std::clamp(i, 0, size_[0] - 1) +
                std::clamp(j, 0, size_[1] - 1) * static_cast<std::size_t>(size_[0])];
}

double Sheet::alongAxis(int axis, double index) const
{
  const std::vector<double>& values = axis == 0 ? places_.x : places_.y;
  const auto [cell, fraction] = cellOf(index, size_[axis]);
  const double value = (1 - fraction) * values[cell] + fraction * values[cell + 1];
  return axis == 1 && isGeographic() ? std::clamp(value, -90.0, 90.0) : value;
}

sphere::Vector Sheet::vectorAt(double i, double j) const
{
  const auto [column, across] = cellOf(i, size_[0]);
  const auto [row, up] = cellOf(j, size_[1]);
  const sphere::Vector* corner = &vectors_[row * size_[0] + column];
  sphere::Vector sum = sphere::added({}, (1 - across) * (1 - up), corner[0]);
  sum = sphere::added(sum, across * (1 - up), corner[1]);
  sum = sphere::added(sum, (1 - across) * up, corner[size_[0]]);
  return sphere::added(sum, across * up, corner[size_[0] + 1]);
}

std::array<double, 2> Sheet::placeAt(double i, double j) const
{
  if (hasAxes())
  {
    return { alongAxis(0, i), alongAxis(1, j) };
  }
  const sphere::Vector vector = vectorAt(i, j);
  if (!isGeographic())
  {
    return { vector[0], vector[1] };
  }
  const auto nearest = [&](double index, int axis)
  { return static_cast<std::size_t>(std::clamp(index, 0.0, size_[axis] - 1.0)); };
  const double near = places_.x[nearest(j, 1) * size_[0] + nearest(i, 0)];
  return { sphere::longitudeNear(sphere::longitudeOf(vector), near), sphere::latitudeOf(vector) };
}

std::array<float, 4> Sheet::axesAt(double i, double j) const
{
  const auto [x, y] = placeAt(i, j);
  const sphere::Vector east =
    isGeographic() ? sphere::directionOf(x + 90, 0) : sphere::Vector{ 1, 0, 0 };
  const sphere::Vector north =
    isGeographic() ? sphere::directionOf(x, y + 90) : sphere::Vector{ 0, 1, 0 };
  std::array<float, 4> axes{};
  for (std::size_t axis = 0; axis < 2; ++axis)
  {
    // A step of a cell each way evens out the rounding of coordinates that were floats.
    const double di = axis == 0 ? 1 : 0;
    const sphere::Vector step =
      sphere::added(vectorAt(i + di, j + 1 - di), -1, vectorAt(i - di, j - 1 + di));
    const double length = std::hypot(sphere::dot(step, east), sphere::dot(step, north));
    axes[2 * axis] = static_cast<float>(sphere::dot(step, east) / length);
    axes[2 * axis + 1] = static_cast<float>(sphere::dot(step, north) / length);
  }
  // y lies to the left of x, even if the rows are stored from the top down.
  if (axes[0] * axes[3] < axes[1] * axes[2])
  {
    axes = { axes[0], axes[1], -axes[2], -axes[3] };
  }
  return axes;
}

std::optional<std::array<int, 2>> Sheet::shiftOf(const Sheet& other) const
{
  constexpr int samplesPerAxis = 12;
  const int columns = std::min(size_[0], other.size_[0]);
  const int rows = std::min(size_[1], other.size_[1]);
  std::map<std::array<int, 2>, int> votes;
  int voters = 0;
  for (int j = 0; j < rows; j += 1 + rows / samplesPerAxis)
  {
    for (int i = 0; i < columns; i += 1 + columns / samplesPerAxis)
    {
      if (!isGiven(i, j) || !other.isGiven(i, j))
      {
        continue;
      }
      const std::array<double, 2> here = placeAt(i, j);
      const auto stepTo = [&](const std::array<double, 2>& there)
      {
        const double x = isGeographic() ? sphere::longitudeNear(there[0], here[0]) : there[0];
        return std::pair(x - here[0], there[1] - here[1]);
      };
      const auto [ix, iy] = stepTo(placeAt(i + 0.5, j));
      const auto [jx, jy] = stepTo(placeAt(i, j + 0.5));
      const auto [x, y] = stepTo(other.placeAt(i, j));
      const double alongI = (x * jy - y * jx) / (ix * jy - iy * jx);
      const double alongJ = (y * ix - x * iy) / (ix * jy - iy * jx);
      ++voters;
      if (std::abs(alongI) < 4 && std::abs(alongJ) < 4)
      {
        ++votes[{ static_cast<int>(std::lround(alongI)), static_cast<int>(std::lround(alongJ)) }];
      }
    }
  }
  for (const auto& [shift, count] : votes)
  {
    if (3 * count > 2 * voters && isGeographic() == other.isGeographic())
    {
      return shift;
    }
  }
  return std::nullopt;
}

} // namespace ridgelcs::netcdf
