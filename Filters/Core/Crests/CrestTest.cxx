#include "Crests/CrestTest.h"

#include "Crests/CrestMesh.h"
#include "Crests/LinePeaks.h"

#include <cmath>

namespace ridgelcs
{
namespace
{

/// A segment of a line that stretches less than this is not searched for a thin crest.
constexpr double leastStretchOfASegment = 2;

template <typename Keep>
AxisSets edgesWhere(
  const CrestField& field, const AxisSets& edges, Monitor& monitor, const Keep& keep)
{
  AxisSets kept;
  for (int axis = 0; axis < 3; ++axis)
  {
    kept[axis] = field.profiles(axis).where(edges[axis], monitor, keep);
  }
  return kept;
}

AxisSets withShape(
  const CrestField& field, const AxisSets& edges, EdgeShape shape, Monitor& monitor)
{
  return edgesWhere(
    field, edges, monitor, [shape](const Profile& profile) { return profile.shape == shape; });
}

/// Bisects the edges, and returns those that a thin crest crosses.
AxisSets thinCrossings(CrestField& field, const AxisSets& edges, Monitor& monitor)
{
  field.bisect(edges, monitor);
  return withShape(field, edges, EdgeShape::Peak, monitor);
}

/// Describes the crossings, and returns those that reach the level.
AxisSets reaching(CrestField& field, const AxisSets& crossed, double level, Monitor& monitor)
{
  field.describe(crossed, monitor);
  AxisSets high;
  for (int axis = 0; axis < 3; ++axis)
  {
    const PackedNodeMap<CrestPoint>& crests = field.crests(axis);
    high[axis] = crests.places().where(
      crossed[axis], monitor, [&](auto place) { return crests.at(place).logStretch >= level; });
  }
  return high;
}

/// Whether the crossings make whole sheets, which leave each face that they enter.
bool isWhole(unsigned crossed, const Node& reach)
{
  for (int face = 0; face < 6; ++face)
  {
    const bool isSquare = reach[(face / 2 + 1) % 3] != 0 && reach[(face / 2 + 2) % 3] != 0;
    if (isSquare && countBits(crossed & faceEdges[face]) % 2 != 0)
    {
      return false;
    }
  }
  return crossed != 0;
}

/// The face through which all of a cube's corners climb, or -1.
int faceUphill(const SlopeCube& cube)
{
  Vec3 sum = Vec3::Zero();
  for (int corner = 0; corner < 8; ++corner)
  {
    const Slope& slope = cube.corner(corner);
    if (!(slope.rise > slope.noise))
    {
      return -1;
    }
    sum += slope.direction();
  }
  constexpr double agreement = 7;
  int axis = 0;
  sum.cwiseAbs().maxCoeff(&axis);
  return sum.norm() < agreement ? -1 : 2 * axis + (sum[axis] > 0 ? 1 : 0);
}

/// Bisection finds a thin crest on every edge that crosses it steeply. Where those crossings leave
/// a cube's sheet unfinished, because the crest is wide or grazes an edge, the slopes at the
/// corners decide, as they do for Smooth.
class CrestTest final : public RidgeTest
{
public:
  CrestTest(CrestField& field, const CrestLevels& levels)
    : RidgeTest(
        { field.grid(), field.decomposition(), field.tracer().flowMap().prefersFewCalls(), true })
    , field_(field)
    , grid_(field.grid())
    , reach_(unitReach(grid_))
    , levels_(levels)
  {
  }

  NodeSet sitesOn(const AxisSets& lines, Monitor& monitor) override
  {
    const double least = std::min(leastStretchOfASegment, alongAnAxis(levels_.high));
    return sitesAround(peaksOn(lines, least, field_, monitor), monitor);
  }

  NodeSet sitesAt(const NodeSet& nodes, Monitor& monitor) override
  {
    AxisSets edges;
    for (int axis = 0; axis < 3; ++axis)
    {
      edges[axis] = nodes.within(Node::Zero(), grid_.nodes - Node::Ones() - Node::Unit(axis));
    }
    return sitesAround(edges, monitor);
  }

  Outcome test(const NodeSet& cubes, Monitor& monitor) override
  {
    const AxisSets edges = edgesOf(cubes, grid_);
    AxisSets crossed = thinCrossings(field_, edges, monitor);
    // Beside a crest as thin as this there is no wide one to look for.
    constexpr int halvingsOfSharp = 4;
    const AxisSets sharp = edgesWhere(field_, crossed, monitor,
      [&](const Profile& profile) { return profile.halvings >= halvingsOfSharp; });
    const NodeSet strong = cubes & cubesAround(stretched(edges, levels_.low, monitor), grid_);
    const NodeSet doubtful = unfinished(strong - cubesAround(sharp, grid_), crossed, monitor);
    const NodeSet uphill = addWideCrossings(doubtful, crossed, monitor);

    const GridDecomposition& decomposition = traits().decomposition;
    for (int axis = 0; axis < 3; ++axis)
    {
      crossed[axis] = decomposition.deliver(crossed[axis]);
      crossed_[axis].add(crossed[axis]);
    }
    const AxisSets high = reaching(field_, crossed, levels_.low, monitor);
    NodeSet marked = decomposition.deliver(cubesAround(high, grid_) | alongTangents(high));
    NodeSet next = marked | uphill;
    return { std::move(marked), std::move(next), {} };
  }

  SurfaceMesh mesh(const NodeSet& marked, Monitor& monitor) override
  {
    return meshCrests(field_, marked, crossed_, levels_, monitor);
  }

private:
  /// What a crest of that height does to the edges that cross it most steeply, at least.
  static double alongAnAxis(double level) { return std::exp(level) / 2; }

