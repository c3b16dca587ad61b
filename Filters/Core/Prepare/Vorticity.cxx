#include "Prepare/Vorticity.h"

#include "Base/Threads.h"
#include "Mesh/Shapes.h"

#include <algorithm>
#include <cmath>

namespace ridgelcs
{
namespace
{

/// Vorticity in a cell or around a node, and how much fluid has it.
struct Spin
{
  Value vorticity = Value::Zero();
  double volume = 0;
};

/// Column j of the gradient is the stored velocity's derivative along the mesh's axis j.
Spin spinOf(const CoordinateSystem& coordinates, const Vec3& position, const Vec3& velocity,
  const Mat3& gradient, double volume)
{
  const Geometry& geometry = coordinates.geometry();
  const Geometry::Traits& traits = geometry.traits();
  Vec3 curl(0, 0, gradient(1, 0) - gradient(0, 1));
  if (traits.isEuclidean)
  {
    curl.x() = coordinates.flat ? 0 : gradient(2, 1) - gradient(1, 2);
    curl.y() = coordinates.flat ? 0 : gradient(0, 2) - gradient(2, 0);
    return { curl.cast<float>(), volume };
  }
  const Vec3 scales = geometry.scaleFactors(position);
  if (traits.revolves)
  {
    curl.x() = 2 * velocity.z() + position.y() * gradient(2, 1);
    curl.y() = -position.y() * gradient(2, 0);
  }
  else if (traits.hasPoles)
  {
    const double latitude = position.y() * radiansPerDegree;
    const double curvature = velocity.x() * std::sin(latitude) * radiansPerDegree;
    curl.z() = (gradient(1, 0) + curvature) / std::cos(latitude) - gradient(0, 1);
  }
  else
  {
    // The map is conformal, and the slope of the logarithm of its scale points to its middle.
    const Vec3 slope =
      -2 * scales.x() / (metresPerDegree * stereographicScale * stereographicScale) * position;
    curl.z() += 2 * slope.cross(velocity).z();
  }
  constexpr double onTheAxis = 1e-100;
  return { curl.cast<float>(), volume * std::max(scales.prod(), onTheAxis) };
}

/// Differences at a lattice's own nodes, which go across its periodic seams.
class LatticeDifferences
{
public:
  LatticeDifferences(const MeshPart& part, const CoordinateSystem& coordinates)
    : lattice_(part.lattice)
    , coordinates_(coordinates)
    , toLattice_(lattice_.direction.inverse())
    , dimension_(part.dimension())
    , last_(part.wholeSize() - Index3::Ones())
    , size_(part.size)
    , values_(part.values.data())
  {
    for (int axis = 0; axis < dimension_; ++axis)
    {
      isPeriodic_[axis] = lattice_.isPeriodic(axis, coordinates.period);
    }
    if (!part.isWhole())
    {
      widen(part);
    }
    for (int axis = 0; axis < dimension_; ++axis)
    {
      const std::vector<double>& nodes = lattice_.axes[axis];
      const int last = last_[axis];
      const auto stride = static_cast<std::ptrdiff_t>(flatIndex(Index3::Unit(axis), size_));
      std::vector<Sides>& sides = sides_[axis];
      sides.resize(last + 1);
      for (int node = 0; node < last; ++node)
      {
        sides[node][1] = { stride, nodes[node + 1] - nodes[node] };
        sides[node + 1][0] = { -stride, nodes[node + 1] - nodes[node] };
      }
      if (isPeriodic_[axis])
      {
        const bool isWidened = !part.isWhole() && axis == part.slabs.axis;
        const std::ptrdiff_t across = isWidened ? -stride : (last - 1) * stride;
        sides[0][0] = { across, sides[last][0].length };
        sides[last][1] = { -across, sides[0][1].length };
      }
    }
  }

  /// Takes a node's place in the whole.
  Spin at(Index3 node) const
  {
    Vec3 position = lattice_.pointAt(node);
    // A pole has no east, and takes the row beside it.
    const bool isPole =
      coordinates_.geometry().traits().hasPoles && std::abs(position.y()) > 90 - 1e-3;
    if (isPole)
    {
      node.y() += node.y() == 0 ? 1 : -1;
      position = lattice_.pointAt(node);
    }
    const Value* own = &values_[flatIndex(node - first_, size_)];
    if (isSolid(*own))
    {
      return {};
    }
    Mat3 slopes = Mat3::Zero();
    double volume = isPole ? 1e-9 : 1;
    for (int axis = 0; axis < dimension_; ++axis)
    {
      const auto& [low, high] = sides_[axis][node[axis]];
      const double below = isSolid(own[low.offset]) ? 0 : low.length;
      const double above = isSolid(own[high.offset]) ? 0 : high.length;
      const Vec3 up = (own[high.offset] - *own).cast<double>();
      const Vec3 down = (*own - own[low.offset]).cast<double>();
      if (below > 0 && above > 0)
      {
        slopes.col(axis) = (up * (below / above) + down * (above / below)) / (below + above);
      }
      else if (below + above > 0)
      {
        slopes.col(axis) = (above > 0 ? up : down) / (below + above);
      }
      const bool isOnSeam = isPeriodic_[axis] && node[axis] % last_[axis] == 0;
      volume *= (below + above) * (isOnSeam ? 0.25 : 0.5);
    }
    return volume > 0
             ? spinOf(coordinates_, position, own->cast<double>(), slopes * toLattice_, volume)
             : Spin();
  }

private:
  /// The way to a neighbour. Where there is none, both are 0.
  struct Side
  {
    std::ptrdiff_t offset = 0;
    double length = 0;
  };
  using Sides = std::array<Side, 2>;

