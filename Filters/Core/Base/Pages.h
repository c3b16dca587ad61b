#pragma once

#include <cstddef>
#include <memory>
#include <vector>

/// New memory costs a fault for each page, which on one thread is as much as all other bookkeeping.
/// Huge pages are left to the system: a virtual machine that gives them back to its host takes five
/// times as long to fetch them again.
namespace ridgelcs
{

/// Has the threads take the faults for memory that holds nothing yet.
void faultIn(void* memory, std::size_t bytes);

/// An empty vector with room for `count` items, which are about to be written, and `spare` more.
template <typename Item>
std::vector<Item> vectorWithRoom(std::size_t count, std::size_t spare = 0)
{
  std::vector<Item> items;
  items.reserve(count + spare);
  faultIn(items.data(), count * sizeof(Item));
  return items;
}

template <typename Item>
std::vector<Item> largeVector(std::size_t count, std::size_t spare = 0)
{
  std::vector<Item> items = vectorWithRoom<Item>(count, spare);
  items.resize(count);
  return items;
}

/// Room for items that the threads will write. The pages that they leave alone cost nothing.
template <typename Item>
using Unwritten =
  std::unique_ptr<Item[]>; // NOLINT(modernize-avoid-c-arrays): a vector would write.

template <typename Item>
Unwritten<Item> unwritten(std::size_t count)
{
  return Unwritten<Item>(new Item[count]);
}

/// The parts' items in one vector, with room for `spareFraction` as many more.
template <typename Item>
std::vector<Item> joined(const std::vector<std::vector<Item>>& parts, double spareFraction = 0)
{
  std::size_t count = 0;
  for (const std::vector<Item>& part : parts)
  {
    count += part.size();
  }
  std::vector<Item> items = vectorWithRoom<Item>(
    count, static_cast<std::size_t>(spareFraction * static_cast<double>(count)));
  for (const std::vector<Item>& part : parts)
  {
    items.insert(items.end(), part.begin(), part.end());
  }
  return items;
}

} // namespace ridgelcs
