#include "Measures/Measure.h"

#include "Base/Error.h"

namespace ridgelcs
{
namespace
{

/// A second difference has about twice the error of a value, and one in millions is five times
/// the typical one.
constexpr double noiseMargin = 10;

} // namespace

double Measure::Setting::stretchError() const
{
  return noiseMargin * flowMap.rounding().position / deformation.finestSpacing();
}

double Measure::Setting::rateError() const
{
  return noiseMargin * flowMap.rounding().rate;
}

const MeasureKind& measureKind(const MeasureOptions& options)
{
  for (const MeasureKind& kind : measureKinds())
  {
    if (kind.number == options.measure)
    {
      if (kind.validate)
      {
        kind.validate(options);
      }
      return kind;
    }
  }
  throw Error("Measure is ", options.measure, ", which is none of its choices, 0 to ",
    measureKinds().size() - 1, ".");
}

std::unique_ptr<Measure> makeMeasure(
  const FlowMap& flowMap, const SamplingGrid& grid, const MeasureOptions& options)
{
  return measureKind(options).make(
    { flowMap, { flowMap.geometry(), grid.spacing, unitReach(grid) }, options });
}

} // namespace ridgelcs
