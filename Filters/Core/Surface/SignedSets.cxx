#include "Surface/SignedSets.h"

#include "Surface/Sorted.h"

#include <optional>
#include <tuple>

namespace ridgelcs
{
namespace
{

/// Keeps, of the joins that have one `keyOf(join)`, the one that is least by `rankOf(join)`.
template <typename KeyOf, typename RankOf>
void keepLeast(std::vector<SignedJoin>& joins, const KeyOf& keyOf, const RankOf& rankOf)
{
  std::sort(joins.begin(), joins.end(),
    [&](const SignedJoin& a, const SignedJoin& b)
    { return std::pair(keyOf(a), rankOf(a)) < std::pair(keyOf(b), rankOf(b)); });
  joins.erase(std::unique(joins.begin(), joins.end(),
                [&](const SignedJoin& a, const SignedJoin& b) { return keyOf(a) == keyOf(b); }),
    joins.end());
}

/// A join is at the same place in this order from either of its ends.
std::tuple<std::uint64_t, GlobalId, GlobalId> turnOf(const SignedJoin& join)
{
  const auto [low, high] = std::minmax(join.ends[0], join.ends[1]);
  return { join.order, low, high };
}

/// For each of some members a parent, which is kept at the member's home. All is collective.
class Parents
{
public:
  /// Each join offers its second end as the parent of its first. The earliest offer is taken.
  Parents(std::vector<SignedJoin> offers, Communicator& communicator)
    : communicator_(communicator)
  {
    const auto childOf = [](const SignedJoin& join) { return join.ends[0]; };
    keepLeast(offers, childOf, turnOf);
    offers = sendHome(std::move(offers), childOf, communicator);
    keepLeast(offers, childOf, turnOf);
    for (const SignedJoin& join : offers)
    {
      children_.push_back(join.ends[0]);
      parents_.push_back({ join.ends[1], join.areOpposite });
    }
  }

  /// Replaces each member that has a parent with that.
  void climb(std::vector<SignedId>& members) const
  {
    std::vector<GlobalId> ids(members.size());
    std::transform(members.begin(), members.end(), ids.begin(), std::mem_fn(&SignedId::id));
    makeSortedSet(ids);
    std::vector<int> homes(ids.size());
    std::transform(ids.begin(), ids.end(), homes.begin(),
      [&](GlobalId id) { return homeOf(id, communicator_); });
    const std::vector<SignedId> parents = communicator_.ask(homes, ids,
      [&](GlobalId id)
      {
        const std::int32_t child = placeInSet(children_, id);
        return child >= 0 ? parents_[child] : SignedId{ id, false };
      });
    for (SignedId& member : members)
    {
      const SignedId& parent = parents[placeInSet(ids, member.id)];
      member = { parent.id, parent.isOpposite != member.isOpposite };
    }
  }

