#pragma once

#include "Parallel/Channel.h"

#include <condition_variable>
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
  std::vector<Bytes> allGather(Bytes mine) override
  {
    return exchange(std::vector<Bytes>(size(), mine));
  }
  void broadcast(Bytes& bytes) override { bytes = allGather(bytes).front(); }
  std::vector<Bytes> exchange(std::vector<Bytes> outgoing) override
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
