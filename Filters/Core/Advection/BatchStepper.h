#pragma once

#include "Advection/IntegrationPlan.h"
#include "Advection/Kernel.h"

#include <functional>

namespace ridgelcs
{

/// Whether a position in the mesh is this rank's. A particle that meets the edge of the data
/// anywhere else has only met the edge of this rank's piece, and it is left there.
using Ownership = std::function<bool(const Vec3&)>;

/// What particles have done.
struct AdvectionTally
{
  std::int64_t starts = 0;
  std::int64_t steps = 0;
  std::int64_t exits = 0;
  std::int64_t leaks = 0; ///< The exits that look like a wall's errors of interpolation.

  AdvectionTally& operator+=(const AdvectionTally& more)
  {
    starts += more.starts;
    steps += more.steps;
    exits += more.exits;
    leaks += more.leaks;
    return *this;
  }
};

/// One thread's work: takes a batch of particles through their steps, in a kernel's lanes while
/// they are well inside the data, and one by one at its edge.
///
/// Where steps are local, each particle takes the longest that its place allows, and then what is
/// left of the schedule's. That remainder grows from nothing, so one more step makes no jump. Some
/// then take many times as many as others. With more particles than lanes, each that finishes the
/// schedule's step gives its lane to one that has not begun it.
class BatchStepper
{
public:
  /// `owns` and `observer` may be null.
  BatchStepper(const IntegrationPlan& plan, const Ownership& owns, std::unique_ptr<Kernel> kernel,
    Span<Particle> particles, Attributes& attributes, const Observer* observer);

  void advance(std::size_t begin, std::size_t end, int lastStep);
  /// Takes the first `count` particles, which have just started, from stop to stop, and calls
  /// `note(stop)` at each. None of them may be another rank's on the way.
  void advanceThrough(
    std::size_t count, Span<const int> stops, const std::function<void(std::size_t)>& note);
  const AdvectionTally& tally() const { return tally_; }

private:
  void board(int lane, Particle& particle);
  void alight(int lane);
  void takeStep(int number, int lastStep);
  void chooseSubsteps(const LocalSteps& local, const TimeStep& step);
  void takeSubsteps(int number, int lastStep);
  bool staysPinned(Particle particle, const Vec3& start, const TimeStep& step, int lane);
  void replaceFinished();
  void swap(int first, int second);
  bool stepAtBoundary(Particle& particle, const TimeStep& step);
  void observeLanes(const TimeStep& step, Span<const int> stopped);
  std::int32_t rowOf(const Particle& particle) const
  {
    return static_cast<std::int32_t>(&particle - particles_.data());
  }

  Kernel::Substeps substeps_;
  Kernel::Record record_;
  const IntegrationPlan& plan_;
  const Ownership& owns_;
  std::unique_ptr<Kernel> kernel_;
  Span<Particle> particles_;
  Attributes& attributes_;
  const Observer* observer_;
  bool needsPaths_;
  double* integrals_;
  std::vector<StepPath> paths_;
  /// Of the particles that have no lane.
  /// @{
  std::vector<Particle*> joining_; ///< By the step at which they do.
  std::vector<Particle*> due_;     ///< To take this step.
  std::vector<Particle*> waiting_; ///< For the next.
  /// @}
  std::array<Particle*, Kernel::lanes> inLane_{};
  int count_ = 0;      ///< Of the lanes in use.
  int unfinished_ = 0; ///< The first of them, which have some of the schedule's step to go.
  AdvectionTally tally_;
};

} // namespace ridgelcs
