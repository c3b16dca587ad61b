#pragma once

#include "Base/Spillable.h"
#include "Base/Types.h"

#include <cstdint>
#include <memory>

namespace ridgelcs
{

using SharedPoints = std::shared_ptr<SpillableArray<Vec3>>;

/// The nodes of a mesh at two snapshots: the same object when the mesh is still. For sampling in
/// floats, one more point must follow them, so that a wide load of the last stays in bounds.
struct MovingPoints
{
  SharedPoints before;
  SharedPoints after;

  bool isStill() const { return before == after; }
  Vec3 travel(std::int32_t node) const { return (*after)[node] - (*before)[node]; }
  Vec3 at(std::int32_t node, double timeFraction) const
  {
    return isStill() ? (*before)[node] : (*before)[node] + timeFraction * travel(node);
  }
};

} // namespace ridgelcs
