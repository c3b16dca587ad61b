#pragma once

#include "Mesh/Mesh.h"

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
  };

  /// `period` is not 0 along those axes of space that are periodic.
  LatticeMesh(const Block& block, const Vec3& period);

  bool locate(const Vec3& point, double timeFraction, std::int32_t& cell,
    InterpolationWeights& stencil) const override;
  std::optional<Contact> nearest(
    const Vec3& point, double timeFraction, double reach) const override;
  void sample(const Blend& blend, const SampleBatch& batch) const override;
  Box core() const override;

  int dimension() const { return dimension_; }
  const Axis& axis(int index) const { return axes_[index]; }
  bool isUniform() const { return axes_[0].uniform && axes_[1].uniform && axes_[2].uniform; }
  const Vec3& origin() const { return origin_; }
  const Mat3& direction() const { return direction_; }

private:
  double coordinateOf(const Vec3& point, int a) const;
  template <int Dimension>
  void fill(const std::array<int, 3>& cell, const std::array<double, 3>& across,
    InterpolationWeights& stencil) const;
  template <int Dimension>
  void sampleAll(const Blend& blend, const SampleBatch& batch) const;

  int dimension_;
  std::array<Axis, 3> axes_;
  Vec3 origin_;
  Mat3 direction_;
  Mat3 inverse_;
  WidestVectors vectors_;
};

} // namespace ridgelcs
