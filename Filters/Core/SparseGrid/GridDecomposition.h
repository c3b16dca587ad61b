#pragma once

#include "Parallel/Communicator.h"
#include "SparseGrid/AxisSets.h"
#include "SparseGrid/NodeMap.h"

#include <array>
#include <vector>

namespace ridgelcs
{

/// Which rank looks after each node. The grid is cut into tiles, and each rank gets some thirty
/// from all over it, so that its share of the ridges is about even wherever they lie.
///
/// What passes nodes between ranks is collective.
class GridDecomposition
{
public:
  /// The communicator must outlive this.
  GridDecomposition(const SamplingGrid& grid, Communicator& communicator);

  Communicator& communicator() const { return *communicator_; }
  int ownerOf(Brick::Key key) const;
  bool owns(Brick::Key key) const
  {
    return communicator_->size() == 1 || ownerOf(key) == communicator_->rank();
  }
  NodeSet own(const NodeSet& nodes) const;
  AxisSets own(const AxisSets& sets) const { return { own(sets[0]), own(sets[1]), own(sets[2]) }; }

  /// Hands nodes to their owners, and returns all that this rank was handed.
  NodeSet deliver(NodeSet nodes) const;
  /// Those of the nodes that their owners' tables hold.
  NodeSet heldByOwners(const NodeSet& nodes, const NodeTable& own) const;
  /// Adds to a set of this rank's nodes those of the other ranks' sets that touch its tiles.
  NodeSet withBorder(const NodeSet& own) const;

  /// Puts each question to the owner of its `node`, and returns their `answer(question)`, in order.
  template <typename Question, typename Answer>
  auto askOwners(const std::vector<Question>& questions, const Answer& answer) const
  {
    std::vector<int> owners(questions.size());
    std::transform(questions.begin(), questions.end(), owners.begin(),
      [&](const Question& question) { return ownerOf(Brick::keyOf(question.node)); });
    return communicator_->ask(owners, questions, answer);
  }

  /// Sees to it that the map holds the wanted nodes. Each item is computed once, by its owner:
  /// `compute(nodes)` is to write those of the nodes, and is called on all ranks together.
  template <template <typename> class Map, typename Item, typename Compute>
  void fill(Map<Item>& map, const NodeSet& wanted, const Compute& compute) const
  {
    const NodeSet added = map.add(wanted);
    if (communicator_->size() == 1)
    {
      compute(added);
      return;
    }
    std::vector<NodeSet> sent = byOwner(added);
    const NodeSet mine = std::exchange(sent[communicator_->rank()], {});
    const std::vector<NodeSet> received = communicator_->exchange(sent);
    compute(mine | map.add(NodeSet::unionOf(received)));

    std::vector<std::vector<Item>> items(received.size());
    std::transform(received.begin(), received.end(), items.begin(),
      [&](const NodeSet& nodes) { return map.read(nodes); });
    items = communicator_->exchange(std::move(items));
    for (std::size_t rank = 0; rank < sent.size(); ++rank)
    {
      map.write(sent[rank].bricks(), items[rank]);
    }
  }

private:
  std::vector<NodeSet> byOwner(const NodeSet& nodes) const;

  Communicator* communicator_;
  /// For each layer of bricks, a fraction of a whole turn. A brick's three add up to its owner.
  std::array<std::vector<std::uint32_t>, 3> turns_;
};

} // namespace ridgelcs
