#include "Crests/LinePeaks.h"

#include <cmath>

namespace ridgelcs
{
namespace
{

/// Segments of one length along one axis, by their first nodes. The grid's face cuts them short.
class Segments
{
public:
  Segments(const CrestField& field, int axis, int length)
    : field_(field)
    , last_(field.grid().nodes - Node::Ones())
    , axis_(axis)
    , length_(length)
  {
  }

  NodeSet inGrid(const NodeSet& starts) const
  {
    return starts.within(Node::Zero(), last_ - Node::Unit(axis_));
  }

  NodeSet withEnds(const NodeSet& starts) const
  {
    NodeSet nodes = starts | starts.shifted(axis_, length_).within(Node::Zero(), last_);
    const Node face = last_[axis_] * Node::Unit(axis_);
    for (int shorter = 1; shorter < length_; ++shorter)
    {
      nodes = nodes | starts.shifted(axis_, shorter).within(face, last_);
    }
    return nodes;
  }

  /// Of the segment that lies so many along from one. It is not a number if only one end is in the
  /// fluid, so that no comparison rules it out.
  double stretchOf(const Node& from, int along) const
  {
    const Node start = from + along * length_ * Node::Unit(axis_);
    if (start[axis_] < 0 || start[axis_] >= last_[axis_])
    {
      return 0;
    }
    const Node end = (start + length_ * Node::Unit(axis_)).cwiseMin(last_);
    const Path& first = field_.paths()[start];
    const Path& second = field_.paths()[end];
    if (!first.end.isValid() || !second.end.isValid())
    {
      return first.end.isValid() || second.end.isValid() ? std::nan("") : 0;
    }
    const Vec3 place = field_.placeOf(start);
    return field_.tracer().separation(first, second) /
           field_.tracer().lengthOf(place, field_.placeOf(end) - place);
  }

private:
  const CrestField& field_;
  Node last_;
  int axis_;
  int length_;
};

} // namespace

AxisSets peaksOn(const AxisSets& lines, double least, CrestField& field, Monitor& monitor)
{
  // Whole segments must top both of their neighbours, and then each half the other.
  AxisSets kept;
  for (int length = Brick::side; length >= 1; length /= 2)
  {
    const bool isWhole = length == Brick::side;
    AxisSets needed;
    for (int axis = 0; axis < 3; ++axis)
    {
      const Segments segments(field, axis, length);
      kept[axis] = segments.inGrid(
        isWhole ? segmentsOf(lines[axis], axis) : kept[axis] | kept[axis].shifted(axis, length));
      needed[axis] = segments.withEnds(
        segments.inGrid(kept[axis].withStar((isWhole ? length : 0) * Node::Unit(axis))));
    }
    field.trace(unionOf(needed), monitor);
    for (int axis = 0; axis < 3; ++axis)
    {
      auto isPeak = [&, segments = Segments(field, axis, length)](const Node& start)
      {
        const double own = segments.stretchOf(start, 0);
        const int other = start[axis] % (2 * length) == 0 ? 1 : -1;
        return !(own < least || own < segments.stretchOf(start, other) ||
                 (isWhole && own < segments.stretchOf(start, -other)));
      };
      kept[axis] = kept[axis].where(monitor, [&] { return isPeak; });
    }
  }
  return kept;
}

} // namespace ridgelcs
