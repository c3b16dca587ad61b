#pragma once

#include "Support/Scenes.h"
#include "Support/ThreadRanks.h"

#include <algorithm>

/// Compares the shares of a mesh that several ranks make with the mesh of one.
namespace ridgelcs
{

/// Calls `work(communicator)` on each of the ranks, and returns what each returned.
template <typename Work>
auto onRanks(int ranks, const Work& work)
{
  std::vector<std::invoke_result_t<Work, Communicator&>> results(ranks);
  fixtures::ThreadRank::run(ranks,
    [&](Channel& channel)
    {
      const ThreadCount one(1);
      Communicator communicator;
      communicator.run(channel, [&] { results[communicator.rank()] = work(communicator); });
    });
  return results;
}

template <typename Item>
void appendTo(std::vector<double>& row, const Item& item)
{
  if constexpr (std::is_arithmetic_v<Item>)
  {
    row.push_back(item);
  }
  else
  {
    row.insert(row.end(), item.begin(), item.end());
  }
}

/// Every cell of every share, with all that is known of its corners in their order.
inline std::vector<std::vector<double>> cellRowsOf(const std::vector<SurfaceMesh>& shares)
{
  std::vector<std::vector<double>> rows;
  for (const SurfaceMesh& share : shares)
  {
    for (const Simplex& cell : share.cells)
    {
      std::vector<double>& row = rows.emplace_back();
      for (const std::int32_t i : Rows(cell.data(), share.corners))
      {
        row.insert(row.end(), share.points[i].begin(), share.points[i].end());
        for (const Attributes::Column& column : share.attributes.columns())
        {
          std::visit([&](const auto& values) { appendTo(row, values[i]); }, column.values);
        }
      }
    }
  }
  std::sort(rows.begin(), rows.end());
  return rows;
}

template <typename Track>
void expectOneSurfaceFrom(const Track& track)
{
  const auto alone = cellRowsOf(onRanks(1, track));
  ASSERT_GT(alone.size(), 500);
  for (const int ranks : { 2, 5 })
  {
    const std::vector<SurfaceMesh> shares = onRanks(ranks, track);
    EXPECT_TRUE(cellRowsOf(shares) == alone) << ranks << " ranks";
    for (const SurfaceMesh& share : shares)
    {
      EXPECT_LT(share.cells.size(), 1.6 * static_cast<double>(alone.size()) / ranks);
    }
  }
}

} // namespace ridgelcs
