#include "Surface/SurfaceMesh.h"

#include <algorithm>
#include <stdexcept>

namespace ridgelcs
{

SurfaceMesh::SurfaceMesh(int cornerCount, Communicator& communicator)
  : corners(cornerCount)
  , communicator_(&communicator)
  , part_(communicator.rank())
  , hasGhosts_(communicator.size() > 1)
{
  ghosts_.received.resize(communicator.size());
  ghosts_.sent.resize(communicator.size());
}

std::int32_t SurfaceMesh::find(GlobalId id) const
{
  if (!hasGhosts_)
  {
    return static_cast<std::int32_t>(id);
  }
  const GlobalId* begin = ghosts_.ids.data();
  const GlobalId* end = begin + ghosts_.ascending;
  if (const GlobalId* found = std::lower_bound(begin, end, id); found != end && *found == id)
  {
    return static_cast<std::int32_t>(found - begin);
  }
  const auto found = ghosts_.latecomers.find(id);
  return found != ghosts_.latecomers.end() ? found->second : -1;
}

void SurfaceMesh::identifyNext(GlobalId id, int owner)
{
  if (!hasGhosts_)
  {
    return;
  }
  std::vector<GlobalId>& ids = ghosts_.ids;
  if (ghosts_.ascending == ids.size() && (ids.empty() || id > ids.back()))
  {
    ++ghosts_.ascending;
  }
  else
  {
    ghosts_.latecomers[id] = static_cast<std::int32_t>(ids.size());
  }
  ids.push_back(id);
  ghosts_.owners.push_back(owner);
}

void SurfaceMesh::linkGhosts()
{
  std::vector<std::vector<GlobalId>> wanted(partCount());
  for (std::size_t& vertex = ghosts_.linked; vertex < ghosts_.ids.size(); ++vertex)
  {
    if (!owns(vertex))
    {
      wanted[ownerOf(vertex)].push_back(idOf(vertex));
      ghosts_.received[ownerOf(vertex)].push_back(static_cast<std::int32_t>(vertex));
    }
  }
  wanted = communicator_->exchange(std::move(wanted));
  for (std::size_t rank = 0; rank < wanted.size(); ++rank)
  {
    for (const GlobalId id : wanted[rank])
    {
      if (ghosts_.sent[rank].emplace_back(find(id)) < 0)
      {
        throw std::logic_error("The ranks disagree about the surface at their border. They may "
                               "have different processors or builds of RidgeLCS.");
      }
    }
  }
}

void SurfaceMesh::refreshGhosts()
{
  refresh([&](Rows rows) { return select(rows); },
    [&](Rows rows, const Vertices& sent)
    {
      assignRows(points, rows, sent.points);
      attributes.assign(rows, sent.attributes);
    });
}

void SurfaceMesh::exchange(std::vector<SurfaceMesh> pieces)
{
  clear();
  for (SurfaceMesh& piece : communicator_->exchange(std::move(pieces)))
  {
    append(std::move(piece));
  }
}

std::vector<GlobalId> SurfaceMesh::dropGhosts()
{
  if (hasGhosts_)
  {
    const auto isGhost = [&](const Simplex& cell) { return !owns(cell); };
    cells.erase(std::remove_if(cells.begin(), cells.end(), isGhost), cells.end());
  }
  hasGhosts_ = false;
  return std::exchange(ghosts_, {}).ids;
}

void SurfaceMesh::dropUnusedVertices()
{
  std::vector<std::int32_t> numbers = largeVector<std::int32_t>(size());
  for (const Simplex& cell : cells)
  {
    std::for_each_n(cell.begin(), corners, [&](std::int32_t vertex) { numbers[vertex] = 1; });
  }
  std::vector<std::int32_t> used = vectorWithRoom<std::int32_t>(size());
  for (std::size_t vertex = 0; vertex < size(); ++vertex)
  {
    if (std::exchange(numbers[vertex], static_cast<std::int32_t>(used.size())) != 0)
    {
      used.push_back(static_cast<std::int32_t>(vertex));
    }
  }
  forEachIndex(cells.size(), meshGrain,
    [&](std::size_t cell)
    {
      std::for_each_n(
        cells[cell].begin(), corners, [&](std::int32_t& vertex) { vertex = numbers[vertex]; });
    });
  points = selectRows(points, used);
  attributes.keep(used);
}

void SurfaceMesh::clear()
{
  cells = {};
  dropUnusedVertices();
}

void SurfaceMesh::append(SurfaceMesh more)
{
  if (empty() && !more.empty())
  {
    points = std::move(more.points);
    attributes = std::move(more.attributes);
    cells = std::move(more.cells);
    return;
  }
  const auto first = static_cast<std::int32_t>(size());
  Vertices::append(more);
  for (Simplex& cell : more.cells)
  {
    std::for_each_n(cell.begin(), corners, [first](std::int32_t& vertex) { vertex += first; });
  }
  appendRows(cells, more.cells);
}

void SurfaceMesh::detach()
{
  dropGhosts();
  communicator_ = &Communicator::alone();
  part_ = 0;
}

} // namespace ridgelcs
