#pragma once

#include "Base/Rows.h"
#include "Parallel/Communicator.h"

#include <numeric>
#include <optional>

/// Patterns that are made of a Communicator's calls.
namespace ridgelcs
{

/// A point with what is known there, on its way to other ranks.
template <typename Item>
struct Located
{
  Vec3 point;
  Item item;
};

template <typename Item>
std::vector<Vec3> pointsOf(const std::vector<Located<Item>>& items)
{
  std::vector<Vec3> points(items.size());
  std::transform(items.begin(), items.end(), points.begin(), std::mem_fn(&Located<Item>::point));
  return points;
}

/// Of all ranks' items, those that lie in this rank's box. It is collective.
template <typename Item>
std::vector<Located<Item>> thoseWithin(
  const Box& mine, const std::vector<Located<Item>>& items, Communicator& communicator)
{
  Box around;
  std::for_each(items.begin(), items.end(), [&](const auto& each) { around.extend(each.point); });
  std::vector<std::vector<Located<Item>>> parcels;
  for (const Box& box : communicator.allGather(mine))
  {
    std::copy_if(items.begin(), box.intersects(around) ? items.end() : items.begin(),
      std::back_inserter(parcels.emplace_back()),
      [&](const Located<Item>& each) { return box.contains(each.point); });
  }
  std::vector<Located<Item>> all;
  for (const std::vector<Located<Item>>& parcel : communicator.exchange(std::move(parcels)))
  {
    appendRows(all, parcel);
  }
  return all;
}

/// The least box that holds every rank's. It is collective.
template <typename AnyBox>
AnyBox boundsOverRanks(const AnyBox& mine, Communicator& communicator)
{
  AnyBox all;
  for (const AnyBox& box : communicator.allGather(mine))
  {
    all.extend(box);
  }
  return all;
}

/// The sum of the counts of the ranks before this one. It is collective.
inline std::size_t countBefore(std::size_t mine, Communicator& communicator)
{
  const std::vector<std::size_t> counts = communicator.allGather(mine);
  return std::reduce(counts.begin(), counts.begin() + communicator.rank());
}

/// The value of the first rank that has one. It is collective.
template <typename Item>
std::optional<Item> firstOfRanks(const std::optional<Item>& mine, Communicator& communicator)
{
  const std::vector<std::optional<Item>> all = communicator.allGather(mine);
  const auto found = std::find_if(all.begin(), all.end(), [](const auto& each) { return each; });
  return found != all.end() ? *found : std::nullopt;
}

/// As Communicator::ask, but each rank answers all that it is asked at once: `answer` takes a
/// vector of questions, in order of rank, and gives one of replies.
template <typename Question, typename Answer>
auto askTogether(const std::vector<int>& ranks, std::vector<Question> questions,
  const Answer& answer, Communicator& communicator)
{
  if (communicator.size() == 1)
  {
    return answer(questions);
  }
  std::vector<std::vector<Question>> posted = detail::byRank(ranks, questions, communicator.size());
  questions.clear();
  std::vector<std::ptrdiff_t> counts;
  for (const std::vector<Question>& asked : communicator.exchange(std::move(posted)))
  {
    counts.push_back(static_cast<std::ptrdiff_t>(asked.size()));
    appendRows(questions, asked);
  }
  auto answers = answer(std::exchange(questions, {}));
  std::vector<decltype(answers)> replies;
  auto next = answers.begin();
  for (const std::ptrdiff_t count : counts)
  {
    replies.emplace_back(next, next + count);
    next += count;
  }
  detail::collate(ranks, communicator.exchange(std::move(replies)), answers);
  return answers;
}

} // namespace ridgelcs
