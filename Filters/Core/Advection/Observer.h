#pragma once

#include "Advection/Tableau.h"
#include "Base/Attributes.h"
#include "Snapshots/SnapshotPair.h"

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

  /// Whether `observe` is to be called. Recording the paths costs more than taking the steps.
  virtual bool needsPaths() const { return true; }
  /// It may write only the paths' own rows.
  virtual void observe(Span<const StepPath> /*paths*/, const CoordinateSystem& /*coordinates*/,
    Attributes& /*attributes*/) const
  {
  }

  /// A vector field whose length is integrated over time along each path, or null. It stands in
  /// place of the velocity, on the meshes of the window's interval of that number. The kernels
  /// sample it in the cells that they have already found.
  virtual const SnapshotPair* integrand(int /*interval*/) const { return nullptr; }
  /// The column to which those integrals are added.
  virtual double* integrals(Attributes& /*attributes*/) const { return nullptr; }
};

} // namespace ridgelcs
