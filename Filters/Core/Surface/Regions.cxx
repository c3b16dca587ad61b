#include "Surface/Regions.h"

#include "Surface/Components.h"
#include "Surface/Pieces.h"

#include <algorithm>
#include <numeric>
#include <tuple>

namespace ridgelcs
{
namespace
{

/// The area of a part of a region, or its length. It is in fixed point, whose sums have no order.
struct RegionPart
{
  static constexpr double unit = 1 << 28;

  GlobalId region = 0;
  std::int32_t formerNumber = 0; ///< If the mesh had regions before.
  std::int64_t inCells = 0;
  std::int64_t inSpace = 0;
  std::int64_t anchored = 0; ///< Of `inCells`.

  /// Each is to be near 1, or less.
  void add(double cells, double space, bool isAnchored = true)
  {
    inCells += static_cast<std::int64_t>(unit * cells);
    inSpace += static_cast<std::int64_t>(unit * space);
    anchored += isAnchored ? static_cast<std::int64_t>(unit * cells) : 0;
  }
  void add(const RegionPart& other)
  {
    inCells += other.inCells;
    inSpace += other.inSpace;
    anchored += other.anchored;
  }
};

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
  const std::vector<std::int32_t>* former =
    mesh.attributes.has(attribute::regionId.name) ? &mesh.attributes[attribute::regionId] : nullptr;
  std::vector<std::int32_t> labels = largeVector<std::int32_t>(mesh.size());
  for (std::int32_t vertex = 0; vertex < static_cast<std::int32_t>(labels.size()); ++vertex)
  {
    const std::int32_t piece = components.pieceOf(vertex);
    labels[vertex] = piece == vertex ? static_cast<std::int32_t>(parts.size()) : labels[piece];
    if (piece == vertex)
    {
      parts.push_back({ components.idOf(piece), former ? (*former)[piece] : 0 });
    }
  }
  return labels;
}

/// A segment as a vector, or a triangle's area along its normal, once lengths are scaled.
Vec3 sizeOf(const SurfaceMesh& mesh, const Simplex& cell, double scale = 1)
{
  const auto side = [&](int corner) -> Vec3
  { return scale * (mesh.points[cell[corner]] - mesh.points[cell[0]]); };
  return mesh.corners == 2 ? side(1) : Vec3(side(1).cross(side(2)) / 2);
}

void measureParts(const SurfaceMesh& mesh, const Vec3& spacing,
  const std::vector<std::int32_t>& labels, std::vector<RegionPart>& parts)
{
  // Of lengths along each axis, or of areas across it.
  const Vec3 weights = mesh.corners == 2 ? Vec3(spacing / spacing.maxCoeff())
                                         : Vec3(spacing.minCoeff() * spacing.cwiseInverse());
  const std::vector<std::uint8_t>* anchors =
    mesh.attributes.has(attribute::anchor.name) ? &mesh.attributes[attribute::anchor] : nullptr;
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
      const Vec3 size = sizeOf(mesh, cell);
      runs.back().second.add(
        size.norm(), size.cwiseProduct(weights).norm(), !anchors || (*anchors)[cell[0]] != 0);
    });
  for (const auto& runs : sums)
  {
    for (const auto& [label, sum] : runs)
    {
      parts[label].add(sum);
    }
  }
}

/// One part for each region that has a size, in order of id.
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
      regions.push_back({ part.region, part.formerNumber });
    }
    regions.back().add(part);
  }
  return regions;
}

