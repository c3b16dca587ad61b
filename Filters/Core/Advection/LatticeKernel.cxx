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

/// Along a graded axis. Beyond it, their table would outgrow the processor's caches.
constexpr double mostBins = 1 << 17;

/// The even bins in which the SIMD code counts along an axis.
double binsOf(const LatticeMesh::Axis& axis)
{
  double narrowest = axis.meanSpacing();
  for (int cell = 0; cell < axis.cellCount(); ++cell)
  {
    narrowest = std::min(narrowest, axis.nodes[cell + 1] - axis.nodes[cell]);
  }
  return axis.uniform ? axis.cellCount()
                      : std::ceil((axis.nodes.back() - axis.nodes.front()) / narrowest);
}

std::vector<simd::Knot> knotsOf(const LatticeMesh::Axis& axis, int bins, double spacing)
{
  const auto placeOf = [&](int node) { return (axis.nodes[node] - axis.nodes.front()) / spacing; };
  std::vector<simd::Knot> knots;
  int node = 1;
  for (int bin = 0; bin < bins; ++bin)
  {
    while (node + 1 < axis.cellCount() && placeOf(node) + placeOf(node + 1) < 2 * bin + 1)
    {
      ++node;
    }
    const int held = node - axis.firstHeld;
    knots.push_back({ static_cast<float>(placeOf(node) - bin),
      static_cast<float>(1 / (placeOf(node) - placeOf(node - 1))),
      static_cast<float>(1 / (placeOf(node + 1) - placeOf(node))),
      held < 0 && axis.periodic ? held + axis.cellCount() : held });
  }
  return knots;
}

/// A lattice as the SIMD code sees it. All threads' kernels share one.
struct LatticeLayout
{
  LatticeLayout(const LatticeMesh& mesh, const CoordinateSystem& coordinates)
  {
    // A flat mesh's third coordinate is carried along in whole units: it is the angle, if any.
    Vec3 start = Vec3::Zero();
    Vec3 spacing = Vec3::Ones();
    grid.dimension = mesh.dimension();
    for (int a = 0; a < mesh.dimension(); ++a)
    {
      const LatticeMesh::Axis& axis = mesh.axis(a);
      const auto bins = static_cast<int>(binsOf(axis));
      start[a] = axis.nodes.front();
      spacing[a] = (axis.nodes.back() - axis.nodes.front()) / bins;
      firstHeld[a] = axis.uniform ? axis.firstHeld : 0;
      grid.cells[a] = axis.uniform ? axis.cellsHeld : bins;
      grid.trueCells[a] = axis.cellsHeld;
      grid.period[a] = axis.periodic ? bins : 0;
      if (!axis.uniform)
      {
        knots[a] = knotsOf(axis, bins, spacing[a]);
        grid.knots[a] = knots[a].data();
      }
    }
    origin = mesh.origin() + mesh.direction() * start;
    fromCells = mesh.direction() * spacing.asDiagonal();
    toCells = spacing.cwiseInverse().asDiagonal() * mesh.direction().inverse();
    Eigen::Matrix<float, 3, 3, Eigen::RowMajor>::Map(grid.toCells.data()) = toCells.cast<float>();
    grid.isAligned = toCells.isDiagonal(0);
    grid.isOnSphere = coordinates.geometry().traits().hasPoles;
    if (grid.isOnSphere)
    {
      grid.firstRow = firstHeld[1];
      grid.firstLatitude = static_cast<float>(origin.y() * radiansPerDegree);
      grid.latitudeStep = static_cast<float>(fromCells(1, 1) * radiansPerDegree);
      grid.greatestLatitude = static_cast<float>(polarLatitude * radiansPerDegree);
    }
  }

  simd::Grid grid{};
  std::array<std::vector<simd::Knot>, 3> knots;
  std::array<std::int32_t, 3> firstHeld{};
  Vec3 origin;
  Mat3 fromCells;
  Mat3 toCells;
};

simd::Snapshots snapshotsOf(const SnapshotPair& pair)
{
  return { pair.end(0).velocity->data()->data(), pair.end(1).velocity->data()->data() };
}

/// Translates between particles and the SIMD code's cells and fractions.
class LatticeKernel final : public Kernel
{
public:
  explicit LatticeKernel(const LatticeLayout& layout)
    : layout_(layout)
  {
    positions_.fill(Vec4::Zero());
  }

  void load(int lane, const Particle& particle) override
  {
    const Vec3 index = layout_.toCells * (particle.position - layout_.origin);
    for (int axis = 0; axis < 3; ++axis)
    {
      constexpr double farthest = 1e9;
      const double scaled = std::clamp(index[axis], -farthest, farthest) * (1 << fractionBits);
      const auto fixed = static_cast<std::int64_t>(scaled + std::copysign(0.5, scaled));
      const auto cell = static_cast<std::int32_t>(fixed >> fractionBits) - layout_.firstHeld[axis];
      const std::int32_t period = layout_.grid.period[axis];
      const bool isOff = period > 0 && (cell < 0 || cell >= period);
      const std::int32_t within = isOff ? (cell % period + period) % period : cell;
      state_.cell[axis][lane] = within;
      state_.wrapped[axis][lane] = cell - within;
      state_.fraction[axis][lane] =
        static_cast<float>(fixed & ((1 << fractionBits) - 1)) / (1 << fractionBits);
    }
  }

