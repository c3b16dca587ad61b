#pragma once

#include "Advection/Observer.h"
#include "Advection/Particle.h"

namespace ridgelcs
{

class Monitor;

/// How much rounding a flow map holds, from which a measure derives its noise floor.
struct Rounding
{
  double position = 0; ///< Typical error of an end point, before the flow stretches it.
  double rate = 0;     ///< Typical error of the velocity gradient, from floats and local steps.
};

/// Where a particle is at some step, in the geometry's coordinates.
struct Waypoint
{
  Vec3 point;
  Status status;
};

/// Carries particles through one window of time, on one schedule of steps.
///
/// It takes any points, in the coordinates that its Geometry describes.
///
/// A particle's path depends on its starting point alone: not on its batch, on how the steps are
/// split between calls, or on the threads. The methods use the threads themselves, so call them
/// from one. Each rank has particles of its own, but all call `advance` together, to the same step.
class FlowMap
{
public:
  virtual ~FlowMap() = default;

  virtual const Geometry& geometry() const = 0;
  virtual int stepCount() const = 0;
  /// The length of time, never negative, that the given number of steps covers.
  virtual double elapsed(int steps) const = 0;
  double duration() const { return elapsed(stepCount()); }
  virtual Rounding rounding() const = 0;
  /// Whether each call has a high fixed cost, as a pass over the disk has.
  virtual bool prefersFewCalls() const = 0;

  /// Makes a particle at each point. Neighbours in the list should be neighbours in space. Read a
  /// particle only once it has been advanced.
  virtual void start(Span<const Vec3> points, Span<Particle> particles) const = 0;
  /// Takes each particle from the step that it is at until `lastStep` steps are done.
  /// The observer may be null. If not, it must have started the particles' attributes.
  virtual void advance(
    Particles& particles, int lastStep, const Observer* observer, Monitor& monitor) const = 0;
  /// Where the particles are, in the geometry's coordinates.
  virtual void locate(Span<const Particle> particles, Span<Vec3> points) const = 0;

  /// Follows a particle from each point, and notes where it is after each of the `stops`, which are
  /// numbers of steps in rising order. Each particle's waypoints lie together. It is collective.
  virtual void trace(Span<const Vec3> points, Span<const int> stops, Span<Waypoint> waypoints,
    Monitor& monitor) const;

  /// Makes `particles` those of the points, with the observer's attributes, if there is one.
  void release(Span<const Vec3> points, Particles& particles, const Observer* observer) const
  {
    particles.states.resize(points.size());
    start(points, particles.states);
    particles.attributes = {};
    if (observer)
    {
      observer->start(particles.attributes, points.size());
    }
  }

  /// Takes the points to the end of the window. `particles` tells how each fared.
  void advect(
    Span<Vec3> points, Particles& particles, const Observer* observer, Monitor& monitor) const
  {
    release(points, particles, observer);
    advance(particles, stepCount(), observer, monitor);
    locate(particles.states, points);
  }
};

} // namespace ridgelcs
