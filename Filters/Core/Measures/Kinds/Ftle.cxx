#include "Measures/Measure.h"

namespace ridgelcs::measures
{
namespace
{

/// The finite-time Lyapunov exponent: the logarithm of the largest stretch, over the window's
/// length.
class FiniteTimeExponent final : public Measure
{
public:
  using Measure::Measure;

  Needs needs() const override
  {
    Needs needs;
    needs.neighbours = true;
    return needs;
  }

  NoiseFloor noiseFloor() const override
  {
    NoiseFloor noise;
    noise.absolute = setting().rateError();
    if (const double duration = setting().flowMap.duration(); duration > 0)
    {
      const double error = setting().stretchError();
      noise.absolute += error / duration;
      // The estimate is cautious, and must not condemn a flow that barely contracts.
      constexpr double mostUnresolved = 0.01;
      noise.leastResolved =
        std::log(std::clamp(error, 2 * leastStretch, mostUnresolved)) / duration;
    }
    return noise;
  }

  double stretchAt(double value) const override
  {
    return std::exp(value * setting().flowMap.duration());
  }

  void evaluate(const Checkpoint& checkpoint, Span<Sample> samples) const override
  {
    const double perTime = checkpoint.time > 0 ? 1 / checkpoint.time : 0;
    std::array<Deformation, stretchLanes> group;
    for (std::size_t first = 0; first < samples.size(); first += group.size())
    {
      const int count = static_cast<int>(std::min(group.size(), samples.size() - first));
      for (int lane = 0; lane < count; ++lane)
      {
        deformation().deform(checkpoint.stencils[first + lane], group[lane]);
      }
      const auto logarithms = logStretches(group);
      for (int lane = 0; lane < count; ++lane)
      {
        samples[first + lane] = group[lane].sample(logarithms[lane] * perTime);
      }
    }
  }
};

} // namespace

MeasureKind Ftle()
{
  return describeMeasure<FiniteTimeExponent>(0, "FTLE");
}

} // namespace ridgelcs::measures
