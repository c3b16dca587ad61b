#pragma once

#include "Base/Members.h"
#include "Base/Types.h"
#include "Parallel/Channel.h"

#include <algorithm>
#include <array>
#include <list>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace ridgelcs
{

template <bool Writes>
class Archive;

namespace detail
{

template <typename T, typename = void>
inline constexpr bool serializesItself = false;
template <typename T>
inline constexpr bool
  serializesItself<T, decltype(std::declval<T&>().serialize(std::declval<Archive<true>&>()))> =
    true;

template <typename T, typename = void>
inline constexpr bool claimsToBePlain = false;
template <typename T>
inline constexpr bool claimsToBePlain<T, std::enable_if_t<T::isPlainData>> = true;

template <typename T>
struct PlainData
{
  static constexpr bool holds()
  {
    if constexpr (claimsToBePlain<T>)
    {
      return std::is_trivially_copyable_v<T>;
    }
    else if constexpr (std::is_aggregate_v<T> && !serializesItself<T>)
    {
      return PlainData<decltype(membersOf(std::declval<T&>()))>::holds();
    }
    else
    {
      return std::is_arithmetic_v<T> || std::is_enum_v<T>;
    }
  }
};

template <typename... Members>
struct PlainData<std::tuple<Members&...>>
{
  static constexpr bool holds() { return (PlainData<Members>::holds() && ...); }
};

template <typename Scalar, int Height, int Width, int... Rest>
struct PlainData<Eigen::Matrix<Scalar, Height, Width, Rest...>>
{
  static constexpr bool holds() { return Height > 0 && Width > 0 && std::is_arithmetic_v<Scalar>; }
};

template <typename Scalar, int Size>
struct PlainData<Eigen::AlignedBox<Scalar, Size>> : PlainData<Eigen::Matrix<Scalar, Size, 1>>
{
};

template <typename T, std::size_t Size>
struct PlainData<std::array<T, Size>> : PlainData<T>
{
};

template <typename T>
struct PlainData<std::optional<T>> : PlainData<T>
{
};

} // namespace detail

/// Whether a copy of its bytes means the same in another process: numbers, and structs and arrays
/// that hold nothing else. A class whose members cannot be seen may say `isPlainData = true`.
template <typename T>
inline constexpr bool isPlainData = detail::PlainData<T>::holds();

/// Copies values to bytes or back. It takes plain data, containers and structs of what it takes,
/// and classes that pass it their members in `serialize(archive)`. Nothing else compiles.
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
  template <typename T>
  void take(T& value)
  {
    if constexpr (isPlainData<T>)
    {
      copy(&value, sizeof value);
    }
    else if constexpr (detail::serializesItself<T>)
    {
      value.serialize(*this);
    }
    else
    {
      static_assert(
        std::is_aggregate_v<T>, "This is not plain data, and cannot go to another rank.");
      std::apply(*this, membersOf(value));
    }
  }

  template <typename T>
  void take(std::vector<T>& items)
  {
    takeSize(items);
    if constexpr (isPlainData<T>)
    {
      copy(items.data(), items.size() * sizeof(T));
    }
    else
    {
      takeEach(items);
    }
  }

  void take(std::string& letters)
  {
    takeSize(letters);
    copy(letters.data(), letters.size());
  }

  template <typename T>
  void take(std::list<T>& items)
  {
    takeSize(items);
    takeEach(items);
  }

  template <typename T, std::size_t Size>
  void take(std::array<T, Size>& items)
  {
    takeEach(items);
  }

  template <typename... Types>
  void take(std::variant<Types...>& value)
  {
    std::size_t index = value.index();
    take(index);
    if constexpr (!Writes)
    {
      value = std::array<std::variant<Types...>, sizeof...(Types)>{ Types()... }[index];
    }
    std::visit(*this, value);
  }

  template <typename Container>
  void takeSize(Container& items)
  {
    std::size_t count = items.size();
    take(count);
    items.resize(count);
  }

  template <typename Container>
  void takeEach(Container& items)
  {
    for (auto& item : items)
    {
      take(item);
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
