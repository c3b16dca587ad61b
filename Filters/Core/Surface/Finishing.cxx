#include "Surface/Finishing.h"

#include "Base/Pages.h"
#include "Surface/Components.h"

#include <algorithm>
#include <numeric>

namespace ridgelcs
{
namespace
{

/// Numbers the vertices' pieces, and gives each piece a part, as yet of no size.
std::vector<std::int32_t> labelPieces(const SurfaceMesh& mesh, std::vector<RegionPart>& parts)
{
  Components components(mesh);
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell)
  {
    for (int corner = 1; corner < mesh.corners; ++corner)
    {
      components.join(cell, corner);
    }
  }
  components.settle();
  std::vector<std::int32_t> labels = largeVector<std::int32_t>(mesh.vertices.size());
  for (std::int32_t vertex = 0; vertex < static_cast<std::int32_t>(labels.size()); ++vertex)
  {
    const std::int32_t piece = components.pieceOf(vertex);
    labels[vertex] = piece == vertex ? static_cast<std::int32_t>(parts.size()) : labels[piece];
    if (piece == vertex)
    {
      parts.push_back({ components.nameOf(piece) });
    }
  }
  return labels;
}

void measureParts(const SurfaceMesh& mesh, const Vec3& spacing,
  const std::vector<std::int32_t>& labels, std::vector<RegionPart>& parts)
{
  // Of lengths along each axis, or of areas across it.
  const Vec3 weights = mesh.corners == 2 ? Vec3(spacing / spacing.maxCoeff())
                                         : Vec3(spacing.minCoeff() * spacing.cwiseInverse());
  // Neighbouring cells mostly share a piece, so each range boils down to a few sums.
  std::vector<std::vector<std::pair<std::int32_t, RegionPart>>> sums(
    mesh.cells.size() / meshGrain + 1);
  forEachIndex(mesh.cells.size(), meshGrain,
    [&](std::size_t i)
    {
      const Simplex& cell = mesh.cells[i];
      auto& runs = sums[i / meshGrain];
      if (runs.empty() || runs.back().first != labels[cell[0]])
      {
        runs.emplace_back(labels[cell[0]], RegionPart());
      }
      const Vec3& origin = mesh.vertices[cell[0]].position;
      const Vec3 side = mesh.vertices[cell[1]].position - origin;
      const Vec3 size =
        mesh.corners == 2 ? side : Vec3(side.cross(mesh.vertices[cell[2]].position - origin) / 2);
      runs.back().second.add(size.norm(), size.cwiseProduct(weights).norm());
    });
  for (const auto& runs : sums)
  {
    for (const auto& [label, sum] : runs)
    {
      parts[label].add(sum);
    }
  }
}

template <typename Drop>
void dropCells(SurfaceMesh& mesh, const Drop& drop)
{
  mesh.cells.erase(std::remove_if(mesh.cells.begin(), mesh.cells.end(), drop), mesh.cells.end());
}

/// Each vertex's region; -1 if that is too small, or none of this rank's cells has the vertex.
/// Drops the cells of other ranks.
std::vector<std::int32_t> regionsOf(SurfaceMesh& mesh, const Vec3& spacing, double minimumArea)
{
  std::vector<RegionPart> parts;
  std::vector<std::int32_t> labels = labelPieces(mesh, parts);
  std::vector<std::uint8_t> isUsed(labels.size(), mesh.ghosts.isShared() ? 0 : 1);
  if (mesh.ghosts.isShared())
  {
    dropCells(mesh, [&](const Simplex& cell) { return !mesh.owns(cell); });
    for (const Simplex& cell : mesh.cells)
    {
      std::for_each_n(cell.begin(), mesh.corners, [&](std::int32_t vertex) { isUsed[vertex] = 1; });
    }
  }
  measureParts(mesh, spacing, labels, parts);
  const std::vector<std::int32_t> regions =
    numberBySize(parts, minimumArea, mesh.ghosts.communicator());
  for (std::size_t vertex = 0; vertex < labels.size(); ++vertex)
  {
    labels[vertex] = isUsed[vertex] != 0 ? regions[labels[vertex]] : -1;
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

Surface surfaceWithRoom(std::size_t points, bool hasFlowMap)
{
  const std::size_t advected = hasFlowMap ? points : 0;
  return { largeVector<Vec3>(points), {}, {}, largeVector<float>(points),
    largeVector<Eigen::Vector3f>(points), largeVector<std::int32_t>(points),
    largeVector<float>(points), largeVector<float>(points), largeVector<float>(advected),
    largeVector<std::uint8_t>(advected), {} };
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

/// One part for each region that has a size, in order of name.
std::vector<RegionPart> merged(std::vector<RegionPart> parts)
{
  const auto isEmpty = [](const RegionPart& part) { return part.inCells == 0; };
  parts.erase(std::remove_if(parts.begin(), parts.end(), isEmpty), parts.end());
  std::sort(parts.begin(), parts.end(),
    [](const RegionPart& a, const RegionPart& b) { return a.region < b.region; });
  std::vector<RegionPart> regions;
  for (const RegionPart& part : parts)
  {
    if (regions.empty() || regions.back().region != part.region)
    {
      regions.push_back({ part.region });
    }
    regions.back().add(part);
  }
  return regions;
}

} // namespace

std::vector<std::int32_t> numberBySize(
  const std::vector<RegionPart>& parts, double minimumArea, Communicator& communicator)
{
  std::vector<RegionPart> regions = merged(communicator.concatenate(merged(parts)));
  const auto isSmall = [&](const RegionPart& region)
  { return static_cast<double>(region.inCells) < minimumArea * RegionPart::unit; };
  regions.erase(std::remove_if(regions.begin(), regions.end(), isSmall), regions.end());

  std::vector<std::int32_t> bySize(regions.size());
  std::iota(bySize.begin(), bySize.end(), 0);
  std::stable_sort(bySize.begin(), bySize.end(),
    [&](std::int32_t a, std::int32_t b) { return regions[a].inSpace > regions[b].inSpace; });
  std::vector<std::int32_t> places(regions.size());
  for (std::size_t place = 0; place < bySize.size(); ++place)
  {
    places[bySize[place]] = static_cast<std::int32_t>(place);
  }

  std::vector<std::int32_t> numbers(parts.size());
  std::transform(parts.begin(), parts.end(), numbers.begin(),
    [&](const RegionPart& part)
    {
      const auto found = std::partition_point(regions.begin(), regions.end(),
        [&](const RegionPart& region) { return region.region < part.region; });
      const bool isKept = found != regions.end() && found->region == part.region;
      return isKept ? places[found - regions.begin()] : -1;
    });
  return numbers;
}

Surface toSurface(SurfaceMesh mesh, const SamplingGrid& grid, double minimumArea, bool hasFlowMap)
{
  const std::vector<std::int32_t> regions = regionsOf(mesh, grid.spacing, minimumArea);
  std::vector<std::int32_t> points = largeVector<std::int32_t>(regions.size());
  std::int32_t pointCount = 0;
  for (std::size_t vertex = 0; vertex < regions.size(); ++vertex)
  {
    points[vertex] = regions[vertex] >= 0 ? pointCount++ : -1;
  }

  Surface surface = surfaceWithRoom(pointCount, hasFlowMap);
  forEachIndex(points.size(), meshGrain,
    [&](std::size_t vertex)
    {
      if (points[vertex] >= 0)
      {
        write(surface, points[vertex], mesh.vertices[vertex], grid);
        surface.regionIds[points[vertex]] = regions[vertex];
      }
    });

  forEachIndex(mesh.cells.size(), meshGrain,
    [&](std::size_t cell)
    {
      std::for_each_n(mesh.cells[cell].begin(), mesh.corners,
        [&](std::int32_t& corner) { corner = points[corner]; });
    });
  dropCells(mesh, [](const Simplex& cell) { return cell[0] < 0; });
  if (mesh.corners == 2)
  {
    surface.polylines = joinSegments(mesh.cells, pointCount);
  }
  else
  {
    surface.triangles = std::move(mesh.cells);
  }
  return surface;
}

} // namespace ridgelcs
