#include "Advection/FlowMap.h"

#include "Base/Threads.h"

namespace ridgelcs
{

void FlowMap::trace(
  Span<const Vec3> points, Span<const int> stops, Span<Waypoint> waypoints, Monitor& monitor) const
{
  constexpr std::size_t grain = 4096;
  Particles particles;
  release(points, particles, nullptr);
  std::vector<Vec3> reached(points.size());
  for (std::size_t stop = 0; stop < stops.size(); ++stop)
  {
    advance(particles, stops[stop], nullptr, monitor);
    locate(particles.states, reached);
    forEachIndex(points.size(), grain,
      [&](std::size_t i) {
        waypoints[i * stops.size() + stop] = { reached[i], particles.states[i].status };
      });
  }
}

} // namespace ridgelcs
