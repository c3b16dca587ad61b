#include "Surface/Pieces.h"

#include "Surface/Polylines.h"

#include <algorithm>

namespace ridgelcs
{
namespace
{

template <typename Item>
Span<const Item> shareOf(const std::vector<Item>& items, const Piece& piece)
{
  const auto start = [&](std::int64_t index)
  { return items.size() * std::clamp<std::int64_t>(index, 0, piece.count) / piece.count; };
  const std::size_t first = start(piece.index);
  return { items.data() + first, start(piece.index + std::int64_t{ 1 }) - first };
}

std::vector<Simplex> segmentsOf(Span<const Polyline> lines)
{
  std::vector<Simplex> segments;
  for (const Polyline& line : lines)
  {
    for (std::size_t next = 1; next < line.size(); ++next)
    {
      segments.push_back({ line[next - 1], line[next], 0 });
    }
  }
  return segments;
}

/// The cells, with only the vertices that they use.
SurfaceMesh extract(const SurfaceMesh& mesh, std::vector<Simplex> cells)
{
  std::vector<std::int32_t> used;
  for (const Simplex& cell : cells)
  {
    used.insert(used.end(), cell.begin(), cell.begin() + mesh.corners);
  }
  std::sort(used.begin(), used.end());
  used.erase(std::unique(used.begin(), used.end()), used.end());
  for (Simplex& cell : cells)
  {
    std::for_each_n(cell.begin(), mesh.corners,
      [&](std::int32_t& vertex)
      {
        vertex = static_cast<std::int32_t>(
          std::lower_bound(used.begin(), used.end(), vertex) - used.begin());
      });
  }
  SurfaceMesh piece(mesh.corners);
  piece.points = selectRows(mesh.points, used);
  piece.attributes = mesh.attributes.select(used);
  piece.cells = std::move(cells);
  return piece;
}

} // namespace

void takePiece(SurfaceMesh& mesh, const Piece& piece)
{
  const std::vector<Polyline> lines =
    mesh.corners == 2 ? polylinesOf(mesh) : std::vector<Polyline>();
  std::vector<SurfaceMesh> pieces;
  for (const Piece& wanted : mesh.gather(std::vector{ piece }))
  {
    const Span<const Simplex> triangles = shareOf(mesh.cells, wanted);
    pieces.push_back(
      extract(mesh, mesh.corners == 2 ? segmentsOf(shareOf(lines, wanted))
                                      : std::vector(triangles.begin(), triangles.end())));
  }
  mesh.exchange(std::move(pieces));
}

} // namespace ridgelcs
