#pragma once

#include <cstddef>
#include <functional>

namespace ridgelcs
{

class Monitor;

using RangeWork = std::function<void(std::size_t begin, std::size_t end)>;

/// Shares [0, count) among the threads, in ranges of `grain` that do not depend on their number.
/// The first exception stops the loop and is rethrown. The calling thread polls the monitor.
void parallelFor(
  std::size_t count, std::size_t grain, const RangeWork& work, Monitor* monitor = nullptr);

/// The like, calling `visit(index)` for each index.
template <typename Visit>
void forEachIndex(
  std::size_t count, std::size_t grain, const Visit& visit, Monitor* monitor = nullptr)
{
  parallelFor(
    count, grain,
    [&](std::size_t begin, std::size_t end)
    {
      for (std::size_t index = begin; index < end; ++index)
      {
        visit(index);
      }
    },
    monitor);
}

/// How many share a loop.
std::size_t threadsInUse();

/// A grain, from an eighth of `largest` up to that, which gives each thread as many ranges. In a
/// short loop the wait for the last range would else take much of the time.
std::size_t evenGrain(std::size_t count, std::size_t largest);

/// Does `aside` on threads of its own while this one does `work`, or first if there is only one
/// thread. If both throw, the exception is that of `aside`.
void doBeside(const std::function<void()>& aside, const std::function<void()>& work);

/// Sets the number of threads while it lives; 0 leaves OpenMP's choice.
class ThreadCount
{
public:
  explicit ThreadCount(int threads);
  ~ThreadCount();
  ThreadCount(const ThreadCount&) = delete;
  ThreadCount& operator=(const ThreadCount&) = delete;

private:
  int previous_;
};

} // namespace ridgelcs
