#pragma once

#include "Advection/Observer.h"
#include "Advection/Particle.h"
#include "Advection/Schedule.h"
#include "Snapshots/SnapshotPair.h"

#include <array>
#include <functional>
#include <memory>

namespace ridgelcs
{

/// Past this latitude, longitude changes too fast for a kernel to follow.
constexpr double polarLatitude = 80;

/// Takes RK4 steps for a batch of particles, each in a lane, for as long as they are well inside
/// the data. What a lane computes does not depend on the others. A thread has a kernel of its own.
class Kernel
{
public:
  static constexpr int lanes = SampleBatch::largest;
  using LaneList = std::array<int, lanes>;
  using Positions = std::array<Vec4, lanes>; ///< Each ends in a number that means nothing.

  /// The part of the schedule's step that each lane is to take, as fractions of it.
  struct alignas(64) Substeps
  {
    std::array<float, lanes> from{};
    std::array<float, lanes> to{};
  };

  /// What is wanted of each lane besides its end. Either part may be null.
  struct Record
  {
    StepPath* paths = nullptr; ///< Gets the positions and rates.
    const SnapshotPair* integrand = nullptr;
    alignas(64) std::array<float, lanes> meanLengths{}; ///< Of the integrand, along the substep.
  };

  virtual ~Kernel() = default;

  /// Loading what was stored loses nothing, so it makes no difference where a run is cut.
  virtual void load(int lane, const Particle& particle) = 0;
  virtual void store(int lane, Particle& particle) const = 0;
  virtual void swap(int first, int second) = 0;
  /// Of which the first `count` are those of their lanes, until the kernel is next used.
  virtual const Positions& locate(int count) = 0;

  /// Steps the first `count` lanes. Those for which a stage met the edge of the data are left as
  /// they were, and listed in ascending order. Returns how many they are.
  virtual int step(const SnapshotPair& pair, const TimeStep& step, const Substeps& substeps,
    int count, LaneList& stopped, Record& record) = 0;
};

enum class KernelKind
{
  General,
  Lattice
};

using KernelFactory = std::function<std::unique_ptr<Kernel>()>;

/// For any mesh. Positions are doubles.
KernelFactory generalKernels(Precision precision);

class LatticeMesh;

/// For a lattice that is the mesh of every interval, in SIMD floats. Null if the processor has no
/// vectors, or the lattice is beyond what floats and 32-bit integers hold.
KernelFactory latticeKernels(const LatticeMesh& mesh, const CoordinateSystem& coordinates);

} // namespace ridgelcs
