#include "Base/Error.h"
#include "Measures/Measure.h"

namespace ridgelcs::measures
{
namespace
{

/// The finite-size Lyapunov exponent: the logarithm of a ratio, over the time at which the largest
/// stretch first reaches it.
class FiniteSizeExponent final : public Measure
{
public:
  using Measure::Measure;

  Needs needs() const override
  {
    Needs needs;
    needs.neighbours = true;
    needs.everyStep = true;
    return needs;
  }

  NoiseFloor noiseFloor() const override
  {
    NoiseFloor noise;
    noise.absolute = setting().rateError();
    noise.relative += setting().stretchError() / goal_;
    return noise;
  }

  bool isSettled(const EndStencil& stencil) const override
  {
    const Deformation now = deformation().at(stencil);
    return !now.isValid || hasReachedGoal(now);
  }

  void evaluate(const Checkpoint& checkpoint, Span<Sample> samples) const override
  {
    for (std::size_t i = 0; i < samples.size(); ++i)
    {
      const Deformation now = deformation().at(checkpoint.stencils[i]);
      double value = 0;
      if (now.isValid && hasReachedGoal(now))
      {
        // Stretch grows about exponentially, so its logarithm is the thing to interpolate.
        const double start = checkpoint.previousTime;
        const double from =
          start > 0 ? logStretch(deformation().at(checkpoint.previous[i]).gradient) : 0;
        const double fraction =
          from < goal_ ? (goal_ - from) / (logStretch(now.gradient) - from) : 0;
        value = goal_ / (start + fraction * (checkpoint.time - start));
      }
      samples[i] = now.sample(value);
    }
  }

private:
  bool hasReachedGoal(const Deformation& now) const
  {
    // The norm bounds the stretch, and spares most steps the eigenvalues.
    return now.gradient.squaredNorm() >= ratio_ * ratio_ && logStretch(now.gradient) >= goal_;
  }

  double ratio_ = setting().options.separationRatio;
  double goal_ = std::log(ratio_);
};

void validateRatio(const MeasureOptions& options)
{
  constexpr double largest = 1e12;
  const double ratio = options.separationRatio;
  if (!(ratio > 1 && ratio <= largest))
  {
    throw Error("Separation Ratio is ", ratio, ". Set it above 1 and up to ", largest, ".");
  }
}

} // namespace

MeasureKind Fsle()
{
  MeasureKind kind = describeMeasure<FiniteSizeExponent>(1, "FSLE", validateRatio);
  kind.watchesEveryStep = true;
  return kind;
}

} // namespace ridgelcs::measures
