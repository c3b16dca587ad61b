#include "Transport/ShrinkLines.h"

#include "Base/Checks.h"
#include "Base/Limits.h"
#include "Extraction/Field.h"
#include "Surface/Regions.h"
#include "Surface/Transform.h"
#include "Transport/NodeValues.h"

#include <algorithm>
#include <unordered_map>

namespace ridgelcs
{
namespace
{

/// The Cauchy-Green tensor at a place in a flat grid's index space.
struct Strain
{
  Vec3 place = Vec3::Zero();
  Vec3 shrinking = Vec3::Zero(); ///< Its minor eigenvector: a unit vector there, of either sign.
  Vec3 stretching = Vec3::Zero();
  double logStretch = 0;
  bool isValid = false; ///< Its particles stay in the data, and it has directions.
};

class StrainGauge
{
public:
  StrainGauge(const SamplingGrid& grid, Carrier& carrier)
    : grid_(grid)
    , carrier_(carrier)
    , axes_{ grid.isFlat(0) ? 1 : 0, grid.isFlat(2) ? 1 : 2 }
  {
  }

  /// Of this rank's own places, in the user's coordinates.
  std::vector<float> logStretchesAt(const std::vector<Vec3>& places, Monitor& monitor) const
  {
    const std::vector<Deformation> deformations =
      carrier_.deform(places, unitReach(grid_), monitor);
    std::vector<float> values(places.size(), std::numeric_limits<float>::quiet_NaN());
    forEachIndex(places.size(), 4096,
      [&](std::size_t i)
      {
        if (deformations[i].isValid && !deformations[i].leftDomain)
        {
          values[i] = static_cast<float>(logStretch(deformations[i].gradient));
        }
      });
    return values;
  }

  /// At places in index space, which are the same on all ranks.
  std::vector<Strain> at(const std::vector<Vec3>& places, Monitor& monitor) const
  {
    return carrier_.share(places.size(),
      [&](std::size_t begin, std::size_t end)
      {
        std::vector<Vec3> inInput;
        for (std::size_t i = begin; i < end; ++i)
        {
          inInput.push_back(carrier_.space().placeOf(pointOf(places[i])));
        }
        std::vector<Strain> strains;
        for (const Deformation& deformation : carrier_.deform(inInput, unitReach(grid_), monitor))
        {
          strains.push_back(strainOf(places[begin + strains.size()], deformation));
        }
        return strains;
      });
  }

  bool contains(const Vec3& place) const { return grid_.extent().cast<double>().contains(place); }
  Vec3 nearestTo(const Vec3& place) const
  {
    return place.cwiseMax(0).cwiseMin(grid_.extent().max().cast<double>());
  }

private:
  Vec3 pointOf(const Vec3& place) const { return grid_.origin + grid_.spacing.cwiseProduct(place); }

  Strain strainOf(const Vec3& place, const Deformation& deformation) const
  {
    if (!deformation.isValid || deformation.leftDomain)
    {
      return { place };
    }
    const auto [u, v] = axes_;
    const Mat3 tensor = deformation.gradient.transpose() * deformation.gradient;
    const double excess = tensor(u, u) - tensor(v, v);
    const double angle = std::atan2(2 * tensor(u, v), excess) / 2;
    const Vec3 cell =
      grid_.spacing.cwiseProduct(carrier_.flowMap().geometry().aspectAt(pointOf(place)));
    const auto along = [&, u = u, v = v](double turn) -> Vec3
    {
      const Vec3 way = std::cos(turn) * Vec3::Unit(u) + std::sin(turn) * Vec3::Unit(v);
      return way.cwiseQuotient(cell).normalized();
    };
    // Where both directions stretch alike, neither is defined.
    const bool isUneven = std::hypot(excess, 2 * tensor(u, v)) > 0.02 * tensor.trace();
    return { place, along(angle + pi / 2), along(angle), logStretch(deformation.gradient),
      isUneven && cell.minCoeff() > 0 };
  }

