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
  NodeSet foreign(const NodeSet& nodes) const;

  /// Hands nodes to their owners, and returns all that this rank was handed.
  /// @{
  NodeSet deliver(NodeSet nodes) const;
  AxisSets deliver(AxisSets sets) const;
  /// In the messages of some collective work.
  NodeSet deliverDuring(const NodeSet& nodes, const std::function<void()>& work) const;
  /// @}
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
  /// `compute(nodes)` is to write those of the nodes, and is called on all ranks together, unless
  /// none lacks any.
  template <template <typename> class Map, typename Item, typename Compute>
  void fill(Map<Item>& map, const NodeSet& wanted, const Compute& compute) const
  {
    fillTogether(
      Span<Map<Item>>(&map, 1), { &wanted, 1 }, [&](Span<const NodeSet> own) { compute(own[0]); });
  }

  /// The like for several maps in the same messages, with a set for each.
  template <template <typename> class Map, typename Item, typename Compute>
  void fillTogether(Span<Map<Item>> maps, Span<const NodeSet> wanted, const Compute& compute) const
  {
    Sets added;
    for (std::size_t map = 0; map < maps.size(); ++map)
    {
      added.push_back(maps[map].add(wanted[map]));
    }
    if (communicator_->size() == 1)
    {
      compute(added);
      return;
    }
    std::vector<Sets> sent = eachByOwner(added);
    std::vector<Sets> received = sent;
    if (!communicator_->exchangeAny(received))
    {
      return;
    }
    Sets own = std::exchange(received[communicator_->rank()], {});
    own.resize(maps.size());
    for (std::size_t map = 0; map < maps.size(); ++map)
    {
      own[map] = own[map] | maps[map].add(unionAt(received, map));
    }
    compute(own);

    std::vector<std::vector<std::vector<Item>>> items(received.size());
    for (std::size_t rank = 0; rank < received.size(); ++rank)
    {
      for (std::size_t map = 0; map < received[rank].size(); ++map)
      {
        items[rank].push_back(maps[map].read(received[rank][map]));
      }
    }
    items = communicator_->exchange(std::move(items));
    for (std::size_t rank = 0; rank < items.size(); ++rank)
    {
      for (std::size_t map = 0; map < items[rank].size(); ++map)
      {
        maps[map].write(sent[rank][map].bricks(), items[rank][map]);
      }
    }
  }

private:
  using Sets = std::vector<NodeSet>;

  Sets byOwner(const NodeSet& nodes) const;
  /// For each rank, its part of each set; or no sets, if it has no part of any.
  std::vector<Sets> eachByOwner(Span<const NodeSet> sets) const;
  /// Of the sets in that place in the ranks' parcels.
  static NodeSet unionAt(const std::vector<Sets>& parcels, std::size_t place);

  Communicator* communicator_;
  /// For each layer of bricks, a fraction of a whole turn. A brick's three add up to its owner.
  std::array<std::vector<std::uint32_t>, 3> turns_;
};

} // namespace ridgelcs
