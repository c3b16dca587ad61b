#pragma once

#include "Base/Types.h"
#include "Mesh/Cell.h"

#include <array>
#include <cstdint>
#include <limits>
#include <utility>
#include <vector>

namespace ridgelcs
{

/// Velocity as it is stored. Not a number marks a missing one, until it is part of a snapshot.
using Value = Eigen::Vector3f;

/// How many values a thread takes at a time.
constexpr std::size_t valueGrain = 65536;

inline Value missingValue()
{
  return Value::Constant(std::numeric_limits<float>::quiet_NaN());
}

/// A solid node is at rest, and marked by the sign of its zero. So the kernels need no mask, and
/// the mark goes wherever the velocity does. No other node has a negative zero.
/// @{
inline Value solidValue()
{
  return { -0.0F, 0, 0 };
}

inline bool isSolid(const Value& value)
{
  return value.x() == 0 && std::signbit(value.x());
}
/// @}

enum class Layout : std::uint8_t
{
  Lattice,     ///< An image or a rectilinear grid.
  Curvilinear, ///< Structured, with a point for each node.
  Unstructured
};

enum class CellState : std::uint8_t
{
  Present,
  Blanked, ///< A solid, unless another block covers it.
  Absent   ///< A ghost, or refined by a finer level.
};

/// Node (i, j, k) lies at origin + direction * (axes[0][i], axes[1][j], axes[2][k]).
struct Lattice
{
  std::array<std::vector<double>, 3> axes;
  Vec3 origin = Vec3::Zero();
  Mat3 direction = Mat3::Identity();

  Vec3 pointAt(const Index3& node) const
  {
    return origin + direction * Vec3(axes[0][node.x()], axes[1][node.y()], axes[2][node.z()]);
  }
  /// Whether one of its axes lies along an axis of space whose `period` is not 0.
  bool isPeriodic(int axis, const Vec3& period) const;
};

/// One data set as plain arrays. Structured nodes and cells are numbered with i running fastest.
struct Block
{
  Layout layout = Layout::Unstructured;
  /// Of a structured piece, within the grid that it was cut from. A lattice has that grid's axes.
  Index3 first = Index3::Zero();
  Index3 size = Index3::Ones(); ///< Structured nodes along each axis.
  Lattice lattice;
  std::vector<Vec3> points; ///< Empty for a lattice.
  std::vector<Cell> cells;  ///< Empty if structured. All have one dimension.
  double precision = 0;     ///< How far storage as floats may have moved a point.
  int level = 0;            ///< Of refinement.
  bool hasBaffles = false;  ///< Faces that coincide but share no nodes are walls.
  /// Of a rank's piece: the number of each of its cells in the whole mesh, in ascending order.
  std::vector<std::int32_t> wholeNumbers;

  std::vector<CellState> cellStates; ///< Empty if all are present.
  std::vector<Value> values;
  bool valuesOnCells = false;

  bool isStructured() const { return layout != Layout::Unstructured; }
  Index3 cellSize() const { return (size.array() - 1).max(1); }
  int dimension() const;
  std::size_t pointCount() const;
  std::size_t cellCount() const;
  /// Whether any of `cellStates` is this one.
  bool has(CellState state) const;
  Vec3 point(std::size_t index) const;
  Cell cell(std::size_t index) const;
  Vec3 centre(const Cell& cell) const;
  Box bounds() const;
};

/// Of at least one point. Unlike Box::extend, this keeps its bounds in registers.
template <typename PointOf>
inline Box boxAround(std::size_t count, const PointOf& pointOf)
{
  Vec3 low = pointOf(0);
  Vec3 high = low;
  for (std::size_t number = 1; number < count; ++number)
  {
    const Vec3 point = pointOf(number);
    low = low.cwiseMin(point);
    high = high.cwiseMax(point);
  }
  return { low, high };
}

/// For each axis of a structured array, the layers to take, in their new order.
using Layers = std::array<std::vector<int>, 3>;

Layers layersOf(const Index3& first, const Index3& count);

template <typename T>
Index3 countsOf(const std::array<std::vector<T>, 3>& lists)
{
  return { static_cast<int>(lists[0].size()), static_cast<int>(lists[1].size()),
    static_cast<int>(lists[2].size()) };
}

template <typename T>
std::vector<T> takeLayers(const std::vector<T>& items, const Index3& size, const Layers& layers)
{
  std::vector<T> taken;
  if (items.empty())
  {
    return taken;
  }
  taken.reserve(layers[0].size() * layers[1].size() * layers[2].size() + 1);
  for (const int k : layers[2])
  {
    for (const int j : layers[1])
    {
      const T* row = &items[flatIndex({ 0, j, k }, size)];
      for (const int i : layers[0])
      {
        taken.push_back(row[i]);
      }
    }
  }
  return taken;
}

/// Gives a lattice a point for each node.
void makeCurvilinear(Block& block);
void makeUnstructured(Block& block);
/// The given cells, in ascending order, with only the points that they use.
Block extractCells(const Block& block, const std::vector<std::int32_t>& cells);
/// Applies a linear map to the points, and not to the values.
void transformPoints(Block& block, const Mat3& map);

/// Tells meshes apart by their contents, since readers reuse their objects.
struct Fingerprint
{
  std::size_t cells = 0;
  std::size_t points = 0;

  bool operator==(const Fingerprint& other) const
  {
    return cells == other.cells && points == other.points;
  }
};

Fingerprint fingerprintOf(const Block& block);

} // namespace ridgelcs
