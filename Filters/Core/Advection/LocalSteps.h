#pragma once

#include "Advection/StepLookup.h"
#include "Mesh/CoordinateSystem.h"
#include "Mesh/LatticeMesh.h"

#include <optional>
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
  float at(const Vec3& position) const;
  /// The same to a float's rounding, for the first `count`, and several times as fast.
  void lookUp(const StepLookup::Positions& positions, int count, StepLookup::Steps& steps) const;

private:
  CoordinateSystem coordinates_;
  Block nodes_;
  LatticeMesh mesh_;
  std::vector<float> steps_; ///< The last is repeated, for the lookup's wide loads.
  std::optional<StepLookup> lookup_;
};

} // namespace ridgelcs
