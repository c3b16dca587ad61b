#include "Prepare/Prepare.h"

#include "Base/Error.h"
#include "Base/Threads.h"
#include "Base/Units.h"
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
Vec3 seamsOf(const Block& block, const VelocityOptions& options)
{
  const Vec3 extent = block.bounds().sizes();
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

Block joinToPoints(std::vector<Block> blocks, const VelocityOptions& options, Baffles* baffles)
{
  for (Block& block : blocks)
  {
    inputGeometry(options.geometry).unwrap(block);
    checkLattice(block);
  }
  Block block = join(std::move(blocks), baffles);
  if (block.valuesOnCells)
  {
    block.values = pointValuesOf(block, seamsOf(block, options));
    block.valuesOnCells = false;
  }
  normaliseAxes(block);
  fillGaps(block, options.fillGaps);
  solidifyBlankedCells(block);
  if (std::all_of(block.values.begin(), block.values.end(), isMissing))
  {
    throw Error("Every value is missing: not a number, past 1e30, blanked, faster than Maximum "
                "Speed, or outside the mask's Valid Range. Check those settings and the array.");
  }
  return block;
}

void closePeriods(Block& block, Summary& summary, const VelocityOptions& options)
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
        "repeats "
        "only along its Symmetry Axis, and Geographic only in longitude.");
    }
    if (const std::optional<int> own = geometry.axisToClose(summary.coordinates, axis))
    {
      closePeriod(
        block, summary.coordinates, *own, options.period[axis], "xyz"[axis], summary.warnings);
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

void describe(const Block& block, Summary& summary, FoldCheck& folds)
{
  summary.fingerprint = fingerprintOf(block);
  summary.nodeCount = block.pointCount();
  summary.layout = block.layout;
  folds.warn(block, summary.fingerprint, summary.coordinates, summary.warnings);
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
  return prepareVelocity(std::move(reading), options, folds);
}

Prepared prepareVelocity(Reading reading, VelocityOptions options, FoldCheck& folds)
{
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
  if (const auto fill = findSuspectedFill(reading.blocks))
  {
    fastestTrusted = 2 * fill->largestOther / geometry.metresPerUnit.value_or(1);
    summary.warnings.push_back(text("The velocity holds the value ", roughly(fill->value, 7),
      ", far beyond all others, which looks like a fill value for land or dropouts. If it is, set "
      "Maximum Speed to ",
      roughly(std::abs(fill->value) / 2, 2), "."));
  }

  Baffles baffles{ options.keepBaffles, {} };
  Block block = joinToPoints(std::move(reading.blocks), options, &baffles);
  if (const std::optional<Vec3>& place = baffles.found; place && !baffles.areKept)
  {
    summary.warnings.push_back(text("Velocity jumps between points that coincide, as near (",
      roughly(place->x()), ", ", roughly(place->y()), ", ", roughly(place->z()),
      "). They were merged, which makes a shear layer of the jump. If a thin wall parts the fluid "
      "there, set Keep Baffles."));
  }
  summary.coordinates = geometry.convert(block, reading, options, summary.warnings);
  summary.coordinates.hasClosedLevels = reading.hasClosedLevels && !summary.coordinates.flat;
  closePeriods(block, summary, options);
  describe(block, summary, folds);

  summary.statistics = measure(block, summary.coordinates, fastestTrusted);
  scaleRates(summary.statistics, std::abs(summary.velocityScale));
  scaleAndSolidify(block.values, summary.velocityScale);
  summary.stepLimits = limitSteps(binFlow(block, summary.coordinates, summary.statistics.cellSize,
                                    fastestTrusted * std::abs(summary.velocityScale)),
    summary.coordinates);
  summary.hasVorticity = options.withVorticity;
  std::vector<Value> vorticity =
    options.withVorticity ? vorticityDeviation(block, summary.coordinates) : std::vector<Value>();
  return { std::move(block), std::move(summary), std::move(vorticity) };
}

Prepared prepareScalar(Reading reading)
{
  for (Block& block : reading.blocks)
  {
    markMissing(block.values, 0);
  }
  VelocityOptions plain;
  plain.geometry = GeometryKind::Cartesian;
  Prepared prepared{ joinToPoints(std::move(reading.blocks), plain, nullptr), {} };
  Summary& summary = prepared.summary;
  summary.arrayName = reading.arrayName;
  summary.coordinates = toCartesian(prepared.block);
  FoldCheck folds;
  describe(prepared.block, summary, folds);
  summary.statistics =
    measure(prepared.block, summary.coordinates, std::numeric_limits<double>::infinity());
  return prepared;
}

} // namespace ridgelcs
