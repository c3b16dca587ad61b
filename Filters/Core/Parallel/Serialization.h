#pragma once

#include "Parallel/Channel.h"

#include <algorithm>
#include <string>
#include <type_traits>
#include <vector>

namespace ridgelcs
{

/// Copies values to bytes or back. It takes plain data, strings and vectors. Any other type that
/// owns memory must list its members in `transfer(archive)`.
template <bool Writes>
class Archive
{
public:
  explicit Archive(std::conditional_t<Writes, Bytes&, const Bytes&> bytes)
    : bytes_(bytes)
  {
  }

  template <typename... Values>
  void operator()(Values&... values)
  {
    (take(values), ...);
  }

private:
  template <typename T, typename = void>
  struct ListsMembers : std::false_type
  {
  };
  template <typename T>
  struct ListsMembers<T, decltype(std::declval<T&>().transfer(std::declval<Archive&>()))>
    : std::true_type
  {
  };
  template <typename T>
  struct IsList : std::is_same<T, std::string>
  {
  };
  template <typename T>
  struct IsList<std::vector<T>> : std::true_type
  {
  };
  template <typename T>
  static constexpr bool isPlain = !ListsMembers<T>::value && !IsList<T>::value;

  template <typename T>
  void take(T& value)
  {
    if constexpr (isPlain<T>)
    {
      copy(&value, sizeof value);
    }
    else
    {
      value.transfer(*this);
    }
  }

  template <typename T>
  void take(std::vector<T>& items)
  {
    takeItems(items);
  }

  void take(std::string& letters) { takeItems(letters); }

  template <typename Container>
  void takeItems(Container& items)
  {
    std::size_t count = items.size();
    take(count);
    items.resize(count);
    if constexpr (isPlain<typename Container::value_type>)
    {
      copy(items.data(), count * sizeof(*items.data()));
    }
    else
    {
      for (auto& item : items)
      {
        take(item);
      }
    }
  }

  void copy(void* data, std::size_t size)
  {
    if constexpr (Writes)
    {
      bytes_.resize(position_ + size);
      std::copy_n(static_cast<const char*>(data), size, bytes_.data() + position_);
    }
    else
    {
      std::copy_n(bytes_.data() + position_, size, static_cast<char*>(data));
    }
    position_ += size;
  }

  std::conditional_t<Writes, Bytes&, const Bytes&> bytes_;
  std::size_t position_ = 0;
};

template <typename T>
Bytes pack(T& value)
{
  Bytes bytes;
  Archive<true> archive(bytes);
  archive(value);
  return bytes;
}

/// No bytes give an empty value.
template <typename T>
T unpack(const Bytes& bytes)
{
  T value{};
  if (!bytes.empty())
  {
    Archive<false> archive(bytes);
    archive(value);
  }
  return value;
}

} // namespace ridgelcs
