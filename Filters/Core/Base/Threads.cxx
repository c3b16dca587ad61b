#include "Base/Threads.h"

#include "Base/Error.h"
#include "Base/Limits.h"
#include "Base/Monitor.h"

#include <omp.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <future>

namespace ridgelcs
{

void parallelFor(std::size_t count, std::size_t grain, const RangeWork& work, Monitor* monitor)
{
  // Signed, as MSVC's OpenMP demands.
  const auto ranges = static_cast<std::ptrdiff_t>((count + grain - 1) / grain);
  std::atomic<bool> failed{ false };
  std::exception_ptr failure;
#pragma omp parallel for schedule(dynamic) if (ranges > 1)
  for (std::ptrdiff_t range = 0; range < ranges; ++range)
  {
    if (failed)
    {
      continue;
    }
    try
    {
      if (monitor && omp_get_thread_num() == 0)
      {
        monitor->poll();
      }
      work(range * grain, std::min(count, (range + 1) * grain));
    }
    catch (...)
    {
      if (!failed.exchange(true))
      {
        failure = std::current_exception();
      }
    }
  }
  if (failure)
  {
    std::rethrow_exception(failure);
  }
}

std::size_t threadsInUse()
{
  return static_cast<std::size_t>(omp_get_max_threads());
}

std::size_t evenGrain(std::size_t count, std::size_t largest)
{
  const std::size_t threads = threadsInUse();
  const std::size_t ranges = threads * (count / (threads * largest) + 1);
  return std::max(count / ranges + 1, (largest + 7) / 8);
}

void doBeside(const std::function<void()>& aside, const std::function<void()>& work)
{
  const int threads = omp_get_max_threads();
  if (threads == 1)
  {
    aside();
    work();
    return;
  }
  std::future<void> done = std::async(std::launch::async,
    [&]
    {
      omp_set_num_threads(threads);
      aside();
    });
  try
  {
    work();
  }
  catch (...)
  {
    done.get();
    throw;
  }
  done.get();
}

ThreadCount::ThreadCount(int threads)
  : previous_(omp_get_max_threads())
{
  if (threads < 0 || threads > limits::threads)
  {
    throw Error("Threads is ", threads, ". Set it between 0 and ", limits::threads, ".");
  }
  if (threads > 0)
  {
    omp_set_num_threads(threads);
  }
}

ThreadCount::~ThreadCount()
{
  omp_set_num_threads(previous_);
}

} // namespace ridgelcs
