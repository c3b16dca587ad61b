#pragma once

#include "Advection/Kernel.h"
#include "Extraction/DenseField.h"
#include "Surface/Polylines.h"
#include "Transport/MaterialSurface.h"
#include "Transport/Probe.h"

#include <cstdint>
#include <optional>
#include <vector>

namespace ridgelcs
{

/// What an execution used and did. It is the same on every rank.
struct Report
{
  std::string valueName;               ///< Of the measure or the stored scalar.
  std::vector<double> integrationTime; ///< For each direction asked for; 0 if it had no time left.
  std::vector<double> threshold;       ///< Likewise.
  double velocityScale = 1;
  double stepSize = 0;
  KernelKind kernel = KernelKind::General; ///< On this rank, for the last direction.
  std::optional<SurfaceKind> surface;
  int resolution = 0; ///< 0 where there is no grid.
  std::int64_t gridNodes = 0;
  std::int64_t particlesAdvected = 0;

  std::vector<double> velocityBytes; ///< For each rank, the snapshots that it holds in memory.
  std::vector<double> particleSteps; ///< For each rank, the RK4 steps that it took.
  std::int64_t scratchPasses = 0;    ///< Over a window on disk.
  std::int64_t communicationRounds = 0;
  std::int64_t bytesSent = 0; ///< By all ranks together.
};

/// This rank's share of the ridges, in the input's coordinates.
struct RidgeResult
{
  SurfaceMesh surface;
  std::vector<Polyline> polylines; ///< Where the ridges are curves.
  bool needsDoubles = false;       ///< Floats would not tell neighbouring nodes apart.
  Report report;
};

/// A grid, placed in the input's coordinates: node n lies at `axes * grid.position(n)`.
struct PlacedGrid
{
  SamplingGrid grid;
  Mat3 axes = Mat3::Identity(); ///< Differs from the identity only for a tilted flat mesh.
};

/// The part of the field that this rank asked for.
struct FieldResult
{
  DenseField field;
  Mat3 axes = Mat3::Identity(); ///< As in PlacedGrid.
  Report report;
};

struct ProbeResult
{
  Fates fates;
  Report report;
};

struct MaterialResult
{
  MaterialMesh mesh;
  double edgeLength = 0; ///< The longest that was allowed; 0 where nothing has moved.
  Report report;
};

struct VortexResult
{
  RidgeResult boundaries;
  /// All in the first piece. Each is one point or, where it is revolved, a closed line.
  /// @{
  Vertices cores;
  std::vector<Polyline> coreLines;
  /// @}
};

} // namespace ridgelcs
