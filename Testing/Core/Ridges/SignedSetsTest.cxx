#include "Surface/SignedSets.h"

#include "Ridges/Shares.h"

#include <random>

namespace ridgelcs
{
namespace
{

TEST(SignedSets, ContradictoryJoinsOfManyRanksAreMadeInOrder)
{
  constexpr std::int32_t members = 3000;
  std::mt19937 random(7);
  std::vector<SignedJoin> joins;
  SignedSets whole(members);
  // A long path, which makes a deep tree, and then joins at random.
  for (std::int32_t order = 0; order < 2600; ++order)
  {
    const auto a = static_cast<std::int32_t>(order < 500 ? 1000 + order : random() % members);
    const auto b = static_cast<std::int32_t>(order < 500 ? a + 1 : random() % members);
    const bool areOpposite = random() % 2 == 1;
    whole.join(a, b, areOpposite);
    joins.push_back({ { GlobalId(a), GlobalId(b) }, std::uint64_t(order), areOpposite });
  }
  std::shuffle(joins.begin(), joins.end(), random);

  for (const std::size_t mostToGather : { 0, 200, 10000 })
  {
    const auto wrongAnswers = [&](Communicator& communicator)
    {
      std::vector<SignedJoin> own;
      std::vector<GlobalId> asked;
      for (std::size_t i = communicator.rank(); i < members; i += communicator.size())
      {
        asked.push_back(i);
        if (i < joins.size())
        {
          own.push_back(joins[i]);
        }
      }
      const std::vector<SignedId> roots = leastOfSets(asked, own, communicator, mostToGather);
      EXPECT_EQ(communicator.rounds() == 1, mostToGather > joins.size());
      SignedSets expected = whole;
      int wrong = 0;
      for (std::size_t i = 0; i < asked.size(); ++i)
      {
        const auto [least, isOpposite] = expected.find(static_cast<std::int32_t>(asked[i]));
        wrong += roots[i].id != GlobalId(least) || roots[i].isOpposite != isOpposite ? 1 : 0;
      }
      return wrong;
    };
    EXPECT_EQ(onRanks(4, wrongAnswers), std::vector(4, 0)) << mostToGather;
  }
}

} // namespace
} // namespace ridgelcs
