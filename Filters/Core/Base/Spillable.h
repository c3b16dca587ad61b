#pragma once

#include "Base/Span.h"
#include "Base/System.h"

#include <optional>
#include <string>
#include <vector>

namespace ridgelcs
{

/// Memory that is only read, and so may be moved to a scratch file.
class Spillable
{
public:
  virtual ~Spillable() = default;
  Spillable(const Spillable&) = delete;
  Spillable& operator=(const Spillable&) = delete;

  std::size_t bytes() const { return bytes_; }
  bool isOnDisk() const { return onDisk_.has_value(); }

  /// No other thread may be reading it.
  virtual void spill(const std::string& scratchFolder) = 0;
  /// If it is on disk, starts to read it in one sweep.
  void prefetch() const;
  /// If it is on disk, gives back the memory that reading it took.
  void release() const;

protected:
  explicit Spillable(std::size_t bytes)
    : bytes_(bytes)
  {
  }

  const void* moveToDisk(const void* data, const std::string& scratchFolder);

private:
  std::size_t bytes_;
  std::optional<MappedCopy> onDisk_;
};

template <typename Item>
class SpillableArray : public Spillable
{
public:
  explicit SpillableArray(std::vector<Item> items)
    : Spillable(items.size() * sizeof(Item))
    , held_(std::move(items))
    , items_(held_)
  {
  }

  const Item* data() const { return items_.data(); }
  std::size_t size() const { return items_.size(); }
  const Item& operator[](std::size_t index) const { return items_[index]; }
  Span<const Item> items() const { return items_; }

  void spill(const std::string& scratchFolder) override
  {
    if (!held_.empty())
    {
      items_ = { static_cast<const Item*>(moveToDisk(data(), scratchFolder)), size() };
      held_ = std::vector<Item>();
    }
  }

private:
  std::vector<Item> held_;
  Span<const Item> items_;
};

} // namespace ridgelcs
