#pragma once

#include "Advection/Observer.h"
#include "Parallel/Communicator.h"
#include "Prepare/MeshDecomposition.h"
#include "Snapshots/SnapshotPair.h"

namespace ridgelcs
{

/// The Lagrangian-averaged vorticity deviation: the integral along a path of |vorticity - its mean
/// over the fluid|. It is the same in any frame that turns or moves.
///
/// Haller, Hadjighasem, Farazmand and Huhn, "Defining coherent vortices objectively from the
/// vorticity", J. Fluid Mech. 795 (2016).
class Lavd final : public Observer
{
public:
  static constexpr AttributeKey<double> column{ "LAVD", Rule::Scalar };

  /// Takes the deviation in each interval of a window, whose start is `firstFraction` into the
  /// first. The decomposition is null unless each rank holds only a piece of them.
  Lavd(std::vector<SnapshotPair> deviations, double firstFraction,
    const MeshDecomposition* decomposition);

  void start(Attributes& attributes, std::size_t count) const override
  {
    attributes.add(column, std::vector<double>(count));
  }
  bool needsPaths() const override { return false; }
  const SnapshotPair* integrand(int interval) const override { return &deviations_[interval]; }
  double* integrals(Attributes& attributes) const override { return attributes[column].data(); }

  /// At the start of the window, along the grid's axes. It is collective, and each rank names
  /// points of its own.
  std::vector<Vec3> deviationsAt(const std::vector<Vec3>& points, Communicator& communicator) const;

private:
  std::vector<SnapshotPair> deviations_;
  double firstFraction_;
  const MeshDecomposition* decomposition_;
};

} // namespace ridgelcs
