#pragma once

#include <cstddef>
#include <string>

/// All that the engine asks of the operating system, beyond the standard library.
namespace ridgelcs
{

/// In bytes: the least that the machine, a batch system's limits and the address space allow.
double availableMemory();

std::string hostName();

/// For temporary files that may be too large for memory.
std::string defaultScratchFolder();

/// A copy of some memory in a file, mapped for reading. The system deletes the file however the
/// process ends.
class MappedCopy
{
public:
  /// Throws a std::system_error if the folder cannot take it. There must be at least one byte.
  MappedCopy(const void* data, std::size_t bytes, const std::string& folder);
  ~MappedCopy();
  MappedCopy(const MappedCopy&) = delete;
  MappedCopy& operator=(const MappedCopy&) = delete;

  const void* data() const { return mapping_; }
  /// Starts to read it in one sweep.
  void prefetch() const;
  /// Gives back the memory that reading it took.
  void release() const;

private:
  void* mapping_ = nullptr;
  std::size_t bytes_;
};

} // namespace ridgelcs
