#include "Crests/CrestTest.h"

#include "Crests/CrestMesh.h"
#include "Crests/Leads.h"
#include "Crests/LinePeaks.h"
#include "Crests/SteepEdges.h"

#include <cmath>

namespace ridgelcs
{
namespace
{

/// A segment of a line that stretches less than this is not searched for a thin crest.
constexpr double leastStretchOfASegment = 2;

/// For each of a cube's twelve edges, the cubes of which that one is meant; and then `More` sets.
template <std::size_t More>
using MasksOfCubes = std::array<Brick::Mask, cubeEdges.size() + More>;

/// `judge(brick, number)` gives such masks, for the brick that has that number in the set. Returns
/// the edges, and the further sets.
template <std::size_t More, typename Judge>
std::pair<AxisSets, std::array<NodeSet, More>> chooseEdges(
  const NodeSet& cubes, Monitor& monitor, const Judge& judge)
{
  auto sets = cubes.subsets<cubeEdges.size() + More>(monitor,
    [&](Span<const Brick> bricks, MasksOfCubes<More>* masks)
    {
      const std::size_t first = bricks.data() - cubes.bricks().data();
      for (std::size_t i = 0; i < bricks.size(); ++i)
      {
        masks[i] = judge(bricks[i], first + i);
      }
    });
  std::pair<AxisSets, std::array<NodeSet, More>> chosen;
  for (std::size_t edge = 0; edge < cubeEdges.size(); ++edge)
  {
    NodeSet& starts = sets[edge];
    for (int axis = 0; axis < 3; ++axis)
    {
      if (cornerOffset(cubeEdges[edge].from)[axis] != 0)
      {
        starts = starts.shifted(axis, 1);
      }
    }
    NodeSet& along = chosen.first[cubeEdges[edge].axis];
    along = along | starts;
  }
  std::move(sets.begin() + cubeEdges.size(), sets.end(), chosen.second.begin());
  return chosen;
}

bool isPeak(const Profile& profile)
{
  return profile.shape == EdgeShape::Peak;
}

/// Describes the crossings, and returns those that reach the level.
AxisSets reaching(CrestField& field, const AxisSets& crossed, double level, Monitor& monitor)
{
  field.describe(crossed, monitor);
  AxisSets high;
  for (int axis = 0; axis < 3; ++axis)
  {
    high[axis] = field.crests(axis).where(
      crossed[axis], monitor, [&](const CrestPoint& crest) { return crest.logStretch >= level; });
  }
  return high;
}

/// The face through which all of a cube's corners climb, or -1.
int faceUphill(const SlopeCube& cube)
{
  Vec3 sum = Vec3::Zero();
  bool isSloping = false;
  for (int corner = 0; corner < 8; ++corner)
  {
    const Slope& slope = cube.corner(corner);
    sum += slope.direction();
    isSloping = isSloping || slope.rise > slope.noise;
  }
  constexpr double agreement = 7;
  int axis = 0;
  sum.cwiseAbs().maxCoeff(&axis);
  return !isSloping || sum.norm() < agreement ? -1 : 2 * axis + (sum[axis] > 0 ? 1 : 0);
}

/// Finds points of the crests, on the edges that cross them steeply. Bisection finds the thin ones.
/// Along one edge the top of a wide one is too flat to tell, so there the slopes at a cube's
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
    const double least = std::min(leastStretchOfASegment, steepCosine * std::exp(levels_.high));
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
    field_.trace(cubes.withCorners(reach_), monitor);
    std::vector<MasksOfCubes<0>> steepOfBricks(cubes.bricks().size());
    const auto findSteep = [&](const Brick& brick, std::size_t number)
    { return steepOfBricks[number] = steepEdgesOf(brick, field_); };
    const AxisSets steep = chooseEdges<0>(cubes, monitor, findSteep).first;
    const AxisSets beside = edgesBeside(steep, grid_, monitor);
    field_.bisect({ steep[0] | beside[0], steep[1] | beside[1], steep[2] | beside[2] }, monitor);

    AxisSets crossed = field_.edgesWhere(steep, monitor, isPeak);
    const auto [missed, doubtful] = chooseEdges<2>(cubes, monitor,
      [&](const Brick& brick, std::size_t number)
      { return doubtsIn(brick, steepOfBricks[number]); });
    const NodeSet onward = addWideCrossings(doubtful[0], doubtful[1], crossed, monitor);

    NodeSet marked = record(std::move(crossed), monitor);
    NodeSet next = marked | onward | cubesAround(edgesPast(missed, field_, monitor), grid_) |
                   cubesAround(strandsOn(beside, monitor), grid_);
    return { std::move(marked), std::move(next), {} };
  }

  SurfaceMesh mesh(const NodeSet& marked, Monitor& monitor) override
  {
    return meshCrests(field_, marked, crossed_, levels_, monitor);
  }

private:
  /// Gives the crossings to their owners. Returns this rank's cubes around the high ones.
  NodeSet record(AxisSets crossed, Monitor& monitor)
  {
    const GridDecomposition& decomposition = traits().decomposition;
    crossed = decomposition.deliver(std::move(crossed));
    for (int axis = 0; axis < 3; ++axis)
    {
      crossed_[axis].add(crossed[axis]);
    }
    const AxisSets high = reaching(field_, crossed, levels_.low, monitor);
    return decomposition.deliver(cubesAround(high, grid_) | squaresAhead(high, field_));
  }

  AxisSets strandsOn(const AxisSets& bisected, Monitor& monitor) const
  {
    const double least = steepCosine * std::exp(levels_.low);
    return field_.edgesWhere(bisected, monitor,
      [&](const Profile& profile) { return mayHoldTop(profile) && profile.stretch >= least; });
  }

