#include "Advection/LocalSteps.h"

#include <algorithm>
#include <array>
#include <type_traits>

namespace ridgelcs
{
namespace
{

Block blockOf(const Lattice& lattice)
{
  Block block;
  block.layout = Layout::Lattice;
  block.lattice = lattice;
  block.size = countsOf(lattice.axes);
  return block;
}

} // namespace

LocalSteps::LocalSteps(
  const Lattice& lattice, std::vector<float> steps, const CoordinateSystem& coordinates)
  : coordinates_(coordinates)
  , nodes_(blockOf(lattice))
  , mesh_(nodes_, Vec3::Zero())
  , steps_(std::move(steps))
{
}

void LocalSteps::include(const LocalSteps& other)
{
  std::vector<float> others = other.steps_;
  if (!(fingerprintOf(nodes_) == fingerprintOf(other.nodes_)))
  {
    std::vector<Vec3> points(steps_.size());
    for (std::size_t node = 0; node < points.size(); ++node)
    {
      points[node] = nodes_.point(node);
    }
    others.resize(points.size());
    other.lookUp(points, others.data());
  }
  std::transform(steps_.begin(), steps_.end(), others.begin(), steps_.begin(),
    [](float own, float another) { return std::min(own, another); });
}

void LocalSteps::clamp(double shortest, double longest)
{
  for (float& step : steps_)
  {
    step = static_cast<float>(std::clamp<double>(step, shortest, longest));
  }
}

double LocalSteps::shortest() const
{
  return *std::min_element(steps_.begin(), steps_.end());
}

void LocalSteps::lookUp(Span<const Vec3> positions, float* steps) const
{
  for (std::size_t first = 0; first < positions.size(); first += batch)
  {
    lookUpBatch(positions.subspan(first, std::min(batch, positions.size() - first)), steps + first);
  }
}

/// An axis at a time, so that its constants stay in registers, and the positions' work overlaps.
void LocalSteps::lookUpBatch(Span<const Vec3> positions, float* steps) const
{
  const std::size_t count = positions.size();
  std::array<Vec3, batch> wrapped;
  if (coordinates_.isPeriodic())
  {
    std::transform(positions.begin(), positions.end(), wrapped.begin(),
      [&](const Vec3& position) { return coordinates_.wrap(position); });
    positions = { wrapped.data(), count };
  }
  const int row = nodes_.size.x();
  const std::array<int, 3> strides{ 1, row, row * nodes_.size.y() };
  std::array<int, batch> firstNodes{};
  std::array<std::array<float, batch>, 3> across;
  for (int axis = 0; axis < mesh_.dimension(); ++axis)
  {
    std::array<double, batch> coordinates;
    std::transform(positions.begin(), positions.end(), coordinates.begin(),
      [&](const Vec3& position) { return mesh_.coordinateOf(position, axis); });
    const LatticeMesh::Axis& along = mesh_.axis(axis);
    for (std::size_t i = 0; i < count; ++i)
    {
      int cell = 0;
      double fraction = 0;
      along.find(coordinates[i], cell, fraction);
      firstNodes[i] += cell * strides[axis];
      across[axis][i] = static_cast<float>(fraction);
    }
    for (std::size_t i = 0; i < count; ++i)
    {
      across[axis][i] = std::min(1.0F, std::max(0.0F, across[axis][i]));
    }
  }

  const auto between = [](const auto& from, const auto& to, float fraction)
  { return std::decay_t<decltype(from)>(from * (1 - fraction) + to * fraction); };
  for (std::size_t i = 0; i < count; ++i)
  {
    const float* const first = &steps_[firstNodes[i]];
    const auto inLayer = [&](const float* at)
    { return Eigen::Array4f(at[0], at[1], at[row], at[row + 1]); };
    const Eigen::Array4f square =
      mesh_.dimension() == 2 ? inLayer(first)
                             : between(inLayer(first), inLayer(first + strides[2]), across[2][i]);
    steps[i] = between(between(square[0], square[2], across[1][i]),
      between(square[1], square[3], across[1][i]), across[0][i]);
  }
}

} // namespace ridgelcs
