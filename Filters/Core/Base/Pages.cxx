#include "Base/Pages.h"

#include "Base/Threads.h"

namespace ridgelcs
{

void faultIn(void* memory, std::size_t bytes)
{
  constexpr std::size_t page = 4096;
  parallelFor(bytes, 256 * page,
    [memory](std::size_t begin, std::size_t end)
    {
      for (std::size_t at = begin; at < end; at += page)
      {
        static_cast<volatile char*>(memory)[at] = 0;
      }
    });
}

} // namespace ridgelcs
