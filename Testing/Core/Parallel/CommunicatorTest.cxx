#include "Parallel/Communicator.h"

#include "Base/Error.h"
#include "Support/ThreadRanks.h"

#include <gtest/gtest.h>

#include <atomic>

namespace ridgelcs::fixtures
{
namespace
{

constexpr int rankCount = 4;
using Lists = std::vector<std::vector<int>>;

void onEachRank(const std::function<void(Communicator&)>& work)
{
  ThreadRank::run(rankCount,
    [&](Channel& channel)
    {
      Communicator communicator;
      communicator.run(channel, [&] { work(communicator); });
    });
}

/// Only the rank that is so many further on gets anything.
Lists listFor(const Communicator& communicator, int further, std::vector<int> list)
{
  Lists lists(rankCount);
  lists[(communicator.rank() + further) % rankCount] = std::move(list);
  return lists;
}

TEST(Communicator, PassesSmallValuesBitForBit)
{
  onEachRank(
    [](Communicator& communicator)
    {
      const std::vector<double> values{ -0.1, 1e300, 5e-324, -7 };
      EXPECT_EQ(communicator.allGather(values[communicator.rank()]), values);
      EXPECT_EQ(communicator.sum<std::int8_t>(-3), -3 * rankCount);
      float shared = communicator.isRoot() ? -2.5F : 1;
      communicator.broadcast(shared);
      EXPECT_EQ(shared, -2.5F);
      EXPECT_EQ(communicator.rounds(), 3);
    });
}

TEST(Communicator, CountsVotesInTheRoundsOfOtherWork)
{
  onEachRank(
    [](Communicator& communicator)
    {
      const auto inner = [&]
      { EXPECT_FALSE(communicator.anyDuring(false, [&] { EXPECT_EQ(communicator.sum(1), 4); })); };
      EXPECT_TRUE(communicator.anyDuring(communicator.rank() == 2, inner));
      EXPECT_EQ(communicator.rounds(), 1);
    });
}

TEST(Communicator, CountsMoreVotesThanOneRoundHasRoomFor)
{
  onEachRank(
    [](Communicator& communicator)
    {
      const std::function<void(int)> vote = [&](int depth)
      {
        if (depth < 8)
        {
          const bool isAye = depth % 3 == 1;
          EXPECT_EQ(communicator.anyDuring(
                      isAye && communicator.rank() == depth % rankCount, [&] { vote(depth + 1); }),
            isAye);
        }
      };
      vote(0);
    });
}

TEST(Communicator, EnclosesParcelsWhetherOrNotOthersGoTheSameWay)
{
  onEachRank(
    [](Communicator& communicator)
    {
      const int rank = communicator.rank();
      for (const int further : { 0, 1, 2 })
      {
        const int sender = (rank + rankCount - further) % rankCount;
        const auto work = [&]
        {
          EXPECT_EQ(communicator.exchange(listFor(communicator, 1, { rank })),
            listFor(communicator, rankCount - 1, { (rank + rankCount - 1) % rankCount }));
        };
        const std::int64_t before = communicator.rounds();
        for (const auto& carrier : std::vector<std::function<void()>>{ work, [] {} })
        {
          EXPECT_EQ(
            communicator.exchangeDuring(listFor(communicator, further, { rank, 9 }), carrier),
            listFor(communicator, rankCount - further, { sender, 9 }));
        }
        EXPECT_EQ(communicator.rounds() - before, 2);
      }
    });
}

TEST(Communicator, KeepsRanksWithLessWorkInStep)
{
  onEachRank(
    [](Communicator& communicator)
    {
      std::vector<int> busy;
      const auto count = static_cast<std::size_t>(communicator.rank());
      communicator.inStep(
        count, [&](std::size_t part) { busy.push_back(communicator.sum(part < count ? 1 : 0)); });
      EXPECT_EQ(busy, (std::vector{ 3, 2, 1 }));
      EXPECT_EQ(communicator.rounds(), 3);

      int left = communicator.rank();
      busy.clear();
      communicator.whileAny(
        [&] { return left > 0; }, [&] { busy.push_back(communicator.sum(left-- > 0 ? 1 : 0)); });
      EXPECT_EQ(busy, (std::vector{ 3, 2, 1, 0 }));
    });
}

TEST(Communicator, SendsNoRepliesIfNobodyAsks)
{
  onEachRank(
    [](Communicator& communicator)
    {
      const auto answer = [&](int question) { return question + communicator.rank(); };
      EXPECT_TRUE(communicator.ask({}, std::vector<int>(), answer).empty());
      EXPECT_EQ(communicator.rounds(), 1);
      EXPECT_EQ(communicator.ask({ communicator.rank() }, std::vector{ 10 }, answer),
        std::vector{ 10 + communicator.rank() });
    });
}

TEST(Communicator, FailsOnAllRanksInWhicheverRoundTheyAreAndWorksAgain)
{
  constexpr int places = 7;
  std::atomic<int> told{ 0 };
  ThreadRank::run(rankCount,
    [&](Channel& channel)
    {
      Communicator communicator;
      for (int faulty = 0; faulty <= places; ++faulty)
      {
        int place = 0;
        const auto pass = [&]
        {
          if (place++ == faulty && communicator.rank() >= 2)
          {
            throw Error("Rank ", communicator.rank(), " failed.");
          }
        };
        const auto inside = [&]
        {
          pass();
          communicator.exchange(listFor(communicator, 1, { 1 }));
          pass();
        };
        const auto work = [&]
        {
          pass();
          std::string word = "word";
          communicator.broadcast(word);
          pass();
          communicator.allGather(word);
          pass();
          const auto enclosing = [&]
          { communicator.exchangeDuring(listFor(communicator, 2, { 2 }), inside); };
          EXPECT_TRUE(communicator.anyDuring(communicator.isRoot(), enclosing));
          pass();
          communicator.sum(1);
          pass();
        };
        try
        {
          communicator.run(channel, work);
        }
        catch (const Error& error)
        {
          EXPECT_STREQ(error.what(), "Rank 2 failed.");
          ++told;
        }
      }
    });
  EXPECT_EQ(told, places * rankCount);
}

} // namespace
} // namespace ridgelcs::fixtures
