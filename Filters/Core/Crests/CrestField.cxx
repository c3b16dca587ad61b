#include "Crests/CrestField.h"

#include "Base/Monitor.h"
#include "Crests/StretchSlope.h"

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

Vec3 CrestField::placeOf(const Node& node) const
{
  const Vec3 shift(0.0113, 0.0171, 0.0137);
  return node.cast<double>() +
         (node.array() > 0 && node.array() < grid_.nodes.array() - 1).select(shift, 0).matrix();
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
        maps[axis].write(own[axis].bricks(), { next, own[axis].size() });
        next += own[axis].size();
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
        std::vector<Vec3> places(end - begin);
        std::transform(list.data() + begin, list.data() + end, places.begin(),
          [&](const Node& node) { return placeOf(node); });
        const std::vector<Brick> bricks = bricksAlong({ list.data() + begin, end - begin });
        const std::vector<Path> paths = tracer_.trace(places, monitor);
        paths_.write(bricks, paths);
      };
      tracer_.inBatches(list.size(), traceBatch);
    });
}

void CrestField::bisect(const AxisSets& edges, Monitor& monitor)
{
  fillEdges(profiles_, edges,
    [&](const AxisSets& own, const std::vector<Edge>& list)
    {
      trace(endsOf(own), monitor);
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

  std::vector<Bisection> bisections(edges.size());
  parallelFor(edges.size(), nodeGrain,
    [&](std::size_t begin, std::size_t end)
    {
      NodeMap<PackedNodeMap<Path>::Place>::Reader places(paths_.places());
      for (std::size_t i = begin; i < end; ++i)
      {
        const Vec3 start = placeOf(edges[i].start);
        bisections[i] = { paths_.at(places[edges[i].start]), paths_.at(places[edges[i].end()]),
          tracer_.lengthOf(start, placeOf(edges[i].end()) - start), mostHalvings };
      }
    });

  return bisectAll(
    std::move(bisections),
    [&](std::size_t i, double fraction)
    { return placeOf(edges[i].start, edges[i].axis, fraction); },
    tracer_, monitor);
}

void CrestField::measureSlopes(const NodeSet& nodes, Monitor& monitor)
{
  decomposition_.fill(slopes_, nodes,
    [&](const NodeSet& own)
    {
      trace(own, monitor);
      const std::vector<Node> list = own.nodes();
      std::vector<Slope> slopes;
      const auto measureBatch = [&](std::size_t begin, std::size_t end)
      {
        std::vector<Vec3> places;
        std::vector<Path> paths;
        for (std::size_t i = begin; i < end; ++i)
        {
          places.push_back(placeOf(list[i]));
          paths.push_back(paths_[list[i]]);
        }
        appendRows(slopes, slopesAt(places, paths, cellsInDataCell_, tracer_, monitor));
      };
      tracer_.inBatches(list.size(), measureBatch);
      slopes_.write(own.bricks(), slopes);
    });
}

void CrestField::describe(const AxisSets& edges, Monitor& monitor)
{
  fillEdges(crests_, edges,
    [&](const AxisSets& own, const std::vector<Edge>& list)
    {
      const AxisSets plain = edgesWhere(
        own, monitor, [](const Profile& profile) { return profile.shape == EdgeShape::Plain; });
      measureSlopes(endsOf(plain), monitor);
      std::vector<CrestPoint> crests;
      tracer_.inBatches(list.size(),
        [&](std::size_t begin, std::size_t end)
        {
          appendRows(crests,
            describeCrests(crossingsOf({ list.data() + begin, end - begin }), tracer_, monitor));
        });
      return crests;
    });
}

std::vector<Crossing> CrestField::crossingsOf(Span<const Edge> edges) const
{
  std::vector<Crossing> crossings(edges.size());
  forEachIndex(edges.size(), nodeGrain,
    [&](std::size_t i)
    {
      const auto& [start, axis] = edges[i];
      Crossing& crossing = crossings[i];
      crossing = { placeOf(start), placeOf(edges[i].end()), axis, profiles_[axis][start], {} };
      if (crossing.profile.shape == EdgeShape::Plain)
      {
        crossing.slopes = { slopes_[start], slopes_[edges[i].end()] };
      }
    });
  return crossings;
}

} // namespace ridgelcs
