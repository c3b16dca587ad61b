#include "Advection/LocalSteps.h"

#include <algorithm>

namespace ridgelcs
{
namespace
{

Block blockOf(const Lattice& lattice)
{
  Block block;
  block.layout = Layout::Lattice;
  block.lattice = lattice;
  for (int axis = 0; axis < 3; ++axis)
  {
    block.size[axis] = static_cast<int>(lattice.axes[axis].size());
  }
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
  const bool isAlike = fingerprintOf(nodes_) == fingerprintOf(other.nodes_);
  for (std::size_t node = 0; node < steps_.size(); ++node)
  {
    steps_[node] = std::min(steps_[node],
      isAlike ? other.steps_[node] : static_cast<float>(other.at(nodes_.point(node))));
  }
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

double LocalSteps::at(const Vec3& position) const
{
  const Vec3 point = coordinates_.wrap(position);
  Index3 cell = Index3::Zero();
  Eigen::Vector3f across = Eigen::Vector3f::Zero();
  for (int axis = 0; axis < mesh_.dimension(); ++axis)
  {
    double fraction = 0;
    mesh_.axis(axis).find(mesh_.coordinateOf(point, axis), cell[axis], fraction);
    across[axis] = std::min(1.0F, std::max(0.0F, static_cast<float>(fraction)));
  }
  const auto between = [](float from, float to, float fraction)
  { return from * (1 - fraction) + to * fraction; };
  const std::size_t row = nodes_.size.x();
  const auto inLayer = [&](const float* first)
  {
    return between(between(first[0], first[1], across.x()),
      between(first[row], first[row + 1], across.x()), across.y());
  };
  const float* first = &steps_[flatIndex(cell, nodes_.size)];
  return mesh_.dimension() == 2
           ? inLayer(first)
           : between(inLayer(first), inLayer(first + row * nodes_.size.y()), across.z());
}

} // namespace ridgelcs
