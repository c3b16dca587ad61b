#pragma once

#include "Base/Rows.h"
#include "Mesh/Block.h"
#include "Parallel/Collectives.h"

#include <functional>

namespace ridgelcs
{

/// Which node or cell of the whole mesh this is, and which rank answers for it.
struct Identity
{
  std::int32_t number;
  std::int32_t owner;
};

/// Deals the layers of a structured grid out evenly, along one axis. That is never the axis along
/// which a row runs.
struct Slabs
{
  int axis = 2;
  int layers = 1;
  int ranks = 1;

  int firstOwnedBy(int rank) const
  {
    return static_cast<int>(std::int64_t{ layers } * rank / ranks);
  }
  int ownerOf(int layer) const
  {
    return static_cast<int>(((layer + std::int64_t{ 1 }) * ranks - 1) / layers);
  }
  /// The first and one past the last. They take in a ghost on each side, and at least one cell.
  std::pair<int, int> heldBy(int rank) const
  {
    return { std::max(firstOwnedBy(rank) - 1, 0),
      std::clamp(firstOwnedBy(rank + 1) + 1, 2, layers) };
  }
};

/// What one rank holds of a snapshot while that is prepared: a slab of a structured grid, some
/// cells of any other mesh, or the whole.
///
/// Each node and cell has one owner. A node's owner holds all the cells around it, in the order of
/// the whole, so it computes there just what a single rank would. The other nodes are ghosts:
///
///     part.values = meansOfCellsAround(part); // Wrong at a ghost, which lacks some of its cells.
///     part.refreshGhosts(part.values);
///
/// Block's methods see this part alone, but a lattice keeps the axes and bounds of the whole. An
/// unstructured part may be empty. Functions that take a MeshPart are collective.
class MeshPart : public Block
{
public:
  Slabs slabs; ///< Of a structured part.
  /// Of an unstructured part, in ascending order. A whole has none.
  /// @{
  std::vector<Identity> nodeIds;
  std::vector<Identity> cellIds;
  /// @}

  MeshPart() = default;
  /// The communicator must outlive it.
  explicit MeshPart(Block block, Communicator& communicator = Communicator::alone());

  Communicator& communicator() const { return *communicator_; }
  bool isWhole() const { return communicator_->size() == 1; }

  /// Of a structured grid.
  /// @{
  Index3 wholeSize() const;
  Index3 wholeCellSize() const { return (wholeSize().array() - 1).max(1); }
  /// Takes the place in the whole of a node, or of a cell's first node.
  bool owns(const Index3& at) const
  {
    return isWhole() || slabs.ownerOf(at[slabs.axis]) == communicator_->rank();
  }
  /// @}

  bool ownsNode(std::size_t node) const { return isWhole() || ownerOfNode(node) == rank(); }
  bool ownsCell(std::size_t cell) const { return isWhole() || ownerOfCell(cell) == rank(); }
  int ownerOfNode(std::size_t node) const;
  int ownerOfCell(std::size_t cell) const;
  std::int64_t numberOfNode(std::size_t node) const;
  std::int64_t numberOfCell(std::size_t cell) const;
  /// The part must hold it.
  std::size_t nodeNumbered(std::int64_t number) const;
  /// Of the cells that have these numbers in a structured whole, those that the part owns.
  std::vector<std::size_t> ownCellsAmong(std::vector<std::size_t> numbers) const;

  /// @name Collective
  /// @{
  Box wholeBounds() const;
  int wholeDimension() const { return communicator_->largest(dimension()); }
  std::size_t wholePointCount() const;
  std::size_t wholeCellCount() const;
  /// It does not depend on which rank owns what.
  Fingerprint wholeFingerprint() const;
  Vec3 wholePoint(const Index3& at) const;
  /// Of equals, the first by x, y and z, so that the nodes' numbers have no say.
  Vec3 farthestPoint(const std::function<double(const Vec3&)>& distance) const;

  /// Gives the ghosts their owners' items, of which there is one for each node.
  template <typename Item>
  void refreshGhosts(std::vector<Item>& items) const
  {
    const std::vector<std::int32_t> ghosts = ghostNodes();
    assignRows(items, ghosts, askOwners(ghosts, [&](std::size_t node) { return items[node]; }));
  }
  /// What the owner of each of the nodes gives as its `answer(node)`.
  template <typename Answer>
  auto askOwners(const std::vector<std::int32_t>& nodes, const Answer& answer) const
  {
    std::vector<int> owners;
    std::vector<std::int64_t> numbers;
    for (const std::int32_t node : nodes)
    {
      owners.push_back(ownerOfNode(node));
      numbers.push_back(numberOfNode(node));
    }
    return communicator_->ask(
      owners, numbers, [&](std::int64_t number) { return answer(nodeNumbered(number)); });
  }
  std::vector<std::int32_t> ghostNodes() const;

  /// Of a structured grid: the items at any layers of the whole, from their owners.
  template <typename Item>
  std::vector<Item> fetchLayers(const std::vector<Item>& items, const Layers& wanted) const;
  /// Makes the whole of a structured grid these layers of what it was. Values are on points.
  void keepLayers(int axis, std::vector<int> kept);
  /// @}

  /// Those that the part holds.
  Layers layers() const { return layersOf(first, size); }
  /// As makeUnstructured.
  void listCells();
  /// The given cells, in ascending order. All ranks that hold a cell must keep or drop it alike.
  void keepCells(const std::vector<std::int32_t>& kept);

  template <typename Archive>
  void serialize(Archive& archive)
  {
    archive(static_cast<Block&>(*this), nodeIds, cellIds);
  }
  bool empty() const { return cellIds.empty(); }

private:
  int rank() const { return communicator_->rank(); }
  /// Each is counted by its owner. It is collective.
  std::size_t countOverRanks(const std::vector<Identity>& ids) const;

  Communicator* communicator_ = &Communicator::alone();
};

template <typename Item>
std::vector<Item> MeshPart::fetchLayers(const std::vector<Item>& items, const Layers& wanted) const
{
  if (isWhole())
  {
    return takeLayers(items, size, wanted);
  }
  const int axis = slabs.axis;
  std::vector<std::vector<Layers>> requests(slabs.ranks);
  std::vector<int> placeInReply;
  for (const int layer : wanted[axis])
  {
    std::vector<Layers>& request = requests[slabs.ownerOf(layer)];
    if (request.empty())
    {
      request.emplace_back(wanted)[axis].clear();
    }
    placeInReply.push_back(static_cast<int>(request[0][axis].size()));
    request[0][axis].push_back(layer);
  }
  std::vector<std::vector<Item>> replies;
  for (std::vector<Layers>& request : communicator_->exchange(requests))
  {
    replies.emplace_back();
    for (Layers& asked : request)
    {
      std::for_each(asked[axis].begin(), asked[axis].end(), [&](int& at) { at -= first[axis]; });
      replies.back() = takeLayers(items, size, asked);
    }
  }
  replies = communicator_->exchange(std::move(replies));

  const Index3 count = countsOf(wanted);
  std::vector<Item> fetched;
  fetched.reserve(countOf(count) + 1);
  for (std::size_t row = 0; row < wanted[1].size() * wanted[2].size(); ++row)
  {
    Index3 at = structuredIndex(row * count.x(), count);
    const int owner = slabs.ownerOf(wanted[axis][at[axis]]);
    at[axis] = placeInReply[at[axis]];
    const Item* from = &replies[owner][flatIndex(at, countsOf(requests[owner][0]))];
    fetched.insert(fetched.end(), from, from + count.x());
  }
  return fetched;
}

} // namespace ridgelcs
