#pragma once

#include "Prepare/MeshPart.h"

#include <vector>

namespace ridgelcs
{

/// Gives each rank a box of the mesh's space, with about as many cells as the others have.
class MeshDecomposition
{
public:
  /// It cuts only across the axes along which `allowed` is 1, and not 0.
  explicit MeshDecomposition(const MeshPart& part, const Vec3& allowed = Vec3::Ones());

  int size() const { return static_cast<int>(cuts_.size()); }
  /// Every position has an owner, since the outer boxes have no end.
  int ownerOf(const Vec3& position) const;
  Box boxOf(int rank) const;
  /// Adds to the list the ranks whose boxes the box meets.
  void collect(const Box& box, std::vector<int>& ranks) const;

private:
  struct Cut
  {
    int axis = 0;
    double position = 0;
  };

  void split(int first, int last, Vec3* begin, Vec3* end, const Vec3& allowed);
  void collect(int first, int last, const Box& box, std::vector<int>& ranks) const;

  /// The ranks [first, last) are halved by the cut whose number is (first + last) / 2.
  std::vector<Cut> cuts_;
};

} // namespace ridgelcs
