#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <string>

namespace ridgelcs
{

/// A field at one node. Packed, since there are tens of millions.
struct [[gnu::packed]] Sample
{
  static constexpr bool isPlainData = true;

  Sample()
    : Sample(std::numeric_limits<float>::quiet_NaN(), false, false)
  {
  }
  Sample(float number, bool central, bool left)
    : value(number)
    , isCentral(central)
    , leftDomain(left)
  {
  }

  float value;
  bool isCentral : 1;  ///< No difference behind it is one-sided.
  bool leftDomain : 1; ///< A particle behind it left the data.

  bool isValid() const { return !std::isnan(value); }
};

/// The largest second difference that rounding alone could make.
struct NoiseFloor
{
  double absolute = 0;
  double relative = 4 * std::numeric_limits<float>::epsilon();
  /// At or below this value, neighbouring particles end within rounding of each other.
  double leastResolved = -std::numeric_limits<double>::infinity();

  double at(double value) const { return absolute + relative * std::abs(value); }
  std::string warningOfUnresolved() const;
};

/// The nearest float, short of those whose differences would overflow.
inline float toFiniteFloat(double value)
{
  constexpr double largest = 1e36;
  return static_cast<float>(std::clamp(value, -largest, largest));
}

template <typename Matrix>
auto toFiniteFloats(const Matrix& values)
{
  return values.unaryExpr([](double value) { return toFiniteFloat(value); }).eval();
}

} // namespace ridgelcs
