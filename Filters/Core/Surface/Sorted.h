#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

/// Vectors as sets: each item once, in ascending order.
namespace ridgelcs
{

template <typename Item>
void makeSortedSet(std::vector<Item>& items)
{
  std::sort(items.begin(), items.end());
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

/// -1 if the set does not have it.
template <typename Item>
std::int32_t placeInSet(const std::vector<Item>& set, const Item& item)
{
  const auto found = std::lower_bound(set.begin(), set.end(), item);
  return found != set.end() && *found == item ? static_cast<std::int32_t>(found - set.begin()) : -1;
}

} // namespace ridgelcs
