#include "Analysis/Assembly.h"
#include "Analysis/FlowAnalysis.h"
#include "Analysis/Placement.h"
#include "Analysis/SurfaceChoice.h"
#include "Analysis/Validation.h"
#include "Base/MemoryWatch.h"
#include "Base/Threads.h"
#include "Extraction/Ridges.h"
#include "Extraction/ScalarField.h"
#include "Mesh/MeshCache.h"
#include "Snapshots/SnapshotReader.h"

namespace ridgelcs
{
namespace
{

float scalarAt(const Mesh& mesh, const CoordinateSystem& coordinates,
  const std::vector<Value>& values, const Vec3& point)
{
  const Vec3 position = coordinates.toMesh(point);
  InterpolationWeights stencil;
  std::int32_t cell = -1;
  if (!mesh.locate(position, 0, cell, stencil))
  {
    const auto contact = mesh.nearest(position, 0, coordinates.slack);
    if (!contact)
    {
      return missingValue().x();
    }
    stencil = contact->stencil;
  }
  // Measured from the weightiest corner, so that one which counts for nothing may be missing.
  const auto* heaviest =
    std::max_element(stencil.weights.data(), stencil.weights.data() + stencil.size);
  const double base = values[stencil.nodes[heaviest - stencil.weights.data()]].x();
  double value = base;
  for (int corner = 0; corner < stencil.size; ++corner)
  {
    const double weight = stencil.weights[corner];
    const double difference = values[stencil.nodes[corner]].x() - base;
    value += std::isnan(difference) && weight < 1e-6 ? 0 : weight * difference;
  }
  return static_cast<float>(value);
}

} // namespace

RidgeResult trackScalarRidges(
  const Context& context, const GridOptions& grid, const TrackingOptions& asked, int threads)
{
  RidgeResult result;
  Communicator communicator;
  communicator.run(context.channel,
    [&]
    {
      const ThreadCount threadCount(threads);
      MemoryWatch monitor(context.monitor);
      validate(grid);
      const TrackingOptions tracking = chooseSurface(asked);

      Reading reading = readToRoot(context.source, 0, communicator);
      Prepared prepared = communicator.isRoot() ? prepareScalar(std::move(reading)) : Prepared();
      communicator.broadcast(prepared.summary);
      communicator.broadcast(prepared.block);
      for (const std::string& warning : prepared.summary.warnings)
      {
        monitor.warn(warning);
      }
      const CoordinateSystem& coordinates = prepared.summary.coordinates;
      const Placement placement = placeGrid(coordinates, coordinates.bounds, grid);
      checkFitsSparsely(placement.sampled, communicator);

      const auto mesh = SnapshotMesh(prepared.block, coordinates.period, {}, nullptr).still();
      const auto sample = [&](Span<const Vec3> points, Span<float> values)
      {
        std::transform(points.begin(), points.end(), values.begin(),
          [&](const Vec3& point)
          { return scalarAt(*mesh, coordinates, prepared.block.values, point); });
      };
      const Vec3& cellSize = prepared.summary.statistics.cellSize;
      const auto field = makeScalarField(placement.sampled, sample,
        coordinates.tilted ? cellSize : Vec3(coordinates.turn.transpose() * cellSize),
        communicator);

      Ridges ridges = findRidges(*field, tracking, monitor);
      if (placement.sampled.dimension() < 3)
      {
        spreadEvenly(ridges.surface);
      }
      result = assemble(std::move(ridges.surface), placement, context.piece);
      result.report.valueName = prepared.summary.arrayName;
      result.report.threshold = { ridges.threshold };
      result.report.surface = tracking.surface;
      result.report.resolution = placement.resolution;
      result.report.gridNodes = placement.sampled.nodeCount();
    });
  return result;
}

} // namespace ridgelcs
