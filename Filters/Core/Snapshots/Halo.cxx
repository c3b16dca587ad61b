#include "Snapshots/Halo.h"

#include <algorithm>

namespace ridgelcs
{
namespace
{

using BinRange = Eigen::AlignedBox3i;

Index3 binCountsOf(const Lattice& bins)
{
  return (countsOf(bins.axes).array() - 1).max(1);
}

/// The outermost bins have no end.
BinRange binsMeeting(const Box& box, const Lattice& bins)
{
  BinRange range(Index3::Zero());
  for (int axis = 0; axis < 3 && bins.axes[axis].size() > 1; ++axis)
  {
    const auto inner = bins.axes[axis].begin() + 1;
    const auto end = bins.axes[axis].end() - 1;
    range.min()[axis] = static_cast<int>(std::lower_bound(inner, end, box.min()[axis]) - inner);
    range.max()[axis] = static_cast<int>(std::upper_bound(inner, end, box.max()[axis]) - inner);
  }
  return range;
}

/// Calls `visit` with the place and the length of each row of bins, until it returns true.
template <typename Visit>
bool anyRow(const BinRange& range, const Index3& counts, const Visit& visit)
{
  for (int k = range.min().z(); k <= range.max().z(); ++k)
  {
    for (int j = range.min().y(); j <= range.max().y(); ++j)
    {
      if (visit(flatIndex({ range.min().x(), j, k }, counts), range.sizes().x() + 1))
      {
        return true;
      }
    }
  }
  return false;
}

Vec3 widthOf(const Summary& summary, Vec3 reach)
{
  reach.z() = summary.coordinates.flat ? 0 : reach.z();
  if (summary.coordinates.geometry().traits().hasPoles)
  {
    reach.y() = reach.head<2>().norm(); // Near a pole, going east leads away from it.
  }
  return summary.layout == Layout::Lattice ? reach : Vec3(reach.array() + reach.norm());
}

} // namespace

Halo Halo::withHeadroom() const
{
  Halo wider{ 1.25 * width, bins, fractions };
  for (float& fraction : wider.fractions)
  {
    fraction = std::min(1.5F * fraction, 1.0F);
  }
  return wider;
}

void Halo::include(const Halo& other)
{
  if (width.isZero(0) || other.width.isZero(0))
  {
    *this = width.isZero(0) ? other : *this;
    return;
  }
  width = width.cwiseMax(other.width);
  fractions.resize(
    bins.axes == other.bins.axes ? std::min(fractions.size(), other.fractions.size()) : 0);
  std::transform(fractions.begin(), fractions.end(), other.fractions.begin(), fractions.begin(),
    [](float own, float another) { return std::max(own, another); });
}

bool Halo::covers(const Halo& other, const Box& box, const CoordinateSystem& coordinates) const
{
  const bool isAsWide = (width.array() >= other.width.array()).all();
  if (!isAsWide || fractions.empty())
  {
    return isAsWide;
  }
  if (other.fractions.empty() || bins.axes != other.bins.axes)
  {
    return other.width.isZero(0);
  }
  const std::vector<std::uint8_t> held = binsAround(box, coordinates);
  const std::vector<std::uint8_t> needed = other.binsAround(box, coordinates);
  return std::equal(held.begin(), held.end(), needed.begin(), std::greater_equal());
}

std::vector<std::uint8_t> Halo::binsAround(
  const Box& box, const CoordinateSystem& coordinates) const
{
  const Index3 counts = binCountsOf(bins);
  const Index3 corners = countsOf(bins.axes);
  std::vector<std::uint8_t> marks(countOf(counts));
  const auto mark = [&](std::size_t first, int length)
  {
    std::fill_n(&marks[first], length, 1);
    return false;
  };
  const BinRange own = binsMeeting(box, bins);
  const Index3 ownCounts = own.sizes() + Index3::Ones();
  for (std::size_t index = 0; index < countOf(ownCounts); ++index)
  {
    const Index3 low = own.min() + structuredIndex(index, ownCounts);
    const Index3 high = (low + Index3::Ones()).cwiseMin(corners - Index3::Ones());
    float fraction = 0;
    anyRow({ low, high }, corners,
      [&](std::size_t first, int length)
      {
        fraction = std::max({ fraction, fractions[first], fractions[first + length - 1] });
        return false;
      });
    const auto within = [&](const Vec3& point) -> Vec3
    { return point.cwiseMax(box.min()).cwiseMin(box.max()); };
    const Box reach(
      within(bins.pointAt(low)) - fraction * width, within(bins.pointAt(high)) + fraction * width);
    for (const Box& image : imagesOf(reach, coordinates))
    {
      anyRow(binsMeeting(image, bins), counts, mark);
    }
  }
  return marks;
}

bool Halo::meets(const Box& box, const std::vector<std::uint8_t>& marks) const
{
  return anyRow(binsMeeting(box, bins), binCountsOf(bins),
    [&](std::size_t first, int length)
    { return std::count(&marks[first], &marks[first] + length, 1) > 0; });
}

Halo haloOf(const std::vector<const Summary*>& summaries, double step, bool areLocal)
{
  Statistics extremes;
  for (const Summary* summary : summaries)
  {
    extremes.include(summary->statistics);
    // A step east spans more degrees than its rate says.
    areLocal = areLocal && summary->layout != Layout::Lattice &&
               summary->fingerprint == summaries.front()->fingerprint &&
               !summary->coordinates.geometry().traits().hasPoles;
  }
  Halo halo;
  for (const Summary* summary : summaries)
  {
    Halo own{ widthOf(*summary, step * extremes.largestRate) };
    if (areLocal)
    {
      // A particle's step is rounded up, and is never less than a thousandth of the whole.
      constexpr double rounding = 0.002;
      own.bins = summary->stepLimits.lattice;
      for (const float limit : summary->stepLimits.automatic)
      {
        own.fractions.push_back(static_cast<float>(std::min(limit / step + rounding, 1.0)));
      }
    }
    halo.include(own);
  }
  return halo;
}

std::vector<Box> imagesOf(const Box& box, const CoordinateSystem& coordinates)
{
  std::vector<Box> images{ box };
  for (int axis = 0; axis < 3; ++axis)
  {
    const Vec3 shift = coordinates.period[axis] * Vec3::Unit(axis);
    for (std::size_t image = images.size(); coordinates.period[axis] > 0 && image-- > 0;)
    {
      if (box.min()[axis] < coordinates.periodStart[axis])
      {
        images.push_back(images[image].translated(shift));
      }
      if (box.max()[axis] > coordinates.periodStart[axis] + coordinates.period[axis])
      {
        images.push_back(images[image].translated(-shift));
      }
    }
  }
  return images;
}

} // namespace ridgelcs
