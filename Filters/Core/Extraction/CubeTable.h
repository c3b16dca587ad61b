#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace ridgelcs
{

/// The paper's look-up table, from the marked corners of a cube to polygons: the faces of their
/// convex hull, which errs towards no gaps. Bit c of a case stands for corner c.
class CubeTable
{
public:
  static constexpr int noFace = -1;

  struct Polygon
  {
    std::vector<int> corners; ///< In order round the polygon, from the least.
    int face = noFace;        ///< The cube's face that it lies in: twice the axis, plus 1 if high.
  };

  /// Maps the corners as each of the cube's rotations and reflections does.
  using Symmetry = std::array<int, 8>;
  static std::vector<Symmetry> symmetries();

  CubeTable();

  const std::vector<Polygon>& operator[](unsigned marked) const { return cases_[marked]; }
  /// The cases from which the symmetries made all others.
  const std::vector<unsigned>& canonicalCases() const { return canonicalCases_; }

private:
  std::array<std::vector<Polygon>, 256> cases_;
  std::vector<unsigned> canonicalCases_;
};

} // namespace ridgelcs
