#pragma once

#include "Advection/Observer.h"

namespace ridgelcs
{

/// Integrates each particle's speed.
class Odometer final : public Observer
{
public:
  static constexpr AttributeKey<double> length{ "PathLength", Rule::Scalar };

  void start(Attributes& attributes, std::size_t count) const override
  {
    attributes.add(length, std::vector<double>(count));
  }

  void observe(Span<const StepPath> paths, const CoordinateSystem& coordinates,
    Attributes& attributes) const override
  {
    const Geometry& geometry = coordinates.geometry();
    const auto speed = [&](const Vec3& position, const Vec3& rate)
    { return geometry.scaleFactors(position).cwiseProduct(rate).norm(); };
    std::vector<double>& lengths = attributes[length];
    for (const StepPath& path : paths)
    {
      lengths[path.row] += path.integrate(speed);
    }
  }
};

} // namespace ridgelcs