  const SamplingGrid& grid_;
  Carrier& carrier_;
  std::array<int, 2> axes_;
};

/// Moves each node across its ridge to the crest. Keeps those that stand above both their sides,
/// `aside` cells away, from the strongest down.
std::vector<Strain> crestsNear(
  const std::vector<Node>& nodes, double aside, const StrainGauge& gauge, Monitor& monitor)
{
  std::vector<Vec3> places(nodes.size());
  std::transform(nodes.begin(), nodes.end(), places.begin(),
    [](const Node& node) -> Vec3 { return node.cast<double>(); });
  std::vector<Strain> crests = gauge.at(places, monitor);
  const auto sidesAt = [&](double distance)
  {
    std::vector<Vec3> sides;
    for (const Strain& crest : crests)
    {
      // From a peak on the grid's edge, the way across its ridge may lean out of the grid.
      sides.push_back(gauge.nearestTo(crest.place - distance * crest.stretching));
      sides.push_back(gauge.nearestTo(crest.place + distance * crest.stretching));
    }
    return gauge.at(sides, monitor);
  };
  constexpr int halvings = 8;
  for (int halving = 1; halving <= halvings; ++halving)
  {
    const std::vector<Strain> sides = sidesAt(std::ldexp(1.0, -halving));
    for (std::size_t i = 0; i < sides.size(); ++i)
    {
      if (sides[i].isValid && sides[i].logStretch > crests[i / 2].logStretch)
      {
        crests[i / 2] = sides[i];
      }
    }
  }

  const std::vector<Strain> sides = sidesAt(aside);
  std::vector<Strain> kept;
  for (std::size_t i = 0; i < crests.size(); ++i)
  {
    constexpr double leastFall = 0.01; // Well above the stencils' rounding.
    const auto isBelow = [&](const Strain& side)
    { return side.isValid && side.logStretch < crests[i].logStretch - leastFall; };
    if (crests[i].isValid && isBelow(sides[2 * i]) && isBelow(sides[2 * i + 1]))
    {
      kept.push_back(crests[i]);
    }
  }
  std::stable_sort(kept.begin(), kept.end(),
    [](const Strain& a, const Strain& b) { return a.logStretch > b.logStretch; });
  return kept;
}

/// The vertices of some lines, by the cell that each is in.
class Footprints
{
public:
  /// `along` is how far along its line it lies.
  void add(const Vec3& place, double along = 0)
  {
    cells_[keyOf(place.array().floor().cast<int>())].push_back({ place, along });
  }

  /// Whether one lies within that many cells, and before `along`.
  bool isNear(const Vec3& place, double reach, double along = 1) const
  {
    const Node low = (place.array() - reach).floor().max(0).cast<int>();
    const Node size = (place.array() + reach).floor().cast<int>() - low.array() + 1;
    const auto isClose = [&](const Print& print)
    { return print.along < along && (print.place - place).norm() <= reach; };
    for (std::size_t i = 0; i < countOf(size); ++i)
    {
      const auto found = cells_.find(keyOf(low + structuredIndex(i, size)));
      if (found != cells_.end() && std::any_of(found->second.begin(), found->second.end(), isClose))
      {
        return true;
      }
    }
    return false;
  }

private:
  struct Print
  {
    Vec3 place;
    double along;
  };

  static std::size_t keyOf(const Node& cell) { return flatIndex(cell, Index3::Constant(1 << 20)); }

  std::unordered_map<std::size_t, std::vector<Print>> cells_;
};

/// In cells.
/// @{
constexpr double longestStep = 0.5;
constexpr double sameLine = 0.4;
constexpr double ownTrail = 2; ///< A line may be that near to itself for so long.
constexpr double seedSpacing = 3;
/// @}

/// A line from a seed in one direction, by Adams and Bashforth's rule with the trapezoid's
/// correction, which takes one stencil a step.
class HalfLine
{
public:
  HalfLine(const Strain& seed, int side, double endFraction)
    : vertices_{ seed }
    , heading_(side * seed.shrinking)
    , leastLogStretch_(endFraction * seed.logStretch)
  {
  }

  const std::vector<Strain>& vertices() const { return vertices_; }
  bool isOpen() const { return isOpen_; }
  Vec3 guess() const { return vertices_.back().place + step_ * (heading_ + step_ / 2 * bend_); }

