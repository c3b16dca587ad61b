#include "Ridges/RidgeMesh.h"

#include "Base/Error.h"
#include "Base/Parallel.h"

#include <algorithm>
#include <limits>
#include <numeric>
#include <unordered_map>

namespace ridgelcs
{
namespace
{

constexpr std::size_t grain = 4096;

class Clipper
{
public:
  Clipper(RidgeMesh& mesh, const std::vector<double>& levels)
    : mesh_(mesh)
    , levels_(levels)
  {
  }

  void run()
  {
    std::vector<Simplex> cut;
    const auto isLostOrCut = [&](const Simplex& cell)
    {
      const auto kept = std::count_if(
        cell.begin(), cell.begin() + mesh_.corners, [&](std::int32_t v) { return isKept(v); });
      if (kept > 0 && kept < mesh_.corners)
      {
        cut.push_back(cell);
      }
      return kept < mesh_.corners;
    };
    mesh_.cells.erase(
      std::remove_if(mesh_.cells.begin(), mesh_.cells.end(), isLostOrCut), mesh_.cells.end());
    for (const Simplex& cell : cut)
    {
      addKeptPart(cell);
    }
  }

private:
  bool isKept(std::int32_t vertex) const { return levels_[vertex] >= 0; }

  /// Where the edge from a kept vertex to a lost one ends.
  std::int32_t cutOf(std::int32_t kept, std::int32_t lost)
  {
    constexpr double sliver = 1e-3;
    const double share = levels_[kept] / (levels_[kept] - levels_[lost]);
    if (share < sliver)
    {
      return kept;
    }
    const auto [entry, isNew] = cuts_.try_emplace(
      std::int64_t{ kept } << 32 | lost, static_cast<std::int32_t>(mesh_.vertices.size()));
    if (isNew)
    {
      checkMeshSize(mesh_.vertices.size() + 1);
      mesh_.vertices.push_back(between(mesh_.vertices[kept], mesh_.vertices[lost], share));
    }
    return entry->second;
  }

  void addKeptPart(const Simplex& cell)
  {
    std::array<std::int32_t, 4> part{};
    int size = 0;
    const auto add = [&](std::int32_t vertex)
    {
      if (std::find(part.begin(), part.begin() + size, vertex) == part.begin() + size)
      {
        part[size++] = vertex;
      }
    };
    for (int corner = 0; corner < mesh_.corners; ++corner)
    {
      const std::int32_t from = cell[corner];
      const std::int32_t to = cell[(corner + 1) % mesh_.corners];
      if (isKept(from))
      {
        add(from);
      }
      if (isKept(from) != isKept(to))
      {
        add(isKept(from) ? cutOf(from, to) : cutOf(to, from));
      }
    }
    if (size >= mesh_.corners)
    {
      mesh_.cells.push_back({ part[0], part[1], part[2] });
    }
    if (size == 4)
    {
      mesh_.cells.push_back({ part[0], part[2], part[3] });
    }
  }

