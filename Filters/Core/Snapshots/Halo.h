#pragma once

#include "Prepare/Prepare.h"

#include <cstdint>
#include <vector>

namespace ridgelcs
{

/// How much of a mesh a rank holds around its box: enough for the stages of one step from within
/// the box, with whatever boundary is nearest to them.
struct Halo
{
  Vec3 width = Vec3::Zero(); ///< Along the mesh's axes.
  /// Where a mesh of cells is fine, steps are short. This is the fraction of the width that a step
  /// from each corner of the bins needs. Without any, all need the whole.
  /// @{
  Lattice bins = {};
  std::vector<float> fractions = {};
  /// @}

  /// So that a slightly faster snapshot does not have the window read again.
  Halo withHeadroom() const;
  void include(const Halo& other);
  bool covers(const Halo& other, const Box& box, const CoordinateSystem& coordinates) const;

  /// Marks the bins that steps from within the box reach.
  std::vector<std::uint8_t> binsAround(const Box& box, const CoordinateSystem& coordinates) const;
  /// Whether the box meets any of the marked bins.
  bool meets(const Box& box, const std::vector<std::uint8_t>& marks) const;
};

/// For steps through the snapshots of up to `step`. If they `areLocal`, they are no longer than the
/// automatic limits either.
Halo haloOf(const std::vector<const Summary*>& summaries, double step, bool areLocal);

/// The box, and those of its copies one period away that reach into the first period.
std::vector<Box> imagesOf(const Box& box, const CoordinateSystem& coordinates);

} // namespace ridgelcs
