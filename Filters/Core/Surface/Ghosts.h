#pragma once

#include "Parallel/Communicator.h"
#include "SparseGrid/Brick.h"

#include <cstdint>
#include <unordered_map>
#include <vector>

namespace ridgelcs
{

/// What all ranks call a vertex. Names sort as the vertices of a single rank are numbered.
using GlobalId = std::uint64_t;

/// Where a vertex comes from.
enum class Origin : std::uint8_t
{
  Grid, ///< A node, or an edge from it.
  Twin,
  Hub,
  Cut
};

constexpr int nodeNumberBits = 51;

/// `number` tells the vertex from the others of its origin.
inline GlobalId globalId(Origin origin, std::uint64_t number)
{
  return static_cast<GlobalId>(origin) << (nodeNumberBits + 2) | number;
}

/// The number of a node within the grid, in a NodeSet's order.
inline std::uint64_t numberOf(const Node& node)
{
  const auto brick = [&](int axis) { return static_cast<std::uint64_t>(node[axis] / Brick::side); };
  return ((brick(2) << 15 | brick(1)) << 15 | brick(0)) << 6 | Brick::slotOf(node);
}

/// How one rank's part of a mesh fits the others'. Each vertex has one owner, which has all the
/// cells around it. Other ranks hold ghosts of it, whose data they have to refresh.
///
/// On a single rank nothing is stored, and a vertex's name is its number.
class Ghosts
{
public:
  explicit Ghosts(Communicator& communicator = Communicator::alone())
    : communicator_(&communicator)
    , isShared_(communicator.size() > 1)
    , ghosts_(communicator.size())
    , originals_(communicator.size())
  {
  }

  Communicator& communicator() const { return *communicator_; }
  bool isShared() const { return isShared_; }
  int ownerOf(std::size_t vertex) const { return isShared_ ? owners_[vertex] : 0; }
  bool owns(std::size_t vertex) const { return !isShared_ || owners_[vertex] == rank_; }
  GlobalId nameOf(std::size_t vertex) const { return isShared_ ? names_[vertex] : vertex; }
  /// -1 if this rank does not have it.
  std::int32_t find(GlobalId name) const;

  /// Says who the mesh's next vertex is.
  void add(GlobalId name, int owner);
  /// Tells the owners of the ghosts that were added. It is collective.
  void link();

  /// Given an item for each vertex, replaces the ghosts' with their owners'. It is collective.
  template <typename Item>
  void refresh(std::vector<Item>& items) const
  {
    std::vector<std::vector<Item>> parcels(communicator_->size());
    for (std::size_t rank = 0; rank < parcels.size(); ++rank)
    {
      parcels[rank].reserve(originals_[rank].size());
      for (const std::int32_t vertex : originals_[rank])
      {
        parcels[rank].push_back(items[vertex]);
      }
    }
    parcels = communicator_->exchange(std::move(parcels));
    for (std::size_t rank = 0; rank < parcels.size(); ++rank)
    {
      for (std::size_t i = 0; i < parcels[rank].size(); ++i)
      {
        items[ghosts_[rank][i]] = parcels[rank][i];
      }
    }
  }

private:
  Communicator* communicator_;
  bool isShared_;
  int rank_ = communicator_->rank();
  std::vector<GlobalId> names_;
  std::vector<std::int32_t> owners_;
  std::size_t ascending_ = 0; ///< The names that can be searched by halves.
  std::unordered_map<GlobalId, std::int32_t> latecomers_;
  std::size_t linked_ = 0;

  /// For each rank: the ghosts here of its vertices, and the vertices here of which it has ghosts.
  /// @{
  std::vector<std::vector<std::int32_t>> ghosts_;
  std::vector<std::vector<std::int32_t>> originals_;
  /// @}
};

} // namespace ridgelcs
