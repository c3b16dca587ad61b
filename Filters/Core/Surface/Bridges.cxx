#include "Surface/Bridges.h"

#include "Surface/Fairing.h"

#include <algorithm>
#include <tuple>

namespace ridgelcs
{
namespace
{

/// In cells.
constexpr double longestBridge = 3.5;

struct CurveEnd
{
  std::int32_t leaving; ///< As the first corner of a segment that goes on from it.
  Vec3 point;
  Vec3 outward;
  bool isOfAStub; ///< Its curve is too short to have a direction.
};

/// In order of the sum of their coordinates.
std::vector<CurveEnd> curveEndsOf(const SurfaceMesh& curves, const std::vector<std::uint8_t>& holds)
{
  std::vector<std::array<std::int32_t, 2>> neighbours(curves.size(), { -1, -1 });
  std::vector<std::int32_t> leaving(curves.size());
  for (const Simplex& segment : curves.cells)
  {
    for (int corner = 0; corner < 2; ++corner)
    {
      const std::int32_t vertex = vertexOf(segment[corner]);
      neighbours[vertex] = { vertexOf(segment[1 - corner]), neighbours[vertex][0] };
      leaving[vertex] = corner == 1 ? segment[corner] : ~segment[corner];
    }
  }

  std::vector<CurveEnd> ends;
  for (std::int32_t end = 0; end < static_cast<std::int32_t>(curves.size()); ++end)
  {
    if (neighbours[end][0] < 0 || neighbours[end][1] >= 0 || (holds[end] & hold::besideGap) != 0)
    {
      continue;
    }
    // Vertices can be as close together as they like, so one segment gives no direction.
    const Vec3& point = curves.points[end];
    std::int32_t previous = end;
    std::int32_t inner = neighbours[end][0];
    while (neighbours[inner][1] >= 0 && (curves.points[inner] - point).norm() < longestBridge)
    {
      previous = std::exchange(inner, neighbours[inner][neighbours[inner][0] == previous ? 1 : 0]);
    }
    const Vec3 outward = point - curves.points[inner];
    ends.push_back({ leaving[end], point, outward.normalized(), outward.norm() < longestBridge });
  }
  std::stable_sort(ends.begin(), ends.end(),
    [](const CurveEnd& a, const CurveEnd& b) { return a.point.sum() < b.point.sum(); });
  return ends;
}

/// Whether two ends face each other. If they are close, they may have passed each other a little.
bool continues(const CurveEnd& a, const CurveEnd& b)
{
  constexpr double leastAlignment = 0.5;
  constexpr double widestStep = 2; // Crests that are closer give one curve between them.
  const Vec3 gap = b.point - a.point;
  const Vec3 onward = (a.outward - b.outward).normalized();
  const double ahead = gap.dot(onward);
  return -a.outward.dot(b.outward) >= leastAlignment && gap.norm() <= longestBridge &&
         ahead >= -1 && (gap - ahead * onward).norm() <= widestStep;
}

} // namespace

void bridgeGaps(SurfaceMesh& curves, const std::vector<std::uint8_t>& holds)
{
  if (curves.corners != 2)
  {
    return;
  }
  const std::vector<CurveEnd> ends = curveEndsOf(curves, holds);
  // Long curves are joined first, so that a stub beside the gap does not lead one astray.
  std::vector<std::tuple<int, double, std::size_t, std::size_t>> bridges;
  for (std::size_t a = 0; a < ends.size(); ++a)
  {
    for (std::size_t b = a + 1;
         b < ends.size() && ends[b].point.sum() - ends[a].point.sum() < 2 * longestBridge; ++b)
    {
      if (!(ends[a].isOfAStub && ends[b].isOfAStub) && continues(ends[a], ends[b]))
      {
        bridges.emplace_back(ends[a].isOfAStub || ends[b].isOfAStub ? 1 : 0,
          (ends[a].point - ends[b].point).norm(), a, b);
      }
    }
  }
  std::sort(bridges.begin(), bridges.end());

  std::vector<bool> isJoined(ends.size(), false);
  for (const auto& [hasStub, length, a, b] : bridges)
  {
    if (!isJoined[a] && !isJoined[b])
    {
      isJoined[a] = isJoined[b] = true;
      curves.cells.push_back({ ends[a].leaving, ~ends[b].leaving, 0 });
      curves.cellOrder.resize(curves.hasGhosts() ? curves.cells.size() : 0);
    }
  }
}

} // namespace ridgelcs
