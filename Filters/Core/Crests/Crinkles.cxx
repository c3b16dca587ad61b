#include "Crests/Crinkles.h"

#include "Base/Eigenpair.h"
#include "Crests/Strays.h"

#include <algorithm>
#include <cmath>

namespace ridgelcs
{
namespace
{

using Vector = Eigen::Vector3f;

using List = Sightings::List;

constexpr int bandPasses = 2;

/// With the normal of the line or plane on which the like ones around it lie, if that belies its
/// own.
Sighting inLineWithOthers(Sighting own, const List& around, const Node& reach)
{
  constexpr float radius = 1.95F; // In cells.
  constexpr float nearest = 0.3F;
  // A plane takes more points to tell than a line, and half of the ways in it show no tilt.
  const bool isPlane = reach.all();
  const int fewest = isPlane ? 5 : 2;
  // As mean squares of the sine by which the ways to the others leave it.
  const float leastBelied = isPlane ? 0.1F : 0.3F;
  const double mostUneven = isPlane ? 0.05 : 0.2;

  Eigen::Matrix3f moments = Eigen::Matrix3f::Zero();
  int count = 0;
  for (const Sighting* other : around)
  {
    if (!own.isNeighbourOf(*other))
    {
      continue;
    }
    const Vector way = own.wayTo(*other);
    const float square = way.squaredNorm();
    const float likeness = std::exp(-std::abs(other->logStretch - own.logStretch) / 2);
    if (square < radius * radius && square > nearest * nearest && likeness > 0)
    {
      moments += (1 - square / (radius * radius)) * likeness / square * way * way.transpose();
      ++count;
    }
  }
  const float total = moments.trace();
  const bool isBelied =
    own.normal.isZero(0) || own.normal.dot(moments * own.normal) >= leastBelied * total;
  if (count >= fewest && total > 0 && isBelied)
  {
    const Mat3 inGrid = reach.cast<double>().asDiagonal();
    const auto [evenness, normal] = largestEigenpair(inGrid - moments.cast<double>() / total);
    own.normal = 1 - evenness <= mostUneven ? normal.cast<float>() : own.normal;
  }
  return own;
}

/// With the mean place, normal and stretch of its band, if it or enough of that is stray. The
/// heights of strands are a matter of chance, so each counts by the stretch that the nodes show.
std::optional<Sighting> amidItsBand(Sighting own, const List& around)
{
  // In cells. They are wide, so that the two sides of a band come to much the same mean.
  constexpr float alongRadius = 3.2F;
  constexpr float acrossRadius = 3;
  constexpr float leastAlignment = 0.6F;
  // A few stray wherever two sheets meet, but fewer are crinkled.
  constexpr double leastShare = 0.1;
  constexpr double fullShare = 0.3;
  constexpr double straysInACrinkle = 2.5;

  double total = 0;
  double strays = 0;
  double height = 0;
  double rise = 0;
  Vec3 normals = Vec3::Zero();
  for (const Sighting* other : around)
  {
    if (const std::optional<Bearing> bearing = own.bearingOf(*other, leastAlignment))
    {
      const float along = (bearing->way.cross(own.normal) / alongRadius).squaredNorm();
      const float across = bearing->height / acrossRadius;
      const double coarse = std::max(1.0F, other->crest->coarseStretch);
      const double weight =
        coarse * coarse * std::max(0.0F, 1 - along) * std::max(0.0F, 1 - across * across);
      total += weight;
      strays += !other->isStray ? 0 : other->crest->isCrinkled ? straysInACrinkle * weight : weight;
      height += weight * bearing->height;
      rise += weight * (other->logStretch - own.logStretch);
      normals += weight * bearing->normal.cast<double>();
    }
  }
  if (total == 0 || (!own.isStray && strays <= leastShare * total))
  {
    return std::nullopt;
  }
  const double part =
    own.isStray ? 1 : std::min(1.0, (strays / total - leastShare) / (fullShare - leastShare));
  own.offset += static_cast<float>(part * height / total) * own.normal;
  own.normal += static_cast<float>(part) * (normals.normalized().cast<float>() - own.normal);
  own.normal.normalize();
  own.logStretch += static_cast<float>(part * rise / total);
  return own;
}

NodeSet startsOfStrays(const Sightings& sightings)
{
  std::vector<Brick> starts;
  for (const Sighting& sighting : sightings.all())
  {
    if (sighting.isStray)
    {
      starts.push_back(Brick::of(sighting.start));
    }
  }
  return NodeSet(std::move(starts));
}

NodeSet withNeighbourhoods(NodeSet starts, int count, const Node& reach)
{
  // A step may be as long as the blocks are wide so far, and still leave no gap.
  const int farthest = count * Sighting::neighbourhood;
  for (int done = 0; done < farthest;)
  {
    const int step = std::min(2 * done + 1, farthest - done);
    starts = starts.withBlock(step * reach);
    done += step;
  }
  return starts;
}

} // namespace

NodeSet edgesIronedWith(const NodeSet& starts, const CrestField& field)
{
  const int passes = field.hasVolume() ? 1 + bandPasses : field.grid().dimension() == 2 ? 1 : 0;
  return withNeighbourhoods(starts, passes, unitReach(field.grid()));
}

void ironCrinkles(Sightings& sightings, const CrestField& field, Monitor& monitor)
{
  const Node reach = unitReach(field.grid());
  if (field.grid().dimension() == 2)
  {
    sightings.revise(sightings.starts(), monitor,
      [&](const List& around, std::size_t own)
      { return inLineWithOthers(*around[own], around, reach); });
  }
  if (!field.hasVolume())
  {
    return;
  }
  sightings.revise(sightings.starts(), monitor,
    [&](const List& around, std::size_t own) -> std::optional<Sighting>
    {
      if (!isStray(sightings, around, own))
      {
        return std::nullopt;
      }
      Sighting stray = *around[own];
      stray.isStray = true;
      const bool hasOwnNormal = stray.crest->isThin && !stray.crest->isCrinkled;
      return hasOwnNormal ? inLineWithOthers(stray, around, reach) : stray;
    });
  const NodeSet nearStrays = withNeighbourhoods(startsOfStrays(sightings), 1, reach);
  for (int pass = 0; pass < bandPasses; ++pass)
  {
    sightings.revise(nearStrays, monitor,
      [&](const List& around, std::size_t own) { return amidItsBand(*around[own], around); });
  }
}

} // namespace ridgelcs
