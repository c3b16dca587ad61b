#pragma once

#include "Base/Pages.h"
#include "Base/Span.h"
#include "Base/Threads.h"

#include <cstdint>
#include <vector>

/// For the vectors that lie beside a table of Attributes, and for its columns.
namespace ridgelcs
{

using Rows = Span<const std::int32_t>;

template <typename Item>
std::vector<Item> selectRows(const std::vector<Item>& items, Rows rows)
{
  constexpr std::size_t grain = 16384;
  std::vector<Item> selected = largeVector<Item>(rows.size());
  forEachIndex(rows.size(), grain, [&](std::size_t i) { selected[i] = items[rows[i]]; });
  return selected;
}

/// Writes all of `from` to the given rows.
template <typename Item>
void assignRows(std::vector<Item>& items, Rows rows, const std::vector<Item>& from)
{
  for (std::size_t i = 0; i < rows.size(); ++i)
  {
    items[rows[i]] = from[i];
  }
}

template <typename Item>
void appendRows(std::vector<Item>& items, const std::vector<Item>& more)
{
  items.insert(items.end(), more.begin(), more.end());
}

} // namespace ridgelcs