  AxisSets stretched(const AxisSets& edges, double level, Monitor& monitor) const
  {
    return edgesWhere(field_, edges, monitor,
      [least = alongAnAxis(level)](const Profile& profile) { return profile.stretch >= least; });
  }

  NodeSet sitesAround(const AxisSets& edges, Monitor& monitor)
  {
    field_.bisect(edges, monitor);
    const AxisSets strong = stretched(edges, levels_.high, monitor);
    const AxisSets thin =
      reaching(field_, thinCrossings(field_, strong, monitor), levels_.high, monitor);
    const AxisSets others = edgesWhere(field_, strong, monitor,
      [](const Profile& profile) { return profile.shape != EdgeShape::Peak; });
    return cubesAround(thin, grid_) | cubesAround(others, grid_);
  }

  /// On a flat grid, the squares that the crests head for. A curve can leave a square by an edge
  /// that it only grazes, and unlike a sheet it has no other way round.
  NodeSet alongTangents(const AxisSets& crossings) const
  {
    std::vector<Brick> squares;
    const Vec3 outOfPlane = (Node::Ones() - reach_).cast<double>();
    for (int axis = 0; axis < 3 && grid_.dimension() == 2; ++axis)
    {
      for (const Node& start : crossings[axis].nodes())
      {
        const CrestPoint& crest = field_.crests(axis)[start];
        const Vec3 place = start.cast<double>() + crest.fraction * Vec3::Unit(axis);
        const Vec3 tangent = crest.normal.cast<double>().cross(outOfPlane);
        for (const double cells : { -1.5, -0.75, 0.75, 1.5 })
        {
          squares.push_back(Brick::of((place + cells * tangent).array().floor().cast<int>()));
        }
      }
    }
    return NodeSet(std::move(squares)).within(Node::Zero(), lastCube(grid_));
  }

  NodeSet unfinished(const NodeSet& cubes, const AxisSets& crossed, Monitor& monitor) const
  {
    const std::array<NodeNumbering, 3> numberings = numberEdges(crossed);
    return cubes.subset(monitor,
      [&](const Brick& brick)
      {
        return brick.where([&, numbers = CubeEdgeNumbers(numberings, brick, reach_)](int slot)
          { return !isWhole(numbers.heldEdges(slot), reach_); });
      });
  }

  /// Adds the edges that the slopes at the cubes' corners say are crossed. Returns, for the cubes
  /// that have none, the next cube uphill: a line can meet a wide crest well off its top.
  NodeSet addWideCrossings(const NodeSet& cubes, AxisSets& crossed, Monitor& monitor)
  {
    constexpr int edges = 12;
    constexpr int faces = 6;
    field_.measureSlopes(cubes.withCorners(reach_), monitor);
    const NodeSet withThin = cubesAround(crossed, grid_);
    const NodeNumbering hasThin(withThin);
    const auto judge = [&](const Brick& brick)
    {
      std::array<Brick::Mask, edges + faces> masks{};
      const Corners<Slopes> slopes(field_.slopes(), brick, reach_);
      const Brick::Mask thin = hasThin.view(brick.key).mask;
      brick.forEachSlot(
        [&](int slot)
        {
          const SlopeCube cube(slopes, slot, reach_);
          for (unsigned rest = cube.crossedEdges(); rest != 0; rest &= rest - 1)
          {
            masks[firstBit(rest)] |= Brick::bit(slot);
          }
          if (const int face = faceUphill(cube); face >= 0 && (thin & Brick::bit(slot)) == 0)
          {
            masks[edges + face] |= Brick::bit(slot);
          }
        });
      return masks;
    };
    const auto sets =
      cubes.subsets<edges + faces>(monitor, [&](Span<const Brick> bricks, auto* masks)
        { std::transform(bricks.begin(), bricks.end(), masks, judge); });

    AxisSets wide;
    for (int edge = 0; edge < edges; ++edge)
    {
      NodeSet starts = sets[edge];
      for (int axis = 0; axis < 3; ++axis)
      {
        starts = cornerOffset(cubeEdges[edge].from)[axis] != 0 ? starts.shifted(axis, 1) : starts;
      }
      wide[cubeEdges[edge].axis] = wide[cubeEdges[edge].axis] | starts;
    }
    wide = edgesWhere(field_, wide, monitor,
      [](const Profile& profile) { return profile.shape != EdgeShape::Gap; });
    NodeSet uphill;
    for (int axis = 0; axis < 3; ++axis)
    {
      crossed[axis] = crossed[axis] | wide[axis];
      uphill = uphill | sets[edges + 2 * axis].shifted(axis, -1) |
               sets[edges + 2 * axis + 1].shifted(axis, 1);
    }
    return uphill.within(Node::Zero(), lastCube(grid_));
  }

  CrestField& field_;
  const SamplingGrid& grid_;
  Node reach_;
  CrestLevels levels_;
  std::array<NodeTable, 3> crossed_; ///< Of the edges that this rank owns.
};

} // namespace

std::unique_ptr<RidgeTest> makeCrestTest(CrestField& field, const CrestLevels& levels)
{
  return std::make_unique<CrestTest>(field, levels);
}

double highestCrestOn(const AxisSets& lines, CrestField& field, Monitor& monitor)
{
  double highest = -std::numeric_limits<double>::infinity();
  const AxisSets edges =
    peaksOn(field.decomposition().own(lines), leastStretchOfASegment, field, monitor);
  const AxisSets valid = reaching(field, thinCrossings(field, edges, monitor), highest, monitor);
  for (int axis = 0; axis < 3; ++axis)
  {
    for (const CrestPoint& crest : field.crests(axis).read(valid[axis]))
    {
      highest = std::max<double>(highest, crest.logStretch);
    }
  }
  return field.decomposition().communicator().largest(highest);
}

} // namespace ridgelcs
