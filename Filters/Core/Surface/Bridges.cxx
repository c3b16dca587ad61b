#include "Surface/Bridges.h"

#include "Surface/Fairing.h"
#include "Surface/SignedSets.h"

#include <algorithm>
#include <tuple>
#include <unordered_set>

namespace ridgelcs
{
namespace
{

struct CurveEnd
{
  GlobalId id;
  int owner;
  bool isFlipped; ///< As the first corner of a segment that goes on from it.
  Vec3 point;
  Vec3 outward;
  bool isOfAStub; ///< Its curve is too short to have a direction.

  std::pair<double, GlobalId> order() const { return { point.sum(), id }; }
};

struct Bridge
{
  std::array<CurveEnd, 2> ends;

  /// Long curves are joined first, so that a stub beside the gap does not lead one astray.
  auto order() const
  {
    return std::tuple(ends[0].isOfAStub || ends[1].isOfAStub,
      (ends[0].point - ends[1].point).norm(), ends[0].order(), ends[1].order());
  }
};

template <typename Item>
void sortInOrder(std::vector<Item>& items)
{
  std::sort(
    items.begin(), items.end(), [](const Item& a, const Item& b) { return a.order() < b.order(); });
}

/// Vertices can be as close together as they like, so one segment gives an end no direction. That
/// comes from a walk along its curve, which is passed on where it meets a ghost.
class EndFinder
{
public:
  EndFinder(const SurfaceMesh& curves, const std::vector<std::uint8_t>& holds)
    : curves_(curves)
    , neighbours_(curves.size(), { -1, -1 })
    , passed_(curves.partCount())
  {
    std::vector<bool> isFlipped(curves.size());
    for (const Simplex& segment : curves.cells)
    {
      for (int corner = 0; corner < 2; ++corner)
      {
        const std::int32_t vertex = vertexOf(segment[corner]);
        neighbours_[vertex] = { vertexOf(segment[1 - corner]), neighbours_[vertex][0] };
        isFlipped[vertex] = (segment[corner] < 0) == (corner == 1);
      }
    }
    for (std::int32_t end = 0; end < static_cast<std::int32_t>(curves.size()); ++end)
    {
      const auto [inner, other] = neighbours_[end];
      if (curves.owns(end) && inner >= 0 && other < 0 && (holds[end] & hold::besideGap) == 0)
      {
        walk({ curves.idOf(end), curves.part(), isFlipped[end], curves.points[end], Vec3::Zero(),
               false },
          end, inner);
      }
    }
  }

  /// The ends whose walks finish on this rank. It is collective.
  std::vector<CurveEnd> finish()
  {
    Communicator& communicator = curves_.communicator();
    const auto hasWalks = [](const std::vector<Walk>& walks) { return !walks.empty(); };
    while (communicator.any(std::any_of(passed_.begin(), passed_.end(), hasWalks)))
    {
      for (const Walk& taken :
        joined(communicator.exchange(std::exchange(passed_, decltype(passed_)(passed_.size())))))
      {
        walk(taken.end, curves_.find(taken.previous), curves_.find(taken.inner));
      }
    }
    return std::move(ends_);
  }

private:
  struct Walk
  {
    CurveEnd end;
    GlobalId previous;
    GlobalId inner;
  };

  void walk(CurveEnd end, std::int32_t previous, std::int32_t inner)
  {
    while ((curves_.points[inner] - end.point).norm() < longestBridge)
    {
      if (!curves_.owns(inner))
      {
        passed_[curves_.ownerOf(inner)].push_back(
          { end, curves_.idOf(previous), curves_.idOf(inner) });
        return;
      }
      const auto [first, second] = neighbours_[inner];
      if (second < 0)
      {
        break;
      }
      previous = std::exchange(inner, first == previous ? second : first);
    }
    const Vec3 outward = end.point - curves_.points[inner];
    end.outward = outward.normalized();
    end.isOfAStub = outward.norm() < longestBridge;
    ends_.push_back(end);
  }

