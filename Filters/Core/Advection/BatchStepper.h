#pragma once

#include "Advection/IntegrationPlan.h"
#include "Advection/Kernel.h"

#include <functional>

namespace ridgelcs
{

/// Whether a position in the mesh is this rank's. A particle that meets the edge of the data
/// anywhere else has only met the edge of this rank's piece, and it is left there.
using Ownership = std::function<bool(const Vec3&)>;

/// One thread's work: takes a batch of particles through their steps, in a kernel's lanes while
/// they are well inside the data, and one by one at its edge.
class BatchStepper
{
public:
  /// `owns` and `observer` may be null.
  BatchStepper(const IntegrationPlan& plan, const Ownership& owns, std::unique_ptr<Kernel> kernel,
    Span<Particle> particles, Attributes& attributes, const Observer* observer);

  /// For the particles of a range no longer than the lanes. Returns how many steps they took.
  std::int64_t advance(std::size_t begin, std::size_t end, int lastStep);

private:
  void takeStep(int number, int lastStep);
  bool stepAtBoundary(Particle& particle, const TimeStep& step);
  void observeLanes(const TimeStep& step, Span<const int> stopped);
  void report(const TimeStep& step);
  std::int32_t rowOf(const Particle& particle) const
  {
    return static_cast<std::int32_t>(&particle - particles_.data());
  }

  const IntegrationPlan& plan_;
  const Ownership& owns_;
  std::unique_ptr<Kernel> kernel_;
  Span<Particle> particles_;
  Attributes& attributes_;
  const Observer* observer_;
  std::vector<StepPath> paths_;
  std::array<Particle*, Kernel::lanes> inLane_{};
  int count_ = 0; ///< Of the lanes in use.
};

} // namespace ridgelcs
