#include "Crests/Leads.h"

#include "Surface/Bridges.h"

namespace ridgelcs
{

bool mayHoldTop(const Profile& profile)
{
  return profile.hasTop() || profile.shape == EdgeShape::Hump;
}

AxisSets edgesPast(const AxisSets& missed, const CrestField& field, Monitor& monitor)
{
  AxisSets edges = field.edgesWhere(missed, monitor, mayHoldTop);
  for (const int side : { -1, 1 })
  {
    const AxisSets rising = field.edgesWhere(missed, monitor,
      [&](const Profile& profile)
      { return !mayHoldTop(profile) && (profile.top < 0.5) == (side < 0); });
    for (int axis = 0; axis < 3; ++axis)
    {
      edges[axis] = edges[axis] | rising[axis].shifted(axis, side);
    }
  }
  return edges;
}

AxisSets edgesBeside(const AxisSets& edges, const SamplingGrid& grid, Monitor& monitor)
{
  constexpr int stride = 4;
  constexpr int farthest = 6;
  AxisSets beside;
  for (int axis = 0; axis < 3 && grid.dimension() == 2; ++axis)
  {
    const auto isChosen = [axis](const Node& start)
    { return (start.sum() - start[axis]) % stride == 0; };
    beside[axis] = edges[axis].where(monitor, [&] { return isChosen; });
    for (int step = 0; step < farthest; ++step)
    {
      beside[axis] = beside[axis].withStar(Node::Unit(axis));
    }
    beside[axis] = beside[axis].within(Node::Zero(), grid.nodes - Node::Ones() - Node::Unit(axis));
  }
  return beside;
}

NodeSet squaresAhead(const AxisSets& crossings, const CrestField& field)
{
  std::vector<Brick> squares;
  const Vec3 outOfPlane = (Node::Ones() - unitReach(field.grid())).cast<double>();
  for (int axis = 0; axis < 3 && field.grid().dimension() == 2; ++axis)
  {
    for (const Node& start : crossings[axis].nodes())
    {
      const CrestPoint& crest = field.crests(axis)[start];
      const Vec3 place = start.cast<double>() + crest.fraction * Vec3::Unit(axis);
      const Vec3 tangent = crest.normal.cast<double>().cross(outOfPlane);
      for (const double cells : { 0.75, 1.5, 2.5, longestBridge })
      {
        for (const double way : { -cells, cells })
        {
          squares.push_back(Brick::of((place + way * tangent).array().floor().cast<int>()));
        }
      }
    }
  }
  return NodeSet(std::move(squares)).within(Node::Zero(), lastCube(field.grid()));
}

} // namespace ridgelcs
