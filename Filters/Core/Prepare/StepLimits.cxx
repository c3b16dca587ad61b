#include "Prepare/StepLimits.h"

#include <algorithm>

namespace ridgelcs
{
namespace
{

constexpr double unlimited = 1e30;
/// A bin holds a mean, and its fiercest part turns faster.
constexpr double meanTurnPerStep = 0.8 * turnPerStep;

/// Rounds down to one of eight rungs an octave, so that rounding in a sum, whose order depends on
/// how the reader split the mesh, changes no step.
double onRung(double step)
{
  int exponent = 0;
  const double mantissa = std::frexp(std::clamp(step, 1 / unlimited, unlimited) * 1.001, &exponent);
  return std::ldexp(std::floor(16 * mantissa) / 16, exponent);
}

/// The most that the bins around a corner ask for.
struct Demand
{
  double stepsPerTime = 0;
  double fastestCrossing = 0;
  bool hasSolid = false;
  Vec3 fastest = Vec3::Zero();
};

class Corners
{
public:
  Corners(const FlowBins& binned, const CoordinateSystem& coordinates)
    : lattice_(binned.lattice)
    , size_(binned.size + Index3(1, 1, coordinates.flat ? 0 : 1))
    , demands_(countOf(size_))
    , repeats_((lattice_.direction.inverse().cwiseAbs() * coordinates.period).array() > 0)
  {
    for (std::size_t index = 0; index < binned.bins.size(); ++index)
    {
      const FlowBin& bin = binned.bins[index];
      const double stepsPerTime =
        bin.volume > 0 ? std::max(std::sqrt(bin.stiffness / bin.volume) / meanTurnPerStep,
                           bin.crossing / bin.volume / cellsPerStep)
                       : 0;
      forEachCornerOf(index, binned.size,
        [&](std::size_t corner)
        {
          Demand& demand = demands_[corner];
          demand = { std::max(demand.stepsPerTime, stepsPerTime),
            std::max(demand.fastestCrossing, bin.fastestCrossing), demand.hasSolid || bin.hasSolid,
            demand.fastest.cwiseMax(bin.fastest) };
        });
    }
  }

  template <typename Visit>
  void forEachCornerOf(std::size_t bin, const Index3& bins, const Visit& visit) const
  {
    const Index3 first = structuredIndex(bin, bins);
    for (int corner = 0; corner < (size_.z() > 1 ? 8 : 4); ++corner)
    {
      visit(flatIndex(first + Index3(corner % 2, corner / 2 % 2, corner / 4), size_));
    }
  }

  /// From each corner's `stepsPerTime(demand)`. A step is then cut so that it ends within another
  /// corner's own limit of reaching that corner, and so cannot leap into a fierce place.
  template <typename StepsPerTime>
  std::vector<float> steps(const StepsPerTime& stepsPerTime) const
  {
    std::vector<float> steps(demands_.size());
    std::transform(demands_.begin(), demands_.end(), steps.begin(),
      [&](const Demand& demand) { return static_cast<float>(onRung(1 / stepsPerTime(demand))); });
    const int dimension = size_.z() > 1 ? 3 : 2;
    // A second round follows paths that bend.
    for (int pass = 0; pass < 2 * dimension; ++pass)
    {
      const int axis = pass % dimension;
      Index3 lines = size_;
      lines[axis] = 1;
      for (std::size_t line = 0; line < countOf(lines); ++line)
      {
        spreadAlong(axis, flatIndex(structuredIndex(line, lines), size_), dimension, steps);
      }
    }
    return steps;
  }

  bool hasSolids() const
  {
    return std::any_of(demands_.begin(), demands_.end(), std::mem_fn(&Demand::hasSolid));
  }

private:
  void spreadAlong(int axis, std::size_t first, int dimension, std::vector<float>& steps) const
  {
    const std::size_t stride = flatIndex(Index3::Unit(axis), size_);
    const std::vector<double>& edges = lattice_.axes[axis];
    const int last = size_[axis] - 1;
    const auto pass = [&](int from, int to)
    {
      const std::size_t source = first + from * stride;
      const std::size_t target = first + to * stride;
      if (steps[source] < steps[target])
      {
        // The axes' times add up here, while a particle moves along all of them at once.
        const double speed =
          dimension * std::min(demands_[source].fastest[axis], demands_[target].fastest[axis]);
        const double time = std::abs(edges[to] - edges[from]) / speed;
        steps[target] = static_cast<float>(std::min<double>(steps[target], steps[source] + time));
      }
    };
    for (int lap = 0; lap < (repeats_[axis] ? 2 : 1); ++lap)
    {
      for (int corner = 0; corner < last; ++corner)
      {
        pass(corner, corner + 1);
      }
      for (int corner = last; corner > 0; --corner)
      {
        pass(corner, corner - 1);
      }
      if (repeats_[axis])
      {
        float& end = steps[first + last * stride];
        steps[first] = end = std::min(steps[first], end);
      }
    }
  }

  const Lattice& lattice_;
  Index3 size_;
  std::vector<Demand> demands_;
  Eigen::Array<bool, 3, 1> repeats_;
};

/// Velocity falls to zero across the last cell, and RK4 follows it there if a step takes no more
/// than one cell.
double stepsNearSolid(const Demand& demand)
{
  return demand.hasSolid ? demand.fastestCrossing : 0;
}

} // namespace

StepLimits limitSteps(const FlowBins& binned, const CoordinateSystem& coordinates)
{
  const Corners corners(binned, coordinates);
  StepLimits limits;
  limits.lattice = binned.lattice;
  limits.lattice.axes[2].resize(coordinates.flat ? 1 : binned.size.z() + 1);
  limits.automatic = corners.steps(
    [](const Demand& demand) { return std::max(demand.stepsPerTime, stepsNearSolid(demand)); });
  if (corners.hasSolids())
  {
    limits.nearSolids = corners.steps(stepsNearSolid);
  }

  double volume = 0;
  double stepsPerTime = 0;
  Vec3 fastest = Vec3::Zero();
  for (std::size_t index = 0; index < binned.bins.size(); ++index)
  {
    const FlowBin& bin = binned.bins[index];
    double sum = 0;
    double count = 0;
    corners.forEachCornerOf(index, binned.size,
      [&](std::size_t corner)
      {
        sum += limits.automatic[corner];
        ++count;
      });
    volume += bin.volume;
    stepsPerTime += bin.volume * count / sum;
    fastest = fastest.cwiseMax(bin.fastest);
  }
  limits.shortest = *std::min_element(limits.automatic.begin(), limits.automatic.end());
  limits.typical =
    std::max(limits.shortest, onRung(volume > 0 ? volume / stepsPerTime : unlimited));

  // Particles wait for each other after the longest step, and a rank's halo must hold it.
  double acrossPart = unlimited;
  for (int axis = 0; axis < (coordinates.flat ? 2 : 3); ++axis)
  {
    const std::vector<double>& edges = binned.lattice.axes[axis];
    if (binned.size[axis] > 1)
    {
      acrossPart = std::min(acrossPart, (edges.back() - edges.front()) / 16 / fastest[axis]);
    }
  }
  limits.longest = std::clamp(onRung(acrossPart), limits.typical, 4 * limits.typical);
  return limits;
}

} // namespace ridgelcs
