#pragma once

#include "Parallel/Serialization.h"

#include <algorithm>
#include <functional>
#include <numeric>
#include <utility>

namespace ridgelcs
{

/// The ranks of one execution, which succeed or fail together.
///
/// Every collective call opens by asking whether all ranks are well. A rank that has failed answers
/// that question once, from `run`, wherever the others have got to. So none waits for ever.
class Communicator
{
public:
  /// A single rank on its own, which needs no `run`.
  static Communicator& alone();

  /// Calls `work` on every rank. If it throws on any, all throw the first such rank's Error, or
  /// Aborted. Outside it, the other methods may not be used.
  void run(Channel& channel, const std::function<void()>& work);

  int rank() const { return channel_->rank(); }
  int size() const { return channel_->size(); }
  bool isRoot() const { return rank() == 0; }

  /// Throws if any rank has failed. Call it before code that makes collective calls of its own.
  void agree();

  /// Every rank's value, in order of rank.
  template <typename T>
  std::vector<T> allGather(T mine)
  {
    std::vector<T> all(size());
    if (size() > 1)
    {
      unpackOthers(allGatherBytes(pack(mine)), all);
    }
    all[rank()] = std::move(mine);
    return all;
  }

  /// Every rank's items in one list, in order of rank.
  template <typename T>
  std::vector<T> concatenate(std::vector<T> mine)
  {
    std::vector<std::vector<T>> lists = allGather(std::move(mine));
    std::vector<T> all = std::move(lists.front());
    std::for_each(lists.begin() + 1, lists.end(),
      [&](const std::vector<T>& list) { all.insert(all.end(), list.begin(), list.end()); });
    return all;
  }

  template <typename T>
  T sum(T mine)
  {
    const std::vector<T> all = allGather(mine);
    return std::accumulate(all.begin(), all.end(), T());
  }

  template <typename T>
  T largest(T mine)
  {
    const std::vector<T> all = allGather(mine);
    return *std::max_element(all.begin(), all.end());
  }

  bool any(bool mine) { return largest<int>(mine ? 1 : 0) != 0; }

  /// Sends `parcels[r]` to rank r, and returns what each rank sent here. Empty ones cost nothing.
  template <typename T>
  std::vector<T> exchange(std::vector<T> parcels)
  {
    if (size() > 1)
    {
      std::vector<Bytes> outgoing(size());
      for (int to = 0; to < size(); ++to)
      {
        if (to != rank() && !parcels[to].empty())
        {
          outgoing[to] = pack(parcels[to]);
          parcels[to] = T();
        }
      }
      unpackOthers(exchangeBytes(std::move(outgoing)), parcels);
    }
    return parcels;
  }

  /// Puts each question to the rank beside it, and returns their `answer(question)`, in order.
  template <typename Question, typename Answer>
  auto ask(
    const std::vector<int>& ranks, const std::vector<Question>& questions, const Answer& answer)
  {
    using Reply = std::invoke_result_t<Answer, Question>;
    std::vector<std::vector<Question>> posted(size());
    for (std::size_t i = 0; i < questions.size(); ++i)
    {
      posted[ranks[i]].push_back(questions[i]);
    }
    std::vector<std::vector<Reply>> replies;
    for (const std::vector<Question>& asked : exchange(std::move(posted)))
    {
      std::transform(
        asked.begin(), asked.end(), replies.emplace_back(asked.size()).begin(), answer);
    }
    replies = exchange(std::move(replies));
    std::vector<std::size_t> used(size());
    std::vector<Reply> inOrder(questions.size());
    std::transform(ranks.begin(), ranks.end(), inOrder.begin(),
      [&](int from) { return replies[from][used[from]++]; });
    return inOrder;
  }

  template <typename T>
  void broadcast(T& value)
  {
    if (size() > 1)
    {
      Bytes bytes = isRoot() ? pack(value) : Bytes();
      broadcastBytes(bytes);
      if (!isRoot())
      {
        value = unpack<T>(bytes);
      }
    }
  }

  /// How many ranks share this machine's memory.
  int ranksOnThisMachine();

  /// Since `run` began.
  /// @{
  std::int64_t rounds() const { return rounds_; }
  std::int64_t bytesSent() const { return bytesSent_; }
  /// @}

private:
  template <typename T>
  void unpackOthers(std::vector<Bytes> packed, std::vector<T>& values) const
  {
    for (int from = 0; from < size(); ++from)
    {
      if (from != rank())
      {
        values[from] = unpack<T>(std::exchange(packed[from], {}));
      }
    }
  }

  std::vector<Bytes> allGatherBytes(Bytes mine);
  std::vector<Bytes> exchangeBytes(std::vector<Bytes> outgoing);
  void broadcastBytes(Bytes& bytes);
  void settle(const std::string& failure);

  static inline Channel nobodyElse;

  Channel* channel_ = &nobodyElse;
  bool failureIsShared_ = false;
  std::int64_t rounds_ = 0;
  std::int64_t bytesSent_ = 0;
};

} // namespace ridgelcs
