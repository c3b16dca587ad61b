#include "Base/MemoryWatch.h"

#include "Base/System.h"

#include <new>

namespace ridgelcs
{

MemoryWatch::MemoryWatch(Monitor& inner)
  : inner_(inner)
  , atStart_(availableMemory())
{
}

void MemoryWatch::progress(double fraction)
{
  check();
  inner_.progress(fraction);
}

void MemoryWatch::poll()
{
  check();
  inner_.poll();
}

void MemoryWatch::check()
{
  const auto now = std::chrono::steady_clock::now();
  if (now < nextCheck_)
  {
    return;
  }
  nextCheck_ = now + std::chrono::milliseconds(100);
  constexpr double reserve = 0.05;
  if (availableMemory() < reserve * atStart_)
  {
    throw std::bad_alloc();
  }
}

} // namespace ridgelcs
