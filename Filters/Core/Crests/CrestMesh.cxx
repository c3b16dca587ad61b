#include "Crests/CrestMesh.h"

#include "Crests/Consensus.h"
#include "Crests/CrestCells.h"
#include "Crests/CrestCut.h"
#include "Crests/Crinkles.h"
#include "Extraction/GridMesh.h"
#include "Extraction/RidgeAttributes.h"
#include "Surface/Bridges.h"
#include "Surface/Fairing.h"
#include "Surface/Fans.h"

#include <cmath>

namespace ridgelcs
{
namespace
{

/// The columns of the flow map's gradient, kept until the normals are final.
constexpr std::array<AttributeKey<Eigen::Vector3f>, 3> gradientColumns{ {
  { "GradientX", Rule::Vector },
  { "GradientY", Rule::Vector },
  { "GradientZ", Rule::Vector },
} };

class CrestMesher
{
public:
  CrestMesher(CrestField& field, Monitor& monitor)
    : field_(field)
    , grid_(field.grid())
    , tracer_(field.tracer())
    , duration_(tracer_.flowMap().duration())
    , monitor_(monitor)
    , mesh_(meshOver(grid_, field.decomposition()))
  {
  }

  SurfaceMesh run(
    const NodeSet& marked, const std::array<NodeTable, 3>& crossed, const CrestLevels& levels)
  {
    const GridDecomposition& decomposition = field_.decomposition();
    laySheets(decomposition.withBorder(
                marked | decomposition.deliver(cubesAtNodesNear(crossed, levels.low))),
      crossed);
    // Crests that are closer give one curve between them, and so a step from one to the other.
    constexpr double widestStep = Consensus::widestBundle + 0.1;
    bridgeGaps(mesh_, mesh_.attributes[attribute::hold], widestStep);
    constexpr std::size_t longestPinhole = 32;
    mend(mesh_, grid_, longestPinhole, monitor_);
    addRepulsions();
    mesh_.refreshGhosts();
    widenErrorBounds();
    cutCrests(mesh_, field_, levels, monitor_);
    return std::move(mesh_);
  }

private:
  /// The vote may put the sheet on the other side of a node that is near to a crest.
  NodeSet cubesAtNodesNear(const std::array<NodeTable, 3>& crossed, double level) const
  {
    constexpr float near = 0.3F;
    NodeSet nodes;
    for (int axis = 0; axis < 3; ++axis)
    {
      const NodeSet edges = crossed[axis].all();
      for (const int end : { 0, 1 })
      {
        const auto isNear = [&](const CrestPoint& crest) {
          return crest.logStretch >= level &&
                 std::abs(crest.fraction - static_cast<float>(end)) < near;
        };
        const NodeSet starts = field_.crests(axis).where(edges, monitor_, isNear);
        nodes = nodes | (end == 0 ? starts : starts.shifted(axis, 1));
      }
    }
    return cubesTouching(nodes, grid_);
  }

  void laySheets(const NodeSet& cubes, const std::array<NodeTable, 3>& crossed)
  {
    const NodeSet nodes = cubes.withCorners(unitReach(grid_));
    const NodeSet heard = edgesIronedWith(Consensus::edgesHeardAt(nodes, grid_), field_);
    AxisSets sighted;
    for (int axis = 0; axis < 3; ++axis)
    {
      sighted[axis] = field_.decomposition().heldByOwners(heard, crossed[axis]);
    }
    field_.describe(sighted, monitor_);
    field_.trace(nodes, monitor_);
    const NodeSet outOfFluid =
      field_.paths().where(nodes, monitor_, [](const Path& path) { return !path.end.isValid(); });

    Sightings sightings(field_, sighted, monitor_);
    ironCrinkles(sightings, field_, monitor_);
    const Consensus consensus(field_, sightings, nodes, monitor_);
    AxisSets edges = edgesOf(cubes, grid_);
    for (int axis = 0; axis < 3; ++axis)
    {
      edges[axis] = edges[axis].subset(monitor_,
        [&](const Brick& brick)
        {
          Brick::Mask mask = 0;
          consensus.forEachCrossed(
            brick, axis, [&](int slot, const Verdict&) { mask |= Brick::bit(slot); });
          return mask;
        });
    }
    addVertices(edges, edgesOf(cubes & cubesTouching(outOfFluid, grid_), grid_), consensus);
    joinCrossings(mesh_, cubes, edges, grid_, monitor_);
  }