  /// Takes the strain at the guess.
  void take(Strain next, const StrainGauge& gauge, const Footprints& others, double longest)
  {
    constexpr double sharpestTurn = 0.1;
    constexpr double shortestStep = longestStep / 256;
    const Vec3 heading = next.shrinking.dot(heading_) < 0 ? -next.shrinking : next.shrinking;
    const double turn = (heading - heading_).norm();
    next.place = vertices_.back().place + step_ / 2 * (heading_ + heading);
    if (!next.isValid || turn > sharpestTurn || !gauge.contains(next.place))
    {
      step_ /= 2;
      isOpen_ = step_ >= shortestStep;
      return;
    }
    length_ += step_;
    isOpen_ = next.logStretch >= leastLogStretch_ && length_ <= longest &&
              !others.isNear(next.place, sameLine) &&
              !own_.isNear(next.place, sameLine, length_ - ownTrail);
    if (isOpen_)
    {
      vertices_.push_back(next);
      own_.add(next.place, length_);
      bend_ = (heading - heading_) / step_;
      heading_ = heading;
      step_ = turn < sharpestTurn / 3 ? std::min(2 * step_, longestStep) : step_;
    }
  }

private:
  std::vector<Strain> vertices_;
  Footprints own_;
  Vec3 heading_;
  Vec3 bend_ = Vec3::Zero();
  double leastLogStretch_;
  double step_ = longestStep / 4;
  double length_ = 0;
  bool isOpen_ = true;
};

/// Draws lines through seeds from the strongest down, and none where another is.
class ShrinkLineSet
{
public:
  ShrinkLineSet(const SamplingGrid& grid, const ShrinkLineOptions& options,
    const StrainGauge& gauge, double duration, Communicator& communicator)
    : grid_(grid)
    , options_(options)
    , gauge_(gauge)
    , duration_(duration)
    , mesh_(2, communicator)
  {
    mesh_.dropGhosts();
  }

  bool isFull() const { return count_ == options_.maximumLines; }
  bool hasRoomAt(const Strain& seed) const { return !drawn_.isNear(seed.place, seedSpacing); }

  /// They are traced side by side, to give the kernels more to do at once, and then taken in turn.
  void add(const std::vector<Strain>& seeds, Monitor& monitor)
  {
    std::vector<HalfLine> halves;
    for (const Strain& seed : seeds)
    {
      halves.emplace_back(seed, -1, options_.endFraction);
      halves.emplace_back(seed, 1, options_.endFraction);
    }
    trace(halves, monitor);
    for (std::size_t i = 0; i < seeds.size() && !isFull(); ++i)
    {
      if (hasRoomAt(seeds[i]))
      {
        Footprints own;
        std::vector<Strain> line = untilAnother(halves[2 * i], -1, own);
        std::reverse(line.begin(), line.end());
        line.pop_back();
        appendRows(line, untilAnother(halves[2 * i + 1], 1, own));
        draw(line);
      }
    }
  }

  SurfaceMesh finish()
  {
    mesh_.attributes.add(attribute::value, std::move(exponents_));
    mesh_.attributes.add(attribute::normal, std::move(normals_));
    mesh_.attributes.add(attribute::regionId, std::move(numbers_));
    leaveIndexSpace(mesh_, grid_);
    return std::move(mesh_);
  }

private:
  void trace(std::vector<HalfLine>& halves, Monitor& monitor) const
  {
    const double longest = 2.0 * grid_.nodes.sum();
    const auto mostTries = static_cast<int>(4 * longest / longestStep);
    for (int tries = 0; tries < mostTries; ++tries)
    {
      std::vector<HalfLine*> open;
      std::vector<Vec3> guesses;
      for (HalfLine& half : halves)
      {
        if (half.isOpen())
        {
          open.push_back(&half);
          guesses.push_back(half.guess());
        }
      }
      if (open.empty())
      {
        return;
      }
      const std::vector<Strain> strains = gauge_.at(guesses, monitor);
      for (std::size_t i = 0; i < open.size(); ++i)
      {
        open[i]->take(strains[i], gauge_, drawn_, longest);
      }
    }
  }

  /// Both halves of a closed line go all the way round, so the second also ends at the first.
  std::vector<Strain> untilAnother(const HalfLine& half, int side, Footprints& own) const
  {
    std::vector<Strain> kept;
    double along = 0;
    for (const Strain& next : half.vertices())
    {
      along += kept.empty() ? 0 : (next.place - kept.back().place).norm();
      if (!kept.empty() && (drawn_.isNear(next.place, sameLine) ||
                             (side > 0 && own.isNear(next.place, sameLine, along - ownTrail))))
      {
        break;
      }
      kept.push_back(next);
      own.add(next.place, side * along);
    }
    return kept;
  }

