#include "Snapshots/Halo.h"

namespace ridgelcs
{

Vec3 reachOf(const Summary& summary, const Vec3& largestRate, double step)
{
  Vec3 reach = largestRate * step;
  reach.z() = summary.coordinates.flat ? 0 : reach.z();
  if (summary.coordinates.geometry().traits().hasPoles)
  {
    reach.y() = reach.head<2>().norm(); // Near a pole, going east leads away from it.
  }
  return summary.layout == Layout::Lattice ? reach : Vec3(reach.array() + reach.norm());
}

} // namespace ridgelcs
