#include "Crests/CrestPoint.h"

#include <cmath>

namespace ridgelcs
{
namespace
{

Vec3 placeOn(const Crossing& crossing, const CrestPoint& crest)
{
  return crossing.start + crest.fraction * (crossing.end - crossing.start);
}

CrestPoint placed(const Crossing& crossing)
{
  // Slopes cannot place so thin a crest. One that they find is at the top of the flank.
  constexpr int sharpFlank = 4;
  CrestPoint crest;
  crest.isThin = crossing.profile.hasTop() || crossing.profile.halvings >= sharpFlank;
  // Off the nodes, or the edges that meet at one would have the same vertex.
  constexpr float margin = 1e-6F;
  crest.fraction = crest.isThin
                     ? std::clamp(crossing.profile.top, margin, 1 - margin)
                     : static_cast<float>(crossingFraction(crossing.slopes[0], crossing.slopes[1]));
  crest.spacing = crest.isThin ? std::ldexp(1.0F, -crossing.profile.halvings) : 1;
  return crest;
}

StencilSite siteOf(const Crossing& crossing, const CrestPoint& crest, const PathTracer& tracer)
{
  // Well within the last bracket, which is about as wide as the crest, if rounding allows.
  constexpr double partOfBracket = 1.0 / 16;
  const double width = std::clamp<double>(
    tracer.fineWidth(), crest.isThin ? partOfBracket * crest.spacing : 0, crest.spacing);
  return { placeOn(crossing, crest), width };
}

/// Returns false if the stencil cannot give the crest's normal: it is too thin for one, or may lean
/// from level to level.
bool takeStencil(const Crossing& crossing, const Deformation& deformation, const PathTracer& tracer,
  CrestPoint& crest)
{
  constexpr double grainsOfAStencil = 32;
  const Profile& profile = crossing.profile;
  crest.leftDomain = deformation.leftDomain;
  crest.bend = profile.bend;
  if (crest.isThin && (!profile.isResolved || crest.spacing < grainsOfAStencil * tracer.grain()))
  {
    crest.logStretch = std::log(profile.stretch);
    return false;
  }
  const double logarithm = logStretch(deformation.gradient);
  const Vec3 point = tracer.pointOf(placeOn(crossing, crest));
  crest.logStretch = static_cast<float>(logarithm);
  crest.gradient = toFiniteFloats(deformation.gradient);
  crest.normal = tracer.deformation().normal(point, deformation.gradient).cast<float>();
  if (!crest.isThin)
  {
    const auto& [first, second] = crossing.slopes;
    const double cosine = std::abs((first.direction() - second.direction())[crossing.axis]) / 2;
    crest.bend = toFiniteFloat((first.rise + second.rise) * cosine * std::exp(2 * logarithm) / 2);
  }
  return !(crest.isThin && tracer.hasLevels());
}

/// Takes the normals of some crests from where they cross short segments beside their edges. One
/// that misses a segment is left as it is.
void findNormals(const std::vector<Crossing>& crossings, const std::vector<std::size_t>& chosen,
  std::vector<CrestPoint>& crests, PathTracer& tracer, Monitor& monitor)
{
  constexpr int halvings = 8;
  constexpr double steepestTilt = 4;
  struct Segment
  {
    std::size_t crest;
    int asideAxis;
    int side;
  };
  std::vector<Segment> segments;
  std::vector<Vec3> ends;
  for (const std::size_t i : chosen)
  {
    const int axis = crossings[i].axis;
    const Vec3 place = placeOn(crossings[i], crests[i]);
    const double aside =
      std::clamp(std::max(128 * tracer.grain(), 2.0 * crests[i].spacing), 0x1p-8, 0.25);
    for (int other = 0; other < 3; ++other)
    {
      if (other != axis && !tracer.grid().isFlat(other))
      {
        segments.push_back({ i, other, tracer.sideOf(place, other) });
        const Vec3 middle = place + segments.back().side * aside * Vec3::Unit(other);
        ends.emplace_back(middle - steepestTilt * aside * Vec3::Unit(axis));
        ends.emplace_back(middle + steepestTilt * aside * Vec3::Unit(axis));
      }
    }
  }

  const std::vector<Profile> profiles = bisectSegments(
    ends, [&](const Vec3&) { return halvings; }, tracer, monitor);

  for (std::size_t next = 0; next < segments.size();)
  {
    const std::size_t crest = segments[next].crest;
    Vec3 normal = Vec3::Unit(crossings[crest].axis);
    bool isMet = true;
    for (; next < segments.size() && segments[next].crest == crest; ++next)
    {
      const Profile& profile = profiles[next];
      normal[segments[next].asideAxis] = segments[next].side * steepestTilt * (1 - 2 * profile.top);
      isMet = isMet && profile.shape == EdgeShape::Peak;
    }
    if (isMet)
    {
      crests[crest].normal = normal.normalized().cast<float>();
    }
  }
}

} // namespace

std::vector<CrestPoint> describeCrests(
  const std::vector<Crossing>& crossings, PathTracer& tracer, Monitor& monitor)
{
  std::vector<CrestPoint> crests(crossings.size());
  std::vector<StencilSite> sites(crossings.size());
  std::vector<Deformation> deformations(crossings.size());
  forEachIndex(crossings.size(), 4 * nodeGrain,
    [&](std::size_t i)
    {
      crests[i] = placed(crossings[i]);
      sites[i] = siteOf(crossings[i], crests[i], tracer);
      deformations[i] = crossings[i].byNodes;
    });
  tracer.deformRest(sites, {}, deformations, monitor);

  std::vector<std::uint8_t> lacksNormal(crossings.size());
  forEachIndex(crossings.size(), nodeGrain,
    [&](std::size_t i)
    {
      lacksNormal[i] =
        deformations[i].isValid && !takeStencil(crossings[i], deformations[i], tracer, crests[i]);
    });
  std::vector<std::size_t> unresolved;
  for (std::size_t i = 0; i < crests.size(); ++i)
  {
    if (lacksNormal[i] != 0)
    {
      unresolved.push_back(i);
    }
  }
  if (tracer.communicator().any(!unresolved.empty()))
  {
    findNormals(crossings, unresolved, crests, tracer, monitor);
  }
  return crests;
}

void compareWithNodes(CrestPoint& crest, const Node& start, int axis, const PathTracer& tracer,
  NodeDifferences& differences)
{
  constexpr double highestSeen = 30; // Times the stretch that the nodes show.
  constexpr float leastAlignment = 0.8F;
  const Mat3 mean = differences.meanGradientOn(start, axis);
  crest.coarseStretch = toFiniteFloat(mean.norm());
  if (!crest.normal.isZero(0) && crest.logStretch < std::log(highestSeen * crest.coarseStretch))
  {
    const Eigen::Vector3f normal =
      tracer.deformation().normal(tracer.pointOf(start.cast<double>()), mean).cast<float>();
    crest.isCrinkled = std::abs(normal.dot(crest.normal)) < leastAlignment;
    crest.normal = crest.isCrinkled ? normal : crest.normal;
  }
}

} // namespace ridgelcs
