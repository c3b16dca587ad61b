#include "Measures/Measure.h"

namespace ridgelcs::measures
{
namespace
{

constexpr AttributeKey<double> length{ "PathLength", Rule::Scalar };

/// Integrates each particle's speed.
class Odometer final : public Observer
{
public:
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

/// How far a particle travels within the data.
class DistanceTravelled final : public Measure
{
public:
  using Measure::Measure;

  Needs needs() const override
  {
    Needs needs;
    needs.observer = &odometer_;
    return needs;
  }

  NoiseFloor noiseFloor() const override
  {
    NoiseFloor noise;
    // Speeds are floats, and are met along a path that is itself rounded.
    noise.relative = 100 * std::numeric_limits<float>::epsilon();
    return noise;
  }

  void evaluate(const Checkpoint& checkpoint, Span<Sample> samples) const override
  {
    const std::vector<double>& lengths = (*checkpoint.observed)[length];
    for (std::size_t i = 0; i < samples.size(); ++i)
    {
      samples[i] = checkpoint.stencils[i].sample(lengths[checkpoint.rows[i]]);
    }
  }

private:
  Odometer odometer_;
};

} // namespace

MeasureKind PathLength()
{
  return describeMeasure<DistanceTravelled>(2, "PathLength");
}

} // namespace ridgelcs::measures
