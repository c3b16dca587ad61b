#include "Crests/CrestField.h"

#include "Base/Monitor.h"

#include <algorithm>
#include <cmath>

namespace ridgelcs
{

CrestField::CrestField(
  const FlowMap& flowMap, const SamplingGrid& grid, double dataCell, Communicator& communicator)
  : grid_(grid)
  , decomposition_(grid, communicator)
  , tracer_(flowMap, grid, communicator)
  , cellsInDataCell_(std::max(1.0, dataCell / tracer_.deformation().finestSpacing()))
{
}

Vec3 CrestField::placeOf(const Node& start, int axis, double fraction) const
{
  Vec3 place = placeOf(start);
  place[axis] += fraction * (placeOf(start + Node::Unit(axis))[axis] - place[axis]);
  return place;
}

const StretchSample& CrestField::sample(std::size_t count, Monitor& monitor)
{
  return samples_.try_emplace(count, tracer_, grid_, count, monitor).first->second;
}

/// As GridDecomposition::fill, but for all axes at once, so that their particles go together.
/// `compute(sets, list)` gets the same edges in both forms, and returns their items.
template <typename Map, typename Compute>
void CrestField::fillEdges(std::array<Map, 3>& maps, const AxisSets& wanted, const Compute& compute)
{
  decomposition_.fillTogether(Span<Map>(maps), wanted,
    [&](Span<const NodeSet> own)
    {
      std::vector<Edge> edges;
      for (int axis = 0; axis < 3; ++axis)
      {
        for (const Node& start : own[axis].nodes())
        {
          edges.push_back({ start, axis });
        }
      }
      const auto items = compute(AxisSets{ own[0], own[1], own[2] }, edges);
      const auto* next = items.data();
      for (int axis = 0; axis < 3; ++axis)
      {
        own[axis].forEachRun(4 * nodeGrain,
          [&](const NodeSet::Run& run) {
            maps[axis].write(run.bricks, { next + run.first, run.count });
          });
        next += own[axis].size();
      }
    });
}

template <typename Work>
void CrestField::forEachWithDifferences(std::size_t count, const Work& work) const
{
  parallelFor(count, evenGrain(count, nodeGrain),
    [&](std::size_t begin, std::size_t end)
    {
      NodeDifferences differences(paths_, tracer_);
      for (std::size_t i = begin; i < end; ++i)
      {
        work(i, differences);
      }
    });
}

void CrestField::trace(const NodeSet& nodes, Monitor& monitor)
{
  decomposition_.fill(paths_, nodes,
    [&](const NodeSet& own)
    {
      const std::vector<Node> list = own.nodes();
      const auto traceBatch = [&](std::size_t begin, std::size_t end)
      {
        const Span<const Node> batch(list.data() + begin, end - begin);
        std::vector<Vec3> places(batch.size());
        forEachIndex(
          batch.size(), 8 * nodeGrain, [&](std::size_t i) { places[i] = placeOf(batch[i]); });
        const std::vector<Path> paths = tracer_.trace(places, monitor);
        parallelFor(batch.size(), 4 * nodeGrain,
          [&](std::size_t first, std::size_t last)
          {
            const std::vector<Brick> bricks = bricksAlong(batch.subspan(first, last - first));
            paths_.write(bricks, { paths.data() + first, last - first });
          });
      };
      tracer_.inBatches(list.size(), traceBatch);
    });
}

void CrestField::bisect(const AxisSets& edges, Monitor& monitor)
{
  fillEdges(profiles_, edges,
    [&](const AxisSets& own, const std::vector<Edge>& list)
    {
      AxisSets rows;
      for (int axis = 0; axis < 3; ++axis)
      {
        rows[axis] = own[axis].withStar(Node::Unit(axis));
      }
      trace(endsOf(rows), monitor);
      std::vector<Profile> profiles;
      tracer_.inBatches(list.size(),
        [&](std::size_t begin, std::size_t end) {
          appendRows(profiles, profilesOf({ list.data() + begin, end - begin }, monitor));
        });
      return profiles;
    });
}

std::vector<Profile> CrestField::profilesOf(Span<const Edge> edges, Monitor& monitor)
{
  // Past this, rounding would choose the halves. A jump of the flow map would never be resolved.
  constexpr double deepest = 20;
  const auto mostHalvings =
    static_cast<int>(std::clamp(-std::log2(4 * tracer_.grain()), 3.0, deepest));

  std::vector<Profile> profiles(edges.size());
  forEachWithDifferences(edges.size(), [&](std::size_t i, NodeDifferences& differences)
    { profiles[i] = differences.evenProfile(edges[i].start, edges[i].axis).value_or(Profile()); });
  std::vector<std::size_t> chosen;
  for (std::size_t i = 0; i < profiles.size(); ++i)
  {
    if (profiles[i].shape != EdgeShape::Even)
    {
      chosen.push_back(i);
    }
  }

  std::vector<Bisection> bisections(chosen.size());
  forEachWithDifferences(chosen.size(),
    [&](std::size_t i, NodeDifferences& differences)
    {
      const Edge& edge = edges[chosen[i]];
      bisections[i] = { differences.pathOf(edge.start), differences.pathOf(edge.end()),
        differences.lengthOf(edge.start, edge.axis), mostHalvings, profiles[chosen[i]].isEven() };
    });
  const auto placeOnEdge = [&](std::size_t i, double fraction)
  { return placeOf(edges[chosen[i]].start, edges[chosen[i]].axis, fraction); };
  const std::vector<Profile> bisected =
    bisectAll(std::move(bisections), placeOnEdge, tracer_, monitor);
  forEachWithDifferences(chosen.size(),
    [&](std::size_t i, NodeDifferences& differences)
    {
      const auto& [start, axis] = edges[chosen[i]];
      const Profile found = differences.withNextEdge(bisected[i], start, axis);
      Profile& profile = profiles[chosen[i]];
      profile = !profile.isEven() || found.standsOn(profile) ? found : profile;
    });
  return profiles;
}

void CrestField::measureSlopes(const NodeSet& nodes, Monitor& monitor)
{
  decomposition_.fill(slopes_, nodes,
    [&](const NodeSet& own)
    {
      trace(own.withStar(tracer_.deformation().reach()), monitor);
      const std::vector<Node> list = own.nodes();
      std::vector<Slope> slopes;
      const auto measureBatch = [&](std::size_t begin, std::size_t end)
      {
        appendRows(slopes, slopesAt(sitesOf({ list.data() + begin, end - begin }), cellsInDataCell_,
                             tracer_, monitor));
      };
      tracer_.inBatches(list.size(), measureBatch);
      slopes_.write(own.bricks(), slopes);
    });
}

std::vector<SlopeSite> CrestField::sitesOf(Span<const Node> nodes) const
{
  std::vector<SlopeSite> sites(nodes.size());
  forEachWithDifferences(nodes.size(),
    [&](std::size_t i, NodeDifferences& differences)
    {
      sites[i] = { placeOf(nodes[i]), &differences.pathOf(nodes[i]),
        differences.deformationAt(nodes[i]) };
    });
  return sites;
}

void CrestField::describe(const AxisSets& edges, Monitor& monitor)
{
  fillEdges(crests_, edges,
    [&](const AxisSets& own, const std::vector<Edge>& list)
    {
      const AxisSets plain =
        edgesWhere(own, monitor, [](const Profile& profile) { return !profile.hasTop(); });
      measureSlopes(endsOf(plain), monitor);
      trace(endsOf(hasVolume() ? own : plain).withStar(tracer_.deformation().reach()), monitor);
      std::vector<CrestPoint> crests;
      tracer_.inBatches(list.size(),
        [&](std::size_t begin, std::size_t end) {
          appendRows(crests, crestsOn({ list.data() + begin, end - begin }, monitor));
        });
      return crests;
    });
}

std::vector<CrestPoint> CrestField::crestsOn(Span<const Edge> edges, Monitor& monitor)
{
  const std::vector<Crossing> crossings = crossingsOf(edges);
  std::vector<CrestPoint> crests = describeCrests(crossings, tracer_, monitor);
  forEachWithDifferences(hasVolume() ? edges.size() : 0,
    [&](std::size_t i, NodeDifferences& differences)
    {
      if (const Deformation& byNodes = crossings[i].byNodes; byNodes.isValid)
      {
        crests[i].coarseStretch = toFiniteFloat(byNodes.gradient.norm());
      }
      else
      {
        compareWithNodes(crests[i], edges[i].start, edges[i].axis, tracer_, differences);
      }
    });
  return crests;
}

std::vector<std::uint8_t> CrestField::lieAlongWalls(
  Span<const Vec3> places, Span<const Eigen::Vector3f> normals, double cells, Monitor& monitor)
{
  std::vector<std::uint8_t> verdicts(places.size());
  const auto probeBatch = [&](std::size_t begin, std::size_t end)
  {
    std::vector<Vec3> sides(2 * (end - begin));
    forEachIndex(end - begin, 8 * nodeGrain,
      [&](std::size_t i)
      {
        const Vec3& place = places[begin + i];
        const Vec3 step = cells * tracer_.deformation().across(
                                    tracer_.pointOf(place), normals[begin + i].cast<double>());
        sides[2 * i] = place - step;
        sides[2 * i + 1] = place + step;
      });
    const std::vector<std::uint8_t> areInFluid = tracer_.areInFluid(sides, monitor);
    for (std::size_t i = 0; i < end - begin; ++i)
    {
      verdicts[begin + i] = areInFluid[2 * i] == 0 || areInFluid[2 * i + 1] == 0 ? 1 : 0;
    }
  };
  tracer_.inBatches(places.size(), probeBatch);
  return verdicts;
}

std::vector<Crossing> CrestField::crossingsOf(Span<const Edge> edges) const
{
  std::vector<Crossing> crossings(edges.size());
  forEachWithDifferences(edges.size(),
    [&](std::size_t i, NodeDifferences& differences)
    {
      const auto& [start, axis] = edges[i];
      Crossing& crossing = crossings[i];
      crossing = { placeOf(start), placeOf(edges[i].end()), axis, profiles_[axis][start], {}, {} };
      if (!crossing.profile.hasTop())
      {
        crossing.slopes = { slopes_[start], slopes_[edges[i].end()] };
      }
      if (crossing.profile.isEven())
      {
        crossing.byNodes = differences.deformationOn(start, axis,
          crossingFraction(crossing.slopes[0], crossing.slopes[1]), crossing.profile.bend);
      }
    });
  return crossings;
}

} // namespace ridgelcs
