#include "Extraction/RidgeAttributes.h"

namespace ridgelcs
{
namespace
{

constexpr AttributeKey<Node> nearestNode{ "NearestNode", Rule::Label };

double slopeAlong(const RidgePoint& point)
{
  const Vec3& normal = point.across.vector;
  return (point.gradient - point.gradient.dot(normal) * normal).norm();
}

/// Calls `visit(key, valueAt)` for each. An array that is added here is interpolated, sent between
/// ranks, revolved and put in the output.
template <typename Visit>
void forEachAttribute(const Field& field, const Visit& visit)
{
  const SamplingGrid& grid = field.grid();
  visit(attribute::value, [](const RidgePoint& point) { return static_cast<float>(point.value); });
  visit(attribute::normal,
    [&](const RidgePoint& point) -> Eigen::Vector3f
    { return point.across.vector.cwiseProduct(grid.spacing).normalized().cast<float>(); });
  visit(attribute::strength,
    [](const RidgePoint& point) { return toFiniteFloat(-point.across.value); });
  visit(attribute::errorBound,
    [&, farthest = grid.bounds().diagonal().norm()](const RidgePoint& point)
    {
      return toFiniteFloat(
        std::fmin(errorBoundOf(slopeAlong(point), point.across.value, grid), farthest));
    });
  if (field.traits().hasFlowMap)
  {
    visit(attribute::leftDomain,
      [](const RidgePoint& point) { return static_cast<std::uint8_t>(point.leftDomain); });
    visit(nearestNode, [](const RidgePoint& point) { return point.nearestNode; });
  }
}

/// For each of this rank's vertices: at its node, across its normal.
std::vector<float> repulsionsOf(const SurfaceMesh& mesh, const Field& field, Monitor& monitor)
{
  const std::vector<Node>& nodes = mesh.attributes[nearestNode];
  const std::vector<Eigen::Vector3f>& normals = mesh.attributes[attribute::normal];
  std::vector<float> repulsions = largeVector<float>(mesh.size(), mesh.size() / 8);
  parallelFor(
    nodes.size(), nodeGrain,
    [&](std::size_t begin, std::size_t end)
    {
      std::vector<std::int32_t> vertices;
      std::vector<Node> at;
      std::vector<Vec3> across;
      for (std::size_t i = begin; i < end; ++i)
      {
        if (mesh.owns(i) && field.computes(nodes[i]))
        {
          vertices.push_back(static_cast<std::int32_t>(i));
          at.push_back(nodes[i]);
          across.emplace_back(normals[i].cast<double>());
        }
      }
      std::vector<float> found(vertices.size());
      field.repulsions(at, across, found);
      assignRows(repulsions, vertices, found);
    },
    &monitor);

  // At a border, a vertex's node may be another rank's.
  struct Question
  {
    Node node;
    Vec3 normal;
  };
  std::vector<Question> questions;
  std::vector<std::int32_t> askers;
  for (std::size_t i = 0; mesh.hasGhosts() && i < nodes.size(); ++i)
  {
    if (mesh.owns(i) && !field.computes(nodes[i]))
    {
      questions.push_back({ nodes[i], normals[i].cast<double>() });
      askers.push_back(static_cast<std::int32_t>(i));
    }
  }
  const auto answer = [&](const Question& question)
  {
    float repulsion = 0;
    field.repulsions({ &question.node, 1 }, { &question.normal, 1 }, { &repulsion, 1 });
    return repulsion;
  };
  assignRows(repulsions, askers, field.decomposition().askOwners(questions, answer));
  return repulsions;
}

} // namespace

double errorBoundOf(double slope, double strength, const SamplingGrid& grid)
{
  return 2 * std::sqrt(grid.dimension() - 1.0) * slope / std::abs(strength);
}

void makeRidgeVertices(SurfaceMesh& mesh, const Field& field, std::size_t count, std::size_t spare)
{
  checkMeshSize(count);
  mesh.points = largeVector<Vec3>(count, spare);
  forEachAttribute(field, [&](const auto& key, const auto& valueAt)
    { mesh.attributes.add(key, largeVector<decltype(valueAt(RidgePoint()))>(count, spare)); });
}

void describeRidgeVertices(
  SurfaceMesh& mesh, const Field& field, Rows vertices, Span<const RidgePoint> points)
{
  const auto write = [&](auto& column, const auto& valueAt)
  {
    for (std::size_t i = 0; i < vertices.size(); ++i)
    {
      column[vertices[i]] = valueAt(points[i]);
    }
  };
  write(mesh.points, [](const RidgePoint& point) { return point.position; });
  forEachAttribute(
    field, [&](const auto& key, const auto& valueAt) { write(mesh.attributes[key], valueAt); });
}

void finishRidgeVertices(SurfaceMesh& mesh, const Field& field, Monitor& monitor)
{
  if (field.traits().hasFlowMap)
  {
    mesh.attributes.add(attribute::repulsion, repulsionsOf(mesh, field, monitor));
  }
  mesh.attributes.remove(nearestNode.name);
  mesh.refreshGhosts();
}

} // namespace ridgelcs
