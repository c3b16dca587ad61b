#pragma once

#include <cmath>

namespace ridgelcs
{

/// Tells whether a plane flow has the sign of v reversed, as when PIV leaves v in the image's axes
/// and turns y upward. In a liquid, du/dx and dv/dy cancel; with v reversed they are equal.
class MirrorTest
{
public:
  /// A place with a missing derivative is passed over.
  void add(double dudx, double dvdy)
  {
    if (std::isfinite(dudx + dvdy))
    {
      ++count_;
      sum_ += dudx + dvdy;
      squaredDivergence_ += (dudx + dvdy) * (dudx + dvdy);
      squaredIfFlipped_ += (dudx - dvdy) * (dudx - dvdy);
    }
  }

  /// The mean divergence is left out, since a uniform source or sink is meant as such.
  bool flippingRemovesDivergence() const
  {
    const double varying = count_ < 16 ? 0 : squaredDivergence_ - sum_ * sum_ / count_;
    return varying > squaredDivergence_ / 2 && varying > 4 * squaredIfFlipped_;
  }

private:
  double count_ = 0;
  double sum_ = 0;
  double squaredDivergence_ = 0;
  double squaredIfFlipped_ = 0;
};

} // namespace ridgelcs