  RidgeMesh& mesh_;
  const std::vector<double>& levels_;
  std::unordered_map<std::int64_t, std::int32_t> cuts_;
};

/// The size of a connected piece: its area, or its length if it is a curve.
struct Size
{
  double inCells = 0;
  double inSpace = 0;
};

Size sizeOf(const RidgeMesh& mesh, const Simplex& cell, const Vec3& spacing)
{
  const Vec3& origin = mesh.vertices[cell[0]].position;
  const Vec3 side = mesh.vertices[cell[1]].position - origin;
  if (mesh.corners == 2)
  {
    return { side.norm(), side.cwiseProduct(spacing).norm() };
  }
  const Vec3 area = side.cross(mesh.vertices[cell[2]].position - origin) / 2;
  return { area.norm(), area.cwiseQuotient(spacing).norm() };
}

/// A number for each vertex's piece, in the order of their first vertices.
std::vector<std::int32_t> labelPieces(const RidgeMesh& mesh, std::size_t& pieceCount)
{
  SignedSets sets(mesh.vertices.size());
  for (const Simplex& cell : mesh.cells)
  {
    for (int corner = 1; corner < mesh.corners; ++corner)
    {
      sets.join(cell[0], cell[corner]);
    }
  }
  std::vector<std::int32_t> pieces(mesh.vertices.size());
  for (std::size_t vertex = 0; vertex < pieces.size(); ++vertex)
  {
    const std::size_t first = sets.find(static_cast<std::int32_t>(vertex)).member;
    pieces[vertex] = first == vertex ? static_cast<std::int32_t>(pieceCount++) : pieces[first];
  }
  return pieces;
}

/// Each vertex's region, largest first; -1 if it is too small or has no cell.
std::vector<std::int32_t> regionsOf(const RidgeMesh& mesh, const Vec3& spacing, double minimumArea)
{
  std::size_t pieceCount = 0;
  std::vector<std::int32_t> labels = labelPieces(mesh, pieceCount);

  // Neighbouring cells mostly share a piece, so each range boils down to a few sums.
  const Vec3 shape = spacing / spacing.maxCoeff();
  std::vector<std::vector<std::pair<std::int32_t, Size>>> sums(mesh.cells.size() / grain + 1);
  parallelFor(mesh.cells.size(), grain,
    [&](std::size_t begin, std::size_t end)
    {
      auto& runs = sums[begin / grain];
      for (std::size_t i = begin; i < end; ++i)
      {
        const std::int32_t piece = labels[mesh.cells[i][0]];
        if (runs.empty() || runs.back().first != piece)
        {
          runs.emplace_back(piece, Size{});
        }
        const Size size = sizeOf(mesh, mesh.cells[i], shape);
        runs.back().second.inCells += size.inCells;
        runs.back().second.inSpace += size.inSpace;
      }
    });
  std::vector<Size> sizes(pieceCount);
  for (const auto& runs : sums)
  {
    for (const auto& [piece, size] : runs)
    {
      sizes[piece].inCells += size.inCells;
      sizes[piece].inSpace += size.inSpace;
    }
  }

  std::vector<std::int32_t> kept;
  for (std::size_t piece = 0; piece < pieceCount; ++piece)
  {
    if (sizes[piece].inCells > 0 && sizes[piece].inCells >= minimumArea)
    {
      kept.push_back(static_cast<std::int32_t>(piece));
    }
  }
  std::stable_sort(kept.begin(), kept.end(),
    [&](std::int32_t a, std::int32_t b) { return sizes[a].inSpace > sizes[b].inSpace; });
  std::vector<std::int32_t> regions(pieceCount, -1);
  for (std::size_t rank = 0; rank < kept.size(); ++rank)
  {
    regions[kept[rank]] = static_cast<std::int32_t>(rank);
  }
  for (std::int32_t& label : labels)
  {
    label = regions[label];
  }
  return labels;
}

/// Joins segments into the longest lines that pass no junction. A loop repeats its first point.
std::vector<std::vector<std::int32_t>> joinSegments(
  const std::vector<Simplex>& segments, std::size_t pointCount)
{
  std::vector<std::vector<std::size_t>> touching(pointCount);
  for (std::size_t i = 0; i < segments.size(); ++i)
  {
    touching[segments[i][0]].push_back(i);
    touching[segments[i][1]].push_back(i);
  }
  std::vector<bool> isUsed(segments.size(), false);
  std::vector<std::vector<std::int32_t>> lines;
  const auto follow = [&](std::int32_t point, std::size_t segment)
  {
    const bool isBackward = segments[segment][0] != point;
    std::vector<std::int32_t> line{ point };
    while (!isUsed[segment])
    {
      isUsed[segment] = true;
      point = segments[segment][segments[segment][0] == point ? 1 : 0];
      line.push_back(point);
      if (touching[point].size() == 2)
      {
        segment = touching[point][touching[point][0] == segment ? 1 : 0];
      }
    }
    if (isBackward)
    {
      std::reverse(line.begin(), line.end());
    }
    lines.push_back(std::move(line));
  };
  for (const bool onlyLoopsAreLeft : { false, true })
  {
    for (std::size_t point = 0; point < pointCount; ++point)
    {
      for (const std::size_t segment : touching[point])
      {
        if (!isUsed[segment] && (onlyLoopsAreLeft || touching[point].size() != 2))
        {
          follow(static_cast<std::int32_t>(point), segment);
        }
      }
    }
  }
  return lines;
}

void resize(Surface& surface, std::size_t points, bool hasFlowMap)
{
  const std::size_t advected = hasFlowMap ? points : 0;
  surface.points.resize(points);
  surface.values.resize(points);
  surface.normals.resize(points);
  surface.regionIds.resize(points);
  surface.ridgeStrength.resize(points);
  surface.errorBound.resize(points);
  surface.normalRepulsion.resize(advected);
  surface.leftDomain.resize(advected);
}

void write(Surface& surface, std::size_t point, const Vertex& vertex, const SamplingGrid& grid)
{
  surface.points[point] = grid.origin + grid.spacing.cwiseProduct(vertex.position);
  surface.normals[point] =
    vertex.normal.cast<double>().cwiseQuotient(grid.spacing).normalized().cast<float>();
  surface.values[point] = vertex.value;
  surface.ridgeStrength[point] = vertex.strength;
  surface.errorBound[point] = vertex.errorBound;
  if (!surface.leftDomain.empty())
  {
    surface.normalRepulsion[point] = vertex.repulsion;
    surface.leftDomain[point] = vertex.leftDomain ? 1 : 0;
  }
}

} // namespace

Vertex between(const Vertex& from, const Vertex& to, double share)
{
  const auto mix = [&](double a, double b) { return static_cast<float>(a + share * (b - a)); };
  const auto weight = static_cast<float>(share);
  const float side = from.normal.dot(to.normal) < 0 ? -1 : 1;
  return { from.position + share * (to.position - from.position),
    ((1 - weight) * from.normal + side * weight * to.normal).normalized(),
    mix(from.value, to.value), mix(from.strength, to.strength), mix(from.errorBound, to.errorBound),
    mix(from.repulsion, to.repulsion), share < 0.5 ? from.leftDomain : to.leftDomain };
}

void checkMeshSize(std::size_t count)
{
  constexpr std::size_t most = std::numeric_limits<std::int32_t>::max();
  if (count > most)
  {
    throw Error("The ridges need ", count, " points or triangles, and an output may have ", most,
      ". Lower the Resolution, raise the Threshold or shrink the Sampling Bounds.");
  }
}

std::vector<Simplex> gatherCells(std::size_t count, Monitor* monitor,
  const std::function<void(std::size_t begin, std::size_t end, std::vector<Simplex>&)>& make)
{
  std::vector<std::vector<Simplex>> parts(count / grain + 1);
  parallelFor(
    count, grain,
    [&](std::size_t begin, std::size_t end)
    {
      std::vector<Simplex> part;
      part.reserve(2 * grain);
      make(begin, end, part);
      parts[begin / grain].assign(part.begin(), part.end());
    },
    monitor);

  std::size_t total = 0;
  for (const std::vector<Simplex>& part : parts)
  {
    total += part.size();
  }
  checkMeshSize(total);
  std::vector<Simplex> cells;
  cells.reserve(total + total / 16); // Room for mending, without another copy.
  for (const std::vector<Simplex>& part : parts)
  {
    cells.insert(cells.end(), part.begin(), part.end());
  }
  return cells;
}

void clip(RidgeMesh& mesh, const std::vector<double>& levels)
{
  Clipper(mesh, levels).run();
}

Surface toSurface(RidgeMesh mesh, const SamplingGrid& grid, double minimumArea, bool hasFlowMap)
{
  const std::vector<std::int32_t> regions = regionsOf(mesh, grid.spacing, minimumArea);
  std::vector<std::int32_t> points(regions.size());
  std::int32_t pointCount = 0;
  for (std::size_t vertex = 0; vertex < regions.size(); ++vertex)
  {
    points[vertex] = regions[vertex] >= 0 ? pointCount++ : -1;
  }

  Surface surface;
  resize(surface, pointCount, hasFlowMap);
  parallelFor(points.size(), grain,
    [&](std::size_t begin, std::size_t end)
    {
      for (std::size_t vertex = begin; vertex < end; ++vertex)
      {
        if (points[vertex] >= 0)
        {
          write(surface, points[vertex], mesh.vertices[vertex], grid);
          surface.regionIds[points[vertex]] = regions[vertex];
        }
      }
    });

  std::vector<Simplex>& cells = mesh.cells;
  parallelFor(cells.size(), grain,
    [&](std::size_t begin, std::size_t end)
    {
      for (std::size_t i = begin; i < end; ++i)
      {
        for (int corner = 0; corner < mesh.corners; ++corner)
        {
          cells[i][corner] = points[cells[i][corner]];
        }
      }
    });
  cells.erase(
    std::remove_if(cells.begin(), cells.end(), [](const Simplex& cell) { return cell[0] < 0; }),
    cells.end());
  if (mesh.corners == 2)
  {
    surface.polylines = joinSegments(cells, pointCount);
  }
  else
  {
    surface.triangles = std::move(cells);
  }
  return surface;
}

SignedSets::SignedSets(std::size_t size)
  : links_(size)
{
  for (std::size_t member = 0; member < size; ++member)
  {
    links_[member] = static_cast<std::uint32_t>(2 * member);
  }
}

} // namespace ridgelcs
