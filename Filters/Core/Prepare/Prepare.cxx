#include "Prepare/Prepare.h"

#include "Base/Error.h"
#include "Base/Threads.h"
#include "Base/Units.h"
#include "Prepare/Gaps.h"
#include "Prepare/GridAxes.h"
#include "Prepare/InputGeometry.h"
#include "Prepare/Join.h"
#include "Prepare/MissingData.h"
#include "Prepare/Periods.h"
#include "Prepare/Planar.h"
#include "Prepare/PointValues.h"
#include "Prepare/Vorticity.h"

#include <algorithm>
#include <cmath>

namespace ridgelcs
{
namespace
{

/// Gives every rank the names and units of the first that has read anything.
void shareDescription(Reading& reading, Communicator& communicator)
{
  std::vector<Block> blocks = std::exchange(reading.blocks, {});
  const std::vector<Reading> described =
    communicator.concatenate(std::vector(blocks.empty() ? 0 : 1, reading));
  reading = described.empty() ? reading : described.front();
  reading.blocks = std::move(blocks);
}

double scaleFromUnits(
  const Reading& reading, const InputGeometry& geometry, std::vector<std::string>& warnings)
{
  const bool needsMetres = geometry.metresPerUnit.has_value();
  if (reading.velocityUnits.empty() || (reading.timeUnits.empty() && !needsMetres))
  {
    return 1;
  }
  const auto speed = parseSpeedUnit(reading.velocityUnits);
  const auto seconds = parseTimeUnit(reading.timeUnits);
  if (!speed || (!seconds && !reading.timeUnits.empty()))
  {
    warnings.push_back(text("The units \"", reading.velocityUnits, "\" and \"", reading.timeUnits,
      "\" of velocity and time are not understood, so velocity is used as it is. Set Velocity "
      "Scale to reconcile them."));
    return 1;
  }
  // A Cartesian mesh does not state its unit of length, which is taken to be the velocity's.
  return (needsMetres ? speed->metres : 1) * seconds.value_or(speed->seconds) / speed->seconds;
}

/// Where the data's two faces are one, how far apart they are.
Vec3 seamsOf(const MeshPart& part, const VelocityOptions& options)
{
  const Vec3 extent = part.wholeBounds().sizes();
  Vec3 seams = Vec3::Zero();
  for (int axis = 0; axis < 3; ++axis)
  {
    if (options.periodic[axis] && extent[axis] > 0)
    {
      seams[axis] = options.period[axis] > 0 ? options.period[axis] : extent[axis];
    }
  }
  const double turn = inputGeometry(options.geometry).turnAlongX;
  seams.x() = turn > 0 ? turn : seams.x();
  return seams;
}

MeshPart joinToPoints(std::vector<Block> blocks, const VelocityOptions& options, Baffles* baffles,
  Communicator& communicator)
{
  for (Block& block : blocks)
  {
    inputGeometry(options.geometry).unwrap(block);
    checkLattice(block);
  }
  MeshPart part = join(std::move(blocks), baffles, communicator);
  if (part.valuesOnCells)
  {
    part.values = pointValuesOf(part, seamsOf(part, options));
    part.valuesOnCells = false;
  }
  else if (part.layout != Layout::Lattice &&
           std::any_of(
             options.periodic.begin(), options.periodic.end(), [](auto isSet) { return isSet; }))
  {
    part.values = weldedValuesOf(part, seamsOf(part, options));
  }
  normaliseAxes(part);
  fillGaps(part, options.fillGaps);
  solidifyBlankedCells(part);
  if (!communicator.any(!std::all_of(part.values.begin(), part.values.end(), isMissing)))
  {
    throw Error("Every value is missing: not a number, past 1e30, blanked, faster than Maximum "
                "Speed, or outside the mask's Valid Range. Check those settings and the array.");
  }
  return part;
}

void closePeriods(MeshPart& part, Summary& summary, const VelocityOptions& options)
{
  for (int axis = 0; axis < 3; ++axis)
  {
    if (options.periodic[axis] == 0)
    {
      continue;
    }
    const Geometry& geometry = summary.coordinates.geometry();
    if (!geometry.canRepeatAlong(summary.coordinates, axis))
    {
      throw Error("Periodic is set along ", "xyz"[axis],
        ", where this mesh cannot repeat. A flat mesh must lie across an axis; Axisymmetric "
        "repeats only along its Symmetry Axis, and Geographic only in longitude.");
    }
    if (const std::optional<int> own = geometry.axisToClose(summary.coordinates, axis))
    {
      closePeriod(
        part, summary.coordinates, *own, options.period[axis], "xyz"[axis], summary.warnings);
    }
  }
}

void scaleAndSolidify(std::vector<Value>& values, double scale)
{
  const auto factor = static_cast<float>(scale);
  forEachIndex(values.size(), valueGrain,
    [&](std::size_t node)
    {
      // Adding zero clears the sign of a zero, which would mark a solid.
      Value& value = values[node];
      value = isMissing(value) ? solidValue() : Value(value * factor + Value::Zero());
    });
}

void scaleRates(Statistics& statistics, double scale)
{
  for (double* rate : { &statistics.rmsGradient, &statistics.rmsSpeed, &statistics.fastestCrossing,
         &statistics.stiffness, &statistics.gradientRounding })
  {
    *rate *= scale;
  }
  statistics.largestRate *= scale;
  statistics.largestChange *= scale;
  statistics.step /= scale;
  if (!(statistics.largestRate.maxCoeff() < 1e35 && scale < 1e35))
  {
    throw Error("Velocity, times a Velocity Scale of ", scale,
      ", is too large to compute with. Lower Velocity Scale, or set Maximum Speed.");
  }
}

void describe(const MeshPart& part, Summary& summary, FoldCheck& folds)
{
  summary.fingerprint = part.wholeFingerprint();
  summary.nodeCount = part.wholePointCount();
  summary.layout = part.layout;
  folds.warn(part, summary.fingerprint, summary.coordinates, summary.warnings);
}

} // namespace

void validate(const VelocityOptions& options)
{
  if (!std::isfinite(options.velocityScale))
  {
    throw Error(
      "Velocity Scale is ", options.velocityScale, ". Set a finite factor, or 0 for automatic.");
  }
  if (!(options.maximumSpeed >= 0))
  {
    throw Error(
      "Maximum Speed is ", options.maximumSpeed, ". Set a positive speed, or 0 for none.");
  }
  constexpr int largestGap = 10000;
  if (options.fillGaps < 0 || options.fillGaps > largestGap)
  {
    throw Error(
      "Fill Gaps is ", options.fillGaps, ". Set it between 0 and ", largestGap, " nodes.");
  }
  if (options.symmetryAxis < 0 || options.symmetryAxis > 2)
  {
    throw Error("Symmetry Axis is ", options.symmetryAxis, ". Choose X, Y or Z.");
  }
  for (int axis = 0; axis < 3; ++axis)
  {
    const double period = options.period[axis];
    if (options.periodic[axis] && !(period >= 0 && std::isfinite(period)))
    {
      throw Error("The Period along ", "xyz"[axis], " is ", period,
        ". Set a positive length, or 0 for the data's extent.");
    }
  }
}

Prepared prepareVelocity(Reading reading, const VelocityOptions& options)
{
  FoldCheck folds;
  return prepareVelocity(std::move(reading), options, folds, Communicator::alone());
}

Prepared prepareVelocity(
  Reading reading, VelocityOptions options, FoldCheck& folds, Communicator& communicator)
{
  shareDescription(reading, communicator);
  options.geometry = resolved(options.geometry, reading.statedGeometry);
  const InputGeometry& geometry = inputGeometry(options.geometry);
  Summary summary;
  summary.arrayName = reading.arrayName;
  summary.substitutedTime = reading.substitutedTime;
  summary.velocityScale = options.velocityScale != 0
                            ? options.velocityScale
                            : scaleFromUnits(reading, geometry, summary.warnings);

  for (Block& block : reading.blocks)
  {
    markMissing(block.values, options.maximumSpeed);
  }
  double fastestTrusted = std::numeric_limits<double>::infinity();
  if (const auto fill = findSuspectedFill(reading.blocks, communicator))
  {
    fastestTrusted = 2 * fill->largestOther / geometry.metresPerUnit.value_or(1);
    summary.warnings.push_back(text("The velocity holds the value ", roughly(fill->value, 7),
      ", far beyond all others, which looks like a fill value for land or dropouts. If it is, set "
      "Maximum Speed to ",
      roughly(std::abs(fill->value) / 2, 2), "."));
  }

  Baffles baffles{ options.keepBaffles, {} };
  MeshPart part = joinToPoints(std::move(reading.blocks), options, &baffles, communicator);
  if (const std::optional<Vec3>& place = baffles.found; place && !baffles.areKept)
  {
    summary.warnings.push_back(text("Velocity jumps between points that coincide, as near (",
      roughly(place->x()), ", ", roughly(place->y()), ", ", roughly(place->z()),
      "). They were merged, which makes a shear layer of the jump. If a thin wall parts the fluid "
      "there, set Keep Baffles."));
  }
  summary.coordinates = geometry.convert(part, reading, options, summary.warnings);
  summary.coordinates.hasClosedLevels = reading.hasClosedLevels && !summary.coordinates.flat;
  closePeriods(part, summary, options);
  describe(part, summary, folds);

  summary.statistics = measure(part, summary.coordinates, fastestTrusted);
  scaleRates(summary.statistics, std::abs(summary.velocityScale));
  scaleAndSolidify(part.values, summary.velocityScale);
  summary.stepLimits = limitSteps(binFlow(part, summary.coordinates, summary.statistics.cellSize,
                                    fastestTrusted * std::abs(summary.velocityScale)),
    summary.coordinates);
  summary.hasVorticity = options.withVorticity;
  std::vector<Value> vorticity =
    options.withVorticity ? vorticityDeviation(part, summary.coordinates) : std::vector<Value>();
  return { std::move(part), std::move(summary), std::move(vorticity) };
}

Prepared prepareScalar(Reading reading, Communicator& communicator)
{
  shareDescription(reading, communicator);
  for (Block& block : reading.blocks)
  {
    markMissing(block.values, 0);
  }
  VelocityOptions plain;
  plain.geometry = GeometryKind::Cartesian;
  Prepared prepared{ joinToPoints(std::move(reading.blocks), plain, nullptr, communicator), {} };
  Summary& summary = prepared.summary;
  summary.arrayName = reading.arrayName;
  summary.coordinates = toCartesian(prepared.part);
  FoldCheck folds;
  describe(prepared.part, summary, folds);
  summary.statistics =
    measure(prepared.part, summary.coordinates, std::numeric_limits<double>::infinity());
  return prepared;
}

} // namespace ridgelcs
