#include "Surface/Orientation.h"

#include "Surface/Components.h"
#include "Surface/Fans.h"
#include "Surface/Sorted.h"

#include <algorithm>

namespace ridgelcs
{
namespace
{

/// 1 for each vertex on a rim that lies within the grid.
std::vector<std::uint8_t> innerRimOf(const SurfaceMesh& mesh, const SamplingGrid& grid)
{
  // Round an inner vertex, every neighbour comes twice.
  std::vector<std::uint64_t> unmatched = largeVector<std::uint64_t>(mesh.size());
  for (const Simplex& cell : mesh.cells)
  {
    const std::uint64_t all =
      hashOf(vertexOf(cell[0])) ^ hashOf(vertexOf(cell[1])) ^ hashOf(vertexOf(cell[2]));
    for (const std::int32_t corner : cell)
    {
      unmatched[vertexOf(corner)] ^= all ^ hashOf(vertexOf(corner));
    }
  }
  std::vector<std::uint8_t> isOnRim(mesh.size());
  forEachIndex(isOnRim.size(), meshGrain,
    [&](std::size_t vertex) {
      isOnRim[vertex] = unmatched[vertex] != 0 && !onFaces(mesh.points[vertex], grid).any() ? 1 : 0;
    });
  return isOnRim;
}

/// For each triangle, how many triangles lie between it and a rim within the grid, up to `deepest`.
std::vector<std::uint8_t> depthsOf(const SurfaceMesh& mesh, const SamplingGrid& grid, int deepest)
{
  std::vector<std::uint8_t> isReached = innerRimOf(mesh, grid);
  std::vector<std::uint8_t> depths(mesh.cells.size(), deepest);
  for (int depth = 0; depth < deepest; ++depth)
  {
    mesh.refreshGhosts(isReached);
    std::vector<std::vector<Simplex>> ring(mesh.cells.size() / meshGrain + 1);
    forEachIndex(mesh.cells.size(), meshGrain,
      [&](std::size_t i)
      {
        const auto& [a, b, c] = mesh.cells[i];
        const Simplex cell{ vertexOf(a), vertexOf(b), vertexOf(c) };
        if (depths[i] == deepest &&
            isReached[cell[0]] + isReached[cell[1]] + isReached[cell[2]] > 0)
        {
          depths[i] = static_cast<std::uint8_t>(depth);
          ring[i / meshGrain].push_back(cell);
        }
      });
    for (const std::vector<Simplex>& part : ring)
    {
      for (const auto& [a, b, c] : part)
      {
        isReached[a] = isReached[b] = isReached[c] = 1;
      }
    }
  }
  return depths;
}

/// Which vertices face the other way from the first of their sheet. Cells far from a rim are
/// joined first, so that any contradiction is left for the narrows.
std::vector<std::uint8_t> sidesOf(const SurfaceMesh& mesh, const SamplingGrid& grid)
{
  constexpr int deepest = 4;
  const std::vector<std::uint8_t> depths = mesh.corners == 3
                                             ? depthsOf(mesh, grid, deepest)
                                             : std::vector<std::uint8_t>(mesh.cells.size(), 0);
  Components sheets(mesh);
  for (int depth = deepest; depth >= 0; --depth)
  {
    for (std::size_t i = 0; i < depths.size(); ++i)
    {
      const Simplex& cell = mesh.cells[i];
      for (int corner = 1; depths[i] == depth && corner < mesh.corners; ++corner)
      {
        sheets.join(i, corner, (cell[0] < 0) != (cell[corner] < 0), deepest - depth);
      }
    }
  }
  sheets.settle();
  return sheets.signs();
}

/// Gives a twin to each vertex that a corner is the complement of, and puts it there.
std::vector<Twins> openSeam(SurfaceMesh& mesh)
{
  std::vector<std::int32_t*> corners;
  std::vector<std::int32_t> firsts;
  for (Simplex& cell : mesh.cells)
  {
    for (std::int32_t& corner : cell)
    {
      if (corner < 0)
      {
        corners.push_back(&corner);
        firsts.push_back(vertexOf(corner));
      }
    }
  }
  makeSortedSet(firsts);

  std::vector<Twins> seam;
  for (const std::int32_t first : firsts)
  {
    mesh.identifyNext(globalId(Origin::Twin, mesh.idOf(first)), mesh.ownerOf(first));
    seam.emplace_back(first, mesh.add(mesh, first));
  }
  mesh.linkGhosts();
  for (std::int32_t* corner : corners)
  {
    *corner = std::lower_bound(seam.begin(), seam.end(), Twins(vertexOf(*corner), 0))->second;
  }
  return seam;
}

} // namespace

std::vector<Twins> orient(SurfaceMesh& mesh, const SamplingGrid& grid)
{
  const std::vector<std::uint8_t> sides = sidesOf(mesh, grid);
  mesh.cellOrder = {};
  const auto isBack = [&](std::int32_t corner)
  { return (sides[vertexOf(corner)] != 0) != (corner < 0); };

  // A cell goes with most of its corners. One that disagrees is left as a complement.
  forEachIndex(mesh.cells.size(), meshGrain,
    [&](std::size_t index)
    {
      Simplex& cell = mesh.cells[index];
      const bool isFlipped = std::count_if(cell.begin(), cell.begin() + mesh.corners, isBack) >= 2;
      for (int corner = 0; corner < mesh.corners; ++corner)
      {
        cell[corner] = facing(vertexOf(cell[corner]), isBack(cell[corner]) != isFlipped);
      }
      if (isFlipped)
      {
        std::swap(cell[0], cell[1]);
      }
    });
  return openSeam(mesh);
}

void orientByNormals(SurfaceMesh& mesh)
{
  constexpr float nearlyParallel = 0.7F;
  std::vector<Eigen::Vector3f>& normals = mesh.attributes[attribute::normal];
  // For each corner but the first: 1 if its normal agrees, -1 if it opposes, and else 0.
  std::vector<std::array<std::int8_t, 2>> agreements(mesh.cells.size());
  forEachIndex(mesh.cells.size(), meshGrain,
    [&](std::size_t i)
    {
      const Simplex& cell = mesh.cells[i];
      for (int corner = 1; corner < std::min(mesh.corners, 3); ++corner)
      {
        const float cosine = normals[cell[0]].dot(normals[cell[corner]]);
        agreements[i][corner - 1] =
          static_cast<std::int8_t>((cosine > nearlyParallel) - (cosine < -nearlyParallel));
      }
    });
  Components sheets(mesh);
  for (std::size_t i = 0; i < mesh.cells.size(); ++i)
  {
    for (int corner = 1; corner < mesh.corners; ++corner)
    {
      if (agreements[i][corner - 1] != 0)
      {
        sheets.join(i, corner, agreements[i][corner - 1] < 0);
      }
    }
  }
  sheets.settle();
  const std::vector<std::uint8_t> signs = sheets.signs();
  mesh.cellOrder = {};
  forEachIndex(
    mesh.size(), meshGrain, [&](std::size_t i) { normals[i] *= signs[i] != 0 ? -1 : 1; });
  forEachIndex(mesh.corners == 3 ? mesh.cells.size() : 0, meshGrain,
    [&](std::size_t i)
    {
      const auto [a, b, c] = mesh.cells[i];
      const Vec3 area = (mesh.points[b] - mesh.points[a]).cross(mesh.points[c] - mesh.points[a]);
      const bool isBack = area.dot(normals[a].cast<double>()) < 0;
      mesh.cells[i] = { a, isBack ? c : b, isBack ? b : c };
    });
}

} // namespace ridgelcs
