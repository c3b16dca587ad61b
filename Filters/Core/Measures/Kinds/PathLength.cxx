#include "Measures/Measure.h"
#include "Measures/Odometer.h"

namespace ridgelcs::measures
{
namespace
{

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
    const std::vector<double>& lengths = (*checkpoint.observed)[Odometer::length];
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
