#include "Prepare/GridAxes.h"

#include "Base/Error.h"

#include <algorithm>
#include <cmath>
#include <functional>

namespace ridgelcs
{

void checkLattice(const Block& block)
{
  if (block.layout != Layout::Lattice)
  {
    return;
  }
  for (int axis = 0; axis < 3; ++axis)
  {
    const std::vector<double>& nodes = block.lattice.axes[axis];
    const double sense = nodes.back() < nodes.front() ? -1 : 1;
    for (std::size_t node = 0; node < nodes.size(); ++node)
    {
      if (!(std::abs(nodes[node]) < 1e100) ||
          (node > 0 && !(sense * (nodes[node] - nodes[node - 1]) > 1e-100)))
      {
        throw Error("The grid's ", "xyz"[axis], " coordinate is ", nodes[node], " at node ", node,
          ". Coordinates must be finite and keep rising or falling, so the spacing must not be 0.");
      }
    }
  }
  const Mat3& direction = block.lattice.direction;
  const double volume = std::abs(direction.determinant());
  if (!(block.lattice.origin.array().abs() < 1e100).all() || !(volume > 1e-9 && volume < 1e9))
  {
    throw Error("The image's origin is not finite, or its direction matrix does not span space. "
                "Mend them in the file.");
  }
}

void normaliseAxes(MeshPart& part)
{
  Lattice& lattice = part.lattice;
  for (int axis = 0; axis < 2 && part.isStructured(); ++axis)
  {
    if (part.size[axis] == 1)
    {
      std::swap(part.size[axis], part.size[axis + 1]);
      std::swap(part.first[axis], part.first[axis + 1]);
      part.slabs.axis -= part.slabs.axis == axis + 1 ? 1 : 0;
      std::swap(lattice.axes[axis], lattice.axes[axis + 1]);
      lattice.direction.col(axis).swap(lattice.direction.col(axis + 1));
    }
  }
  for (int axis = 0; axis < 3 && part.layout == Layout::Lattice; ++axis)
  {
    std::vector<double>& nodes = lattice.axes[axis];
    if (nodes.back() < nodes.front())
    {
      std::transform(nodes.begin(), nodes.end(), nodes.begin(), std::negate<>());
      lattice.direction.col(axis) *= -1;
    }
  }
}

} // namespace ridgelcs
