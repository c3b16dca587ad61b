#pragma once

#include "Base/Spillable.h"
#include "Mesh/Block.h"

namespace ridgelcs
{

/// The velocity of one snapshot. It is followed by one more value, so that a wide load of the last
/// node stays in bounds.
class VelocityBuffer : public SpillableArray<Value>
{
public:
  explicit VelocityBuffer(std::vector<Value> values);

  bool hasSolids() const { return hasSolids_; }

private:
  bool hasSolids_;
};

} // namespace ridgelcs
