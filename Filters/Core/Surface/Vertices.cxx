#include "Surface/Vertices.h"

#include "Base/Error.h"

#include <limits>

namespace ridgelcs
{

void checkMeshSize(std::size_t count)
{
  constexpr std::size_t most = std::numeric_limits<std::int32_t>::max();
  if (count > most)
  {
    throw Error("The ridges need ", count, " points or triangles, and an output may have ", most,
      ". Lower the Resolution, raise the Threshold or shrink the Sampling Bounds.");
  }
}

std::int32_t Vertices::add(const Vertices& from, std::int32_t vertex)
{
  checkMeshSize(size() + 1);
  points.push_back(from.points[vertex]);
  attributes.appendRow(from.attributes, vertex);
  return static_cast<std::int32_t>(size() - 1);
}

std::int32_t Vertices::addBetween(
  const Vertices& from, std::int32_t first, std::int32_t second, double fraction)
{
  const std::int32_t added = add(from, first);
  blend(added, from, second, fraction);
  return added;
}

void Vertices::blend(
  std::int32_t vertex, const Vertices& towards, std::int32_t other, double fraction)
{
  points[vertex] += fraction * (towards.points[other] - points[vertex]);
  attributes.blend(vertex, towards.attributes, other, fraction);
}

void Vertices::append(const Vertices& more)
{
  checkMeshSize(size() + more.size());
  appendRows(points, more.points);
  attributes.append(more.attributes);
}

} // namespace ridgelcs
