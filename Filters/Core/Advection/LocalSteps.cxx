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
  , lookup_(StepLookup::of(mesh_, coordinates))
{
  steps_.resize(steps_.size() + StepLookup::padding, steps_.back());
}

void LocalSteps::include(const LocalSteps& other)
{
  const bool isAlike = fingerprintOf(nodes_) == fingerprintOf(other.nodes_);
  const std::size_t count = nodes_.pointCount();
  for (std::size_t node = 0; node < count; ++node)
  {
    steps_[node] =
      std::min(steps_[node], isAlike ? other.steps_[node] : other.at(nodes_.point(node)));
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

float LocalSteps::at(const Vec3& position) const
{
  const Vec3 point = coordinates_.wrap(position);
  std::array<int, 3> cell{};
  std::array<double, 3> across{};
  for (int axis = 0; axis < mesh_.dimension(); ++axis)
  {
    mesh_.axis(axis).find(mesh_.coordinateOf(point, axis), cell[axis], across[axis]);
    across[axis] = std::min(1.0, std::max(0.0, across[axis]));
  }
  InterpolationWeights stencil;
  mesh_.dimension() == 3 ? mesh_.fill<3>(cell, across, stencil)
                         : mesh_.fill<2>(cell, across, stencil);
  double step = 0;
  for (int corner = 0; corner < stencil.size; ++corner)
  {
    step += stencil.weights[corner] * steps_[stencil.nodes[corner]];
  }
  return static_cast<float>(step);
}

void LocalSteps::lookUp(
  const StepLookup::Positions& positions, int count, StepLookup::Steps& steps) const
{
  if (!lookup_ || !lookup_->interpolate(steps_.data(), positions, count, steps))
  {
    std::transform(positions.begin(), positions.begin() + count, steps.begin(),
      [this](const Vec4& position) { return at(position.head<3>()); });
  }
}

} // namespace ridgelcs
