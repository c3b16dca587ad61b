#include "Extraction/Field.h"

namespace ridgelcs
{

void Field::evaluate(const NodeSet& nodes, Monitor& monitor)
{
  const auto computeOwn = [&](const NodeSet& own) { compute(own, monitor); };
  if (guesses())
  {
    fill(samples_, withGuesses(nodes), computeOwn);
  }
  else
  {
    fill(samples_, nodes, computeOwn);
  }
}

/// Where calls are dear, one that has to be made also takes what the next waves may ask for.
NodeSet Field::withGuesses(const NodeSet& nodes) const
{
  constexpr std::size_t worthACall = std::size_t{ 1 } << 18;
  constexpr int farthestBricks = 8;
  const Node reach = unitReach(grid_);
  const Node low = -2 * reach;
  const Node high = grid_.nodes - Node::Ones() + 2 * reach;

  const NodeSet needed = samples_.lacking(nodes);
  NodeSet guesses = needed.withBricks(Node::Zero()).within(low, high);
  for (int bricks = 0; bricks < farthestBricks && samples_.lacking(guesses).size() < worthACall;
       ++bricks)
  {
    guesses = guesses.withBricks(reach).within(low, high);
  }
  return needed | guesses;
}

} // namespace ridgelcs