  /// Holds two layers on each side of the slab's own, since a pole looks that far.
  void widen(const MeshPart& part)
  {
    const int axis = part.slabs.axis;
    const int rank = part.communicator().rank();
    const int last = last_[axis];
    Layers layers = part.layers();
    layers[axis].clear();
    first_[axis] = part.slabs.firstOwnedBy(rank) - 2;
    for (int layer = first_[axis]; layer < part.slabs.firstOwnedBy(rank + 1) + 2; ++layer)
    {
      layers[axis].push_back(layer < 0 || layer > last ? (layer + 2 * last) % last : layer);
    }
    widened_ = part.fetchLayers(part.values, layers);
    values_ = widened_.data();
    size_ = countsOf(layers);
  }

  const Lattice& lattice_;
  const CoordinateSystem& coordinates_;
  Mat3 toLattice_;
  int dimension_;
  Index3 last_;
  /// Of the nodes whose values are held.
  /// @{
  Index3 first_ = Index3::Zero();
  Index3 size_;
  /// @}
  const Value* values_;
  std::vector<Value> widened_;
  std::array<std::vector<Sides>, 3> sides_;
  std::array<bool, 3> isPeriodic_{};
};

std::vector<Spin> spinsOnLattice(const MeshPart& part, const CoordinateSystem& coordinates)
{
  const LatticeDifferences differences(part, coordinates);
  std::vector<Spin> spins(part.values.size());
  const std::size_t row = part.size.x();
  forEachIndex(spins.size() / row, valueGrain / row + 1,
    [&](std::size_t number)
    {
      Index3 node = part.first + structuredIndex(number * row, part.size);
      for (const bool isOwn = part.owns(node); isOwn && node.x() < part.size.x(); ++node.x())
      {
        spins[number * row + node.x()] = differences.at(node);
      }
    });
  return spins;
}

Spin spinInCell(const Block& block, const CoordinateSystem& coordinates, const Cell& cell)
{
  CellCorners points;
  CellCorners velocities;
  Vec3 position = Vec3::Zero();
  Vec3 velocity = Vec3::Zero();
  for (int corner = 0; corner < cell.size(); ++corner)
  {
    const Value& value = block.values[cell.nodes[corner]];
    if (isSolid(value))
    {
      return {};
    }
    position += points[corner] = block.points[cell.nodes[corner]];
    velocity += velocities[corner] = value.cast<double>();
  }
  const auto columnsOf = [&](const CellCorners& corners)
  {
    const std::array<Vec3, 3> tangents = tangentsAtMiddle(cell.shape, corners);
    return (Mat3() << tangents[0], tangents[1], tangents[2]).finished();
  };
  const Mat3 tangents = columnsOf(points);
  Mat3 changes = columnsOf(velocities);
  changes.col(2) *= cell.table().dimension == 3 ? 1 : 0;

  // Of the cell in its own coordinates, in the order of Shape.
  constexpr std::array volumes{ 1.0 / 2, 1.0, 1.0 / 6, 1.0 / 3, 1.0 / 2, 1.0 };
  const Spin spin = spinOf(coordinates, position / cell.size(), velocity / cell.size(),
    changes * tangents.inverse(),
    std::abs(tangents.determinant()) * volumes.at(static_cast<std::size_t>(cell.shape)));
  return spin.vorticity.allFinite() ? spin : Spin();
}

/// A node has the mean of the cells around it, by volume, so that a sliver has next to no say.
std::vector<Spin> spinsOnCells(const Block& block, const CoordinateSystem& coordinates)
{
  std::vector<Spin> ofCells(block.cellCount());
  forEachIndex(ofCells.size(), valueGrain / 16,
    [&](std::size_t index) { ofCells[index] = spinInCell(block, coordinates, block.cell(index)); });
  std::vector<Spin> spins(block.values.size());
  for (std::size_t index = 0; index < ofCells.size(); ++index)
  {
    const Cell cell = block.cell(index);
    const double share = ofCells[index].volume / cell.size();
    for (int corner = 0; corner < cell.size() && share > 0; ++corner)
    {
      Spin& spin = spins[cell.nodes[corner]];
      spin.volume += share;
      spin.vorticity +=
        static_cast<float>(share / spin.volume) * (ofCells[index].vorticity - spin.vorticity);
    }
  }
  return spins;
}

} // namespace

std::vector<Value> vorticityDeviation(const MeshPart& part, const CoordinateSystem& coordinates)
{
  const std::vector<Spin> spins = part.layout == Layout::Lattice ? spinsOnLattice(part, coordinates)
                                                                 : spinsOnCells(part, coordinates);
  Vec3 total = Vec3::Zero();
  double volume = 0;
  for (std::size_t node = 0; node < spins.size(); ++node)
  {
    if (const Spin& spin = spins[node]; part.ownsNode(node))
    {
      total += spin.volume * spin.vorticity.cast<double>();
      volume += spin.volume;
    }
  }
  for (double& component : total)
  {
    component = part.communicator().sum(component);
  }
  volume = part.communicator().sum(volume);
  if (coordinates.geometry().traits().revolves)
  {
    total.tail<2>().setZero(); // Those cancel around each circle.
  }
  const Value mean = volume > 0 ? Value((total / volume).cast<float>()) : Value::Zero();

  std::vector<Value> deviations(spins.size());
  forEachIndex(spins.size(), valueGrain,
    [&](std::size_t node)
    {
      // Adding zero clears the sign of a zero, which would mark a solid.
      const Spin& spin = spins[node];
      deviations[node] =
        spin.volume > 0 ? Value(spin.vorticity - mean + Value::Zero()) : Value::Zero();
    });
  part.refreshGhosts(deviations);
  return deviations;
}

} // namespace ridgelcs
