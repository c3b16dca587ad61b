#pragma once

#include <cstddef>
#include <utility>

namespace ridgelcs
{

/// A view of contiguous items: the part of C++20's std::span that the engine needs.
template <typename T>
class Span
{
public:
  Span() = default;
  Span(T* first, std::size_t count)
    : first_(first)
    , count_(count)
  {
  }
  template <typename Container, typename = decltype(std::declval<Container&>().data())>
  Span(Container& items)
    : Span(items.data(), items.size())
  {
  }

  T* data() const { return first_; }
  T* begin() const { return first_; }
  T* end() const { return first_ + count_; }
  std::size_t size() const { return count_; }
  bool empty() const { return count_ == 0; }
  T& operator[](std::size_t index) const { return first_[index]; }
  Span subspan(std::size_t offset, std::size_t count) const { return { first_ + offset, count }; }

private:
  T* first_ = nullptr;
  std::size_t count_ = 0;
};

} // namespace ridgelcs
