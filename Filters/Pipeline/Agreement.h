#pragma once

#include "Parallel/Channel.h"

#include <string>

/// Collective calls for the wrappers, which must work whatever has failed.
namespace ridgelcs
{

/// The text of the lowest rank that has any.
inline std::string firstOfAllRanks(Channel& ranks, const std::string& mine)
{
  for (const Bytes& theirs : ranks.allGather({ mine.begin(), mine.end() }))
  {
    if (!theirs.empty())
    {
      return { theirs.begin(), theirs.end() };
    }
  }
  return {};
}

inline bool onAnyRank(Channel& ranks, bool mine)
{
  return !firstOfAllRanks(ranks, mine ? "yes" : "").empty();
}

} // namespace ridgelcs
