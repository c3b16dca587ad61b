#pragma once

#include "Mesh/Mesh.h"

#include <hwy/base.h>

#include <algorithm>
#include <vector>

namespace ridgelcs
{

/// An image or a rectilinear grid, in which a point's cell is found by arithmetic.
class LatticeMesh final : public Mesh
{
public:
  /// One axis, whose coordinates ascend. A rank may hold only some of its cells.
  struct Axis
  {
    std::vector<double> nodes;
    int firstHeld = 0;
    int cellsHeld = 0; ///< They run on from the start of a periodic axis, when they pass its end.
    bool periodic = false;
    bool uniform = true;

    /// For each of some equal bins, the cell in which it starts.
    std::vector<int> cellOfBin;
    double binsPerLength = 0;

    int cellCount() const { return static_cast<int>(nodes.size()) - 1; }
    double meanSpacing() const { return (nodes.back() - nodes.front()) / cellCount(); }
    /// The held cell that has the coordinate, and how far across it that is.
    bool find(double coordinate, int& held, double& across) const;
  };

  /// `period` is not 0 along those axes of space that are periodic.
  LatticeMesh(const Block& block, const Vec3& period);

  bool locate(const Vec3& point, double timeFraction, std::int32_t& cell,
    InterpolationWeights& stencil) const override;
  std::optional<Contact> nearest(
    const Vec3& point, double timeFraction, double reach) const override;
  void sample(const SampleBatch& batch) const override;
  Box core() const override;

  int dimension() const { return dimension_; }
  const Axis& axis(int index) const { return axes_[index]; }
  const Vec3& origin() const { return origin_; }
  const Mat3& direction() const { return direction_; }

  double coordinateOf(const Vec3& point, int a) const
  {
    const auto along = [&](int axis) { return inverse_(a, axis) * (point[axis] - origin_[axis]); };
    return along(0) + along(1) + along(2);
  }
  template <int Dimension>
  void fill(const std::array<int, 3>& cell, const std::array<double, 3>& across,
    InterpolationWeights& stencil) const;

private:
  int dimension_;
  std::array<Axis, 3> axes_;
  Vec3 origin_;
  Mat3 direction_;
  Mat3 inverse_;
};

inline bool LatticeMesh::Axis::find(double coordinate, int& held, double& across) const
{
  // In cells. The boundary belongs to the data, whichever way it was rounded.
  constexpr double tolerance = 1e-7;
  const double bin = (coordinate - nodes.front()) * binsPerLength;
  const auto lastBin = static_cast<double>(cellOfBin.size() - 1);
  int cell = static_cast<int>(bin > 0 ? std::min(bin, lastBin) : 0);
  if (uniform)
  {
    across = bin - cell;
  }
  else
  {
    cell = cellOfBin[cell];
    // Most bins hold at most one node, and passing it must not cost a branch.
    cell = std::min(cell + (nodes[cell + 1] <= coordinate), cellCount() - 1);
    while (cell + 1 < cellCount() && nodes[cell + 1] <= coordinate)
    {
      ++cell;
    }
    across = (coordinate - nodes[cell]) / (nodes[cell + 1] - nodes[cell]);
  }
  held = cell - firstHeld;
  held += held < 0 && periodic ? cellCount() : 0;
  return held >= 0 && held < cellsHeld && std::abs(across - 0.5) <= 0.5 + tolerance;
}

template <int Dimension>
void LatticeMesh::fill(const std::array<int, 3>& cell, const std::array<double, 3>& across,
  InterpolationWeights& stencil) const
{
  const int row = axes_[0].cellsHeld + 1;
  const int layer = row * (axes_[1].cellsHeld + 1);
  const int first = cell[0] + row * cell[1] + (Dimension == 3 ? layer * cell[2] : 0);
  stencil.size = 1 << Dimension;
  HWY_UNROLL(8)
  for (int corner = 0; corner < stencil.size; ++corner)
  {
    const auto weight = [&](int a) { return corner >> a & 1 ? across[a] : 1 - across[a]; };
    stencil.nodes[corner] = first + corner % 2 + corner / 2 % 2 * row + corner / 4 * layer;
    stencil.weights[corner] = weight(0) * weight(1) * (Dimension == 3 ? weight(2) : 1);
  }
}

} // namespace ridgelcs
