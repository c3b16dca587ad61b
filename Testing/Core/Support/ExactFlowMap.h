#pragma once

#include "Advection/FlowMap.h"

#include <functional>
#include <utility>
#include <vector>

namespace ridgelcs
{

/// The numbers that state files of version 1.0 hold.
/// @{
constexpr int ftle = 0;
constexpr int fsle = 1;
/// @}

/// A flow map in closed form, so that what is built on it is tested apart from any integrator.
class ExactFlowMap : public FlowMap
{
public:
  using Path = std::function<Vec3(const Vec3& start, double time)>;

  ExactFlowMap(Path path, double duration, const Geometry& geometry = cartesianGeometry())
    : path_(std::move(path))
    , duration_(duration)
    , geometry_(geometry)
  {
  }

  /// How the particle from a point ends. Absent ones never start.
  std::function<Status(const Vec3&)> fate = [](const Vec3&) { return Status::Moving; };
  bool fewCalls = false;
  mutable std::vector<Vec3> started;
  mutable int calls = 0;

  const Geometry& geometry() const override { return geometry_; }
  int stepCount() const override { return 10; }
  double elapsed(int steps) const override { return duration_ * steps / stepCount(); }
  Rounding rounding() const override { return { 1e-14, 0 }; }
  bool prefersFewCalls() const override { return fewCalls; }

  void start(Span<const Vec3> points, Span<Particle> particles) const override
  {
    for (std::size_t i = 0; i < points.size(); ++i)
    {
      particles[i] = {};
      particles[i].position = points[i];
      particles[i].status = fate(points[i]);
    }
    started.insert(started.end(), points.begin(), points.end());
  }

  void advance(Particles& particles, int lastStep, const Observer* /*observer*/,
    Monitor& /*monitor*/) const override
  {
    ++calls;
    for (Particle& particle : particles.states)
    {
      particle.step = lastStep;
    }
  }

  void locate(Span<const Particle> particles, Span<Vec3> points) const override
  {
    for (std::size_t i = 0; i < particles.size(); ++i)
    {
      points[i] = path_(particles[i].position, elapsed(particles[i].step));
    }
  }

private:
  Path path_;
  double duration_;
  const Geometry& geometry_;
};

inline Box cube(double low, double high)
{
  return { Vec3::Constant(low), Vec3::Constant(high) };
}

} // namespace ridgelcs