  template <typename Item>
  void addColumn(const AttributeKey<Item>& key)
  {
    mesh_.attributes.add(key, largeVector<Item>(mesh_.size(), mesh_.size() / 8));
  }

  void addVertices(const AxisSets& edges, const AxisSets& besideGaps, const Consensus& consensus)
  {
    const std::size_t count = totalSize(edges);
    checkMeshSize(count);
    for (int axis = 0; axis < 3; ++axis)
    {
      identifyVertices(mesh_, edges[axis], axis, field_.decomposition());
    }
    mesh_.linkGhosts();
    mesh_.points = largeVector<Vec3>(count, count / 8);
    addColumn(attribute::value);
    addColumn(attribute::normal);
    addColumn(attribute::strength);
    addColumn(attribute::errorBound);
    addColumn(attribute::leftDomain);
    addColumn(attribute::hold);
    for (const auto& column : gradientColumns)
    {
      addColumn(column);
    }

    std::size_t first = 0;
    for (int axis = 0; axis < 3; ++axis)
    {
      const NodeNumbering gaps(besideGaps[axis]);
      edges[axis].forEachRun(
        nodeGrain, [&](const NodeSet::Run& run) { describe(run, axis, first, gaps, consensus); },
        &monitor_);
      first += edges[axis].size();
    }
    mesh_.refreshGhosts();
  }

  struct Result
  {
    Vec3 point;
    double logStretch;
    const Sighting& sighting; ///< That has most say in it.
    bool isExact;
  };

  /// Where the vote bears out the edge's own crest, that is the more exact.
  Result resultOn(
    const Node& start, int axis, const Verdict& verdict, const Consensus& consensus) const
  {
    constexpr double tolerableOffset = 0.05; // In cells.
    constexpr double widestSpacing = 0.125;  // Ripples move the top of a wider crest.
    constexpr double tolerableRise = 0.5;    // Of the stretch's logarithm.
    const Vec3 point = field_.placeOf(start, axis, verdict.fraction);
    if (const Sighting* own = consensus.sightings().on(start, axis))
    {
      const CrestPoint& crest = *own->crest;
      if (crest.spacing <= widestSpacing && !crest.isCrinkled && !own->normal.isZero(0) &&
          std::abs((crest.fraction - verdict.fraction) * own->normal[axis]) <= tolerableOffset &&
          std::abs(crest.logStretch - verdict.logStretch) <= tolerableRise)
      {
        // To miss the very top can only lower a value, and the vote is a little high on a slope.
        constexpr double excess = 0.15;
        return { field_.placeOf(start, axis, crest.fraction),
          std::max<double>(crest.logStretch, verdict.logStretch - excess), *own, true };
      }
    }
    return { point, verdict.logStretch, *verdict.leader, false };
  }

  void describe(const NodeSet::Run& run, int axis, std::size_t firstVertex,
    const NodeNumbering& gaps, const Consensus& consensus)
  {
    Attributes& columns = mesh_.attributes;
    auto& values = columns[attribute::value];
    auto& normals = columns[attribute::normal];
    auto& strengths = columns[attribute::strength];
    auto& errorBounds = columns[attribute::errorBound];
    auto& leftDomain = columns[attribute::leftDomain];
    auto& holds = columns[attribute::hold];
    const std::array gradients{ &columns[gradientColumns[0]], &columns[gradientColumns[1]],
      &columns[gradientColumns[2]] };
    NodeNumbering::Reader placeBesideGap(gaps);
    const auto describeVertex = [&](std::size_t vertex, const Node& start, const Verdict& verdict)
    {
      if (!mesh_.owns(vertex))
      {
        return;
      }
      const auto [point, logarithm, sighting, isExact] = resultOn(start, axis, verdict, consensus);
      const Vec3 normal = sighting.normal.cast<double>();
      const CrestPoint& crest = *sighting.crest;
      // In the grid's units: how far across the crest a cell reaches, and the sighting's edge.
      constexpr double leastCosine = 0.1;
      const double cell = 1 / normal.cwiseQuotient(grid_.spacing).norm();
      const double edge = cell * std::max(std::abs(normal[sighting.axis]), leastCosine);
      const double offset =
        cell *
        std::abs(
          (field_.placeOf(sighting.start, sighting.axis, crest.fraction) - point).dot(normal));
      mesh_.points[vertex] = point;
      values[vertex] = toFiniteFloat(logarithm / duration_);
      normals[vertex] = sighting.normal;
      strengths[vertex] = toFiniteFloat(crest.bend / (duration_ * edge * edge));
      errorBounds[vertex] = toFiniteFloat(std::max(crest.spacing * edge, offset));
      leftDomain[vertex] = crest.leftDomain ? 1 : 0;
      holds[vertex] =
        (isExact ? hold::exact : 0) | (placeBesideGap[start] >= 0 ? hold::besideGap : 0);
      for (int column = 0; column < 3; ++column)
      {
        (*gradients[column])[vertex] = crest.gradient.col(column);
      }
    };
    std::size_t vertex = firstVertex + run.first;
    for (const Brick& brick : run.bricks)
    {
      consensus.forEachCrossed(brick, axis,
        [&](int slot, const Verdict& verdict)
        { describeVertex(vertex++, brick.corner() + Brick::offsetOf(slot), verdict); });
    }
  }

