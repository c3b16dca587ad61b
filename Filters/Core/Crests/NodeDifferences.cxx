#include "Crests/NodeDifferences.h"

#include "Base/Eigenpair.h"

#include <algorithm>
#include <cmath>

namespace ridgelcs
{

double NodeDifferences::lengthOf(const Node& start, int axis) const
{
  const Vec3 place = placeOfNode(start, tracer_.grid());
  return tracer_.lengthOf(place, placeOfNode(start + Node::Unit(axis), tracer_.grid()) - place);
}

std::optional<Profile> NodeDifferences::evenProfile(const Node& start, int axis)
{
  // These admit a crest whose stretch falls by 30% in half a cell. A thinner one is bisected.
  constexpr double sharpestBend = 3.5;
  constexpr double steepestFlank = 3;
  constexpr double longestDetour = 1.6;
  if (tracer_.deformation().reach()[axis] == 0)
  {
    return std::nullopt;
  }
  std::array<const Path*, 4> row{};
  for (int i = 0; i < 4; ++i)
  {
    row[i] = &pathOf(start + (i - 1) * Node::Unit(axis));
  }
  if (!std::all_of(row.begin(), row.end(), [](const Path* path) { return path->end.isValid(); }))
  {
    return std::nullopt;
  }
  const double before = tracer_.separation(*row[0], *row[1]);
  const double own = tracer_.separation(*row[1], *row[2]);
  const double after = tracer_.separation(*row[2], *row[3]);
  const double bend = (std::pow(own / before, 2) + std::pow(own / after, 2)) / 2 - 1;
  const bool isEven = bend <= sharpestBend && std::max(before, after) <= steepestFlank * own &&
                      before + own + after <= longestDetour * tracer_.separation(*row[0], *row[3]);
  if (!isEven)
  {
    return std::nullopt;
  }
  const bool isHump = own >= std::max(before, after);
  const float higherEnd = before > after ? 0 : 1;
  return Profile{ isHump ? 0.5F : higherEnd, toFiniteFloat(own / lengthOf(start, axis)),
    static_cast<float>(std::max(bend, 0.0)), isHump ? EdgeShape::Hump : EdgeShape::Even };
}

Profile NodeDifferences::withNextEdge(Profile profile, const Node& start, int axis)
{
  constexpr double prominence = 2;
  if (profile.shape == EdgeShape::Shoulder && profile.isSharp())
  {
    const Node next = start + (profile.top < 0.5 ? -1 : 1) * Node::Unit(axis);
    const Path& first = pathOf(next);
    const Path& second = pathOf(next + Node::Unit(axis));
    if (first.end.isValid() && second.end.isValid() &&
        prominence * tracer_.separation(first, second) <= profile.stretch * lengthOf(next, axis))
    {
      profile.shape = EdgeShape::Peak;
    }
  }
  return profile;
}

NodeDifferences::PathStar NodeDifferences::starOf(const Node& node)
{
  PathStar star{ &pathOf(node), {}, {} };
  for (int axis = 0; axis < 3; ++axis)
  {
    const Node step = tracer_.deformation().reach()[axis] * Node::Unit(axis);
    star.low[axis] = &pathOf(node - step);
    star.high[axis] = &pathOf(node + step);
  }
  return star;
}

/// A neighbour may be missing, but not along the axis that is stretched most.
bool NodeDifferences::isNearlyLinear(const PathStar& star) const
{
  constexpr double mostUnevenness = 1.2; // One side may part four times as far as the other.
  double longest = 0;
  double longestBesideGap = 0;
  double unevenness = 0;
  for (int axis = 0; axis < 3 && star.centre->end.isValid(); ++axis)
  {
    const Path& low = *star.low[axis];
    const Path& high = *star.high[axis];
    const double before = low.end.isValid() ? tracer_.separation(low, *star.centre) : 0;
    const double after = high.end.isValid() ? tracer_.separation(*star.centre, high) : 0;
    if (!low.end.isValid() || !high.end.isValid())
    {
      longestBesideGap = std::max(longestBesideGap, before + after);
      continue;
    }
    longest = std::max(longest, (before + after) / 2);
    const double detour = before + after - tracer_.separation(low, high);
    unevenness = std::max({ unevenness, std::abs(after - before), detour });
  }
  return longest > longestBesideGap && unevenness <= mostUnevenness * longest;
}

Deformation NodeDifferences::deformationAt(const Node& node)
{
  const PathStar star = starOf(node);
  if (!isNearlyLinear(star))
  {
    return {};
  }
  const SamplingGrid& grid = tracer_.grid();
  const Vec3 place = placeOfNode(node, grid);
  const Vec3 below = place - placeOfNode(node - Node::Ones(), grid);
  const Vec3 above = placeOfNode(node + Node::Ones(), grid) - place;
  Vec3 cells; // At the grid's faces, where the nodes are not shifted, they are not quite 1.
  for (int axis = 0; axis < 3; ++axis)
  {
    cells[axis] = !star.low[axis]->end.isValid()    ? above[axis]
                  : !star.high[axis]->end.isValid() ? below[axis]
                                                    : (below[axis] + above[axis]) / 2;
  }
  Deformation result = differencesOver(star, place);
  result.gradient *= cells.cwiseInverse().asDiagonal();
  return result;
}

Deformation NodeDifferences::differencesOver(const PathStar& star, const Vec3& place) const
{
  EndStencil stencil{ tracer_.pointOf(place), &star.centre->end, {}, {} };
  for (int axis = 0; axis < 3; ++axis)
  {
    stencil.low[axis] = &star.low[axis]->end;
    stencil.high[axis] = &star.high[axis]->end;
  }
  return tracer_.deformation().at(stencil);
}

Mat3 NodeDifferences::meanGradientOn(const Node& start, int axis)
{
  const Node end = start + Node::Unit(axis);
  const Deformation first = differencesOver(starOf(start), start.cast<double>());
  const Deformation second = differencesOver(starOf(end), end.cast<double>());
  return first.isValid && second.isValid ? Mat3((first.gradient + second.gradient) / 2)
                                         : Mat3::Zero();
}

Deformation NodeDifferences::deformationOn(
  const Node& start, int axis, double fraction, double bend)
{
  const Node end = start + Node::Unit(axis);
  Deformation result = deformationAt(start);
  const Deformation other = result.isValid ? deformationAt(end) : Deformation();
  if (!other.isValid)
  {
    return {};
  }
  Mat3& gradient = result.gradient;
  gradient += fraction * (other.gradient - gradient);

  // A difference is a mean over its length, so the steeper to the crest, the more it flattens it.
  const DeformationGradient& deformation = tracer_.deformation();
  const Vec3 steepness =
    deformation.normal(tracer_.pointOf(placeOfNode(start, tracer_.grid())), gradient).cwiseAbs2();
  constexpr double leastSteepness = 0.25;
  const Vec3 bends = bend / std::max(steepness[axis], leastSteepness) * steepness;
  gradient *= (1 + bends.array() / 3).sqrt().matrix().asDiagonal();

  // The edge itself flattens it least, and so sets the stretch across the crest.
  const double mean =
    deformation.distance(pathOf(start).end.position(), pathOf(end).end.position()) /
    lengthOf(start, axis);
  const double topSquared = mean * mean * (1 + bend * (1.0 / 3 - fraction * (1 - fraction)));
  const auto [squared, across] = largestEigenpair(gradient.transpose() * gradient);
  const double gain = (topSquared - gradient.col(axis).squaredNorm()) /
                      std::max(squared * across[axis] * across[axis], leastStretch);
  gradient *= std::sqrt(std::clamp(1 + gain, 0.5, 4.0));
  result.leftDomain = result.leftDomain || other.leftDomain;
  return result;
}

} // namespace ridgelcs
