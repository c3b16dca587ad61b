#include "Formats/NetCDF/TrianglePatch.h"

#include "Formats/Sphere.h"

#include <algorithm>

namespace ridgelcs::netcdf
{
namespace
{

/// A face around a node, and what it counts for there.
struct FaceWeight
{
  std::size_t face;
  double x; ///< From the node to the face's middle.
  double y;
  double weight = 1;
};

/// The weights nearest to equal ones that keep a linear field exact (Holmes and Connell, 1989). At
/// a boundary they would extrapolate, and stay equal if that would magnify noise much.
void weigh(std::vector<FaceWeight>& faces)
{
  double x = 0;
  double y = 0;
  double xx = 0;
  double xy = 0;
  double yy = 0;
  for (const FaceWeight& each : faces)
  {
    x += each.x;
    y += each.y;
    xx += each.x * each.x;
    xy += each.x * each.y;
    yy += each.y * each.y;
  }
  const auto weightOf = [&](const FaceWeight& each)
  { return 1 + ((xy * y - yy * x) * each.x + (xy * x - xx * y) * each.y) / (xx * yy - xy * xy); };
  double total = 0;
  double magnitude = 0;
  for (const FaceWeight& each : faces)
  {
    total += weightOf(each);
    magnitude += std::abs(weightOf(each));
  }
  const bool isSound = faces.size() > 2 && total > 1e-3 && magnitude < 1.5 * total;
  for (FaceWeight& each : faces)
  {
    each.weight = isSound ? weightOf(each) / total : 1 / static_cast<double>(faces.size());
  }
}

class TrianglePatch final : public Patch
{
public:
  TrianglePatch(const FaceMesh& mesh, const GridPart& part)
    : mesh_(mesh)
  {
    const std::size_t begin = mesh.faces.size() * part.piece / part.pieces;
    const std::size_t end = mesh.faces.size() * (part.piece + 1) / part.pieces;
    for (std::size_t face = begin; face < end; ++face)
    {
      nodes_.insert(nodes_.end(), mesh.faces[face].begin(), mesh.faces[face].end());
    }
    std::sort(nodes_.begin(), nodes_.end());
    nodes_.erase(std::unique(nodes_.begin(), nodes_.end()), nodes_.end());
    std::vector<std::int32_t> numbers(mesh.nodes.x.size(), -1);
    for (std::size_t number = 0; number < nodes_.size(); ++number)
    {
      numbers[nodes_[number]] = static_cast<std::int32_t>(number);
    }

    weights_.resize(nodes_.size());
    for (std::size_t face = 0; face < mesh.faces.size(); ++face)
    {
      const std::vector<std::int32_t>& corners = mesh.faces[face];
      for (std::size_t corner = 2; face >= begin && face < end && corner < corners.size(); ++corner)
      {
        addTriangle({ corners[0], corners[corner - 1], corners[corner] }, numbers);
      }
      for (const std::int32_t node : corners)
      {
        if (numbers[node] >= 0)
        {
          weights_[numbers[node]].push_back(faceFrom(face, node));
          firstFace_ = std::min(firstFace_, face);
          lastFace_ = face;
        }
      }
    }
    std::for_each(weights_.begin(), weights_.end(), weigh);
  }

  std::size_t nodeCount() const override { return nodes_.size(); }

  void describe(FlowFrame& frame) const override
  {
    for (const std::int32_t node : nodes_)
    {
      frame.points.insert(frame.points.end(), { mesh_.nodes.x[node], mesh_.nodes.y[node], 0 });
    }
    frame.cells = triangles_;
  }

  std::vector<Range> windowOf(const Location& location) const override
  {
    const std::size_t first = isOnNodes(location) ? nodes_.front() : firstFace_;
    const std::size_t last = isOnNodes(location) ? nodes_.back() : lastFace_;
    return { { location.dimensions[0].name, first, last - first + 1 } };
  }

  std::vector<float> toNodes(
    const Location& location, const double* values, Gaps /*gaps*/) const override
  {
    std::vector<float> result(nodes_.size());
    const bool areOnNodes = isOnNodes(location);
    for (std::size_t node = 0; node < nodes_.size(); ++node)
    {
      result[node] = static_cast<float>(
        areOnNodes ? values[nodes_[node] - nodes_.front()] : meanAround(node, values));
    }
    return result;
  }

private:
  bool isOnNodes(const Location& location) const
  {
    return location.dimensions[0].name == mesh_.nodeDimension.name;
  }

  std::pair<double, double> stepBetween(std::int32_t from, std::int32_t to) const
  {
    const Places& nodes = mesh_.nodes;
    const double x = nodes.x[to] - nodes.x[from];
    return { nodes.isGeographic ? sphere::longitudeNear(x, 0) : x, nodes.y[to] - nodes.y[from] };
  }

  /// Anticlockwise, whichever way the file has it.
  void addTriangle(std::array<std::int32_t, 3> corners, const std::vector<std::int32_t>& numbers)
  {
    const auto [ax, ay] = stepBetween(corners[0], corners[1]);
    const auto [bx, by] = stepBetween(corners[0], corners[2]);
    if (ax * by < ay * bx)
    {
      std::swap(corners[1], corners[2]);
    }
    for (const std::int32_t node : corners)
    {
      triangles_.push_back(numbers[node]);
    }
  }

  FaceWeight faceFrom(std::size_t face, std::int32_t node) const
  {
    FaceWeight seen{ face, 0, 0 };
    const auto count = static_cast<double>(mesh_.faces[face].size());
    for (const std::int32_t corner : mesh_.faces[face])
    {
      const auto [x, y] = stepBetween(node, corner);
      seen.x += x / count;
      seen.y += y / count;
    }
    return seen;
  }

  /// Beside a dry face, it is the plain mean of the wet ones.
  double meanAround(std::size_t node, const double* values) const
  {
    double weighted = 0;
    double sum = 0;
    int wet = 0;
    for (const FaceWeight& each : weights_[node])
    {
      const double value = values[each.face - firstFace_];
      weighted += each.weight * value;
      sum += std::isnan(value) ? 0 : value;
      wet += std::isnan(value) ? 0 : 1;
    }
    return std::isnan(weighted) && wet > 0 ? sum / wet : weighted;
  }

  const FaceMesh& mesh_;
  std::vector<std::int32_t> nodes_; ///< The mesh's numbers for ours, rising.
  std::vector<std::int32_t> triangles_;
  std::vector<std::vector<FaceWeight>> weights_; ///< With the faces of other pieces too.
  std::size_t firstFace_ = SIZE_MAX;
  std::size_t lastFace_ = 0;
};

} // namespace

std::unique_ptr<Patch> trianglePatch(const FaceMesh& mesh, const GridPart& part)
{
  return std::make_unique<TrianglePatch>(mesh, part);
}

} // namespace ridgelcs::netcdf
