#include "Crests/Strays.h"

#include <algorithm>
#include <cmath>

namespace ridgelcs
{
namespace
{

bool liesOnASheet(const Sightings::List& around, std::size_t own)
{
  constexpr float radius = 2.5F; // In cells.
  constexpr float tolerance = 0.18F;
  constexpr float leastAlignment = 0.7F;
  // Amid a sheet the support is ten or more, at a rim half that, and in a corner a quarter.
  constexpr float enough = 4;
  constexpr float enoughIfUndisputed = 2;
  const Sighting& sighting = *around[own];
  float support = 0;
  bool isDisputed = false;
  const auto hear = [&](const Sighting& other)
  {
    const Eigen::Vector3f way = sighting.wayTo(other);
    const float nearness = 1 - way.squaredNorm() / (radius * radius);
    if (nearness <= 0 || !sighting.isNeighbourOf(other))
    {
      return;
    }
    const std::optional<Bearing> bearing = sighting.bearingOf(other, leastAlignment);
    const bool agrees = bearing && std::abs(bearing->height) < tolerance;
    support += agrees ? nearness : 0;
    isDisputed = isDisputed || (!agrees && std::abs(way.dot(sighting.normal)) < 1);
  };
  // Those beside it in the list are mostly enough.
  for (std::size_t up = own, down = own; support < enough && (up < around.size() || down > 0);)
  {
    if (up < around.size())
    {
      hear(*around[up++]);
    }
    if (down > 0)
    {
      hear(*around[--down]);
    }
  }
  return support >= (isDisputed ? enough : enoughIfUndisputed);
}

/// Slopes are taken over a cell each way, so two wide crests that are little further apart than
/// that are the sides of one, with a groove along its top.
bool hasTwin(const Sighting& own, const Sightings& sightings)
{
  constexpr float widestTop = 1.6F; // In cells.
  const auto isTwinAt = [&](int edges)
  {
    const Sighting* other = sightings.on(own.start + edges * Node::Unit(own.axis), own.axis);
    return other && !other->crest->isThin &&
           std::abs(own.wayTo(*other).dot(own.normal)) < widestTop;
  };
  return isTwinAt(-Sighting::neighbourhood) || isTwinAt(Sighting::neighbourhood);
}

} // namespace

bool isStray(const Sightings& sightings, const Sightings::List& around, std::size_t own)
{
  const CrestPoint& crest = *around[own]->crest;
  // The points of a wide crest scatter too much to show whether it is smooth.
  return crest.isCrinkled ||
         (crest.isThin ? !liesOnASheet(around, own) : hasTwin(*around[own], sightings));
}

} // namespace ridgelcs
