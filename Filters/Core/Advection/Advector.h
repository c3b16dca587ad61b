#pragma once

#include "Advection/BatchStepper.h"
#include "Advection/FlowMap.h"
#include "Advection/IntegrationPlan.h"
#include "Advection/Kernel.h"

#include <mutex>
#include <vector>

namespace ridgelcs
{

/// The flow map of the velocity that this rank holds.
class Advector final : public FlowMap
{
public:
  explicit Advector(IntegrationPlan plan, Ownership owns = nullptr);

  const Geometry& geometry() const override { return coordinates().geometry(); }
  int stepCount() const override { return static_cast<int>(plan_.schedule.size()); }
  double elapsed(int steps) const override;
  Rounding rounding() const override;
  bool prefersFewCalls() const override { return streams_; }
  void start(Span<const Vec3> points, Span<Particle> particles) const override;
  void advance(
    Particles& particles, int lastStep, const Observer* observer, Monitor& monitor) const override
  {
    advanceAll({ { particles.states, &particles.attributes } }, lastStep, observer, monitor);
  }
  void locate(Span<const Particle> particles, Span<Vec3> points) const override;
  void trace(Span<const Vec3> points, Span<const int> stops, Span<Waypoint> waypoints,
    Monitor& monitor) const override;

  /// The first particles of some, and the attributes of all of those.
  struct List
  {
    Span<Particle> states;
    Attributes* attributes;
  };
  /// Advances several lists in one pass over the snapshots.
  void advanceAll(
    const std::vector<List>& lists, int lastStep, const Observer* observer, Monitor& monitor) const;

  /// As `locate`, for one.
  Vec3 placeOf(const Particle& particle) const;
  const CoordinateSystem& coordinates() const { return plan_.pairs.front().coordinates(); }
  /// Gives the particles' hints new numbers, by one of Mesh's methods for that.
  void renumberCells(
    Span<Particle> particles, std::int32_t (Mesh::*numberOf)(std::int32_t) const) const;
  KernelKind kernel() const { return kernel_; }
  std::int64_t stepsTaken() const { return tally_.steps; }
  const AdvectionTally& tally() const { return tally_; }
  /// Through the snapshots that are on disk. A call that takes a part of the window counts for it.
  double scratchPasses() const { return scratchPasses_; }

private:
  void chooseKernel();
  void findCells(Span<Particle> batch, const Vec3& shift) const;
  void startBatch(Span<const Vec3> points, Span<Particle> batch) const;
  int endOfSweep(int firstStep, int lastStep, std::size_t count, const Observer* observer,
    std::vector<const Spillable*>& onDisk) const;
  void sweep(const List& list, int firstStep, int lastStep, const Observer* observer,
    Monitor& monitor) const;
  bool isOfCells() const;
  void addToTally(const AdvectionTally& more) const;

  IntegrationPlan plan_;
  Ownership owns_;
  KernelKind kernel_ = KernelKind::General;
  KernelFactory makeKernel_;
  Precision precision_ = Precision::Doubles;
  bool streams_ = false;
  mutable std::mutex tallying_;
  mutable AdvectionTally tally_;
  mutable double scratchPasses_ = 0;
};

} // namespace ridgelcs