  void store(int lane, Particle& particle) const override { particle.position = positionOf(lane); }

  void swap(int first, int second) override
  {
    for (int axis = 0; axis < 3; ++axis)
    {
      std::swap(state_.cell[axis][first], state_.cell[axis][second]);
      std::swap(state_.wrapped[axis][first], state_.wrapped[axis][second]);
      std::swap(state_.fraction[axis][first], state_.fraction[axis][second]);
    }
  }

  const Positions& locate(int count) override
  {
    // An axis at a time, in loops that a compiler makes SIMD.
    std::array<std::array<double, lanes>, 3> indices;
    for (int axis = 0; axis < 3; ++axis)
    {
      for (int lane = 0; lane < count; ++lane)
      {
        indices[axis][lane] = indexOf(lane, axis);
      }
    }
    Eigen::Matrix4d map = Eigen::Matrix4d::Zero();
    map.topRows<3>() << layout_.fromCells, layout_.origin;
    for (int lane = 0; lane < count; ++lane)
    {
      positions_[lane] = map.col(0) * indices[0][lane] + map.col(1) * indices[1][lane] +
                         map.col(2) * indices[2][lane] + map.col(3);
    }
    return positions_;
  }

  int step(const SnapshotPair& pair, const TimeStep& step, const Substeps& substeps, int count,
    LaneList& stopped, Record& record) override
  {
    const simd::LatticeStep floats{ snapshotsOf(pair), static_cast<float>(step.firstFraction),
      static_cast<float>(step.lastFraction), static_cast<float>(step.duration),
      substeps.from.data(), substeps.to.data(), nullptr,
      record.integrand ? snapshotsOf(*record.integrand) : simd::Snapshots{},
      record.meanLengths.data() };
    return record.paths ? stepAndRecord(floats, count, stopped, record.paths)
                        : simd::step(layout_.grid, floats, state_, count, stopped.data());
  }

private:
  int stepAndRecord(simd::LatticeStep step, int count, LaneList& stopped, StepPath* paths)
  {
    for (int lane = 0; lane < count; ++lane)
    {
      paths[lane].positions.fill(positionOf(lane));
    }
    simd::StageRecord stages;
    step.stages = &stages;
    const int stoppedCount = simd::step(layout_.grid, step, state_, count, stopped.data());
    for (int lane = 0; lane < count; ++lane)
    {
      const auto inMesh = [&](const simd::PerAxis<float>& cells) -> Vec3
      { return layout_.fromCells * Vec3(cells[0][lane], cells[1][lane], cells[2][lane]); };
      const double perTime = 1.0 / (step.duration * (step.to[lane] - step.from[lane]));
      for (int stage = 0; stage < rk4::stages; ++stage)
      {
        paths[lane].positions[stage] += inMesh(stages.offsets[stage]);
        paths[lane].rates[stage] = perTime * inMesh(stages.moves[stage]);
      }
    }
    return stoppedCount;
  }

  double indexOf(int lane, int axis) const
  {
    return static_cast<double>(state_.cell[axis][lane]) + state_.wrapped[axis][lane] +
           layout_.firstHeld[axis] + state_.fraction[axis][lane];
  }

  Vec3 positionOf(int lane) const
  {
    return layout_.origin +
           layout_.fromCells * Vec3(indexOf(lane, 0), indexOf(lane, 1), indexOf(lane, 2));
  }

  static constexpr int fractionBits = 23;

  const LatticeLayout& layout_;
  simd::Lanes state_;
  Positions positions_;
};

} // namespace

KernelFactory latticeKernels(const LatticeMesh& mesh, const CoordinateSystem& coordinates)
{
  double nodes = 1;
  bool fits = simd::isAvailable();
  for (int a = 0; a < mesh.dimension(); ++a)
  {
    const LatticeMesh::Axis& axis = mesh.axis(a);
    nodes *= static_cast<double>(axis.nodes.size());
    // Velocity is divided by the spacing, and must stay in a float's range.
    fits = fits && binsOf(axis) <= (axis.uniform ? simd::mostCells : mostBins) &&
           std::abs(std::log10(axis.meanSpacing())) < 15;
  }
  if (!fits || nodes > simd::mostNodes)
  {
    return nullptr;
  }
  return [layout = std::make_shared<const LatticeLayout>(mesh, coordinates)]
  { return std::make_unique<LatticeKernel>(*layout); };
}

} // namespace ridgelcs
