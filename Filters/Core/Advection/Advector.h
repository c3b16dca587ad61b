#pragma once

#include "Advection/FlowMap.h"
#include "Advection/Kernel.h"
#include "Prepare/Statistics.h"

#include <atomic>
#include <functional>
#include <limits>
#include <vector>

namespace ridgelcs
{

/// The velocity through which particles go, and their steps.
struct IntegrationPlan
{
  TimeWindow window;
  std::vector<SnapshotPair> pairs; ///< One for each leg.
  Schedule schedule;
  Box startBounds;     ///< Of the data, in the coordinates that FlowMap takes.
  Statistics extremes; ///< The largest of the window's snapshots.
  LeavingParticles leaving = LeavingParticles::Extrapolate;
  /// Between the nearest points that will be started. Floats are used only if they can tell these
  /// apart.
  double finestSpacing = std::numeric_limits<double>::infinity();
  /// How much of the snapshots that are on disk may be in memory at once.
  double streamingBytes = std::numeric_limits<double>::infinity();
};

/// The flow map of the velocity that this rank holds.
class Advector final : public FlowMap
{
public:
  /// Whether a position in the mesh is this rank's. A particle that meets the edge of the data
  /// anywhere else has only met the edge of this rank's piece, and `advance` leaves it there.
  using Ownership = std::function<bool(const Vec3&)>;

  explicit Advector(IntegrationPlan plan, Ownership owns = nullptr);

  GeometryKind geometry() const override { return coordinates().geometry(); }
  int stepCount() const override { return static_cast<int>(plan_.schedule.size()); }
  double elapsed(int steps) const override;
  Rounding rounding() const override;
  bool prefersFewCalls() const override { return streams_; }
  void start(Span<const Vec3> points, Span<Particle> particles) const override;
  void advance(Span<Particle> particles, int lastStep, Monitor& monitor) const override
  {
    advanceAll({ particles }, lastStep, monitor);
  }
  void locate(Span<const Particle> particles, Span<Vec3> points) const override;

  /// Advances several lists in one pass over the snapshots.
  void advanceAll(const std::vector<Span<Particle>>& lists, int lastStep, Monitor& monitor) const;

  const CoordinateSystem& coordinates() const { return plan_.pairs.front().coordinates(); }
  KernelKind kernel() const { return lattice_ ? KernelKind::Lattice : KernelKind::General; }
  std::int64_t stepsTaken() const { return stepsTaken_; }
  /// Through the snapshots that are on disk. A call that takes a part of the window counts for it.
  double scratchPasses() const { return scratchPasses_; }

private:
  std::unique_ptr<Kernel> makeKernel() const;
  int endOfSweep(int firstStep, int lastStep, std::vector<const VelocityBuffer*>& onDisk) const;
  void sweep(Span<Particle> particles, int lastStep, Monitor& monitor) const;
  void advanceBatch(Kernel& kernel, Span<Particle> batch, int lastStep) const;

  IntegrationPlan plan_;
  Ownership owns_;
  const LatticeMesh* lattice_ = nullptr; ///< Set if the SIMD kernel is used.
  bool streams_ = false;
  mutable std::atomic<std::int64_t> stepsTaken_{ 0 };
  mutable double scratchPasses_ = 0;
};

} // namespace ridgelcs
