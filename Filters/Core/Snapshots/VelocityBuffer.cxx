#include "Snapshots/VelocityBuffer.h"

#include "Base/Threads.h"

#include <algorithm>
#include <atomic>

namespace ridgelcs
{
namespace
{

std::vector<Value> padded(std::vector<Value> values)
{
  values.reserve(values.size() + 1);
  values.emplace_back(Value::Zero());
  values.shrink_to_fit();
  return values;
}

bool anySolid(Span<const Value> values)
{
  std::atomic<bool> found{ false };
  parallelFor(values.size(), valueGrain,
    [&](std::size_t begin, std::size_t end)
    {
      if (!found && std::any_of(values.data() + begin, values.data() + end, isSolid))
      {
        found = true;
      }
    });
  return found;
}

} // namespace

VelocityBuffer::VelocityBuffer(std::vector<Value> values)
  : SpillableArray(padded(std::move(values)))
  , hasSolids_(anySolid(items()))
{
}

} // namespace ridgelcs
