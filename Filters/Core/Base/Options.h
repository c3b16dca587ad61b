#pragma once

#include <array>
#include <string>

/// What users can set. Each member is the property of the same name, documented in
/// ServerManagerXML. Enumerators keep their numbers, which state files store.
///
/// The vtk classes hold these structs, so their defaults are the only ones in C++. Caches compare
/// them whole, with `areEqual`, so a new member is part of every key that its struct is.
namespace ridgelcs
{

enum class Direction
{
  Forward,
  Backward,
  Both
};

enum class OutsideTimeRange
{
  Shorten,
  Error,
  Periodic,
  Hold
};

enum class LeavingParticles
{
  Extrapolate,
  Stop,
  Discard
};

enum class GeometryKind
{
  Cartesian,
  Axisymmetric,
  Geographic,
  Automatic ///< Geographic where a reader of ours says so, else Cartesian.
};

enum class VelocityAxes
{
  EastNorth,
  Grid
};

enum class ThresholdMode
{
  Automatic,
  Relative,
  Absolute,
  Stretch
};

enum class Seeding
{
  Automatic,
  Lines,
  Exhaustive
};

enum class SurfaceKind
{
  Smooth,
  Grid,
  Crest,
  Automatic
};

enum class Distribution
{
  Automatic,
  Replicate,
  Partition
};

/// How the input's arrays become snapshots.
struct VelocityOptions
{
  double velocityScale = 0;
  double maximumSpeed = 0;
  int fillGaps = 0;
  bool keepBaffles = false;
  std::array<int, 3> periodic{};
  std::array<double, 3> period{};
  GeometryKind geometry = GeometryKind::Automatic;
  int symmetryAxis = 0;
  VelocityAxes velocityAxes = VelocityAxes::EastNorth;
  bool withVorticity = false; ///< No property: the engine sets it where it needs LAVD.
};

/// How particles go through the snapshots.
struct IntegrationOptions
{
  double integrationTime = 0;
  OutsideTimeRange outsideTimeRange = OutsideTimeRange::Shorten;
  double timePeriod = 0;
  double stepSize = 0;
  LeavingParticles leavingParticles = LeavingParticles::Extrapolate;
  bool closedBoundaries = false;
};

struct MeasureOptions
{
  int measure = 0; ///< The number of a MeasureKind.
  double separationRatio = 10;
};

struct GridOptions
{
  bool useInputBounds = true;
  std::array<double, 6> samplingBounds{ 0, 1, 0, 1, 0, 1 };
  int resolution = 128; ///< 0 is automatic, which is the tracker's default.
  std::array<int, 3> axisResolution{};
};

struct TrackingOptions
{
  ThresholdMode thresholdMode = ThresholdMode::Automatic;
  double threshold = 0.9;
  Seeding seeding = Seeding::Automatic;
  int seedLines = 8;
  SurfaceKind surface = SurfaceKind::Automatic;
  double minimumRepulsion = 0;
  double minimumArea = 10;
  double smoothing = 0;
  bool computeFlux = false;
};

/// The probe's Arrays.
struct ProbeOptions
{
  bool endPosition = true;
  bool residenceTime = true;
  bool pathLength = true;
  bool lavd = true;
  bool ftle = true;
  bool stretchDirection = true;
  bool leftDomain = true;
};

struct MaterialOptions
{
  double startTime = 0;
  double maximumEdgeLength = 0;
  int maximumCells = 1000000;
};

struct VortexOptions
{
  double maximumFilamentation = 1.5;
  double convexityDeficiency = 0.02;
};

struct ShrinkLineOptions
{
  int maximumLines = 20;
  double endFraction = 0.3;
};

/// Where snapshots are kept.
struct StorageOptions
{
  double memoryLimit = 0; ///< In megabytes.
  std::string scratchFolder;
  Distribution distribution = Distribution::Automatic;
};

/// All that the filters which advect have in common.
struct FlowOptions
{
  Direction direction = Direction::Forward;
  VelocityOptions velocity;
  IntegrationOptions integration;
  MeasureOptions measure;
  GridOptions grid;
  StorageOptions storage;
  int threads = 0;
};

} // namespace ridgelcs
