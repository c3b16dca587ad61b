#include "Surface/Components.h"

#include <limits>

namespace ridgelcs
{

Components::Components(const SurfaceMesh& mesh)
  : mesh_(mesh)
  , pieces_(mesh.size())
  , withPutOff_(mesh.hasGhosts() ? mesh.size() : 0)
  , anchors_(mesh.hasGhosts() ? mesh.size() : 0, -1)
{
  for (std::size_t i = 0; !anchors_.empty() && i < mesh.cells.size(); ++i)
  {
    const Simplex& cell = mesh.cells[i];
    for (int corner = 1; corner < mesh.corners; ++corner)
    {
      const std::int32_t vertex = vertexOf(cell[corner]);
      if (mesh.owns(vertex) != mesh.owns(cell))
      {
        anchors_[vertex] = vertex;
      }
    }
  }
}

void Components::joinOrPutOff(std::size_t cell, int corner, bool areOpposite, int turn)
{
  const std::int32_t a = vertexOf(mesh_.cells[cell][0]);
  const std::int32_t b = vertexOf(mesh_.cells[cell][corner]);
  if (!withPutOff_.join(a, b, false))
  {
    return;
  }
  const std::int32_t first = pieceOf(a);
  const std::int32_t second = pieceOf(b);
  if (!isAtBorder(first) || !isAtBorder(second))
  {
    pieces_.join(a, b, areOpposite);
    anchors_[std::min(first, second)] = std::max(anchors_[first], anchors_[second]);
    return;
  }
  const auto isAgainstAnchor = [&](std::int32_t vertex, std::int32_t piece)
  { return pieces_.find(vertex).isOpposite != pieces_.find(anchors_[piece]).isOpposite; };
  const std::uint64_t order = static_cast<std::uint64_t>(turn) << SurfaceMesh::orderBits |
                              (mesh_.cellOrder.empty() ? 0 : mesh_.cellOrder[cell]);
  putOff_.push_back({ { mesh_.idOf(anchors_[first]), mesh_.idOf(anchors_[second]) },
    4 * order + corner, areOpposite != (isAgainstAnchor(a, first) != isAgainstAnchor(b, second)) });
}

void Components::settle()
{
  if (!mesh_.hasGhosts())
  {
    return;
  }
  std::vector<GlobalId> atBorder;
  for (std::int32_t piece = 0; piece < static_cast<std::int32_t>(anchors_.size()); ++piece)
  {
    if (isAtBorder(piece) && pieceOf(piece) == piece)
    {
      // Nothing can contradict what ties a piece to its anchor, so that may as well come last.
      putOff_.push_back({ { mesh_.idOf(piece), mesh_.idOf(anchors_[piece]) },
        std::numeric_limits<std::uint64_t>::max(), pieces_.find(anchors_[piece]).isOpposite });
      anchors_[piece] = static_cast<std::int32_t>(atBorder.size());
      atBorder.push_back(mesh_.idOf(piece));
    }
  }
  borderRoots_ = leastOfSets(atBorder, std::move(putOff_), mesh_.communicator());
}

std::vector<std::uint8_t> Components::signs()
{
  std::vector<std::uint8_t> signs(mesh_.size());
  for (std::size_t vertex = 0; vertex < signs.size(); ++vertex)
  {
    const auto [piece, isOpposite] = pieces_.find(static_cast<std::int32_t>(vertex));
    signs[vertex] = isOpposite != (isAtBorder(piece) && borderRoots_[anchors_[piece]].isOpposite);
  }
  mesh_.refreshGhosts(signs);
  return signs;
}

GlobalId Components::idOf(std::int32_t piece) const
{
  return isAtBorder(piece) ? borderRoots_[anchors_[piece]].id : mesh_.idOf(piece);
}

} // namespace ridgelcs
