#pragma once

#include "Base/Types.h"
#include "Mesh/Cell.h"

#include <array>

/// A cell's own coordinates (r, s, t), one place at a time. ShapeFunctions.h has the formulas.
namespace ridgelcs
{

using CellCorners = std::array<Vec3, 8>;

/// In a cell's own coordinates. It closes the cracks that rounding opens between cells.
constexpr double cellTolerance = 1e-7;

struct CellLocation
{
  static constexpr int inside = -1;
  static constexpr int lost = -2;

  Vec3 at = Vec3::Zero();
  int face = lost; ///< `inside`, `lost`, or the face beyond which the point lies.
};

/// Of the point from which the corners are measured. A hasty answer is for a walk: it stops at the
/// first sign that the point is well outside, which a warped cell may give falsely.
CellLocation locateInCell(Shape shape, const CellCorners& corners, bool isHasty);
/// What each corner counts for.
std::array<double, 8> weightsAt(Shape shape, const Vec3& at);
/// A place in the cell that is near the given one.
Vec3 clampToCell(Shape shape, const Vec3& at);
/// The position's derivatives along r, s and t. A flat cell's third is the z axis.
std::array<Vec3, 3> tangentsAtMiddle(Shape shape, const CellCorners& corners);

} // namespace ridgelcs
