#include "Crests/Consensus.h"

#include "Base/Pages.h"

#include <cmath>

namespace ridgelcs
{
namespace
{

using Vector = Eigen::Vector3f;

/// Falls smoothly from 1 to 0 as squared distances near a squared radius.
template <typename Squares>
auto falloff(const Squares& squares, float radius)
{
  return (1 - squares * (1 / (radius * radius))).max(0.0F).square();
}

} // namespace

/// One thread's vote at the nodes of one brick after another. Places count from the brick's corner.
class Consensus::Vote
{
public:
  explicit Vote(const Sightings& sightings)
    : sightings_(sightings)
  {
  }

  /// Seats the sightings on the edges that `edgesHeardAt` gives for a whole brick.
  void convene(const Brick& brick)
  {
    seated_ = 0;
    corner_ = brick.corner();
    sightings_.listAround(brick, heardBelow, heardAbove, around_);
    for (const Sighting* sighting : around_)
    {
      seat(*sighting);
    }
  }

  Sides at(const Node& node, const Vec3& place)
  {
    hear(node, (place - corner_.cast<double>()).cast<float>());
    Sides sides;
    for (Side& side : sides)
    {
      side = voices_.empty() ? Side() : count();
    }
    return sides;
  }

private:
  static constexpr int seatsInARow = heardBelow + Brick::side + heardAbove;
  static constexpr int seats = 3 * seatsInARow * seatsInARow * seatsInARow;
  using Column = Eigen::Array<float, seats, 1>;

  struct Voice
  {
    int seat;
    float weight;
    Vector way; ///< From the node.
    Vector normal;
  };

  void seat(const Sighting& sighting)
  {
    // The stretch is squared, and must stay within a float.
    constexpr float highest = 40;
    if (sighting.normal.isZero(0))
    {
      return;
    }
    const Vector place = (sighting.start - corner_).cast<float>() + sighting.offset;
    for (int axis = 0; axis < 3; ++axis)
    {
      places_[axis][seated_] = place[axis];
      normals_[axis][seated_] = sighting.normal[axis];
    }
    // An edge that only grazes a crest places it less well.
    const float squaredStretch = std::exp(2 * std::min(sighting.logStretch, highest));
    says_[seated_] = std::abs(sighting.normal[sighting.axis]) * squaredStretch;
    // In shear, the normal of a wide crest leans by 1 / stretch, so it is a poor guide from afar.
    doubts_[seated_] = sighting.crest->isThin ? 0 : std::min(25.0F, 2500 / squaredStretch);
    sitters_[seated_++] = &sighting;
  }

  void hear(const Node& node, const Vector& place)
  {
    // In cells. Across, it is just enough for both ends of any edge that a crest crosses.
    constexpr float acrossRadius = 1.15F;
    constexpr float alongRadius = 1.7F;
    const auto way = [&](int axis) { return places_[axis].head(seated_) - place[axis]; };
    const auto across = [&](int axis) { return way(axis) * normals_[axis].head(seated_); };
    acrosses_.head(seated_) = (across(0) + across(1) + across(2)).square();
    alongs_.head(seated_) =
      way(0).square() + way(1).square() + way(2).square() - acrosses_.head(seated_);
    weights_.head(seated_) =
      falloff(acrosses_.head(seated_), acrossRadius) * falloff(alongs_.head(seated_), alongRadius);

    int count = 0;
    for (int seat = 0; seat < seated_; ++seat)
    {
      heard_[count] = seat;
      count += weights_[seat] > 0 ? 1 : 0;
    }
    voices_.clear();
    for (const int seat : Span<const int>(heard_.data(), count))
    {
      const Vector toCrest = Vector(places_[0][seat], places_[1][seat], places_[2][seat]) - place;
      const float weight =
        says_[seat] * weights_[seat] / (1 + doubts_[seat] * std::max(alongs_[seat], 0.0F));
      const Eigen::Array3i toStart = sitters_[seat]->start - node;
      if (weight > 0 && toStart.minCoeff() >= -heardBelow && toStart.maxCoeff() <= heardAbove)
      {
        voices_.push_back(
          { seat, weight, toCrest, { normals_[0][seat], normals_[1][seat], normals_[2][seat] } });
      }
    }
  }