  NodeSet sitesAround(const AxisSets& edges, Monitor& monitor)
  {
    field_.bisect(edges, monitor);
    const AxisSets strong = field_.edgesWhere(edges, monitor,
      [&](const Profile& profile)
      { return profile.stretch >= steepCosine * std::exp(levels_.high); });
    const AxisSets thin = field_.edgesWhere(strong, monitor, isPeak);
    const AxisSets others = field_.edgesWhere(strong, monitor, std::not_fn(isPeak));
    return cubesAround(reaching(field_, thin, levels_.high, monitor), grid_) |
           cubesAround(others, grid_);
  }

  /// First the steep edges that a sharp crest in their cube just misses. Then the cubes that have
  /// no sharp crest, and stretch enough to hold a wide one; and of those, the ones that surely do.
  MasksOfCubes<2> doubtsIn(const Brick& cubes, const MasksOfCubes<0>& steep) const
  {
    // A curve is lost at the first square that gives no crossing, so more of its squares are asked.
    const int further = grid_.dimension() == 2 ? 2 : 0;
    const double level = std::exp(levels_.low);
    MasksOfCubes<2> masks{};
    Brick::Mask& strong = masks[cubeEdges.size()];
    Brick::Mask& high = masks.back();
    Brick::Mask sharp = 0;
    for (std::size_t edge = 0; edge < cubeEdges.size(); ++edge)
    {
      const Brick chosen{ cubes.key, steep[edge] };
      if (chosen.mask == 0)
      {
        continue;
      }
      const int from = cubeEdges[edge].from;
      const PackedNodeMap<Profile>& profiles = field_.profiles(cubeEdges[edge].axis);
      chosen.forEachSlot(
        [&, places = Corners(profiles.places(), chosen, cornerOffset(from))](int slot)
        {
          const Profile& profile = profiles.at(places(slot, from));
          sharp |= isPeak(profile) && profile.isSharp(further) ? Brick::bit(slot) : 0;
          masks[edge] |= isPeak(profile) || profile.shape == EdgeShape::Gap ? 0 : Brick::bit(slot);
          strong |= profile.stretch >= steepCosine * level ? Brick::bit(slot) : 0;
          high |= profile.stretch >= level ? Brick::bit(slot) : 0;
        });
    }
    for (std::size_t mask = 0; mask < masks.size(); ++mask)
    {
      masks[mask] &= mask < cubeEdges.size() ? sharp & strong : ~sharp;
    }
    return masks;
  }

  /// Adds the edges that the slopes at the cubes' corners say are crossed steeply. Returns the
  /// cubes into which the crests of the high ones go on; and for those that have no crest, the next
  /// cube uphill, since a line can meet a wide crest well off its top.
  NodeSet addWideCrossings(
    const NodeSet& cubes, const NodeSet& high, AxisSets& crossed, Monitor& monitor)
  {
    constexpr std::size_t faces = 6;
    field_.measureSlopes(cubes.withCorners(reach_), monitor);
    const NodeNumbering numbersOfHigh(high);
    const auto judge = [&](const Brick& brick, std::size_t /*number*/)
    {
      MasksOfCubes<faces> masks{};
      const Brick::Mask areHigh = numbersOfHigh.view(brick.key).mask;
      const Corners<Slopes> slopes(field_.slopes(), brick, reach_);
      brick.forEachSlot(
        [&](int slot)
        {
          const SlopeCube cube(slopes, slot, reach_);
          for (unsigned rest = cube.crossedEdges(); rest != 0; rest &= rest - 1)
          {
            const auto& [axis, from, to, sides] = cubeEdges[firstBit(rest)];
            const double cosine =
              (cube.corner(from).direction() - cube.corner(to).direction())[axis] / 2;
            masks[firstBit(rest)] |= cosine >= steepCosine ? Brick::bit(slot) : 0;
            for (const int face : sides)
            {
              masks[cubeEdges.size() + face] |= areHigh & Brick::bit(slot);
            }
          }
          if (const int face = faceUphill(cube); face >= 0)
          {
            masks[cubeEdges.size() + face] |= Brick::bit(slot);
          }
        });
      return masks;
    };
    auto [wide, leaving] = chooseEdges<faces>(cubes, monitor, judge);
    field_.bisect(wide, monitor);
    wide = field_.edgesWhere(
      wide, monitor, [](const Profile& profile) { return profile.shape != EdgeShape::Gap; });

    NodeSet onward;
    for (int axis = 0; axis < 3; ++axis)
    {
      crossed[axis] = crossed[axis] | wide[axis];
      onward = onward | leaving[2 * std::size_t(axis)].shifted(axis, -1) |
               leaving[2 * std::size_t(axis) + 1].shifted(axis, 1);
    }
    return onward.within(Node::Zero(), lastCube(grid_));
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
  const GridDecomposition& decomposition = field.decomposition();
  const AxisSets edges = peaksOn(decomposition.own(lines), leastStretchOfASegment, field, monitor);
  field.bisect(edges, monitor);
  double highest = -std::numeric_limits<double>::infinity();
  const AxisSets valid =
    reaching(field, field.edgesWhere(edges, monitor, isPeak), highest, monitor);
  for (int axis = 0; axis < 3; ++axis)
  {
    for (const CrestPoint& crest : field.crests(axis).read(valid[axis]))
    {
      highest = std::max<double>(highest, crest.logStretch);
    }
  }
  return decomposition.communicator().largest(highest);
}

} // namespace ridgelcs
