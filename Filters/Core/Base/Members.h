#pragma once

#include <cstddef>
#include <tuple>
#include <type_traits>

namespace ridgelcs
{

namespace detail
{

struct Anything
{
  template <typename T>
  operator T() const;
};

/// An aggregate has as many members as the longest list that initialises it.
/// @{
template <typename Struct, typename... Given>
constexpr std::size_t countMembers(long /*lastResort*/)
{
  return sizeof...(Given);
}

template <typename Struct, typename... Given>
constexpr auto countMembers(int /*preferred*/)
  -> decltype(void(Struct{ Given()..., Anything() }), std::size_t())
{
  return countMembers<Struct, Given..., Anything>(0);
}
/// @}

} // namespace detail

/// References to all the members of a plain struct, in a tuple. The compiler finds them, so what is
/// compared or sent to other ranks cannot fall behind the struct.
template <typename Struct>
auto membersOf(Struct& value)
{
  constexpr std::size_t count = detail::countMembers<std::remove_const_t<Struct>>(0);
  static_assert(count >= 1 && count <= 14, "Group some of the members, or add a line below.");
#define RIDGELCS_TIE(number, ...)                                                                  \
  if constexpr (count == (number))                                                                 \
  {                                                                                                \
    auto& [__VA_ARGS__] = value;                                                                   \
    return std::tie(__VA_ARGS__);                                                                  \
  }
  RIDGELCS_TIE(1, a)
  RIDGELCS_TIE(2, a, b)
  RIDGELCS_TIE(3, a, b, c)
  RIDGELCS_TIE(4, a, b, c, d)
  RIDGELCS_TIE(5, a, b, c, d, e)
  RIDGELCS_TIE(6, a, b, c, d, e, f)
  RIDGELCS_TIE(7, a, b, c, d, e, f, g)
  RIDGELCS_TIE(8, a, b, c, d, e, f, g, h)
  RIDGELCS_TIE(9, a, b, c, d, e, f, g, h, i)
  RIDGELCS_TIE(10, a, b, c, d, e, f, g, h, i, j)
  RIDGELCS_TIE(11, a, b, c, d, e, f, g, h, i, j, k)
  RIDGELCS_TIE(12, a, b, c, d, e, f, g, h, i, j, k, l)
  RIDGELCS_TIE(13, a, b, c, d, e, f, g, h, i, j, k, l, m)
  RIDGELCS_TIE(14, a, b, c, d, e, f, g, h, i, j, k, l, m, n)
#undef RIDGELCS_TIE
}

/// Member by member for a struct or an array, and otherwise by ==.
template <typename T>
bool areEqual(const T& a, const T& b)
{
  if constexpr (!std::is_aggregate_v<T>)
  {
    return a == b;
  }
  else
  {
    return std::apply(
      [&](const auto&... ofA)
      {
        return std::apply(
          [&](const auto&... ofB) { return (areEqual(ofA, ofB) && ...); }, membersOf(b));
      },
      membersOf(a));
  }
}

} // namespace ridgelcs
