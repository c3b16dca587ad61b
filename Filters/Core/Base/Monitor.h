#pragma once

#include <string>
#include <utility>

namespace ridgelcs
{

/// How the engine speaks while it works. Only the thread that called the engine uses it.
class Monitor
{
public:
  virtual ~Monitor() = default;

  /// Reports the fraction of the work that is done. Throws Aborted to stop the work.
  virtual void progress(double /*fraction*/) {}
  /// Throws Aborted to stop the work. Cheap enough to call every millisecond.
  virtual void poll() {}
  virtual void warn(const std::string& /*message*/) {}
};

/// A part of the work, whose progress fills a part of the whole's. Its warnings get a prefix.
class SubMonitor : public Monitor
{
public:
  SubMonitor(Monitor& whole, double from, double to, std::string prefix = {})
    : whole_(whole)
    , from_(from)
    , to_(to)
    , prefix_(std::move(prefix))
  {
  }

  void progress(double fraction) override { whole_.progress(from_ + fraction * (to_ - from_)); }
  void poll() override { whole_.poll(); }
  void warn(const std::string& message) override { whole_.warn(prefix_ + message); }

private:
  Monitor& whole_;
  double from_;
  double to_;
  std::string prefix_;
};

/// One of `count` equal parts of the work.
inline SubMonitor partOf(Monitor& whole, std::size_t part, std::size_t count)
{
  const double fraction = 1 / static_cast<double>(count);
  return { whole, fraction * static_cast<double>(part), fraction * static_cast<double>(part + 1) };
}

} // namespace ridgelcs
