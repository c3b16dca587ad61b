#pragma once

#include "Base/Monitor.h"

#include <chrono>

namespace ridgelcs
{

/// Passes everything on, but throws std::bad_alloc when memory is about to run out: Linux would
/// sooner kill the process than refuse it an allocation.
class MemoryWatch final : public Monitor
{
public:
  explicit MemoryWatch(Monitor& inner);

  void progress(double fraction) override;
  void poll() override;
  void warn(const std::string& message) override { inner_.warn(message); }

private:
  void check();

  Monitor& inner_;
  double atStart_;
  std::chrono::steady_clock::time_point nextCheck_;
};

} // namespace ridgelcs
