#pragma once

#include "Mesh/Block.h"

#include <string>
#include <vector>

namespace ridgelcs
{

/// The velocity of one snapshot, in memory or in a scratch file. It is followed by one more value,
/// so that a wide load of the last node stays in bounds.
class VelocityBuffer
{
public:
  explicit VelocityBuffer(std::vector<Value> values);
  /// The file has no name, so the system frees it however the process ends.
  VelocityBuffer(const std::vector<Value>& values, const std::string& scratchFolder);
  ~VelocityBuffer();
  VelocityBuffer(const VelocityBuffer&) = delete;
  VelocityBuffer& operator=(const VelocityBuffer&) = delete;

  const Value* data() const { return isOnDisk() ? static_cast<Value*>(mapping_) : held_.data(); }
  std::size_t bytes() const { return bytes_; }
  bool hasSolids() const { return hasSolids_; }
  bool isOnDisk() const { return mapping_ != nullptr; }

  /// For a buffer on disk, starts to read it in one sweep.
  void prefetch() const;
  /// For a buffer on disk, gives back the memory that reading it took.
  void release() const;

private:
  std::size_t bytes_;
  bool hasSolids_;
  std::vector<Value> held_;
  void* mapping_ = nullptr;
};

} // namespace ridgelcs
