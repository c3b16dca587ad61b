#include "Surface/Fairing.h"

#include "Surface/Fans.h"

#include <algorithm>

namespace ridgelcs
{
namespace
{

/// Taubin's smoothing of position and value together, and then plain smoothing of the normals.
class Fairer
{
public:
  Fairer(SurfaceMesh& mesh, const SamplingGrid& grid, Monitor& monitor)
    : mesh_(mesh)
    , grid_(grid)
    , monitor_(monitor)
    , fans_(mesh)
    , guides_(largeVector<Guide>(mesh.size()))
    , current_(largeVector<Eigen::Vector4f>(mesh.size()))
    , next_(largeVector<Eigen::Vector4f>(mesh.size()))
  {
    forEachVertex([&](std::int32_t vertex) { guides_[vertex] = guideOf(vertex); });
  }

  void smoothPositions(std::vector<float>& values, const std::vector<std::uint8_t>& holds)
  {
    // A curve has few vertices, and shows each step.
    const int rounds = mesh_.corners == 3 ? 3 : 20;
    constexpr float shrink = 0.6F;
    constexpr float inflate = -0.62F;
    constexpr double leash = 0.35; // Beside a gap, so that the sheet stays out of it.
    forEachVertex([&](std::int32_t index)
      { current_[index] << mesh_.points[index].cast<float>(), values[index]; });
    for (int round = 0; round < rounds; ++round)
    {
      relax(shrink, shrink);
      relax(inflate, 0);
    }
    const Vec3 last = (grid_.nodes - Node::Ones()).cast<double>();
    forEachVertex(
      [&](std::int32_t index)
      {
        if ((holds[index] & hold::exact) != 0)
        {
          return;
        }
        Vec3& point = mesh_.points[index];
        Vec3 moved = current_[index].head<3>().cast<double>();
        if (const Vec3 shift = moved - point; holds[index] != 0 && shift.norm() > leash)
        {
          moved = point + leash * shift.normalized();
        }
        point = moved.cwiseMax(0).cwiseMin(last);
        values[index] = current_[index].w();
      });
  }

  void takeNormals()
  {
    constexpr int rounds = 3;
    constexpr float weight = 0.8F;
    std::vector<Eigen::Vector3f>& normals = mesh_.attributes[attribute::normal];
    forEachVertex([&](std::int32_t vertex) { next_[vertex] = normalAt(vertex); });
    takeNext();
    for (int round = 0; round < rounds; ++round)
    {
      relax(weight, weight);
    }
    forEachVertex(
      [&](std::int32_t vertex)
      {
        if (!current_[vertex].isZero())
        {
          normals[vertex] = current_[vertex].head<3>().normalized();
        }
      });
  }

private:
  /// The two vertices between which one on a rim or a curve slides. Inner vertices have none.
  struct Guide
  {
    std::array<std::int32_t, 2> ends;
    bool isRagged; ///< The rim is where the ridge fades, and so has the grid's saw teeth.
  };

  template <typename Visit>
  void forEachVertex(Visit visit)
  {
    forEachIndex(
      mesh_.size(), meshGrain,
      [&](std::size_t vertex) { visit(static_cast<std::int32_t>(vertex)); }, &monitor_);
  }

  Guide guideOf(std::int32_t vertex) const
  {
    if (mesh_.corners == 3 && !fans_[vertex].empty() && fans_.isClosed(vertex))
    {
      return { { -1, -1 }, false };
    }
    std::array<std::int32_t, 2> ends{};
    std::size_t count = 0;
    for (const Fans::Wedge& wedge : fans_[vertex])
    {
      for (const std::int32_t neighbour : { wedge.next, wedge.previous })
      {
        if (neighbour != vertex && fans_.isRim(vertex, neighbour))
        {
          ends[count++ % 2] = neighbour;
        }
      }
    }
    // Where a rim leaves a face of the grid it has a corner, which is to stay sharp.
    const Vec3& position = mesh_.points[vertex];
    const auto faces = onFaces(position, grid_);
    const auto leavesFace = [&](std::int32_t neighbour)
    { return (faces && position.array() != mesh_.points[neighbour].array()).any(); };
    if (count != 2 || leavesFace(ends[0]) || leavesFace(ends[1]))
    {
      return { { vertex, vertex }, false };
    }
    return { ends, !faces.any() };
  }

  /// Moves each vertex's item towards the mean of its neighbours'.
  void relax(float weight, float raggedWeight)
  {
    forEachVertex(
      [&](std::int32_t vertex)
      {
        const auto& [ends, isRagged] = guides_[vertex];
        const Eigen::Vector4f own = current_[vertex];
        Eigen::Vector4f pull = Eigen::Vector4f::Zero();
        if (ends[0] >= 0)
        {
          pull = ((current_[ends[0]] - own) + (current_[ends[1]] - own)) / 2;
        }
        else
        {
          for (const Fans::Wedge& wedge : fans_[vertex])
          {
            pull += current_[wedge.next] - own;
          }
          pull /= static_cast<float>(fans_[vertex].size());
        }
        next_[vertex] = own + (isRagged ? raggedWeight : weight) * pull;
      });
    takeNext();
  }

  void takeNext()
  {
    current_.swap(next_);
    mesh_.refreshGhosts(current_);
  }

  /// From the positions, which `current_` still holds.
  Eigen::Vector4f normalAt(std::int32_t vertex) const
  {
    const Eigen::Vector4f outOfPlane =
      (grid_.nodes.array() == 1).cast<float>().matrix().homogeneous();
    Eigen::Vector4f normal = Eigen::Vector4f::Zero();
    for (const Fans::Wedge& wedge : fans_[vertex])
    {
      const Eigen::Vector4f next = current_[wedge.next] - current_[vertex];
      const Eigen::Vector4f previous = current_[wedge.previous] - current_[vertex];
      normal += mesh_.corners == 3 ? next.cross3(previous) : (next - previous).cross3(outOfPlane);
    }
    normal.w() = 0;
    return normal.normalized();
  }

  SurfaceMesh& mesh_;
  const SamplingGrid& grid_;
  Monitor& monitor_;
  Fans fans_;
  std::vector<Guide> guides_;
  std::vector<Eigen::Vector4f> current_;
  std::vector<Eigen::Vector4f> next_;
};

} // namespace

void fair(SurfaceMesh& mesh, std::vector<float>& values, const SamplingGrid& grid,
  const std::vector<Twins>& seam, const std::vector<std::uint8_t>& holds, Monitor& monitor)
{
  Fairer fairer(mesh, grid, monitor);
  fairer.smoothPositions(values, holds);
  fairer.takeNormals();
  for (const auto& [first, second] : seam)
  {
    mesh.points[first] = mesh.points[second] = (mesh.points[first] + mesh.points[second]) / 2;
    values[first] = values[second] = (values[first] + values[second]) / 2;
  }
}

void diffuse(const SurfaceMesh& mesh, std::vector<double>& items, Monitor& monitor)
{
  constexpr int rounds = 50;
  const Fans fans(mesh);
  std::vector<double> spread(items.size());
  for (int round = 0; round < rounds; ++round)
  {
    forEachIndex(
      items.size(), meshGrain,
      [&](std::size_t vertex)
      {
        double sum = items[vertex];
        for (const Fans::Wedge& wedge : fans[vertex])
        {
          sum += items[wedge.next] + items[wedge.previous];
        }
        spread[vertex] = sum / static_cast<double>(2 * fans[vertex].size() + 1);
      },
      &monitor);
    items.swap(spread);
    mesh.refreshGhosts(items);
  }
}

} // namespace ridgelcs
