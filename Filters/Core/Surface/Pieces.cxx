#include "Surface/Pieces.h"

#include "Surface/Polylines.h"
#include "Surface/Sorted.h"

#include <algorithm>

namespace ridgelcs
{
namespace
{

/// The mesh's cells, in runs that are not to be parted: a polyline's segments, or one triangle.
class CellRuns
{
public:
  explicit CellRuns(const SurfaceMesh& mesh)
    : mesh_(mesh)
  {
    if (mesh.corners == 2)
    {
      for (const Polyline& line : polylinesOf(mesh))
      {
        for (std::size_t next = 1; next < line.size(); ++next)
        {
          segments_.push_back({ line[next - 1], line[next], 0 });
        }
        ends_.push_back(static_cast<std::int64_t>(segments_.size()));
      }
    }
  }

  /// The runs from the boundary that is nearest to one cell, to that nearest to another.
  std::vector<Simplex> between(std::int64_t begin, std::int64_t end) const
  {
    const std::vector<Simplex>& cells = mesh_.corners == 2 ? segments_ : mesh_.cells;
    return { cells.begin() + boundaryNear(begin), cells.begin() + boundaryNear(end) };
  }

private:
  std::int64_t boundaryNear(std::int64_t cell) const
  {
    cell = std::clamp<std::int64_t>(cell, 0, static_cast<std::int64_t>(mesh_.cells.size()));
    if (mesh_.corners == 3 || cell == 0)
    {
      return cell;
    }
    const auto after = std::lower_bound(ends_.begin(), ends_.end(), cell);
    return *after - cell <= cell - after[-1] ? *after : after[-1];
  }

  const SurfaceMesh& mesh_;
  std::vector<Simplex> segments_;
  std::vector<std::int64_t> ends_{ 0 };
};

/// The cells, with only the vertices that they use, whose numbers in the mesh are put in `used`.
SurfaceMesh extract(
  const SurfaceMesh& mesh, std::vector<Simplex> cells, std::vector<std::int32_t>& used)
{
  used.clear();
  for (const Simplex& cell : cells)
  {
    used.insert(used.end(), cell.begin(), cell.begin() + mesh.corners);
  }
  makeSortedSet(used);
  for (Simplex& cell : cells)
  {
    std::for_each_n(
      cell.begin(), mesh.corners, [&](std::int32_t& vertex) { vertex = placeInSet(used, vertex); });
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
  struct Request
  {
    Piece piece;
    std::int64_t cellsHeld;
  };
  const std::vector<Request> requests =
    mesh.communicator().allGather(Request{ piece, static_cast<std::int64_t>(mesh.cells.size()) });
  std::int64_t before = 0;
  std::int64_t all = 0;
  for (int part = 0; part < mesh.partCount(); ++part)
  {
    before += part < mesh.part() ? requests[part].cellsHeld : 0;
    all += requests[part].cellsHeld;
  }
  const auto startOf = [&](std::int64_t index)
  { return all * std::clamp<std::int64_t>(index, 0, piece.count) / piece.count - before; };

  const CellRuns runs(mesh);
  std::vector<SurfaceMesh> pieces;
  std::vector<std::int32_t> used;
  for (const Request& request : requests)
  {
    const std::int64_t index = request.piece.index;
    pieces.push_back(extract(mesh, runs.between(startOf(index), startOf(index + 1)), used));
  }
  mesh.exchange(std::move(pieces));
}

std::vector<GlobalId> redistribute(
  SurfaceMesh& mesh, const std::vector<GlobalId>& ids, std::vector<std::vector<Simplex>> shares)
{
  struct Parcel
  {
    SurfaceMesh piece;
    std::vector<GlobalId> ids;

    bool empty() const { return ids.empty(); }
  };
  std::vector<Parcel> parcels(shares.size());
  std::vector<std::int32_t> rows;
  for (std::size_t part = 0; part < shares.size(); ++part)
  {
    parcels[part].piece = extract(mesh, std::move(shares[part]), rows);
    parcels[part].ids = selectRows(ids, rows);
  }
  mesh.clear();
  std::vector<GlobalId> received;
  for (Parcel& parcel : mesh.communicator().exchange(std::move(parcels)))
  {
    mesh.append(std::move(parcel.piece));
    appendRows(received, parcel.ids);
  }

  std::vector<GlobalId> distinct = received;
  makeSortedSet(distinct);
  rows.resize(distinct.size());
  for (Simplex& cell : mesh.cells)
  {
    std::for_each_n(cell.begin(), mesh.corners,
      [&](std::int32_t& vertex)
      {
        const std::int32_t place = placeInSet(distinct, received[vertex]);
        rows[place] = std::exchange(vertex, place);
      });
  }
  mesh.points = selectRows(mesh.points, rows);
  mesh.attributes.keep(rows);
  return distinct;
}

} // namespace ridgelcs
