#include "Surface/Components.h"

#include "Base/Pages.h"

namespace ridgelcs
{

SignedSets::SignedSets(std::size_t size)
  : links_(largeVector<std::uint32_t>(size))
{
  for (std::size_t member = 0; member < size; ++member)
  {
    links_[member] = static_cast<std::uint32_t>(2 * member);
  }
}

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
  putOff_.push_back(
    { 4 * order + corner, { mesh_.idOf(anchors_[first]), mesh_.idOf(anchors_[second]) },
      areOpposite != (isAgainstAnchor(a, first) != isAgainstAnchor(b, second)) });
}

void Components::settle()
{
  std::vector<std::int32_t> atBorder;
  for (std::int32_t piece = 0; piece < static_cast<std::int32_t>(anchors_.size()); ++piece)
  {
    if (isAtBorder(piece) && pieceOf(piece) == piece)
    {
      atBorder.push_back(piece);
      putOff_.push_back({ 0, { mesh_.idOf(piece), mesh_.idOf(anchors_[piece]) },
        pieces_.find(anchors_[piece]).isOpposite });
    }
  }

  std::vector<Join> joins = mesh_.gather(std::move(putOff_));
  std::sort(
    joins.begin(), joins.end(), [](const Join& a, const Join& b) { return a.order < b.order; });
  std::vector<GlobalId> ids;
  for (const Join& join : joins)
  {
    // Every anchor comes in one of the joins that tie a piece to it.
    if (join.order == 0)
    {
      ids.insert(ids.end(), join.ends.begin(), join.ends.end());
    }
  }
  std::sort(ids.begin(), ids.end());
  ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
  const auto placeOf = [&](GlobalId id)
  { return static_cast<std::int32_t>(std::lower_bound(ids.begin(), ids.end(), id) - ids.begin()); };

  SignedSets whole(ids.size());
  for (const Join& join : joins)
  {
    whole.join(placeOf(join.ends[0]), placeOf(join.ends[1]), join.areOpposite);
  }
  for (const std::int32_t piece : atBorder)
  {
    const SignedSets::Root root = whole.find(placeOf(mesh_.idOf(piece)));
    anchors_[piece] = static_cast<std::int32_t>(borderRoots_.size());
    borderRoots_.push_back({ ids[root.member], root.isOpposite });
  }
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
  return isAtBorder(piece) ? borderRoots_[anchors_[piece]].first : mesh_.idOf(piece);
}

} // namespace ridgelcs
