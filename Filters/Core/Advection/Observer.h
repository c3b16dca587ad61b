#pragma once

#include "Advection/Tableau.h"
#include "Base/Attributes.h"
#include "Mesh/CoordinateSystem.h"

namespace ridgelcs
{

/// One particle's way through one step: where each stage found it in the mesh's coordinates, and
/// how fast those changed there.
struct StepPath
{
  std::int32_t row; ///< Of the particle's attributes.
  double duration;  ///< Never negative. It is less than the step's where the particle leaves.
  std::array<Vec3, rk4::stages> positions;
  std::array<Vec3, rk4::stages> rates;

  /// Of `integrand(position, rate)` over time, to the order of the step itself.
  template <typename Integrand>
  double integrate(const Integrand& integrand) const
  {
    double sum = 0;
    for (int stage = 0; stage < rk4::stages; ++stage)
    {
      sum += rk4::weights[stage] * integrand(positions[stage], rates[stage]);
    }
    return sum * duration / rk4::totalWeight;
  }
};

/// Notes in the particles' attributes what they meet, such as an integral along their paths. It
/// sees every step that a particle takes within the data, once and in order, on whichever rank and
/// thread takes it. Without one, advection records nothing.
class Observer
{
public:
  virtual ~Observer() = default;

  /// Adds its columns, for that many particles.
  virtual void start(Attributes& attributes, std::size_t count) const = 0;
  /// It may write only the paths' own rows.
  virtual void observe(Span<const StepPath> paths, const CoordinateSystem& coordinates,
    Attributes& attributes) const = 0;
};

} // namespace ridgelcs