  /// Of the loudest voice's sheet. It leaves the voices of a sheet that runs beside that one.
  Side count()
  {
    constexpr float leastAlignment = 0.6F; // Any less, and it is on a sheet that meets this one.
    const Voice leader = *std::max_element(voices_.begin(), voices_.end(),
      [](const Voice& a, const Voice& b) { return a.weight < b.weight; });

    members_.clear();
    Vector normal = Vector::Zero();
    auto rest = voices_.begin();
    for (Voice voice : voices_)
    {
      const float alignment = voice.normal.dot(leader.normal);
      voice.normal *= std::copysign(1.0F, alignment);
      if (std::abs(alignment) < leastAlignment)
      {
        continue;
      }
      if (std::abs(heightOf(voice.way - leader.way, voice.normal, leader.normal)) > widestBundle)
      {
        *rest++ = voice;
        continue;
      }
      voice.weight /= leader.weight;
      normal += voice.weight * voice.normal;
      members_.push_back(voice);
    }
    voices_.erase(rest, voices_.end());
    normal.normalize();

    double total = 0;
    double distance = 0;
    double logStretch = 0;
    for (const Voice& member : members_)
    {
      const double weight = member.weight;
      distance += weight * heightOf(member.way, member.normal, normal);
      logStretch += weight * sitters_[member.seat]->logStretch;
      total += weight;
    }
    constexpr double leastDistance = 1e-6;
    const Slope slope = Slope::along(normal.cast<double>(), distance / total, leastDistance);
    return { slope.uphill, slope.rise, static_cast<float>(logStretch / total),
      static_cast<std::int32_t>(sitters_[leader.seat] - sightings_.all().data()) };
  }

  const Sightings& sightings_;
  Node corner_ = Node::Zero();
  Sightings::List around_;
  int seated_ = 0;
  std::array<const Sighting*, seats> sitters_;
  std::array<Column, 3> places_;
  std::array<Column, 3> normals_;
  Column says_;
  Column doubts_;
  Column acrosses_;
  Column alongs_;
  Column weights_;
  std::array<int, seats> heard_;
  std::vector<Voice> voices_;
  std::vector<Voice> members_;
};

Consensus::Consensus(
  const CrestField& field, const Sightings& sightings, const NodeSet& nodes, Monitor& monitor)
  : sightings_(sightings)
  , nodeNumbers_(nodes)
  , sides_(largeVector<Sides>(nodes.size()))
{
  const auto judge = [&](const NodeSet::Run& run)
  {
    Vote vote(sightings);
    for (const Brick& brick : run.bricks)
    {
      vote.convene(brick);
      const NodeNumbering::View numbers = nodeNumbers_.view(brick.key);
      const auto places = field.paths().places().view(brick.key);
      brick.forEachSlot(
        [&](int slot)
        {
          if (field.paths().at(places[slot]).end.isValid())
          {
            const Node node = brick.corner() + Brick::offsetOf(slot);
            sides_[numbers[slot]] = vote.at(node, field.placeOf(node));
          }
        });
    }
  };
  nodes.forEachRun(nodeGrain, judge, &monitor);
}

/// Two nodes that look opposite ways have a sheet between them, if it is the same sheet that they
/// see. In a bundle they may see different crests, and then it is enough that they face each other.
std::optional<Verdict> Consensus::between(const Sides& first, const Sides& second, int axis) const
{
  constexpr double leastCosine = 0.25; // Of an edge that does not run along the sheet.
  constexpr double widestStep = 0.9;   // In cells, between the crests that they see.
  constexpr double widestStepOfSecond = 0.6;
  for (int choice = 0; choice < 4; ++choice)
  {
    const Side& a = first[choice % 2];
    const Side& b = second[choice / 2];
    const Slope from{ a.way, false, a.distance };
    const Slope to{ b.way, false, b.distance };
    if (!isCrossed(from, to))
    {
      continue;
    }
    const double cosine = (a.way[axis] - b.way[axis]) / (2.0 * Slope::unit);
    const double step = a.distance + b.distance - cosine;
    if (choice == 0 ? cosine > leastCosine || step < widestStep : step < widestStepOfSecond)
    {
      const double fraction = crossingFraction(from, to);
      return Verdict{ fraction, (1 - fraction) * a.logStretch + fraction * b.logStretch,
        &sightings_.all()[(fraction < 0.5 ? a : b).leader] };
    }
  }
  return std::nullopt;
}

} // namespace ridgelcs
