#pragma once

#include "Parallel/Serialization.h"

#include <condition_variable>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <mutex>
#include <thread>

namespace ridgelcs::fixtures
{

/// Threads that stand in for ranks, so that the sanitizers can see the code that shares out work.
class ThreadRank : public Channel
{
public:
  static void run(int ranks, const std::function<void(Channel&)>& work)
  {
    Room room;
    room.mail.resize(ranks);
    std::vector<std::thread> threads;
    threads.reserve(ranks);
    for (int rank = 0; rank < ranks; ++rank)
    {
      threads.emplace_back(
        [&, rank]
        {
          ThreadRank channel(room, rank);
          work(channel);
        });
    }
    for (std::thread& thread : threads)
    {
      thread.join();
    }
  }

  int rank() const override { return rank_; }
  int size() const override { return static_cast<int>(room_.mail.size()); }
  std::vector<std::int64_t> sum(std::vector<std::int64_t> mine) override
  {
    std::vector<std::int64_t> sums(mine.size());
    for (const Bytes& bytes : toAll(pack(mine)))
    {
      const auto theirs = unpack<std::vector<std::int64_t>>(bytes);
      require(theirs.size() == sums.size());
      std::transform(sums.begin(), sums.end(), theirs.begin(), sums.begin(), std::plus());
    }
    return sums;
  }
  std::vector<Bytes> allGatherV(Bytes mine, const std::vector<std::int64_t>& lengths) override
  {
    require(lengths[rank_] == static_cast<std::int64_t>(mine.size()));
    return toAll(mine);
  }
  void broadcast(Bytes& bytes, std::int64_t length) override
  {
    bytes = toAll(bytes).front();
    require(length == static_cast<std::int64_t>(bytes.size()));
  }
  std::vector<Bytes> exchange(std::vector<Bytes> outgoing, const Arrivals& arrivals) override
  {
    std::vector<Bytes> incoming = swap(std::move(outgoing));
    Arrivals came;
    for (const Bytes& bytes : incoming)
    {
      came.parcels += bytes.empty() ? 0 : 1;
      came.bytes += static_cast<std::int64_t>(bytes.size());
    }
    require(came.parcels == arrivals.parcels && came.bytes == arrivals.bytes &&
            came.bytes <= arrivals.mostBytes);
    return incoming;
  }

private:
  struct Room
  {
    std::vector<std::vector<Bytes>> mail;
    std::mutex mutex;
    std::condition_variable arrived;
    long arrivals = 0;
  };

  ThreadRank(Room& room, int rank)
    : room_(room)
    , rank_(rank)
  {
  }

  /// Stops the tests where MPI would hang or lose data.
  static void require(bool lengthsAgree)
  {
    if (!lengthsAgree)
    {
      std::fputs("The ranks disagree about the length of a message.\n", stderr);
      std::abort();
    }
  }

  std::vector<Bytes> toAll(const Bytes& mine) { return swap(std::vector<Bytes>(size(), mine)); }

  std::vector<Bytes> swap(std::vector<Bytes> outgoing)
  {
    room_.mail[rank_] = std::move(outgoing);
    waitForAll();
    std::vector<Bytes> incoming;
    incoming.reserve(size());
    for (std::vector<Bytes>& sent : room_.mail)
    {
      incoming.push_back(std::move(sent[rank_]));
    }
    waitForAll();
    return incoming;
  }

  void waitForAll()
  {
    std::unique_lock lock(room_.mutex);
    const long goal = (room_.arrivals++ / size() + 1) * size();
    room_.arrived.notify_all();
    room_.arrived.wait(lock, [&] { return room_.arrivals >= goal; });
  }

  Room& room_;
  int rank_;
};

} // namespace ridgelcs::fixtures
