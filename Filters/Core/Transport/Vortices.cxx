#include "Transport/Vortices.h"

#include "Base/Checks.h"
#include "Extraction/Field.h"
#include "Surface/Transform.h"
#include "Transport/Contours.h"
#include "Transport/Filamentation.h"
#include "Transport/LevelSurface.h"

#include <algorithm>
#include <limits>
#include <numeric>
#include <unordered_set>

namespace ridgelcs
{
namespace
{

constexpr AttributeKey<std::int8_t> rotation{ "Rotation", Rule::Label };
constexpr AttributeKey<float> filamentation{ "Filamentation", Rule::Scalar };

/// A boundary's LAVD is at most this part of its core's. The ripples of a shear layer are
/// shallower.
constexpr float highestBoundary = 0.9F;

/// A peak, and the boundaries that it may have.
struct Candidate
{
  Node peak;
  Vec3 vorticity = Vec3::Zero();
  /// Of the contours whose shape is right and that are yet to be tried, from the innermost out.
  std::vector<float> levels = {};
  std::vector<SurfaceMesh> curves = {}; ///< Those contours, on a flat grid.

  /// The one that is being tried, or that was accepted.
  /// @{
  float level = 0;
  SurfaceMesh boundary = {};
  double growth = std::numeric_limits<double>::infinity();
  /// @}
};

/// The peaks of all ranks that have a contour of the right shape, by their indices.
using Cores = std::unordered_set<std::size_t>;

/// What all ranks learn of a candidate that has a boundary.
struct Claim
{
  std::size_t peak;
  float top;
  Vec3 core;
  std::int8_t sense;
  double growth;
  int rank;
  std::size_t candidate;                  ///< Among that rank's.
  std::size_t nodes = 0;                  ///< Within the boundary; 0 if a higher peak is.
  std::vector<std::size_t> enclosed = {}; ///< The cores among those.
};

/// Whether the values fall by enough, all around a peak, before they rise above it.
bool standsOut(const NodeValues& values, const Node& peak)
{
  return regionAbove(values, peak, highestBoundary * values.at(peak)).has_value();
}

/// The plane across a vortex, whose contours are judged.
struct CrossSection
{
  Mat3 steps;   ///< As Contours takes them.
  Vec2 lengths; ///< Of those in the plane.
};

CrossSection crossSectionOf(
  const Candidate& candidate, const SamplingGrid& grid, const InputSpace& space)
{
  const Vec3 cell = grid.spacing.cwiseProduct(
    space.coordinates().geometry().aspectAt(grid.position(candidate.peak)));
  CrossSection section;
  if (grid.dimension() == 2 || space.traits().hasLevels)
  {
    const int across = grid.isFlat(0) ? 0 : grid.isFlat(1) ? 1 : 2;
    section.steps << Vec3::Unit((across + 1) % 3), Vec3::Unit((across + 2) % 3), Vec3::Zero();
    section.lengths = section.steps.leftCols<2>().transpose() * cell;
    return section;
  }
  const Vec3 axis =
    candidate.vorticity.isZero(0) ? Vec3::UnitZ() : candidate.vorticity.normalized();
  const Vec3 first = axis.unitOrthogonal();
  section.steps =
    cell.cwiseInverse().asDiagonal() * (Mat3() << first, axis.cross(first), axis).finished();
  section.lengths = section.steps.leftCols<2>().colwise().norm().cwiseInverse();
  section.steps.colwise().normalize();
  return section;
}

SurfaceMesh curveOf(const Ring& ring, const Contours& contours)
{
  SurfaceMesh curve(2);
  std::vector<Eigen::Vector3f> normals;
  const auto count = static_cast<std::int32_t>(ring.size());
  for (std::int32_t i = 0; i < count; ++i)
  {
    const Vec2 along = ring[(i + 1) % count] - ring[(i + count - 1) % count];
    curve.points.push_back(contours.placeOf(ring[i]));
    normals.emplace_back(
      (contours.placeOf(ring[i] + Vec2(along.y(), -along.x())) - curve.points.back())
        .cast<float>());
    curve.cells.push_back({ i, (i + 1) % count, 0 });
  }
  curve.attributes.add(attribute::normal, std::move(normals));
  return curve;
}

/// Lists the levels whose contours are nearly convex, round enough, and large enough to be
/// resolved.
void listLevels(Candidate& candidate, const NodeValues& values, const VortexOptions& options,
  const Carrier& carrier)
{
  const bool isFlat = values.grid().dimension() == 2;
  const CrossSection section = crossSectionOf(candidate, values.grid(), carrier.space());
  const Contours contours(values, candidate.peak, section.steps);
  const float highest = highestBoundary * values.at(candidate.peak);
  const float lowest = isFlat ? contours.lowestLevel()
                              : lowestLevelAround(values, candidate.peak, contours.lowestLevel());
  const double leastRadius = std::max(1.5 * carrier.dataCell(), 2 * section.lengths.minCoeff());
  const int count = isFlat ? 40 : 16;
  candidate.levels.clear();
  candidate.curves.clear();
  for (int number = 0; number < count && lowest < highest; ++number)
  {
    const float level = highest + (lowest - highest) * (0.75F + number) / count;
    if (!(level > lowest))
    {
      break;
    }
    const Ring ring = contours.at(level);
    Ring inSpace = ring;
    for (Vec2& corner : inSpace)
    {
      corner = corner.cwiseProduct(section.lengths);
    }
    const double area = areaOf(inSpace);
    // That of an ellipse four times as long as it is wide. A longer one is a piece of a layer.
    constexpr double leastRoundness = 0.54;
    // The sheath of vorticity around a body or another vortex has an outline too.
    const bool isSolid = static_cast<double>(contours.nodesAbove(level)) > 0.75 * areaOf(ring);
    if (area >= pi * leastRadius * leastRadius && isSolid &&
        4 * pi * area >= leastRoundness * std::pow(perimeterOf(inSpace), 2) &&
        convexityDeficiencyOf(inSpace) <= options.convexityDeficiency &&
        !contours.surroundsHigher(ring))
    {
      candidate.levels.push_back(level);
      if (isFlat)
      {
        candidate.curves.push_back(curveOf(ring, contours));
      }
    }
  }
}

/// Takes up the outermost boundary that is yet to be tried. Its mesh is empty if there is none.
void takeNext(Candidate& candidate, const NodeValues& values, const Cores& cores)
{
  // A section cannot show that a tube runs into another further on.
  const auto isAnother = [&](const Node& node) { return cores.count(values.indexOf(node)) > 0; };
  candidate.boundary = {};
  for (; candidate.boundary.cells.empty() && !candidate.levels.empty(); candidate.levels.pop_back())
  {
    candidate.level = candidate.levels.back();
    if (!candidate.curves.empty())
    {
      candidate.boundary = std::move(candidate.curves.back());
      candidate.curves.pop_back();
    }
    else if (const auto region = regionAbove(values, candidate.peak, candidate.level);
             region && std::none_of(region->begin() + 1, region->end(), isAnother))
    {
      candidate.boundary = surfaceAround(*region, values, candidate.level);
    }
  }
}

std::vector<Candidate> candidatesOf(NodeValues& values, const VortexOptions& options,
  const Lavd& lavd, Carrier& carrier, Monitor& monitor)
{
  const FlowMap& flowMap = carrier.flowMap();
  const double noise = 100 * flowMap.rounding().rate * flowMap.duration();
  const std::vector<Node> peaks = values.peaks(std::max(noise, 1e-30));
  std::vector<char> stands(peaks.size());
  values.search(
    peaks, [&](std::size_t i) { stands[i] = static_cast<char>(standsOut(values, peaks[i])); },
    monitor);
  std::vector<Node> centres;
  std::vector<Candidate> candidates;
  std::vector<Vec3> points;
  for (std::size_t i = 0; i < peaks.size(); ++i)
  {
    if (stands[i] != 0)
    {
      centres.push_back(peaks[i]);
      candidates.push_back({ peaks[i] });
      points.push_back(values.grid().position(peaks[i]));
    }
  }
  const std::vector<Vec3> vorticities = lavd.deviationsAt(points, carrier.communicator());
  values.search(
    centres,
    [&](std::size_t i)
    {
      candidates[i].vorticity = vorticities[i];
      listLevels(candidates[i], values, options, carrier);
    },
    monitor);
  const auto hasNoLevel = [](const Candidate& candidate) { return candidate.levels.empty(); };
  candidates.erase(
    std::remove_if(candidates.begin(), candidates.end(), hasNoLevel), candidates.end());
  return candidates;
}

Cores coresOf(
  const std::vector<Candidate>& candidates, const NodeValues& values, Communicator& communicator)
{
  std::vector<std::size_t> peaks(candidates.size());
  std::transform(candidates.begin(), candidates.end(), peaks.begin(),
    [&](const Candidate& candidate) { return values.indexOf(candidate.peak); });
  peaks = communicator.concatenate(std::move(peaks));
  return { peaks.begin(), peaks.end() };
}

/// Leaves each candidate with its outermost boundary that the flow does not draw out, or none.
void tryBoundaries(std::vector<Candidate>& candidates, NodeValues& values, const Cores& cores,
  const VortexOptions& options, Carrier& carrier, Monitor& monitor)
{
  std::vector<Candidate*> open(candidates.size());
  std::iota(open.begin(), open.end(), candidates.data());
  const auto dropIf = [&](const auto& isDone)
  { open.erase(std::remove_if(open.begin(), open.end(), isDone), open.end()); };
  while (carrier.communicator().any(!open.empty()))
  {
    std::vector<Node> centres(open.size());
    std::transform(open.begin(), open.end(), centres.begin(), std::mem_fn(&Candidate::peak));
    values.search(
      centres, [&](std::size_t i) { takeNext(*open[i], values, cores); }, monitor);
    dropIf([](const Candidate* candidate) { return candidate->boundary.cells.empty(); });
    std::vector<const SurfaceMesh*> meshes(open.size());
    std::transform(open.begin(), open.end(), meshes.begin(),
      [](const Candidate* candidate) { return &candidate->boundary; });
    const std::vector<double> growths = filamentationsOf(meshes, values.grid(), carrier, monitor);
    for (std::size_t i = 0; i < open.size(); ++i)
    {
      open[i]->growth = growths[i];
    }
    dropIf([&](const Candidate* one) { return one->growth <= options.maximumFilamentation; });
  }
}

/// About the axis across a flat grid, or else the one along which the vorticity points most.
std::int8_t rotationOf(const Vec3& vorticity, const SamplingGrid& grid)
{
  const Vec3 flat = (Node::Ones() - unitReach(grid)).cast<double>();
  int axis = 0;
  (grid.dimension() == 2 ? flat : Vec3(vorticity.cwiseAbs())).maxCoeff(&axis);
  return vorticity[axis] < 0 ? -1 : 1;
}

/// A peak lies between the nodes, at the top of a parabola along each axis.
Vec3 topOf(const NodeValues& values, const Node& peak)
{
  Vec3 top = peak.cast<double>();
  for (int axis = 0; axis < 3; ++axis)
  {
    const double below = values.at(peak) - values.at(peak - Node::Unit(axis));
    const double above = values.at(peak) - values.at(peak + Node::Unit(axis));
    top[axis] += below + above > 0 ? (below - above) / (2 * (below + above)) : 0;
  }
  return values.grid().origin + values.grid().spacing.cwiseProduct(top);
}

/// Those of all ranks, from the highest peak down.
std::vector<Claim> claimsOf(const std::vector<Candidate>& candidates, NodeValues& values,
  const Cores& cores, Communicator& communicator, Monitor& monitor)
{
  std::vector<Claim> claims;
  std::vector<Node> centres;
  for (std::size_t i = 0; i < candidates.size(); ++i)
  {
    if (const Candidate& one = candidates[i]; !one.boundary.cells.empty())
    {
      centres.push_back(one.peak);
      claims.push_back({ values.indexOf(one.peak), values.at(one.peak), topOf(values, one.peak),
        rotationOf(one.vorticity, values.grid()), one.growth, communicator.rank(), i });
    }
  }
  const auto measure = [&](std::size_t i)
  {
    Claim& claim = claims[i];
    const float level = candidates[claim.candidate].level;
    for (const Node& node : regionAbove(values, centres[i], level).value_or(std::vector<Node>()))
    {
      ++claim.nodes;
      if (cores.count(values.indexOf(node)) > 0)
      {
        claim.enclosed.push_back(values.indexOf(node));
      }
    }
  };
  values.search(centres, measure, monitor);
  claims = communicator.concatenate(std::move(claims));
  std::sort(claims.begin(), claims.end(),
    [](const Claim& a, const Claim& b)
    { return std::pair(-a.top, a.peak) < std::pair(-b.top, b.peak); });
  return claims;
}

/// Those that lie within no other, from the largest down.
std::vector<Claim> outermostOf(const std::vector<Claim>& claims)
{
  Cores taken;
  std::vector<Claim> outermost;
  float weakest = 0;
  for (const Claim& claim : claims)
  {
    if (taken.count(claim.peak) > 0 || claim.top < weakest)
    {
      continue;
    }
    // A core that turns by less than a radian, and far less than the strongest, is a mere patch.
    weakest = std::max(weakest, std::min(lavdOfARadian, 0.2F * claim.top));
    if (claim.nodes > 0)
    {
      taken.insert(claim.enclosed.begin(), claim.enclosed.end());
      outermost.push_back(claim);
    }
  }
  std::stable_sort(outermost.begin(), outermost.end(),
    [](const Claim& a, const Claim& b) { return a.nodes > b.nodes; });
  return outermost;
}

void label(Vertices& vertices, std::int32_t number, float lavd, std::int8_t sense, double growth)
{
  const std::size_t count = vertices.size();
  vertices.attributes.add(attribute::value, std::vector(count, lavd));
  vertices.attributes.add(attribute::vortex, std::vector(count, number));
  vertices.attributes.add(rotation, std::vector(count, sense));
  vertices.attributes.add(filamentation, std::vector(count, static_cast<float>(growth)));
}

} // namespace

void validate(const VortexOptions& options)
{
  checkRange("Maximum Filamentation", options.maximumFilamentation, 1, 1e6);
  checkRange("Convexity Deficiency", options.convexityDeficiency, 0, 1);
}

NodeValues sampleLavd(SamplingGrid grid, const Lavd& lavd, Carrier& carrier, Monitor& monitor)
{
  const InputSpace& space = carrier.space();
  const Vec3 periods = space.periods();
  Index3 wraps = Index3::Zero();
  for (int axis = 0; axis < 3; ++axis)
  {
    // The data may lack the plane that repeats its first.
    const double slack = std::min(3 * carrier.dataCell(), 0.2 * periods[axis]);
    const double side = grid.bounds().sizes()[axis];
    if (periods[axis] > 0 && grid.nodes[axis] > 2 && std::abs(side - periods[axis]) <= slack)
    {
      wraps[axis] = 1;
      grid.spacing[axis] = periods[axis] / --grid.nodes[axis];
    }
  }

  const auto valuesAt = [&](const std::vector<Node>& nodes, Monitor& part)
  {
    const std::vector<Vec3> places = placesOf(nodes, grid, space);
    Attributes noted;
    const std::vector<Arrival> ends = carrier.carry(places, &lavd, noted, part);
    const std::vector<double>& integrals = noted[Lavd::column];
    std::vector<float> some(places.size(), std::numeric_limits<float>::quiet_NaN());
    for (std::size_t i = 0; i < some.size(); ++i)
    {
      some[i] = ends[i].status == Status::Moving ? toFiniteFloat(integrals[i]) : some[i];
    }
    return some;
  };
  return { grid, wraps, valuesAt, monitor, carrier.communicator() };
}

Vortices findVortices(NodeValues& values, const VortexOptions& options, const Lavd& lavd,
  Carrier& carrier, Monitor& monitor)
{
  const SamplingGrid& grid = values.grid();
  std::vector<Candidate> candidates = candidatesOf(values, options, lavd, carrier, monitor);
  Communicator& communicator = carrier.communicator();
  const Cores cores = coresOf(candidates, values, communicator);
  SubMonitor trying(monitor, 0.5, 0.5);
  tryBoundaries(candidates, values, cores, options, carrier, trying);
  const std::vector<Claim> claims = claimsOf(candidates, values, cores, communicator, trying);
  values.dropBorrowed();

  Vortices found{ SurfaceMesh(grid.dimension(), communicator), {}, !cores.empty() };
  found.boundaries.dropGhosts();
  found.boundaries.attributes.add(attribute::normal, {});
  label(found.boundaries, 0, 0, 0, 0);
  label(found.cores, 0, 0, 0, 0);
  for (const Claim& vortex : outermostOf(claims))
  {
    const auto number = static_cast<std::int32_t>(found.cores.size());
    Vertices core{ { vortex.core }, {} };
    label(core, number, vortex.top, vortex.sense, vortex.growth);
    found.cores.append(core);
    if (vortex.rank == communicator.rank())
    {
      Candidate& own = candidates[vortex.candidate];
      label(own.boundary, number, own.level, vortex.sense, vortex.growth);
      found.boundaries.append(std::move(own.boundary));
    }
  }
  leaveIndexSpace(found.boundaries, grid);
  return found;
}

} // namespace ridgelcs
