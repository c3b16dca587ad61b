#pragma once

#include "Mesh/CoordinateSystem.h"
#include "Mesh/LatticeMesh.h"

#include <array>
#include <optional>
#include <vector>

namespace ridgelcs
{

/// Interpolates the steps at a graded lattice's nodes for a batch of particles, in SIMD floats.
/// Lengths along an axis are counted in even bins, each of which knows the node nearest to it.
struct StepLookup
{
  using Positions = std::array<Vec4, SampleBatch::largest>;
  using Steps = std::array<float, SampleBatch::largest>;
  /// How many floats must follow the last node's step.
  static constexpr std::size_t padding = 2;

  struct Knot
  {
    float place;
    float cellsPerBinBelow;
    float cellsPerBinAbove;
    float node;
  };

  struct Axis
  {
    std::array<float, 3> binsPerOffset;
    float anchorPlace;
    std::vector<Knot> knots;
    std::vector<std::int32_t> nodeOfBin;
  };

  /// Nothing if floats cannot tell the nodes apart.
  static std::optional<StepLookup> of(const LatticeMesh& mesh, const CoordinateSystem& coordinates);

  /// For the first `count`. Returns false, and does nothing, if the processor has no vectors.
  bool interpolate(const float* atNodes, const Positions& positions, int count, Steps& steps) const;

  /// Positions are measured from it in doubles. Along a periodic axis, it is where a period starts.
  Vec4 anchor = Vec4::Zero();
  std::array<float, 3> period{};
  std::vector<Axis> axes;
};

} // namespace ridgelcs