  /// Makes each member's parent the root of its tree, by halving the way there again and again. Of
  /// two that are each other's parents, the lesser is the root.
  void flatten()
  {
    for (bool hasMoved = true; hasMoved; hasMoved = communicator_.any(hasMoved))
    {
      std::vector<SignedId> grandparents = parents_;
      climb(grandparents);
      hasMoved = false;
      for (std::size_t i = 0; i < parents_.size(); ++i)
      {
        const bool isUnderRoot =
          grandparents[i].id == children_[i] && parents_[i].id < children_[i];
        hasMoved = hasMoved || grandparents[i].id != parents_[i].id;
        parents_[i] = isUnderRoot ? parents_[i] : grandparents[i];
      }
    }
  }

private:
  Communicator& communicator_;
  std::vector<GlobalId> children_;
  std::vector<SignedId> parents_;
};

/// The earliest join of any member holds, whatever the others are. This makes all of those, and
/// puts one member of each set that they form in place of the rest, in the joins and in `members`.
void contract(
  std::vector<SignedJoin>& joins, std::vector<SignedId>& members, Communicator& communicator)
{
  std::vector<SignedJoin> offers = joins;
  const std::size_t count = members.size();
  for (const auto& [ends, order, areOpposite] : joins)
  {
    offers.push_back({ { ends[1], ends[0] }, order, areOpposite });
    members.insert(members.end(), { { ends[0], false }, { ends[1], areOpposite } });
  }
  Parents parents(std::move(offers), communicator);
  parents.flatten();
  parents.climb(members);

  std::vector<SignedJoin> left;
  for (std::size_t i = 0; i < joins.size(); ++i)
  {
    const SignedId& a = members[count + 2 * i];
    const SignedId& b = members[count + 2 * i + 1];
    if (a.id != b.id)
    {
      left.push_back({ { std::min(a.id, b.id), std::max(a.id, b.id) }, joins[i].order,
        a.isOpposite != b.isOpposite });
    }
  }
  keepLeast(left, std::mem_fn(&SignedJoin::ends), turnOf);
  joins = std::move(left);
  members.resize(count);
}

/// Those of all ranks, unless one has more than its share of `most`.
std::optional<std::vector<SignedJoin>> gatherIfFew(
  const std::vector<SignedJoin>& joins, std::size_t most, Communicator& communicator)
{
  struct Share
  {
    bool isFew;
    std::vector<SignedJoin> joins;
  };
  const bool isFew = joins.size() <= most / communicator.size();
  std::vector<SignedJoin> all;
  for (const Share& share :
    communicator.allGather(Share{ isFew, isFew ? joins : std::vector<SignedJoin>() }))
  {
    if (!share.isFew)
    {
      return std::nullopt;
    }
    appendRows(all, share.joins);
  }
  return all;
}

/// Replaces each member with the least of its set.
void makeJoins(std::vector<SignedJoin> joins, std::vector<SignedId>& members)
{
  std::vector<GlobalId> ends;
  for (const SignedJoin& join : joins)
  {
    ends.insert(ends.end(), join.ends.begin(), join.ends.end());
  }
  makeSortedSet(ends);
  std::sort(joins.begin(), joins.end(),
    [](const SignedJoin& a, const SignedJoin& b) { return a.order < b.order; });
  SignedSets sets(ends.size());
  for (const SignedJoin& join : joins)
  {
    sets.join(placeInSet(ends, join.ends[0]), placeInSet(ends, join.ends[1]), join.areOpposite);
  }
  for (SignedId& member : members)
  {
    if (const std::int32_t place = placeInSet(ends, member.id); place >= 0)
    {
      const SignedSets::Root root = sets.find(place);
      member = { ends[root.member], root.isOpposite != member.isOpposite };
    }
  }
}

} // namespace

SignedSets::SignedSets(std::size_t size)
  : links_(largeVector<std::uint32_t>(size))
{
  for (std::size_t member = 0; member < size; ++member)
  {
    links_[member] = static_cast<std::uint32_t>(2 * member);
  }
}

std::vector<SignedId> leastOfSets(const std::vector<GlobalId>& members,
  std::vector<SignedJoin> joins, Communicator& communicator, std::size_t mostToGather)
{
  const auto isIdle = [](const SignedJoin& join) { return join.ends[0] == join.ends[1]; };
  joins.erase(std::remove_if(joins.begin(), joins.end(), isIdle), joins.end());
  std::vector<SignedId> roots(members.size());
  std::transform(members.begin(), members.end(), roots.begin(),
    [](GlobalId id) {
      return SignedId{ id, false };
    });

  bool isContracted = false;
  std::optional<std::vector<SignedJoin>> all;
  while (!(all = gatherIfFew(joins, mostToGather, communicator)))
  {
    contract(joins, roots, communicator);
    isContracted = true;
  }
  makeJoins(std::move(*all), roots);

  // Contracting leaves any member at the root. Each offers to take its place, and the least does.
  if (isContracted)
  {
    std::vector<SignedJoin> offers;
    offers.reserve(members.size());
    for (std::size_t i = 0; i < members.size(); ++i)
    {
      offers.push_back({ { roots[i].id, members[i] }, members[i], roots[i].isOpposite });
    }
    Parents(std::move(offers), communicator).climb(roots);
  }
  return roots;
}

} // namespace ridgelcs
