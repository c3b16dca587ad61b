#pragma once

#include "Mesh/CoordinateSystem.h"
#include "Mesh/LatticeMesh.h"

#include <vector>

namespace ridgelcs
{

/// The longest step that may start at each place within one interval of time.
class LocalSteps
{
public:
  /// `steps` are at the lattice's nodes.
  LocalSteps(const Lattice& lattice, std::vector<float> steps, const CoordinateSystem& coordinates);

  /// Shortens each to what another snapshot allows.
  void include(const LocalSteps& other);
  void clamp(double shortest, double longest);
  double shortest() const;

  /// A position outside the lattice counts as the nearest within.
  void lookUp(Span<const Vec3> positions, float* steps) const;

private:
  static constexpr std::size_t batch = 128;

  void lookUpBatch(Span<const Vec3> positions, float* steps) const;

  CoordinateSystem coordinates_;
  Block nodes_;
  LatticeMesh mesh_;
  std::vector<float> steps_;
};

} // namespace ridgelcs
