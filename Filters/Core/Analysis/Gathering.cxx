#include "Analysis/Gathering.h"

#include "Base/Error.h"
#include "Surface/Finishing.h"

#include <algorithm>
#include <limits>

namespace ridgelcs
{
namespace
{

/// Calls `visit` with each array that has an entry for every point, of each of the surfaces.
template <typename Visit, typename... Surfaces>
void forEachArray(const Visit& visit, Surfaces&... surfaces)
{
  visit(surfaces.points...);
  visit(surfaces.values...);
  visit(surfaces.normals...);
  visit(surfaces.regionIds...);
  visit(surfaces.ridgeStrength...);
  visit(surfaces.errorBound...);
  visit(surfaces.normalRepulsion...);
  visit(surfaces.leftDomain...);
  visit(surfaces.direction...);
}

template <typename Visit>
void forEachCorner(Surface& surface, const Visit& visit)
{
  for (auto& triangle : surface.triangles)
  {
    std::for_each(triangle.begin(), triangle.end(), visit);
  }
  for (auto& polyline : surface.polylines)
  {
    std::for_each(polyline.begin(), polyline.end(), visit);
  }
}

std::int32_t regionCount(const Surface& surface, Communicator& communicator)
{
  const auto& ids = surface.regionIds;
  return communicator.largest(ids.empty() ? 0 : *std::max_element(ids.begin(), ids.end()) + 1);
}

void renumberRegions(Surface& surface, double cellSize, Communicator& communicator)
{
  std::vector<RegionPart> parts(regionCount(surface, communicator));
  for (std::size_t region = 0; region < parts.size(); ++region)
  {
    parts[region].region = region;
  }
  const auto side = [&](std::int32_t from, std::int32_t to) -> Vec3
  { return (surface.points[to] - surface.points[from]) / cellSize; };
  for (const auto& [a, b, c] : surface.triangles)
  {
    parts[surface.regionIds[a]].add(1, side(a, b).cross(side(a, c)).norm());
  }
  for (const auto& line : surface.polylines)
  {
    for (std::size_t next = 1; next < line.size(); ++next)
    {
      parts[surface.regionIds[line[next]]].add(1, side(line[next - 1], line[next]).norm());
    }
  }
  const std::vector<std::int32_t> numbers = numberBySize(parts, 0, communicator);
  for (std::int32_t& id : surface.regionIds)
  {
    id = numbers[id];
  }
}

template <typename Cells>
void keepCells(Cells& cells, const Piece& piece)
{
  const auto start = [&](std::int64_t index)
  {
    return cells.begin() +
           cells.size() * std::clamp<std::int64_t>(index, 0, piece.count) / piece.count;
  };
  cells = Cells(start(piece.index), start(piece.index + std::int64_t{ 1 }));
}

void dropUnusedPoints(Surface& surface)
{
  std::vector<std::int32_t> numbers(surface.points.size(), -1);
  forEachCorner(surface, [&](std::int32_t point) { numbers[point] = 0; });
  std::int32_t kept = 0;
  for (std::int32_t& number : numbers)
  {
    number = number == 0 ? kept++ : -1;
  }
  forEachCorner(surface, [&](std::int32_t& point) { point = numbers[point]; });
  const auto compact = [&](auto& array)
  {
    std::remove_reference_t<decltype(array)> smaller(array.empty() ? 0 : kept);
    for (std::size_t point = 0; point < array.size(); ++point)
    {
      if (numbers[point] >= 0)
      {
        smaller[numbers[point]] = array[point];
      }
    }
    array.swap(smaller);
  };
  forEachArray(compact, surface);
}

void keepPiece(Surface& surface, const Piece& piece)
{
  keepCells(surface.triangles, piece);
  keepCells(surface.polylines, piece);
  dropUnusedPoints(surface);
}

void append(Surface& all, Surface more)
{
  if (all.points.size() + more.points.size() > std::numeric_limits<std::int32_t>::max())
  {
    throw Error("The ridges have more than the limit of 2^31 points on one rank. Lower the "
                "Resolution, or track one Direction at a time.");
  }
  const auto firstPoint = static_cast<std::int32_t>(all.points.size());
  forEachCorner(more, [firstPoint](std::int32_t& point) { point += firstPoint; });
  const auto extend = [](auto& to, auto& from) { to.insert(to.end(), from.begin(), from.end()); };
  forEachArray(extend, all, more);
  extend(all.triangles, more.triangles);
  extend(all.polylines, more.polylines);
}

} // namespace

void keepShare(Surface& surface, const Communicator& communicator)
{
  if (communicator.size() > 1)
  {
    keepPiece(surface, { communicator.rank(), communicator.size() });
  }
}

void takePiece(Surface& surface, const Piece& piece, Communicator& communicator)
{
  if (piece.count <= 1 || piece.count == communicator.size())
  {
    return;
  }
  std::vector<Surface> parts;
  for (const Piece& wanted : communicator.allGather(piece))
  {
    keepPiece(parts.emplace_back(surface), wanted);
  }
  surface = {};
  for (Surface& part : communicator.exchange(std::move(parts)))
  {
    append(surface, std::move(part));
  }
}

void addSurface(RidgeResult& result, Surface surface, int sign, const SamplingGrid& grid,
  Communicator& communicator)
{
  Surface& all = result.surface;
  surface.direction.assign(sign == 0 ? 0 : surface.points.size(), static_cast<std::int8_t>(sign));
  const std::int32_t firstRegion = regionCount(all, communicator);
  if (firstRegion == 0)
  {
    all = std::move(surface);
    return;
  }
  for (std::int32_t& id : surface.regionIds)
  {
    id += firstRegion;
  }
  append(all, std::move(surface));
  renumberRegions(all, grid.spacing.maxCoeff(), communicator);
}

void finishSurface(RidgeResult& result, const PlacedGrid& placed)
{
  Surface& surface = result.surface;
  const Box bounds = placed.grid.bounds();
  Vec3 farthest = bounds.min().cwiseAbs().cwiseMax(bounds.max().cwiseAbs());
  if (placed.axes != Mat3::Identity())
  {
    farthest.setConstant(farthest.norm());
    for (std::size_t point = 0; point < surface.points.size(); ++point)
    {
      surface.points[point] = placed.axes * surface.points[point];
      surface.normals[point] = placed.axes.cast<float>() * surface.normals[point];
    }
  }
  // Vertices lie between nodes, so a float must resolve a small part of a cell.
  const Vec3 floatStep = std::numeric_limits<float>::epsilon() * farthest;
  result.needsDoubles = (floatStep.array() > 2e-3 * placed.grid.spacing.array()).any() ||
                        farthest.maxCoeff() > 1e30 || placed.grid.spacing.minCoeff() < 1e-30;
}

} // namespace ridgelcs
