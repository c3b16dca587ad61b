#include "Analysis/FlowAnalysis.h"
#include "Analysis/Gathering.h"
#include "Analysis/Memory.h"
#include "Analysis/Placement.h"
#include "Analysis/SnapshotReader.h"
#include "Analysis/Validation.h"
#include "Base/Parallel.h"
#include "Flow/MeshCache.h"
#include "Measure/ScalarField.h"
#include "Ridges/Tracker.h"

namespace ridgelcs
{
namespace
{

float scalarAt(
  const Mesh& mesh, const Chart& chart, const std::vector<Value>& values, const Vec3& point)
{
  const Vec3 position = chart.toMesh(point);
  Stencil stencil;
  std::int32_t cell = -1;
  if (!mesh.locate(position, 0, cell, stencil))
  {
    const auto contact = mesh.nearest(position, 0, chart.slack);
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
  const Context& context, const GridOptions& grid, const TrackingOptions& tracking, int threads)
{
  RidgeResult result;
  Team team;
  team.run(context.communicator,
    [&]
    {
      const ThreadCount threadCount(threads);
      MemoryWatch monitor(context.monitor);
      validate(grid);
      validate(tracking);

      Reading reading = readToRoot(context.source, 0, team);
      Prepared prepared = team.isRoot() ? prepareScalar(std::move(reading)) : Prepared();
      team.broadcast(prepared.summary);
      team.broadcast(prepared.block);
      for (const std::string& warning : prepared.summary.warnings)
      {
        monitor.warn(warning);
      }
      const Chart& chart = prepared.summary.chart;
      const Placement placement = placeGrid(chart, chart.bounds, grid, 0);
      checkFitsSparsely(placement.sampled, team);

      const auto mesh = SnapshotMesh(prepared.block, chart.period, {}, nullptr).still();
      const auto sample = [&](Span<const Vec3> points, Span<float> values)
      {
        std::transform(points.begin(), points.end(), values.begin(),
          [&](const Vec3& point) { return scalarAt(*mesh, chart, prepared.block.values, point); });
      };
      const Vec3& cellSize = prepared.summary.statistics.cellSize;
      const auto field = makeScalarField(placement.sampled, sample,
        chart.tilted ? cellSize : Vec3(chart.turn.transpose() * cellSize), team);

      Ridges ridges = findRidges(*field, tracking, monitor);
      result.report.threshold = { ridges.threshold };
      result.report.gridNodes = placement.sampled.nodeCount();
      if (placement.sampled.dimension() < 3)
      {
        team.broadcast(ridges.surface);
        keepShare(ridges.surface, team);
      }
      addSurface(result, std::move(ridges.surface), 0, placement.sampled, team);
      finishSurface(result, placement.output);
      takePiece(result.surface, context.piece, team);
    });
  return result;
}

} // namespace ridgelcs
