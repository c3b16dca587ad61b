#pragma once

#include "Base/Error.h"
#include "Mesh/Block.h"

#include <algorithm>

/// What all the ways of splitting a cell into linear parts have in common.
namespace ridgelcs
{

using Nodes = std::vector<std::int32_t>;
using Parts = std::vector<Cell>;
using Triangle = std::array<std::int32_t, 3>;

/// What is wrong with a cell, in words that follow "Cell 7 ".
class CellFault : public Error
{
public:
  using Error::Error;
};

/// A node, and what it counts for in a new one.
struct Term
{
  std::int32_t node;
  double weight;
};

/// Adds a node whose place and value are one weighted mean, which keeps a linear field exact.
std::int32_t addBlend(Block& block, const std::vector<Term>& terms);
/// The like, with equal weights.
std::int32_t addMiddle(Block& block, const Nodes& nodes);

Vec3 meanOf(const std::vector<Vec3>& points, const Nodes& nodes);
Box boundsOf(const std::vector<Vec3>& points, const Nodes& nodes);

/// The part that joins an edge, a triangle or a quadrilateral to a node.
Cell coneOver(const std::int32_t* base, std::size_t size, std::int32_t apex);

/// Makes the node a corner, by splitting the parts that hold it or come within `slack` of it.
/// They must be convex, and lie in z = 0 if they are flat.
void insertNode(Parts& parts, const std::vector<Vec3>& points, std::int32_t node, double slack);

} // namespace ridgelcs