  void draw(const std::vector<Strain>& line)
  {
    double length = 0;
    for (std::size_t i = 1; i < line.size(); ++i)
    {
      length += (line[i].place - line[i - 1].place).norm();
    }
    constexpr double shortestLine = 8; // In cells.
    if (length < shortestLine)
    {
      return;
    }
    for (const Strain& vertex : line)
    {
      drawn_.add(vertex.place);
    }
    if (count_ % mesh_.partCount() == mesh_.part())
    {
      keep(line);
    }
    ++count_;
  }

  void keep(const std::vector<Strain>& line)
  {
    const Vec3 flat = (Node::Ones() - unitReach(grid_)).cast<double>();
    for (std::size_t i = 0; i < line.size(); ++i)
    {
      const auto vertex = static_cast<std::int32_t>(mesh_.size());
      const Vec3 along =
        line[std::min(i + 1, line.size() - 1)].place - line[i > 0 ? i - 1 : 0].place;
      mesh_.points.push_back(line[i].place);
      exponents_.push_back(toFiniteFloat(line[i].logStretch / duration_));
      normals_.emplace_back(along.cross(flat).normalized().cast<float>());
      numbers_.push_back(count_);
      if (i > 0)
      {
        mesh_.cells.push_back({ vertex - 1, vertex, 0 });
      }
    }
  }

  const SamplingGrid& grid_;
  const ShrinkLineOptions& options_;
  const StrainGauge& gauge_;
  double duration_;
  Footprints drawn_;
  std::int32_t count_ = 0;
  SurfaceMesh mesh_; ///< The ranks take turns to keep a line.
  std::vector<float> exponents_;
  std::vector<Eigen::Vector3f> normals_;
  std::vector<std::int32_t> numbers_;
};

} // namespace

void validate(const ShrinkLineOptions& options)
{
  checkRange("Maximum Lines", options.maximumLines, 1, limits::shrinkLines);
  checkRange("End Fraction", options.endFraction, 0, 1);
}

SurfaceMesh findShrinkLines(const SamplingGrid& grid, const ShrinkLineOptions& options,
  Carrier& quick, Carrier& precise, Monitor& monitor)
{
  const StrainGauge gauge(grid, precise);
  SubMonitor sampling(monitor, 0, 0.6);
  const auto valuesAt = [&](const std::vector<Node>& nodes, Monitor& part)
  { return StrainGauge(grid, quick).logStretchesAt(placesOf(nodes, grid, quick.space()), part); };
  // Only where neighbours part can a line repel.
  constexpr double leastLogStretch = 0.02;
  constexpr std::size_t peaksForALine = 200;
  const std::vector<Node> peaks =
    NodeValues(grid, Index3::Zero(), valuesAt, sampling, quick.communicator())
      .highestPeaks(leastLogStretch, peaksForALine * std::max(options.maximumLines, 20));
  // Over less than a cell of the data, interpolation ripples the stretch.
  const double finest = (grid.nodes.array() > 1).select(grid.spacing, 1e300).minCoeff();
  SubMonitor seeding(monitor, 0.6, 0.6);
  std::vector<Strain> seeds =
    crestsNear(peaks, 2 * std::max(1.0, quick.dataCell() / finest), gauge, seeding);
  while (!seeds.empty() && seeds.back().logStretch < options.endFraction * seeds.front().logStretch)
  {
    seeds.pop_back(); // It is weaker than the ends of the strongest line.
  }

  ShrinkLineSet lines(grid, options, gauge, precise.flowMap().duration(), precise.communicator());
  for (auto next = seeds.begin(); next != seeds.end() && !lines.isFull();)
  {
    constexpr std::size_t seedsAtOnce = 16;
    std::vector<Strain> some;
    for (; next != seeds.end() && some.size() < seedsAtOnce; ++next)
    {
      if (lines.hasRoomAt(*next))
      {
        some.push_back(*next);
      }
    }
    SubMonitor tracing(monitor, 0.7, 0.7);
    lines.add(some, tracing);
  }
  return lines.finish();
}

} // namespace ridgelcs
