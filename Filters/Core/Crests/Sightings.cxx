#include "Crests/Sightings.h"

#include "Base/Eigenpair.h"
#include "Base/Pages.h"

#include <cmath>

namespace ridgelcs
{
namespace
{

/// The places of some crests, counted from one node, and the square roots of their stretches.
struct Crowd
{
  std::array<Eigen::ArrayXf, 3> places;
  Eigen::ArrayXf heights;
};

/// The normal of the line on which the crowd lies around a member, if that belies its own.
Eigen::Vector3f settled(
  const Eigen::Vector3f& own, const Crowd& crowd, Eigen::Index member, const Node& reach)
{
  constexpr float radius = 1.95F; // In cells.
  constexpr float nearest = 0.3F;
  // As mean squares of the sine by which the ways to the others leave a line.
  constexpr float leastBelied = 0.3F;
  constexpr double mostUneven = 0.2;

  const auto way = [&](int axis) { return crowd.places[axis] - crowd.places[axis][member]; };
  const auto squares = way(0).square() + way(1).square() + way(2).square();
  Eigen::Matrix3f moments = Eigen::Matrix3f::Zero();
  int count = 0;
  for (Eigen::Index other = 0; other < crowd.heights.size(); ++other)
  {
    if (const float square = squares[other]; square < radius * radius && square > nearest * nearest)
    {
      const Eigen::Vector3f towards(way(0)[other], way(1)[other], way(2)[other]);
      const auto [lower, higher] = std::minmax(crowd.heights[other], crowd.heights[member]);
      const float weight = (1 - square / (radius * radius)) * lower / higher;
      moments += weight / square * towards * towards.transpose();
      ++count;
    }
  }
  const float total = moments.trace();
  if (count < 2 || !(total > 0) || (!own.isZero(0) && own.dot(moments * own) < leastBelied * total))
  {
    return own;
  }
  const Mat3 inGrid = reach.cast<double>().asDiagonal();
  const auto [evenness, normal] = largestEigenpair(inGrid - moments.cast<double>() / total);
  return 1 - evenness <= mostUneven ? normal.cast<float>() : own;
}

} // namespace

Sightings::Sightings(const CrestField& field, const AxisSets& edges, Monitor& monitor)
  : field_(field)
  , numberings_(numberEdges(edges))
  , sightings_(largeVector<Sighting>(totalSize(edges)))
{
  Sighting* first = sightings_.data();
  for (int axis = 0; axis < 3; ++axis)
  {
    const auto sight = [&](std::size_t number, const Node& start)
    {
      const CrestPoint& crest = field.crests(axis)[start];
      first[number] = { &crest, start, axis, crest.normal };
    };
    edges[axis].forEachRun(
      nodeGrain, [&](const NodeSet::Run& run) { run.forEachNode(sight); }, &monitor);
    first += edges[axis].size();
  }
  if (field.grid().dimension() != 2)
  {
    return;
  }
  const auto settleRun = [&](const NodeSet::Run& run)
  {
    std::vector<std::int32_t> numbers;
    for (const Brick& brick : run.bricks)
    {
      settleNormals(brick, numbers);
    }
  };
  unionOf(edges).forEachRun(nodeGrain, settleRun, &monitor);
}

const Sighting* Sightings::on(const Node& start, int axis) const
{
  const std::int32_t number = numberings_[axis].view(Brick::keyOf(start))[Brick::slotOf(start)];
  return number >= 0 ? &sightings_[number] : nullptr;
}

void Sightings::listAround(const Brick& brick, int layers, std::vector<std::int32_t>& numbers) const
{
  numbers.clear();
  for (int corner = 0; corner < 27; ++corner)
  {
    const Node way(corner % 3 - 1, corner / 3 % 3 - 1, corner / 9 - 1);
    Brick other{ Brick::keyOf(brick.corner() + Brick::side * way), ~Brick::Mask{ 0 } };
    for (int axis = 0; axis < 3; ++axis)
    {
      other.mask &= way[axis] < 0   ? Brick::layer(axis, 2) | Brick::layer(axis, 3)
                    : way[axis] > 0 ? Brick::layer(axis, 0) | Brick::layer(axis, layers - 1)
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

/// It reads no other sighting's normal, so the bricks may go in any order.
void Sightings::settleNormals(const Brick& starts, std::vector<std::int32_t>& numbers)
{
  listAround(starts, 2, numbers);
  const auto count = static_cast<Eigen::Index>(numbers.size());
  Crowd crowd{ { Eigen::ArrayXf(count), Eigen::ArrayXf(count), Eigen::ArrayXf(count) },
    Eigen::ArrayXf(count) };
  for (Eigen::Index i = 0; i < count; ++i)
  {
    const Sighting& sighting = sightings_[numbers[i]];
    const Vec3 place = placeOf(sighting) - starts.corner().cast<double>();
    for (int axis = 0; axis < 3; ++axis)
    {
      crowd.places[axis][i] = static_cast<float>(place[axis]);
    }
    const float logStretch = sighting.crest->logStretch;
    crowd.heights[i] = std::isnan(logStretch) ? 0 : std::exp(logStretch / 2);
  }
  for (Eigen::Index i = 0; i < count; ++i)
  {
    Sighting& sighting = sightings_[numbers[i]];
    if (Brick::keyOf(sighting.start) == starts.key && crowd.heights[i] > 0)
    {
      sighting.normal = settled(sighting.normal, crowd, i, unitReach(field_.grid()));
    }
  }
}

} // namespace ridgelcs
