#include "Advection/Kernel.h"
#include "Advection/LatticeLanes.h"
#include "Mesh/LatticeMesh.h"

#include <algorithm>
#include <cmath>

namespace ridgelcs
{
namespace
{

static_assert(simd::lanes == Kernel::lanes);

/// Translates between particles and the SIMD code's cells and fractions.
class LatticeKernel final : public Kernel
{
public:
  LatticeKernel(const LatticeMesh& mesh, const CoordinateSystem& coordinates)
  {
    // A flat mesh's third coordinate is carried along in whole units: it is the angle, if any.
    Vec3 start = Vec3::Zero();
    Vec3 spacing = Vec3::Ones();
    grid_.dimension = mesh.dimension();
    for (int a = 0; a < mesh.dimension(); ++a)
    {
      const LatticeMesh::Axis& axis = mesh.axis(a);
      start[a] = axis.nodes.front();
      spacing[a] = axis.meanSpacing();
      firstHeld_[a] = axis.firstHeld;
      grid_.cells[a] = axis.cellsHeld;
      grid_.period[a] = axis.periodic ? axis.cellCount() : 0;
    }
    origin_ = mesh.origin() + mesh.direction() * start;
    fromCells_ = mesh.direction() * spacing.asDiagonal();
    toCells_ = spacing.cwiseInverse().asDiagonal() * mesh.direction().inverse();
    Eigen::Matrix<float, 3, 3, Eigen::RowMajor>::Map(grid_.toCells.data()) = toCells_.cast<float>();
    grid_.isAligned = toCells_.isDiagonal(0);
    grid_.isOnSphere = coordinates.geometry().traits().hasPoles;
    if (grid_.isOnSphere)
    {
      grid_.firstRow = firstHeld_[1];
      grid_.firstLatitude = static_cast<float>(origin_.y() * radiansPerDegree);
      grid_.latitudeStep = static_cast<float>(fromCells_(1, 1) * radiansPerDegree);
      grid_.greatestLatitude = static_cast<float>(polarLatitude * radiansPerDegree);
    }
  }

  void load(int lane, const Particle& particle) override
  {
    const Vec3 index = toCells_ * (particle.position - origin_);
    for (int axis = 0; axis < 3; ++axis)
    {
      constexpr double farthest = 1e9;
      const double scaled = std::clamp(index[axis], -farthest, farthest) * (1 << fractionBits);
      const auto fixed = static_cast<std::int64_t>(scaled + std::copysign(0.5, scaled));
      const auto cell = static_cast<std::int32_t>(fixed >> fractionBits) - firstHeld_[axis];
      const std::int32_t period = grid_.period[axis];
      const bool isOff = period > 0 && (cell < 0 || cell >= period);
      const std::int32_t within = isOff ? (cell % period + period) % period : cell;
      state_.cell[axis][lane] = within;
      state_.wrapped[axis][lane] = cell - within;
      state_.fraction[axis][lane] =
        static_cast<float>(fixed & ((1 << fractionBits) - 1)) / (1 << fractionBits);
    }
  }

  void store(int lane, Particle& particle) const override { particle.position = positionOf(lane); }

  void copy(int from, int to) override
  {
    for (int axis = 0; axis < 3; ++axis)
    {
      state_.cell[axis][to] = state_.cell[axis][from];
      state_.wrapped[axis][to] = state_.wrapped[axis][from];
      state_.fraction[axis][to] = state_.fraction[axis][from];
    }
  }

  int step(const SnapshotPair& pair, const TimeStep& step, int count, LaneList& stopped,
    StepPath* paths) override
  {
    simd::LatticeStep floats{ pair.end(0).velocity->data()->data(),
      pair.end(1).velocity->data()->data(), {}, static_cast<float>(step.duration) };
    for (int stage = 0; stage < rk4::stages; ++stage)
    {
      floats.timeFractions[stage] = static_cast<float>(step.timeFractionAt(rk4::nodes[stage]));
    }
    return paths ? stepAndRecord(floats, count, stopped, paths)
                 : simd::step(grid_, floats, state_, count, stopped.data(), nullptr);
  }

private:
  int stepAndRecord(const simd::LatticeStep& step, int count, LaneList& stopped, StepPath* paths)
  {
    for (int lane = 0; lane < count; ++lane)
    {
      paths[lane].positions.fill(positionOf(lane));
    }
    simd::StageRecord record;
    const int stoppedCount = simd::step(grid_, step, state_, count, stopped.data(), &record);
    for (int lane = 0; lane < count; ++lane)
    {
      const auto inMesh = [&](const simd::PerAxis<float>& cells) -> Vec3
      { return fromCells_ * Vec3(cells[0][lane], cells[1][lane], cells[2][lane]); };
      for (int stage = 0; stage < rk4::stages; ++stage)
      {
        paths[lane].positions[stage] += inMesh(record.offsets[stage]);
        paths[lane].rates[stage] = inMesh(record.rates[stage]);
      }
    }
    return stoppedCount;
  }

  Vec3 positionOf(int lane) const
  {
    Vec3 index;
    for (int axis = 0; axis < 3; ++axis)
    {
      index[axis] = static_cast<double>(state_.cell[axis][lane]) + state_.wrapped[axis][lane] +
                    firstHeld_[axis] + state_.fraction[axis][lane];
    }
    return origin_ + fromCells_ * index;
  }

  static constexpr int fractionBits = 23;

  simd::Lanes state_;
  simd::Grid grid_{};
  std::array<std::int32_t, 3> firstHeld_{};
  Vec3 origin_;
  Mat3 fromCells_;
  Mat3 toCells_;
};

} // namespace

std::unique_ptr<Kernel> makeLatticeKernel(
  const LatticeMesh& mesh, const CoordinateSystem& coordinates)
{
  double nodes = 1;
  bool fits = simd::isAvailable();
  for (int axis = 0; axis < mesh.dimension(); ++axis)
  {
    nodes *= static_cast<double>(mesh.axis(axis).nodes.size());
    // Velocity is divided by the spacing, and must stay in a float's range.
    fits = fits && mesh.axis(axis).cellCount() <= simd::mostCells &&
           std::abs(std::log10(mesh.axis(axis).meanSpacing())) < 15;
  }
  return fits && nodes <= simd::mostNodes ? std::make_unique<LatticeKernel>(mesh, coordinates)
                                          : nullptr;
}

} // namespace ridgelcs
