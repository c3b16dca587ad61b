#pragma once

#include "Base/Pages.h"
#include "Parallel/Communicator.h"
#include "Surface/GlobalId.h"

/// What is spread over several ranks, such as a region or a rim, is put together on one of them,
/// its home. Any rank can tell that from its id, and all ranks are home to about as many.
namespace ridgelcs
{

inline int homeOf(std::uint64_t key, const Communicator& communicator)
{
  return static_cast<int>((hashOf(key) >> 32) * communicator.size() >> 32);
}

/// Sends each item to the home of `keyOf(item)`. Returns those that came here, in order of the rank
/// that sent them. It is collective.
template <typename Item, typename KeyOf>
std::vector<Item> sendHome(std::vector<Item> items, const KeyOf& keyOf, Communicator& communicator)
{
  if (communicator.size() == 1)
  {
    return items;
  }
  std::vector<std::vector<Item>> parcels(communicator.size());
  for (const Item& item : std::exchange(items, {}))
  {
    parcels[homeOf(keyOf(item), communicator)].push_back(item);
  }
  return joined(communicator.exchange(std::move(parcels)));
}

} // namespace ridgelcs
