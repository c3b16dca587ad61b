#include "Analysis/Gathering.h"

#include "Base/Error.h"

#include <algorithm>
#include <limits>
#include <numeric>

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

std::int32_t regionCount(const Surface& surface)
{
  const auto& ids = surface.regionIds;
  return ids.empty() ? 0 : *std::max_element(ids.begin(), ids.end()) + 1;
}

void renumberRegions(Surface& surface)
{
  std::vector<double> sizes(regionCount(surface));
  const auto& x = surface.points;
  for (const auto& [a, b, c] : surface.triangles)
  {
    sizes[surface.regionIds[a]] += (x[b] - x[a]).cross(x[c] - x[a]).norm();
  }
  for (const auto& line : surface.polylines)
  {
    for (std::size_t next = 1; next < line.size(); ++next)
    {
      sizes[surface.regionIds[line[next]]] += (x[line[next]] - x[line[next - 1]]).norm();
    }
  }
  std::vector<std::int32_t> order(sizes.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return sizes[a] > sizes[b]; });
  std::vector<std::int32_t> numbers(sizes.size());
  for (std::size_t place = 0; place < order.size(); ++place)
  {
    numbers[order[place]] = static_cast<std::int32_t>(place);
  }
  for (std::int32_t& id : surface.regionIds)
  {
    id = numbers[id];
  }
}

template <typename Cells>
void keepShare(Cells& cells, int rank, int ranks)
{
  const std::size_t count = cells.size();
  cells = Cells(cells.begin() + count * rank / ranks, cells.begin() + count * (rank + 1) / ranks);
}

void dropUnusedPoints(RidgeResult& result)
{
  Surface& surface = result.surface;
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
  compact(result.direction);
}

} // namespace

void addSurface(RidgeResult& result, Surface surface, int sign)
{
  Surface& all = result.surface;
  result.direction.resize(
    sign == 0 ? 0 : all.points.size() + surface.points.size(), static_cast<std::int8_t>(sign));
  if (all.points.empty())
  {
    all = std::move(surface);
    return;
  }
  if (all.points.size() + surface.points.size() > std::numeric_limits<std::int32_t>::max())
  {
    throw Error("The two directions together have more than the limit of 2^31 points. Lower the "
                "Resolution, or track one Direction at a time.");
  }
  const auto firstPoint = static_cast<std::int32_t>(all.points.size());
  forEachCorner(surface, [firstPoint](std::int32_t& point) { point += firstPoint; });
  const std::int32_t firstRegion = regionCount(all);
  for (std::int32_t& id : surface.regionIds)
  {
    id += firstRegion;
  }
  const auto append = [](auto& to, auto& more) { to.insert(to.end(), more.begin(), more.end()); };
  forEachArray(append, all, surface);
  append(all.triangles, surface.triangles);
  append(all.polylines, surface.polylines);
  renumberRegions(all);
}

void finishSurface(RidgeResult& result, const PlacedGrid& placed, int rank, int ranks)
{
  Surface& surface = result.surface;
  if (ranks > 1)
  {
    keepShare(surface.triangles, rank, ranks);
    keepShare(surface.polylines, rank, ranks);
    dropUnusedPoints(result);
  }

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
