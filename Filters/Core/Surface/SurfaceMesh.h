#pragma once

#include "Parallel/Communicator.h"
#include "Surface/GlobalId.h"
#include "Surface/Vertices.h"

#include <array>
#include <unordered_map>

namespace ridgelcs
{

/// A triangle or, with the last corner unused, a segment.
using Simplex = std::array<std::int32_t, 3>;

/// Until a mesh is oriented, each corner of a cell may say which way the cell faces along the grid
/// edge of that corner's vertex: it is the vertex's number, or the complement of that.
/// @{
inline std::int32_t facing(std::int32_t vertex, bool isFlipped)
{
  return isFlipped ? ~vertex : vertex;
}

inline std::int32_t vertexOf(std::int32_t corner)
{
  return corner < 0 ? ~corner : corner;
}
/// @}

/// How many vertices or cells a thread takes at a time.
constexpr std::size_t meshGrain = 4096;

/// One rank's part of a mesh of triangles or segments, and what it knows of the other parts.
/// The algorithms are free functions, and those that take a whole mesh are collective.
///
/// Each vertex has one owner, which has all the cells around it, in the same order however many
/// ranks there are, so that sums over them are the same. Other ranks hold ghosts of it:
///
///     forEachIndex(mesh.size(), meshGrain, [&](std::size_t v) { means[v] = meanAround(v); });
///     mesh.refreshGhosts(means); // A ghost lacks some of its cells, so its own mean was wrong.
///
/// A new vertex needs `identifyNext`, and then all ranks `linkGhosts`. On a single rank those cost
/// nothing, no ids are stored, and a vertex's id is its number. Unused vertices are harmless.
class SurfaceMesh : public Vertices
{
public:
  /// A cell's number in `cellOrder` has no more bits than this.
  static constexpr int orderBits = nodeNumberBits + 6;

  int corners; ///< Of every cell: 3, or 2 for curves.
  std::vector<Simplex> cells;
  /// While it has ghosts and until it is oriented, numbers that sort the cells of all ranks.
  std::vector<std::uint64_t> cellOrder;

  /// A mesh that is all on this rank.
  SurfaceMesh()
    : SurfaceMesh(3)
  {
  }
  /// The communicator must outlive the mesh, or a call of `detach`.
  explicit SurfaceMesh(int cornerCount, Communicator& communicator = Communicator::alone());

  /// @name Owners and ghosts
  /// @{
  Communicator& communicator() const { return *communicator_; }
  /// Which of the parts this is, and how many they are.
  int part() const { return part_; }
  int partCount() const { return communicator_->size(); }
  bool hasGhosts() const { return hasGhosts_; }
  int ownerOf(std::size_t vertex) const { return hasGhosts_ ? ghosts_.owners[vertex] : part_; }
  bool owns(std::size_t vertex) const { return ownerOf(vertex) == part_; }
  /// A cell goes with its first corner.
  bool owns(const Simplex& cell) const { return owns(vertexOf(cell[0])); }
  GlobalId idOf(std::size_t vertex) const
  {
    return hasGhosts_ ? ghosts_.ids[vertex] : static_cast<GlobalId>(part_) << 32 | vertex;
  }
  /// -1 if this rank does not have it.
  std::int32_t find(GlobalId id) const;
  /// Says who the first vertex is that has no id yet.
  void identifyNext(GlobalId id, int owner);
  /// @}

  /// @name For a part that has no more use for ghosts
  /// @{
  /// Keeps the cells that it owns. Vertices on a border are then on each side's rank. Returns the
  /// ids that the vertices had, if it had ghosts.
  std::vector<GlobalId> dropGhosts();
  void dropUnusedVertices();
  /// Keeps the attributes' columns.
  void clear();
  void append(SurfaceMesh more);
  /// Makes it a mesh of its own.
  void detach();
  /// @}

  /// @name Collective
  /// @{
  /// Tells the owners of the ghosts that were added.
  void linkGhosts();
  /// Gives the ghosts their owners' points and attributes.
  void refreshGhosts();
  /// The like, given an item for each vertex.
  template <typename Item>
  void refreshGhosts(std::vector<Item>& items) const
  {
    refresh([&](Rows rows) { return selectRows(items, rows); },
      [&](Rows rows, const std::vector<Item>& sent) { assignRows(items, rows, sent); });
  }

  bool hasCellsAnywhere() const { return communicator_->any(!cells.empty()); }
  /// Puts each question to the owner of the vertex beside it, and returns their `answer(question)`.
  template <typename Question, typename Answer>
  auto askOwners(Rows vertices, const std::vector<Question>& questions, const Answer& answer) const
  {
    return communicator_->ask(selectRows(ghosts_.owners, vertices), questions, answer);
  }
  /// Sends `pieces[p]` to part p, and becomes all that the parts sent here.
  void exchange(std::vector<SurfaceMesh> pieces);
  /// @}

  template <typename Archive>
  void serialize(Archive& archive)
  {
    archive(points, attributes, corners, cells);
  }

private:
  struct Ghosts
  {
    std::vector<GlobalId> ids;
    std::vector<int> owners;
    std::size_t ascending = 0; ///< The ids that can be searched by halves.
    std::unordered_map<GlobalId, std::int32_t> latecomers;
    std::size_t linked = 0;
    /// For each rank: the ghosts here of its vertices, and the vertices of which it has ghosts.
    /// @{
    std::vector<std::vector<std::int32_t>> received;
    std::vector<std::vector<std::int32_t>> sent;
    /// @}
  };

  template <typename Select, typename Assign>
  void refresh(const Select& select, const Assign& assign) const
  {
    if (!hasGhosts_)
    {
      return;
    }
    std::vector<std::invoke_result_t<Select, Rows>> parcels(ghosts_.sent.size());
    std::transform(ghosts_.sent.begin(), ghosts_.sent.end(), parcels.begin(), select);
    parcels = communicator_->exchange(std::move(parcels));
    for (std::size_t rank = 0; rank < parcels.size(); ++rank)
    {
      assign(ghosts_.received[rank], parcels[rank]);
    }
  }

  Communicator* communicator_;
  int part_;
  bool hasGhosts_;
  Ghosts ghosts_;
};

} // namespace ridgelcs