  const SurfaceMesh& curves_;
  std::vector<std::array<std::int32_t, 2>> neighbours_;
  std::vector<std::vector<Walk>> passed_; ///< To each rank.
  std::vector<CurveEnd> ends_;
};

/// Whether two ends face each other. If they are close, they may have passed each other a little.
bool continues(const CurveEnd& a, const CurveEnd& b, double widestStep)
{
  constexpr double leastAlignment = 0.5;
  const Vec3 gap = b.point - a.point;
  const Vec3 onward = (a.outward - b.outward).normalized();
  const double ahead = gap.dot(onward);
  return -a.outward.dot(b.outward) >= leastAlignment && gap.norm() <= longestBridge &&
         ahead >= -1 && (gap - ahead * onward).norm() <= widestStep;
}

/// Of the block of cells that a point in index space lies in.
int homeOfBlock(const Vec3& point, const Communicator& communicator)
{
  constexpr double side = 32;
  const Node block = (point.cwiseMax(0) / side).cast<int>();
  return homeOf(flatIndex(block, Index3::Constant(1 << 20)), communicator);
}

/// All that could be built, each on one rank: the home of its first end's block.
std::vector<Bridge> possibleBridges(
  const std::vector<CurveEnd>& found, double widestStep, Communicator& communicator)
{
  std::vector<std::vector<CurveEnd>> parcels(communicator.size());
  for (const CurveEnd& end : found)
  {
    for (int corner = 0; corner < 8; ++corner)
    {
      const Vec3 way = 2 * structuredIndex(corner, Index3::Constant(2)).cast<double>().array() - 1;
      auto& parcel = parcels[homeOfBlock(end.point + (longestBridge + 1) * way, communicator)];
      if (parcel.empty() || parcel.back().id != end.id)
      {
        parcel.push_back(end);
      }
    }
  }
  std::vector<CurveEnd> ends = joined(communicator.exchange(std::move(parcels)));
  sortInOrder(ends);

  std::vector<Bridge> bridges;
  for (auto a = ends.begin(); a != ends.end(); ++a)
  {
    if (homeOfBlock(a->point, communicator) != communicator.rank())
    {
      continue;
    }
    for (auto b = a + 1; b != ends.end() && b->point.sum() - a->point.sum() < 2 * longestBridge;
         ++b)
    {
      if (!(a->isOfAStub && b->isOfAStub) && continues(*a, *b, widestStep))
      {
        bridges.push_back({ { *a, *b } });
      }
    }
  }
  return bridges;
}

/// Gives each end its best bridge to one that is still free. Returns those at this rank's ends.
std::vector<Bridge> chooseBridges(std::vector<Bridge> possible, Communicator& communicator)
{
  std::vector<Bridge> rivals = bringTogether(
    std::move(possible),
    [](const Bridge& bridge) {
      return std::array{ bridge.ends[0].id, bridge.ends[1].id };
    },
    communicator);
  sortInOrder(rivals);
  std::unordered_set<GlobalId> taken;
  std::vector<std::vector<Bridge>> chosen(communicator.size());
  for (const Bridge& bridge : rivals)
  {
    const auto& [a, b] = bridge.ends;
    if (taken.count(a.id) + taken.count(b.id) == 0)
    {
      taken.insert({ a.id, b.id });
      chosen[a.owner].push_back(bridge);
      if (b.owner != a.owner)
      {
        chosen[b.owner].push_back(bridge);
      }
    }
  }
  return joined(communicator.exchange(std::move(chosen)));
}

} // namespace

void bridgeGaps(SurfaceMesh& curves, const std::vector<std::uint8_t>& holds, double widestStep)
{
  if (curves.corners != 2)
  {
    return;
  }
  const auto cornerAt = [&](const CurveEnd& end)
  {
    std::int32_t vertex = curves.find(end.id);
    if (vertex < 0)
    {
      // Any vertex will stand in for it until the ghosts are refreshed.
      curves.identifyNext(end.id, end.owner);
      vertex = curves.add(curves, 0);
    }
    return facing(vertex, end.isFlipped);
  };
  Communicator& communicator = curves.communicator();
  const std::vector<CurveEnd> ends = EndFinder(curves, holds).finish();
  for (const Bridge& bridge :
    chooseBridges(possibleBridges(ends, widestStep, communicator), communicator))
  {
    curves.cells.push_back({ cornerAt(bridge.ends[0]), ~cornerAt(bridge.ends[1]), 0 });
  }
  curves.cellOrder.resize(curves.hasGhosts() ? curves.cells.size() : 0);
  curves.linkGhosts();
  curves.refreshGhosts();
}

} // namespace ridgelcs
