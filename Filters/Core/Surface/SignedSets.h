#pragma once

#include "Surface/Homes.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

namespace ridgelcs
{

/// Union-find in which every member also has a sign, relative to the others of its set.
class SignedSets
{
public:
  struct Root
  {
    std::int32_t member; ///< The least of the set.
    bool isOpposite;
  };

  explicit SignedSets(std::size_t size);

  Root find(std::int32_t member)
  {
    std::uint32_t sign = 0;
    auto at = static_cast<std::uint32_t>(member);
    while (links_[at] >> 1 != at)
    {
      links_[at] = links_[links_[at] >> 1] ^ (links_[at] & 1);
      sign ^= links_[at] & 1;
      at = links_[at] >> 1;
    }
    return { static_cast<std::int32_t>(at), sign != 0 };
  }

  /// Returns false, and changes nothing, if the two are already in one set.
  bool join(std::int32_t a, std::int32_t b, bool areOpposite)
  {
    if (links_[a] >> 1 == links_[b] >> 1)
    {
      return false;
    }
    const Root first = find(a);
    const Root second = find(b);
    if (first.member == second.member)
    {
      return false;
    }
    const bool flips = (first.isOpposite != second.isOpposite) != areOpposite;
    const auto [least, other] = std::minmax(first.member, second.member);
    links_[other] = static_cast<std::uint32_t>(least) << 1 | (flips ? 1 : 0);
    return true;
  }

private:
  std::vector<std::uint32_t> links_; ///< Twice the parent, plus 1 if its sign is the opposite.
};

/// Says that two members are in one set.
struct SignedJoin
{
  std::array<GlobalId, 2> ends;
  /// Where joins contradict each other the earlier holds. Those of one order must not.
  std::uint64_t order = 0;
  bool areOpposite = false;
};

/// A member, and whether another's sign is the opposite of its.
struct SignedId
{
  GlobalId id;
  bool isOpposite;
};

/// Some 8 MB of them.
constexpr std::size_t mostJoinsToGather = std::size_t{ 1 } << 18;

/// The same for the joins of all ranks together: for each of this rank's `members`, the least of
/// its set. Some rank must ask for that one too.
///
/// A few joins are gathered, in one round. More are first contracted where they are, by Boruvka's
/// algorithm, so no rank holds much more than its own. It is collective.
std::vector<SignedId> leastOfSets(const std::vector<GlobalId>& members,
  std::vector<SignedJoin> joins, Communicator& communicator,
  std::size_t mostToGather = mostJoinsToGather);

/// Takes each item for a link between the two ids of `endsOf(item)`, and sends all that are
/// connected to one rank. Returns those that came here. It is collective.
template <typename Item, typename EndsOf>
std::vector<Item> bringTogether(
  std::vector<Item> items, const EndsOf& endsOf, Communicator& communicator)
{
  if (communicator.size() == 1)
  {
    return items;
  }
  std::vector<GlobalId> members;
  std::vector<SignedJoin> joins;
  for (const Item& item : items)
  {
    joins.push_back({ endsOf(item) });
    members.push_back(std::min(joins.back().ends[0], joins.back().ends[1]));
  }
  const std::vector<SignedId> sets = leastOfSets(members, std::move(joins), communicator);
  std::vector<std::vector<Item>> parcels(communicator.size());
  for (std::size_t i = 0; i < items.size(); ++i)
  {
    parcels[homeOf(sets[i].id, communicator)].push_back(items[i]);
  }
  return joined(communicator.exchange(std::move(parcels)));
}

} // namespace ridgelcs
