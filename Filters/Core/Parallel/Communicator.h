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

  /// Puts `questions[r]` to rank r, and returns its `answer(question)` to each.
  template <typename Question, typename Answer>
  auto ask(std::vector<std::vector<Question>> questions, const Answer& answer)
  {
    std::vector<std::vector<std::invoke_result_t<Answer, Question>>> answers;
    for (const std::vector<Question>& asked : exchange(std::move(questions)))
    {
      auto& given = answers.emplace_back(asked.size());
      std::transform(asked.begin(), asked.end(), given.begin(), answer);
    }
    return exchange(std::move(answers));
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