  /// Where the stretch is great, the least error of a normal would make any crest look like shear.
  /// So the direction of greatest stretch stands in for a normal that is within its error of that.
  void addRepulsions()
  {
    constexpr double errorOfANormal = 0.03;
    const Attributes& columns = mesh_.attributes;
    const auto& values = columns[attribute::value];
    const auto& normals = columns[attribute::normal];
    const std::array gradients{ &columns[gradientColumns[0]], &columns[gradientColumns[1]],
      &columns[gradientColumns[2]] };
    const DeformationGradient& deformation = tracer_.deformation();
    std::vector<float> repulsions = largeVector<float>(mesh_.size(), mesh_.size() / 8);
    forEachIndex(
      mesh_.size(), meshGrain,
      [&](std::size_t vertex)
      {
        Mat3 gradient;
        for (int column = 0; column < 3; ++column)
        {
          gradient.col(column) = (*gradients[column])[vertex].cast<double>();
        }
        const Vec3 point = tracer_.pointOf(mesh_.points[vertex]);
        const Vec3 normal = normals[vertex].cast<double>();
        const bool isAlongStretch =
          normal.cross(deformation.normal(point, gradient)).norm() < errorOfANormal;
        repulsions[vertex] = toFiniteFloat(isAlongStretch || gradient.isZero(0)
                                             ? std::exp(values[vertex] * duration_)
                                             : deformation.repulsion(point, gradient, normal));
      },
      &monitor_);
    for (const auto& column : gradientColumns)
    {
      mesh_.attributes.remove(column.name);
    }
    mesh_.attributes.add(attribute::repulsion, std::move(repulsions));
  }

  /// From the spacing of the samples to the paper's bound, where that is larger.
  void widenErrorBounds()
  {
    const Fans fans(mesh_);
    const std::vector<float>& values = mesh_.attributes[attribute::value];
    const std::vector<float>& strengths = mesh_.attributes[attribute::strength];
    std::vector<float>& bounds = mesh_.attributes[attribute::errorBound];
    const double farthest = grid_.bounds().diagonal().norm();
    forEachIndex(mesh_.size(), meshGrain,
      [&](std::size_t vertex)
      {
        double rises = 0;
        double runs = 0;
        for (const Fans::Wedge& wedge : fans[vertex])
        {
          for (const std::int32_t other : { wedge.next, wedge.previous })
          {
            rises += std::pow(values[other] - values[vertex], 2);
            runs += (mesh_.points[other] - mesh_.points[vertex])
                      .cwiseProduct(grid_.spacing)
                      .squaredNorm();
          }
        }
        const double slope = std::sqrt((mesh_.corners - 1) * rises / runs);
        const double bound = std::fmin(errorBoundOf(slope, strengths[vertex], grid_), farthest);
        bounds[vertex] = std::max(bounds[vertex], toFiniteFloat(bound));
      });
    mesh_.refreshGhosts(bounds);
  }

  CrestField& field_;
  const SamplingGrid& grid_;
  const PathTracer& tracer_;
  double duration_;
  Monitor& monitor_;
  SurfaceMesh mesh_;
};

} // namespace

SurfaceMesh meshCrests(CrestField& field, const NodeSet& marked,
  const std::array<NodeTable, 3>& crossed, const CrestLevels& levels, Monitor& monitor)
{
  return CrestMesher(field, monitor).run(marked, crossed, levels);
}

} // namespace ridgelcs
