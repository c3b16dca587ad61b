#include "Mesh/Motion.h"

#include "Mesh/Shapes.h"

#include <algorithm>
#include <cmath>

namespace ridgelcs
{
namespace
{

/// Calls `visit(from, to)` with the two places of each of a cell's corners.
template <typename Visit>
void forEachCorner(const Pose& before, const Pose& after, std::size_t cell, const Visit& visit)
{
  const Cell& early = before.topology.cells[cell];
  const Cell& late = after.topology.cells[cell];
  for (int corner = 0; corner < early.size(); ++corner)
  {
    visit(before.points[early.nodes[corner]], after.points[late.nodes[corner]]);
  }
}

/// The distances from a cell's first corner to the others, summed: before, after, and midway.
Vec3 spansOf(const Pose& before, const Pose& after, std::size_t cell)
{
  const Vec3& early = before.points[before.topology.cells[cell].nodes[0]];
  const Vec3& late = after.points[after.topology.cells[cell].nodes[0]];
  Vec3 spans = Vec3::Zero();
  forEachCorner(before, after, cell,
    [&](const Vec3& from, const Vec3& to)
    {
      spans +=
        Vec3((from - early).norm(), (to - late).norm(), (from - early + to - late).norm() / 2);
    });
  return spans;
}

/// By least squares on Rodrigues' equation: about their means, a point's move is the cross product
/// of g with the sum of its two places, where g is the axis times the tangent of half the angle.
std::optional<Turn> fitTurn(
  const Pose& before, const Pose& after, const std::vector<std::int32_t>& cells)
{
  const auto forEachPlace = [&](const auto& visit)
  {
    for (const std::int32_t cell : cells)
    {
      forEachCorner(before, after, cell, visit);
    }
  };
  Vec3 meanSum = Vec3::Zero();
  Vec3 meanMove = Vec3::Zero();
  double count = 0;
  forEachPlace(
    [&](const Vec3& from, const Vec3& to)
    {
      ++count;
      meanSum += (from + to - meanSum) / count;
      meanMove += (to - from - meanMove) / count;
    });
  Mat3 inertia = Mat3::Zero();
  Vec3 moment = Vec3::Zero();
  forEachPlace(
    [&](const Vec3& from, const Vec3& to)
    {
      const Vec3 sum = from + to - meanSum;
      inertia += sum.squaredNorm() * Mat3::Identity() - sum * sum.transpose();
      moment += sum.cross(to - from - meanMove);
    });
  const Vec3 g = inertia.inverse() * moment;
  const Turn turn{ (meanSum + g.cross(meanMove) / g.squaredNorm()) / 2,
    2 * std::atan(g.norm()) * g.normalized() };

  // Solvers often write six digits.
  const double tolerance = 1e-4 * std::sqrt(inertia.trace() / count);
  const Mat3 matrix = turn.part(1).toRotationMatrix();
  bool fits = true;
  forEachPlace([&](const Vec3& from, const Vec3& to)
    { fits = fits && (matrix * (from - turn.centre) - (to - turn.centre)).norm() <= tolerance; });
  return fits ? std::optional(turn) : std::nullopt;
}

} // namespace

bool Zones::areSeveral() const
{
  return std::adjacent_find(ofCell.begin(), ofCell.end(), std::not_equal_to()) != ofCell.end();
}

bool Zones::turnsMarkedly() const
{
  return std::any_of(turns.begin(), turns.end(),
    [](const Turn& turn) { return turn.rotation.norm() > radiansPerDegree; });
}

Crosswind& Crosswind::operator+=(const Crosswind& other)
{
  sum += other.sum;
  squares += other.squares;
  volume += other.volume;
  return *this;
}

bool haveLikeCells(const Pose& before, const Pose& after)
{
  const std::vector<Cell>& early = before.topology.cells;
  const std::vector<Cell>& late = after.topology.cells;
  return &early == &late || std::equal(early.begin(), early.end(), late.begin(), late.end(),
                              [](const Cell& a, const Cell& b) { return a.shape == b.shape; });
}

bool distortsInBetween(const Pose& before, const Pose& after)
{
  // A turn by an angle shrinks a cell midway by the cosine of half of it: this allows 20 degrees.
  constexpr double leastKept = 0.985;
  for (std::size_t cell = 0; cell < before.topology.cells.size(); ++cell)
  {
    const Vec3 spans = spansOf(before, after, cell);
    if (spans.z() < leastKept * (spans.x() + spans.y()) / 2)
    {
      return true;
    }
  }
  return false;
}

std::optional<Zones> findZones(const Pose& before, const Pose& after)
{
  const std::size_t count = before.topology.cells.size();
  Zones zones{ { Turn() }, std::vector<std::uint8_t>(count) };
  const auto isUnassigned = [&](std::int32_t cell)
  {
    double move = 0;
    Box box;
    forEachCorner(before, after, cell,
      [&](const Vec3& from, const Vec3& to)
      {
        move = std::max(move, (to - from).squaredNorm());
        box.extend(from);
      });
    // What stands still may yet be rounded afresh at each time.
    return zones.ofCell[cell] == 0 && move > 1e-6 * box.sizes().squaredNorm();
  };
  for (std::int32_t first = 0; first < static_cast<std::int32_t>(count); ++first)
  {
    if (!isUnassigned(first))
    {
      continue;
    }
    if (zones.turns.size() > std::numeric_limits<std::uint8_t>::max())
    {
      return std::nullopt;
    }
    const auto zone = zones.ofCell[first] = static_cast<std::uint8_t>(zones.turns.size());
    std::vector<std::int32_t> cells{ first };
    for (std::size_t next = 0; next < cells.size(); ++next)
    {
      // A mesh that deforms shows it long before its zone is whole.
      const Vec3 spans = spansOf(before, after, cells[next]);
      if (std::abs(spans.x() - spans.y()) > 0.01 * spans.x())
      {
        return std::nullopt;
      }
      for (int face = 0; face < 6; ++face)
      {
        const std::int32_t beyond = before.topology.neighbours[cells[next]][face];
        if (beyond >= 0 && beyond == after.topology.neighbours[cells[next]][face] &&
            isUnassigned(beyond))
        {
          zones.ofCell[beyond] = zone;
          cells.push_back(beyond);
        }
      }
    }
    const std::optional<Turn> turn = fitTurn(before, after, cells);
    if (!turn)
    {
      return std::nullopt;
    }
    zones.turns.push_back(*turn);
  }
  return zones;
}

Crosswind measureCrosswind(
  const Pose& before, const Pose& after, const Zones& zones, const ZoneFlow& flow)
{
  // Each is the axis over the tangent of half the angle.
  std::vector<Vec3> levers;
  levers.reserve(zones.turns.size());
  for (const Turn& turn : zones.turns)
  {
    const double angle = turn.rotation.norm();
    levers.emplace_back(turn.rotation.normalized() / (angle > 0 ? std::tan(angle / 2) : 1));
  }
  Crosswind crosswind;
  for (std::size_t index = 0; index < zones.ofCell.size(); ++index)
  {
    const Cell& cell = before.topology.cells[index];
    if (zones.ofCell[index] == 0 || !flow.counts(before.points[cell.nodes[0]]))
    {
      continue;
    }
    CellCorners corners;
    std::transform(cell.begin(), cell.end(), corners.begin(),
      [&](std::int32_t node) { return before.points[node]; });
    const auto [r, s, t] = tangentsAtMiddle(cell.shape, corners);
    const double volume = std::abs(r.cross(s).dot(t));

    const Vec3 early = flow.before[cell.nodes[0]].cast<double>();
    const Vec3 late = flow.after[after.topology.cells[index].nodes[0]].cast<double>();
    const Vec3& lever = levers[zones.ofCell[index]];
    const Vec3 axis = lever.normalized();
    // By Rodrigues' equation, this is nothing for a vector that turns with the zone.
    Vec3 wind = (early + late + lever.cross(late - early)) / 2;
    wind -= wind.dot(axis) * axis;
    crosswind += { volume * wind, volume * wind.squaredNorm(), volume };
  }
  return crosswind;
}

} // namespace ridgelcs
