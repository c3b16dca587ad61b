#pragma once

#include "Parallel/Serialization.h"

#include <algorithm>
#include <functional>
#include <utility>

namespace ridgelcs
{

namespace detail
{

/// Sorts the questions into a parcel for each rank.
template <typename Question>
std::vector<std::vector<Question>> byRank(
  const std::vector<int>& ranks, const std::vector<Question>& questions, int rankCount)
{
  std::vector<std::vector<Question>> parcels(rankCount);
  for (std::size_t i = 0; i < questions.size(); ++i)
  {
    parcels[ranks[i]].push_back(questions[i]);
  }
  return parcels;
}

/// Undoes `byRank` for the replies.
template <typename Reply>
void collate(const std::vector<int>& ranks, const std::vector<std::vector<Reply>>& parcels,
  std::vector<Reply>& inOrder)
{
  std::vector<std::size_t> used(parcels.size());
  inOrder.resize(ranks.size());
  std::transform(ranks.begin(), ranks.end(), inOrder.begin(),
    [&](int from) { return parcels[from][used[from]++]; });
}

} // namespace detail

/// The ranks of one execution, which succeed or fail together.
///
/// Every collective call is a round, which opens with one sum of a few numbers and a number for
/// each rank. That says whether all ranks are well, and carries small values, or the lengths of
/// large ones. Parcels then pass only between ranks that have something for each other. All rounds
/// open alike, so a rank that has failed can answer from `run`, wherever the others have got to,
/// and none waits for ever.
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
      unpackOthers(isSmall<T> ? allGatherSmall(pack(mine)) : allGatherBytes(pack(mine)), all);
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
  T sum(const T& mine)
  {
    T total{};
    for (const T& ofRank : allGather(mine))
    {
      total += ofRank;
    }
    return total;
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
      unpackOthers(exchangeBytes(packForOthers(parcels)), parcels);
    }
    return parcels;
  }

  /// The like, in place. Returns whether any rank had a parcel, if only for itself.
  template <typename T>
  bool exchangeAny(std::vector<T>& parcels)
  {
    const auto isEmpty = [](const T& parcel) { return parcel.empty(); };
    return anyDuring(!std::all_of(parcels.begin(), parcels.end(), isEmpty),
      [&] { parcels = exchange(std::move(parcels)); });
  }

  /// Puts each question to the rank beside it, and returns their `answer(question)`, in order.
  template <typename Question, typename Answer>
  auto ask(
    const std::vector<int>& ranks, const std::vector<Question>& questions, const Answer& answer)
  {
    using Reply = std::invoke_result_t<Answer, Question>;
    std::vector<std::vector<Question>> posted = detail::byRank(ranks, questions, size());
    if (!exchangeAny(posted))
    {
      return std::vector<Reply>();
    }
    std::vector<std::vector<Reply>> replies;
    for (const std::vector<Question>& asked : std::exchange(posted, {}))
    {
      std::transform(
        asked.begin(), asked.end(), replies.emplace_back(asked.size()).begin(), answer);
    }
    std::vector<Reply> inOrder;
    detail::collate(ranks, exchange(std::move(replies)), inOrder);
    return inOrder;
  }

  template <typename T>
  void broadcast(T& value)
  {
    if constexpr (isSmall<T>)
    {
      value = allGather(value).front();
    }
    else if (size() > 1)
    {
      Bytes bytes = isRoot() ? pack(value) : Bytes();
      broadcastBytes(bytes);
      if (!isRoot())
      {
        value = unpack<T>(bytes);
      }
    }
  }

  /// @name Riders
  /// These call `work`, and do their own business in its rounds. Only if it has none that can take
  /// that along do they need a round of their own.
  /// @{
  /// As `any`.
  bool anyDuring(bool mine, const std::function<void()>& work);

  /// As `exchange`, for small parcels. They go in the messages of the first exchange.
  template <typename T>
  std::vector<T> exchangeDuring(std::vector<T> parcels, const std::function<void()>& work)
  {
    unpackOthers(exchangeBytesDuring(packForOthers(parcels), work), parcels);
    return parcels;
  }

  /// Calls `work(number)` for each of `count` parts, and then for further numbers while another
  /// rank has more. Several ranks call it at least once.
  void inStep(std::size_t count, const std::function<void(std::size_t)>& work);

  /// Calls `work` while `isBusy()` on any rank. Several ranks call it once more, to find that out.
  void whileAny(const std::function<bool()>& isBusy, const std::function<void()>& work);
  /// @}

  /// How many ranks share this machine's memory.
  int ranksOnThisMachine();

  /// Since `run` began.
  /// @{
  std::int64_t rounds() const { return rounds_; }
  std::int64_t bytesSent() const { return bytesSent_; }
  /// @}

private:
  /// A question of `anyDuring`.
  struct Vote
  {
    bool isAye; ///< This rank's, and once it is counted any rank's.
    bool isCounted;
  };

  /// The parcels of `exchangeDuring`.
  struct Enclosures
  {
    std::vector<Bytes> parcels; ///< For each rank, and once they have gone from each.
    bool haveGone;
  };

  /// Whether it fits a rank's number in an opening.
  template <typename T>
  static constexpr bool isSmall = isPlainData<T> && sizeof(T) <= sizeof(std::int64_t);

  /// Empties the parcels that it packs.
  template <typename T>
  std::vector<Bytes> packForOthers(std::vector<T>& parcels) const
  {
    std::vector<Bytes> packed(size());
    for (int to = 0; to < size(); ++to)
    {
      if (to != rank() && !parcels[to].empty())
      {
        packed[to] = pack(parcels[to]);
        parcels[to] = T();
      }
    }
    return packed;
  }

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

  std::vector<Bytes> allGatherSmall(const Bytes& mine);
  std::vector<Bytes> allGatherBytes(Bytes mine);
  std::vector<Bytes> exchangeBytes(std::vector<Bytes> outgoing);
  std::vector<Bytes> exchangeBytesDuring(
    std::vector<Bytes> outgoing, const std::function<void()>& work);
  std::vector<Bytes> deliver(std::vector<Bytes> outgoing);
  void broadcastBytes(Bytes& bytes);
  std::vector<std::int64_t> openWith(std::int64_t mine);
  std::vector<std::int64_t> open(
    std::vector<std::int64_t> numbers, const std::string& failure = {});
  [[noreturn]] void shareFailure(const std::string& mine);

  static inline Channel nobodyElse;

  Channel* channel_ = &nobodyElse;
  bool failureIsShared_ = false;
  /// The riders whose work is under way, from the outermost in.
  /// @{
  std::vector<Vote> votes_;
  std::vector<Enclosures> enclosures_;
  /// @}
  std::int64_t rounds_ = 0;
  std::int64_t bytesSent_ = 0;
};

} // namespace ridgelcs
