#pragma once

#include "Input/Parts.h"

#include <optional>

namespace ridgelcs
{

/// Twice the area, along the normal.
Vec3 areaVectorOf(const std::vector<Vec3>& points, const Nodes& polygon);

/// The corner at which a quadrilateral is concave, if there is just one.
std::optional<int> reflexCornerOf(const std::vector<Vec3>& points, const Nodes& quadrilateral);

struct Triangulation
{
  std::vector<Triangle> triangles; ///< They turn the way that the polygon does.
  double strayArea = 0;            ///< Of those that may lie outside it, as its edges cross.
  double area = 0;
};

/// Splits a polygon, concave or not, on all its nodes. Neither the node at which it starts nor the
/// way in which it turns has a say, so the cells on both sides of a face agree.
Triangulation triangulate(const std::vector<Vec3>& points, Nodes polygon);

/// Adds the parts of a flat cell with these nodes around it.
void splitPolygon(const Block& block, const Nodes& polygon, Parts& parts);

} // namespace ridgelcs
