#include "Crests/Crinkles.h"

#include "Base/Eigenpair.h"

#include <algorithm>
#include <cmath>

namespace ridgelcs
{
namespace
{

using Vector = Eigen::Vector3f;

constexpr int passesInAVolume = 2;

/// With the normal of the line or plane on which the like ones around it lie, if that belies its
/// own.
Sighting inLineWithOthers(Sighting own, const Sightings::List& neighbours, const Node& reach)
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
  for (const Sighting* other : neighbours)
  {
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

/// If it is among crinkled ones, with the mean place, normal and stretch of their band.
Sighting amidItsBand(Sighting own, const Sightings::List& neighbours)
{
  // In cells. They are wide, so that the two sides of a band come to much the same mean.
  constexpr float alongRadius = 2.5F;
  constexpr float acrossRadius = 4;
  constexpr float leastAlignment = 0.6F;
  // Of the neighbours that are crinkled. A few are wherever two sheets meet.
  constexpr float leastShare = 0.05F;
  constexpr float fullShare = 0.15F;

  float near = 0;
  float crinkled = 0;
  float total = 0;
  float height = 0;
  float rise = 0;
  Vector normals = Vector::Zero();
  for (const Sighting* other : neighbours)
  {
    const float alignment = other->normal.dot(own.normal);
    if (std::abs(alignment) < leastAlignment)
    {
      continue;
    }
    const Vector normal = std::copysign(1.0F, alignment) * other->normal;
    const Vector way = own.wayTo(*other);
    const float across = heightOf(way, normal, own.normal);
    const float nearness =
      std::max(0.0F, 1 - way.cross(own.normal).squaredNorm() / (alongRadius * alongRadius)) *
      std::max(0.0F, 1 - across * across / (acrossRadius * acrossRadius));
    near += nearness;
    crinkled += other->crest->isCrinkled() ? nearness : 0;

    const float higher = other->logStretch - own.logStretch;
    const float weight = nearness * std::exp(higher / 2);
    total += weight;
    height += weight * across;
    rise += weight * higher;
    normals += weight * normal;
  }
  if (crinkled > leastShare * near)
  {
    const float part = std::min(1.0F, (crinkled / near - leastShare) / (fullShare - leastShare));
    own.offset += part * height / total * own.normal;
    own.normal = (own.normal + part * (normals.normalized() - own.normal)).normalized();
    own.logStretch += part * rise / total;
  }
  return own;
}

template <typename Keep>
NodeSet startsOf(const Sightings& sightings, const Keep& keep)
{
  std::vector<Brick> starts;
  for (const Sighting& sighting : sightings.all())
  {
    if (keep(sighting))
    {
      starts.push_back(Brick::of(sighting.start));
    }
  }
  return NodeSet(std::move(starts));
}

NodeSet withNeighbourhoods(const NodeSet& starts, int count, const Node& reach)
{
  return count == 0
           ? starts
           : starts.withBlock(reach).withBlock((count * Sightings::neighbourhood - 1) * reach);
}

} // namespace

NodeSet edgesIronedWith(const NodeSet& starts, const CrestField& field)
{
  const int passes = field.hasVolume() ? passesInAVolume : field.grid().dimension() == 2 ? 1 : 0;
  return withNeighbourhoods(starts, passes, unitReach(field.grid()));
}

void ironCrinkles(Sightings& sightings, const CrestField& field, Monitor& monitor)
{
  const Node reach = unitReach(field.grid());
  if (field.grid().dimension() == 2)
  {
    sightings.revise(startsOf(sightings, [](const Sighting&) { return true; }), monitor,
      [&](const Sighting& own, const Sightings::List& neighbours)
      { return inLineWithOthers(own, neighbours, reach); });
    return;
  }
  const NodeSet starts = withNeighbourhoods(
    startsOf(sightings, [](const Sighting& each) { return each.crest->isBelied; }), 1, reach);
  for (int pass = 0; pass < passesInAVolume; ++pass)
  {
    sightings.revise(starts, monitor,
      [&](const Sighting& own, const Sightings::List& neighbours)
      {
        return own.crest->isModest ? amidItsBand(own, neighbours)
               : pass == 0         ? inLineWithOthers(own, neighbours, reach)
                                   : own;
      });
  }
}

} // namespace ridgelcs
