#pragma once

#include "Advection/Advector.h"
#include "Ranks/Partition.h"
#include "Ranks/Team.h"

#include <memory>

namespace ridgelcs
{

/// A flow map whose work the ranks share. Each is given all the particles, and gets all back.
class SharedFlowMap final : public FlowMap
{
public:
  /// With `regions`, a rank holds the velocity of its own region, and particles pass from rank to
  /// rank. Without, every rank holds all of it. The team must outlive this.
  SharedFlowMap(Course course, Team& team, std::shared_ptr<const Regions> regions);

  GeometryKind geometry() const override { return local_.geometry(); }
  int stepCount() const override { return local_.stepCount(); }
  double elapsed(int steps) const override { return local_.elapsed(steps); }
  Rounding rounding() const override { return local_.rounding(); }
  bool prefersFewCalls() const override { return prefersFewCalls_; }
  void start(Span<const Vec3> points, Span<Particle> particles) const override;
  void advance(Span<Particle> particles, int lastStep, Monitor& monitor) const override;
  void locate(Span<const Particle> particles, Span<Vec3> points) const override
  {
    local_.locate(particles, points);
  }

  const Advector& local() const { return local_; }

private:
  /// Some of the particles, and where each stands in the whole list.
  struct Parcel
  {
    std::vector<std::size_t> places;
    std::vector<Particle> particles;

    void add(std::size_t place, const Particle& particle);
    template <typename Archive>
    void transfer(Archive& archive)
    {
      archive(places, particles);
    }
  };

  int ownerOf(std::size_t place, const Vec3& position) const;
  /// The particles that this rank is to advance.
  Parcel claim(Span<Particle> all, int lastStep) const;
  void publish(Parcel& mine, Span<Particle> all) const;
  Parcel relay(Parcel travelling, int lastStep, Monitor& monitor) const;

  Team& team_;
  std::shared_ptr<const Regions> regions_;
  Advector local_;
  bool prefersFewCalls_ = false;
};

} // namespace ridgelcs
