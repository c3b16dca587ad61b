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

/// Differences between a lattice's nodes, which go across its periodic seams.
class LatticeDifferences
{
public:
  LatticeDifferences(const Block& block, const CoordinateSystem& coordinates)
    : block_(block)
    , coordinates_(coordinates)
    , toLattice_(block.lattice.direction.inverse())
    , dimension_(block.dimension())
  {
    for (int axis = 0; axis < dimension_; ++axis)
    {
      const Vec3 along = block.lattice.direction.col(axis).normalized().cwiseAbs();
      int nearest = 0;
      const bool isPeriodic =
        along.maxCoeff(&nearest) > 1 - 1e-12 && coordinates.period[nearest] > 0;
      const std::vector<double>& nodes = block.lattice.axes[axis];
      const int last = block.size[axis] - 1;
      const auto stride = static_cast<std::ptrdiff_t>(flatIndex(Index3::Unit(axis), block.size));
      std::vector<Sides>& sides = sides_[axis];
      sides.resize(last + 1);
      for (int node = 0; node < last; ++node)
      {
        sides[node][1] = { stride, nodes[node + 1] - nodes[node] };
        sides[node + 1][0] = { -stride, nodes[node + 1] - nodes[node] };
      }
      if (isPeriodic)
      {
        sides[0][0] = { (last - 1) * stride, sides[last][0].length };
        sides[last][1] = { (1 - last) * stride, sides[0][1].length };
      }
      isPeriodic_[axis] = isPeriodic;
    }
  }

  Spin at(Index3 node) const
  {
    Vec3 position = positionOf(node);
    // A pole has no east, and takes the row beside it.
    const bool isPole =
      coordinates_.geometry().traits().hasPoles && std::abs(position.y()) > 90 - 1e-3;
    if (isPole)
    {
      node.y() += node.y() == 0 ? 1 : -1;
      position = positionOf(node);
    }
    const Value* own = &block_.values[flatIndex(node, block_.size)];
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
      const bool isOnSeam = isPeriodic_[axis] && node[axis] % (block_.size[axis] - 1) == 0;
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

  Vec3 positionOf(const Index3& node) const
  {
    const Lattice& lattice = block_.lattice;
    return lattice.origin + lattice.direction * Vec3(lattice.axes[0][node.x()],
                                                  lattice.axes[1][node.y()],
                                                  lattice.axes[2][node.z()]);
  }

  const Block& block_;
  const CoordinateSystem& coordinates_;
  Mat3 toLattice_;
  int dimension_;
  std::array<std::vector<Sides>, 3> sides_;
  std::array<bool, 3> isPeriodic_{};
};

std::vector<Spin> spinsOnLattice(const Block& block, const CoordinateSystem& coordinates)
{
  const LatticeDifferences differences(block, coordinates);
  std::vector<Spin> spins(block.values.size());
  const std::size_t row = block.size.x();
  forEachIndex(spins.size() / row, valueGrain / row + 1,
    [&](std::size_t number)
    {
      for (Index3 node = structuredIndex(number * row, block.size); node.x() < block.size.x();
           ++node.x())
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

std::vector<Value> vorticityDeviation(const Block& block, const CoordinateSystem& coordinates)
{
  const std::vector<Spin> spins = block.layout == Layout::Lattice
                                    ? spinsOnLattice(block, coordinates)
                                    : spinsOnCells(block, coordinates);
  Vec3 total = Vec3::Zero();
  double volume = 0;
  for (const Spin& spin : spins)
  {
    total += spin.volume * spin.vorticity.cast<double>();
    volume += spin.volume;
  }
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
  return deviations;
}

} // namespace ridgelcs
