#pragma once

#include "Advection/FlowMap.h"
#include "Base/SamplingGrid.h"
#include "Measures/DeformationGradient.h"
#include "Parallel/Communicator.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <vector>

namespace ridgelcs
{

/// Where a particle was at each fifth of the window. The two sides of a crest may part and then
/// meet again, which their ends alone would not show.
struct Path
{
  static constexpr int checkpoints = 5;

  EndPoint end;
  /// Less the end, so that floats will do however far from the origin the data lies.
  Eigen::Matrix<float, checkpoints - 1, 3, Eigen::DontAlign> earlier;

  Vec3 fromEndAt(int checkpoint) const { return earlier.row(checkpoint).cast<double>(); }
};

/// A point of the grid's index space, and the width in cells of a stencil there.
struct StencilSite
{
  Vec3 place;
  double width;
};

/// Follows particles from any places in a grid's index space. Whatever moves them is collective.
class PathTracer
{
public:
  /// The flow map must outlive this.
  PathTracer(const FlowMap& flowMap, const SamplingGrid& grid, Communicator& communicator);

  const FlowMap& flowMap() const { return flowMap_; }
  const SamplingGrid& grid() const { return grid_; }
  Communicator& communicator() const { return communicator_; }
  /// For differences over one cell.
  const DeformationGradient& deformation() const { return deformation_; }
  /// Whether the grid has an axis along which no stretch is measured, as depth on the globe.
  bool hasLevels() const { return deformation_.reach() != unitReach(grid_); }
  Vec3 pointOf(const Vec3& place) const { return grid_.origin + grid_.spacing.cwiseProduct(place); }
  /// The part of a cell by which rounding typically moves a particle's start.
  double grain() const { return grain_; }
  /// The narrowest stencil whose gradient rounding leaves all but untouched.
  double fineWidth() const;
  /// The way along an axis that leads towards the grid's middle, and so away from its walls.
  int sideOf(const Vec3& place, int axis) const
  {
    return 2 * place[axis] < grid_.nodes[axis] - 1 ? 1 : -1;
  }
  /// Of this rank's places.
  std::int64_t particlesAdvected() const { return advected_; }

  /// Calls `work(begin, end)` for parts of [0, count) that are small enough to trace at once, and
  /// then for empty ones while another rank has more.
  void inBatches(std::size_t count, const std::function<void(std::size_t, std::size_t)>& work);

  std::vector<Path> trace(const std::vector<Vec3>& places, Monitor& monitor);
  /// 1 for each place from which a particle can start. It moves none.
  std::vector<std::uint8_t> areInFluid(const std::vector<Vec3>& places, Monitor& monitor);
  /// The flow map's gradient at each place, from one neighbour along each axis. The places' own
  /// end points are advected too, unless they are given.
  std::vector<Deformation> deform(
    const std::vector<StencilSite>& sites, Span<const EndPoint> centres, Monitor& monitor);
  /// The like for those sites alone whose deformations are not valid yet.
  void deformRest(const std::vector<StencilSite>& sites, Span<const EndPoint> centres,
    std::vector<Deformation>& deformations, Monitor& monitor);

  /// How far apart two particles are, at the checkpoint at which they are farthest.
  double separation(const Path& first, const Path& second) const
  {
    if (!deformation_.isEuclidean())
    {
      return separationInAnyGeometry(first, second);
    }
    const Vec3 apart = first.end.position() - second.end.position();
    // In cells, so that no square is beyond a float.
    const auto earlier = [&](int axis)
    {
      return (first.earlier.col(axis) - second.earlier.col(axis)).array() * perCell_ +
             toFiniteFloat(apart[axis] * perCell_);
    };
    const float cells =
      (earlier(0).square() + earlier(1).square() + earlier(2).square()).maxCoeff();
    return std::sqrt(std::max(cells * squaredCell_, apart.squaredNorm()));
  }
  /// In the same units, the length of a step from a place. A step between levels, across which no
  /// stretch is measured, counts as one of a cell within a level.
  double lengthOf(const Vec3& place, const Vec3& step) const;

private:
  void follow(const std::vector<Vec3>& places, Span<const int> stops, Monitor& monitor);
  double separationInAnyGeometry(const Path& first, const Path& second) const;
  EndPoint endOf(std::size_t waypoint, const Vec3& place) const;

  const FlowMap& flowMap_;
  SamplingGrid grid_;
  Communicator& communicator_;
  DeformationGradient deformation_;
  double grain_;
  float perCell_;
  double squaredCell_;
  std::vector<Vec3> points_;
  std::vector<Waypoint> waypoints_;
  std::int64_t advected_ = 0;
};

} // namespace ridgelcs
