#pragma once

#include "Snapshots/TimeWindow.h"
#include "Transport/Carrier.h"

#include <memory>

namespace ridgelcs
{

/// A way through time in legs, each with steps of its own. A longer way from the same start has the
/// same first legs, so a particle can go on from where it was, and ends just where a new one would.
class Itinerary
{
public:
  struct Leg
  {
    TimeInterval interval;
    const FlowMap* flowMap;
  };

  /// This rank's particles, after some legs.
  struct Checkpoint
  {
    struct Entry
    {
      Vec3 start;
      Particle particle;
    };

    int sign = 1;
    std::vector<TimeInterval> legs;
    std::vector<Entry> entries; ///< In order of their starts.
  };

  /// The flow maps must outlive this. The checkpoint may be of any way through the same flow from
  /// the same time, and is used if this way passes it.
  Itinerary(std::vector<Leg> legs, int sign, InputSpace space, Checkpoint earlier,
    Communicator& communicator);

  const InputSpace& space() const { return space_; }
  Communicator& communicator() const { return communicator_; }
  /// Of this rank's places, those that had to go back to the start.
  std::int64_t particlesAdvected() const { return advected_; }

  /// It is collective.
  std::vector<Arrival> carry(const std::vector<Vec3>& places, Monitor& monitor);
  /// Of all that were carried, before the last leg.
  Checkpoint takeCheckpoint();

private:
  const Particle* recall(const Vec3& place) const;
  void travel(Particles& particles, std::size_t first, std::size_t end, Monitor& monitor) const;

  std::vector<Leg> legs_;
  InputSpace space_;
  Communicator& communicator_;
  Checkpoint earlier_;
  Checkpoint next_;
  std::int64_t advected_ = 0;
};

} // namespace ridgelcs
