#pragma once

#include "Advection/Tableau.h"

#include <array>
#include <cstddef>
#include <cstdint>

/// What the SIMD code works on. It has no Eigen types, so that no inline function is compiled for
/// one instruction set and then called on another.
namespace ridgelcs::simd
{

constexpr int lanes = 128;
/// So that a float's place in a snapshot, and a cell's on an axis, fit the integers used for them.
constexpr double mostNodes = 7e8;
constexpr int mostCells = 1 << 20;

template <typename T>
using PerAxis = std::array<std::array<T, lanes>, 3>;

/// A position is a whole cell and a fraction of one, so that a float's rounding is relative to the
/// cell, wherever in the mesh that is and however often a period has been passed. Along a graded
/// axis, these cells are even bins, no wider than its narrowest true cell.
struct alignas(64) Lanes
{
  PerAxis<std::int32_t> cell{};    ///< Counted from the first that is held, within one period.
  PerAxis<float> fraction{};       ///< A multiple of 2^-23 in [0, 1), which a double holds exactly.
  PerAxis<std::int32_t> wrapped{}; ///< The cells that wrapping has taken off.
};

/// The node of a graded axis that is nearest to one of its bins.
struct Knot
{
  float place; ///< From the start of the bin, in bins.
  float cellsPerBinBelow;
  float cellsPerBinAbove;
  std::int32_t node; ///< Counted from the first that is held.
};

struct Grid
{
  int dimension;
  std::array<std::int32_t, 3> cells;
  std::array<std::int32_t, 3> period;    ///< In cells; 0 where there is none.
  std::array<const Knot*, 3> knots;      ///< Null along an even axis.
  std::array<std::int32_t, 3> trueCells; ///< Those that are held.
  /// From velocity to cells per unit of time, row by row.
  std::array<float, 9> toCells;
  bool isAligned; ///< That matrix is diagonal.

  /// Longitude runs along the first axis, and latitude along the second. The angles are in radians.
  bool isOnSphere;
  float firstLatitude; ///< Of the whole grid.
  float latitudeStep;
  float greatestLatitude;
  std::int32_t firstRow; ///< The first that is held.
};

/// A field's values at the two snapshots.
struct Snapshots
{
  const float* before;
  const float* after;
};

/// What each stage found, in cells: how far each lane had come in the step, and how far the stage's
/// rate would take it in all of the step.
struct alignas(64) StageRecord
{
  std::array<PerAxis<float>, rk4::stages> offsets;
  std::array<PerAxis<float>, rk4::stages> moves;
};

/// As the arguments of Kernel::step.
struct LatticeStep
{
  Snapshots velocity;
  float firstFraction;
  float lastFraction;
  float duration;
  const float* from;
  const float* to;

  StageRecord* stages; ///< May be null.
  Snapshots integrand; ///< Likewise.
  float* meanLengths;
};

/// Whether this processor has an instruction set that `step` can use.
bool isAvailable();

/// As Kernel::step.
int step(const Grid& grid, const LatticeStep& step, Lanes& state, int count, int* stopped);

} // namespace ridgelcs::simd
