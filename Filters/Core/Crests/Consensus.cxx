#include "Crests/Consensus.h"

#include <cmath>

namespace ridgelcs
{
namespace
{

/// How far along each axis a sighting is heard, in cells. An edge that `edgesHeardAt` leaves out
/// has none so near.
constexpr double earshot = 1.9;

/// Falls smoothly from 1 to 0 as a squared distance nears a squared radius.
double falloff(double squaredDistance, double radius)
{
  const double rest = std::max(0.0, 1 - squaredDistance / (radius * radius));
  return rest * rest;
}

} // namespace

Consensus::Consensus(const CrestField& field, const AxisSets& edges, Monitor& monitor)
  : field_(field)
  , numberings_(numberEdges(edges))
  , sightings_(totalSize(edges))
{
  Sighting* first = sightings_.data();
  for (int axis = 0; axis < 3; ++axis)
  {
    const auto sight = [&](std::size_t number, const Node& start)
    {
      const CrestPoint& crest = field.crests(axis)[start];
      first[number] = { field.placeOf(start, axis, crest.fraction), crest.normal.cast<double>(),
        &crest, axis, crest.normal.isZero(0) ? 0 : std::exp(2.0 * crest.logStretch) };
    };
    edges[axis].forEachRun(
      nodeGrain, [&](const NodeSet::Run& run) { run.forEachNode(sight); }, &monitor);
    first += edges[axis].size();
  }
}

void Consensus::judge(
  const NodeSet& nodes, Slopes& slopes, NodeMap<Finding>& findings, Monitor& monitor) const
{
  slopes.add(nodes);
  findings.add(nodes);
  const auto judgeRun = [&](const NodeSet::Run& run)
  {
    std::vector<std::int32_t> around;
    std::vector<std::int32_t> near;
    std::vector<Finding> found;
    std::vector<Slope> ways;
    for (const Brick& brick : run.bricks)
    {
      listAround(brick, around);
      brick.forEachSlot(
        [&](int slot)
        {
          const Node node = brick.corner() + Brick::offsetOf(slot);
          const Vec3 place = field_.placeOf(node);
          near.clear();
          if (field_.paths()[node].end.isValid())
          {
            std::copy_if(around.begin(), around.end(), std::back_inserter(near),
              [&](std::int32_t number)
              { return (sightings_[number].place - place).cwiseAbs().maxCoeff() < earshot; });
          }
          found.push_back(findingAt(place, near, ways.emplace_back()));
        });
    }
    findings.write(run.bricks, found);
    slopes.write(run.bricks, ways);
  };
  nodes.forEachRun(nodeGrain, judgeRun, &monitor);
}

/// The sightings on the edges that `edgesHeardAt` gives for a whole brick, and some more.
void Consensus::listAround(const Brick& brick, std::vector<std::int32_t>& numbers) const
{
  numbers.clear();
  for (int corner = 0; corner < 27; ++corner)
  {
    const Node way(corner % 3 - 1, corner / 3 % 3 - 1, corner / 9 - 1);
    Brick other{ Brick::keyOf(brick.corner() + Brick::side * way), ~Brick::Mask{ 0 } };
    for (int axis = 0; axis < 3; ++axis)
    {
      other.mask &= way[axis] < 0   ? Brick::layer(axis, 2) | Brick::layer(axis, 3)
                    : way[axis] > 0 ? Brick::layer(axis, 0)
                                    : ~Brick::Mask{ 0 };
    }
    for (const NodeNumbering& numbering : numberings_)
    {
      const NodeNumbering::View view = numbering.view(other.key);
      Brick{ other.key, other.mask & view.mask }.forEachSlot(
        [&](int slot) { numbers.push_back(view[slot]); });
    }
  }
}

Finding Consensus::findingAt(
  const Vec3& place, const std::vector<std::int32_t>& near, Slope& slope) const
{
  // In cells. Across, it is just enough for both ends of any edge that a crest crosses.
  constexpr double acrossRadius = 1.15;
  constexpr double alongRadius = 1.7;
  constexpr double leastAlignment = 0.6; // Any less, and it is on another sheet.

  Finding finding;
  constexpr std::size_t mostNear = std::size_t{ 3 } * 4 * 3 * 3;
  std::array<double, mostNear> weights;
  double most = 0;
  for (std::size_t i = 0; i < near.size(); ++i)
  {
    const Sighting& sighting = sightings_[near[i]];
    const Vec3 way = sighting.place - place;
    const double across = std::pow(way.dot(sighting.normal), 2);
    const double along = way.squaredNorm() - across;
    weights[i] = falloff(across, acrossRadius) * falloff(along, alongRadius);
    // A wide crest's normal can lean, so it is no guide far from where it was taken.
    weights[i] /= sighting.crest->isThin ? 1 : 1 + 25 * along;
    // An edge that only grazes a crest places it less well.
    const double steepness = std::abs(sighting.normal[sighting.axis]);
    weights[i] *= steepness * sighting.say;
    if (weights[i] > most)
    {
      most = weights[i];
      finding.leader = near[i];
    }
  }
  if (finding.leader < 0)
  {
    return finding;
  }

  const Vec3& leading = sightings_[finding.leader].normal;
  Vec3 normal = Vec3::Zero();
  for (std::size_t i = 0; i < near.size(); ++i)
  {
    const double alignment = sightings_[near[i]].normal.dot(leading);
    weights[i] =
      std::abs(alignment) < leastAlignment ? 0 : std::copysign(weights[i] / most, alignment);
    normal += weights[i] * sightings_[near[i]].normal;
  }
  normal.normalize();

  double total = 0;
  double distance = 0;
  double logStretch = 0;
  for (std::size_t i = 0; i < near.size(); ++i)
  {
    const Sighting& sighting = sightings_[near[i]];
    const double weight = std::abs(weights[i]);
    // However a sheet bends, its chord is at right angles to the mean of the normals at its ends.
    const Vec3 mean = normal + std::copysign(1.0, weights[i]) * sighting.normal;
    distance += weight > 0 ? weight * (sighting.place - place).dot(mean) / normal.dot(mean) : 0;
    logStretch += weight > 0 ? weight * sighting.crest->logStretch : 0;
    total += weight;
  }
  constexpr double leastDistance = 1e-9;
  slope = Slope::along(normal, distance / total, leastDistance);
  finding.logStretch = static_cast<float>(logStretch / total);
  return finding;
}

} // namespace ridgelcs
