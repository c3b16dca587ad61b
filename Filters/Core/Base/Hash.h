#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string_view>

namespace ridgelcs
{

/// Stirs a word into a hash. Sums of such hashes do not depend on the order of their terms.
inline std::uint64_t mix(std::uint64_t hash, std::uint64_t word)
{
  hash = (hash * 0x9e3779b97f4a7c15 + word) * 0xbf58476d1ce4e5b9;
  return hash ^ hash >> 31;
}

/// Of contiguous items, which must have no padding.
template <typename Items>
std::size_t hashOfBytes(const Items& items)
{
  return std::hash<std::string_view>()(
    { reinterpret_cast<const char*>(items.data()), items.size() * sizeof(*items.data()) });
}

} // namespace ridgelcs
