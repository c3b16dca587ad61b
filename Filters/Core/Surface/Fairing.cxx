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
  {
    // In this order, since the peak of a large surface's memory is here.
    findRingsAndGuides();
    current_ = largeVector<Eigen::Vector4f>(mesh.size());
    next_ = largeVector<Eigen::Vector4f>(mesh.size());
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
    sumNormals();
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
    std::int32_t vertex;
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

  void findRingsAndGuides()
  {
    Fans fans(mesh_);
    std::vector<std::vector<Guide>> guides(mesh_.size() / meshGrain + 1);
    forEachVertex(
      [&](std::int32_t vertex)
      {
        if (mesh_.corners == 2 || fans[vertex].size() == 0 || !fans.isClosed(vertex))
        {
          guides[vertex / meshGrain].push_back(guideOf(vertex, fans));
        }
      });
    guides_ = joined(guides);
    rings_ = std::move(fans).rings();
  }

  Guide guideOf(std::int32_t vertex, const Fans& fans) const
  {
    std::array<std::int32_t, 2> ends{};
    std::size_t count = 0;
    for (const Fans::Wedge& wedge : fans[vertex])
    {
      for (const std::int32_t neighbour : { wedge.next, wedge.previous })
      {
        if (neighbour != vertex && fans.isRim(vertex, neighbour))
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
      return { vertex, { vertex, vertex }, false };
    }
    return { vertex, ends, !faces.any() };
  }

  /// Moves each vertex's item towards the mean of its neighbours'.
  void relax(float weight, float raggedWeight)
  {
    forEachVertex(
      [&](std::int32_t vertex)
      {
        const Eigen::Vector4f own = current_[vertex];
        Eigen::Vector4f pull = Eigen::Vector4f::Zero();
        for (const std::int32_t neighbour : rings_[vertex])
        {
          pull += current_[neighbour] - own;
        }
        pull /= static_cast<float>(std::max<std::size_t>(rings_[vertex].size(), 1));
        next_[vertex] = own + weight * pull;
      });
    forEachIndex(guides_.size(), meshGrain,
      [&](std::size_t index)
      {
        const auto& [vertex, ends, isRagged] = guides_[index];
        const Eigen::Vector4f own = current_[vertex];
        const Eigen::Vector4f pull = ((current_[ends[0]] - own) + (current_[ends[1]] - own)) / 2;
        next_[vertex] = own + (isRagged ? raggedWeight : weight) * pull;
      });
    takeNext();
  }

  void takeNext()
  {
    current_.swap(next_);
    mesh_.refreshGhosts(current_);
  }

  /// Into `next_`, from the positions, which `current_` still holds.
  void sumNormals()
  {
    const Eigen::Vector4f outOfPlane =
      (grid_.nodes.array() == 1).cast<float>().matrix().homogeneous();
    forEachVertex([&](std::int32_t vertex) { next_[vertex].setZero(); });
    for (const Simplex& cell : mesh_.cells)
    {
      const auto side = [&](int corner) -> Eigen::Vector4f
      { return current_[cell[corner]] - current_[cell[0]]; };
      Eigen::Vector4f area = side(1).cross3(mesh_.corners == 3 ? side(2) : outOfPlane);
      area.w() = 0;
      for (int corner = 0; corner < mesh_.corners; ++corner)
      {
        next_[cell[corner]] += area;
      }
    }
    forEachVertex([&](std::int32_t vertex) { next_[vertex].normalize(); });
  }

  SurfaceMesh& mesh_;
  const SamplingGrid& grid_;
  Monitor& monitor_;
  Rings rings_;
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
