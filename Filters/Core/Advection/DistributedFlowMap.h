#pragma once

#include "Advection/Advector.h"
#include "Parallel/Communicator.h"
#include "Prepare/MeshDecomposition.h"

#include <functional>
#include <memory>

namespace ridgelcs
{

/// A flow map whose work the ranks share. Each brings its own particles, and gets those back.
class DistributedFlowMap final : public FlowMap
{
public:
  /// With `decomposition`, a rank holds the velocity of its own region, and particles pass from
  /// rank to rank. Without, every rank holds all of it. The communicator must outlive this.
  DistributedFlowMap(IntegrationPlan plan, Communicator& communicator,
    std::shared_ptr<const MeshDecomposition> decomposition);

  const Geometry& geometry() const override { return local_.geometry(); }
  int stepCount() const override { return local_.stepCount(); }
  double elapsed(int steps) const override { return local_.elapsed(steps); }
  Rounding rounding() const override { return local_.rounding(); }
  bool prefersFewCalls() const override { return prefersFewCalls_; }
  void start(Span<const Vec3> points, Span<Particle> particles) const override;
  void advance(
    Particles& particles, int lastStep, const Observer* observer, Monitor& monitor) const override;
  void locate(Span<const Particle> particles, Span<Vec3> points) const override
  {
    local_.locate(particles, points);
  }
  void trace(Span<const Vec3> points, Span<const int> stops, Span<Waypoint> waypoints,
    Monitor& monitor) const override;

  const Advector& local() const { return local_; }

private:
  /// The rank that a particle belongs to, and its place in that rank's list.
  struct Home
  {
    std::int32_t rank;
    std::int32_t place;
    std::int32_t stopsMade = 0; ///< In a relay.
  };

  struct Parcel
  {
    std::vector<Home> homes;
    Particles particles;

    bool empty() const { return homes.empty(); }
    void add(const Home& home, const Particles& from, std::size_t row)
    {
      homes.push_back(home);
      particles.add(from, row);
    }
  };
  using Parcels = std::vector<Parcel>; ///< One for each rank.

  void shareEvenly(
    Particles& particles, int lastStep, const Observer* observer, Monitor& monitor) const;
  void traceEvenly(Span<const Vec3> points, Span<const int> stops, Span<Waypoint> waypoints,
    Monitor& monitor) const;
  void advanceInRelay(
    Particles& particles, int lastStep, const Observer* observer, Monitor& monitor) const;
  void traceInRelay(Span<const Vec3> points, Span<const int> stops, Span<Waypoint> waypoints,
    Monitor& monitor) const;
  void relay(Parcels travelling, Span<const int> stops, const Observer* observer, Monitor& monitor,
    const std::function<void(const Parcel&, std::size_t)>& atStop) const;
  int holderOf(const Particle& particle) const;
  void place(std::vector<Particle>& arrivals) const;
  void sendHome(Parcels done, Particles& particles) const;

  Communicator& communicator_;
  std::shared_ptr<const MeshDecomposition> decomposition_;
  Advector local_;
  bool prefersFewCalls_;
};

} // namespace ridgelcs
