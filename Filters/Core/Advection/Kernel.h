#pragma once

#include "Advection/Observer.h"
#include "Advection/Particle.h"
#include "Advection/Schedule.h"
#include "Snapshots/SnapshotPair.h"

#include <array>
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

  virtual ~Kernel() = default;

  /// Loading what was stored loses nothing, so it makes no difference where a run is cut.
  virtual void load(int lane, const Particle& particle) = 0;
  virtual void store(int lane, Particle& particle) const = 0;
  virtual void copy(int from, int to) = 0;

  /// Steps the first `count` lanes. Those for which a stage met the edge of the data are left as
  /// they were, and listed in ascending order. Returns how many they are. Unless `paths` is null,
  /// it gets each lane's positions and rates.
  virtual int step(const SnapshotPair& pair, const TimeStep& step, int count, LaneList& stopped,
    StepPath* paths) = 0;
};

enum class KernelKind
{
  General,
  Lattice
};

/// For any mesh, in doubles.
std::unique_ptr<Kernel> makeGeneralKernel();

class LatticeMesh;

/// For a uniform lattice that is the mesh of every interval, in SIMD floats. Null if the
/// processor has no vectors, or the lattice is beyond what floats and 32-bit integers hold.
std::unique_ptr<Kernel> makeLatticeKernel(
  const LatticeMesh& mesh, const CoordinateSystem& coordinates);

} // namespace ridgelcs