/// For each part, its region's place among those of all ranks, from the largest in space down; -1
/// if it is too small, or too little of it is anchored.
std::vector<std::int32_t> numberBySize(
  const std::vector<RegionPart>& parts, double minimumArea, const SurfaceMesh& mesh)
{
  std::vector<RegionPart> regions =
    merged(sendHome(merged(parts), std::mem_fn(&RegionPart::region), mesh.communicator()));
  const double least = minimumArea * RegionPart::unit;
  const auto isSmall = [&](const RegionPart& region)
  {
    return static_cast<double>(region.inCells) < least || region.anchored == 0 ||
           4 * static_cast<double>(region.anchored) < least;
  };
  regions.erase(std::remove_if(regions.begin(), regions.end(), isSmall), regions.end());
  regions = merged(mesh.communicator().concatenate(std::move(regions)));

  std::vector<std::int32_t> bySize(regions.size());
  std::iota(bySize.begin(), bySize.end(), 0);
  std::stable_sort(bySize.begin(), bySize.end(),
    [&](std::int32_t a, std::int32_t b)
    {
      return std::tie(regions[b].inSpace, regions[a].formerNumber) <
             std::tie(regions[a].inSpace, regions[b].formerNumber);
    });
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

std::int32_t regionCount(const SurfaceMesh& mesh)
{
  const std::vector<std::int32_t>& ids = mesh.attributes[attribute::regionId];
  return mesh.communicator().largest(
    ids.empty() ? 0 : *std::max_element(ids.begin(), ids.end()) + 1);
}

/// Sends all of each region's segments to one rank. They go round the ranks from the longest down.
void dealCurves(SurfaceMesh& curves, const std::vector<GlobalId>& vertexIds)
{
  const std::vector<std::int32_t>& regions = curves.attributes[attribute::regionId];
  std::vector<std::vector<Simplex>> shares(curves.partCount());
  for (const Simplex& segment : curves.cells)
  {
    shares[regions[segment[0]] % curves.partCount()].push_back(segment);
  }
  redistribute(curves, vertexIds, std::move(shares));
  // At a junction, the order of the segments decides that of the polylines.
  std::stable_sort(curves.cells.begin(), curves.cells.end(),
    [](const Simplex& a, const Simplex& b) { return a[0] < b[0]; });
}

} // namespace

void numberRegions(SurfaceMesh& mesh, const Vec3& spacing, double minimumArea)
{
  std::vector<RegionPart> parts;
  std::vector<std::int32_t>& ids =
    mesh.attributes.add(attribute::regionId, labelPieces(mesh, parts));
  const bool hasSplitCurves = mesh.corners == 2 && mesh.hasGhosts();
  const std::vector<GlobalId> vertexIds = mesh.dropGhosts();
  measureParts(mesh, spacing, ids, parts);
  mesh.attributes.remove(attribute::anchor.name);
  const std::vector<std::int32_t> numbers = numberBySize(parts, minimumArea, mesh);
  forEachIndex(
    ids.size(), meshGrain, [&](std::size_t vertex) { ids[vertex] = numbers[ids[vertex]]; });
  const auto isSmall = [&](const Simplex& cell) { return ids[cell[0]] < 0; };
  mesh.cells.erase(std::remove_if(mesh.cells.begin(), mesh.cells.end(), isSmall), mesh.cells.end());
  if (hasSplitCurves)
  {
    dealCurves(mesh, vertexIds);
  }
  else
  {
    mesh.dropUnusedVertices();
  }
}

void appendRegions(SurfaceMesh& mesh, SurfaceMesh more, double cellSize)
{
  const std::int32_t first = regionCount(mesh);
  for (std::int32_t& id : more.attributes[attribute::regionId])
  {
    id += first;
  }
  mesh.append(std::move(more));
  if (first == 0)
  {
    return;
  }

  std::vector<RegionPart> parts(regionCount(mesh));
  for (std::size_t region = 0; region < parts.size(); ++region)
  {
    parts[region].region = region;
  }
  std::vector<std::int32_t>& ids = mesh.attributes[attribute::regionId];
  for (const Simplex& cell : mesh.cells)
  {
    parts[ids[cell[0]]].add(1, sizeOf(mesh, cell, 1 / cellSize).norm());
  }
  const std::vector<std::int32_t> numbers = numberBySize(parts, 0, mesh);
  for (std::int32_t& id : ids)
  {
    id = numbers[id];
  }
}

} // namespace ridgelcs
