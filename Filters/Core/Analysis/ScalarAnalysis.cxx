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
#include "Snapshots/Cutter.h"
#include "Snapshots/SnapshotSource.h"

namespace ridgelcs
{
namespace
{

float scalarAt(const Mesh& mesh, const CoordinateSystem& coordinates,
  const std::vector<Value>& values, const Vec3& position)
{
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

/// Each rank holds a box of the data, and answers for the points in it.
class StoredScalar
{
public:
  explicit StoredScalar(Prepared& prepared)
    : communicator_(prepared.part.communicator())
    , coordinates_(prepared.summary.coordinates)
  {
    if (!prepared.part.isWhole())
    {
      cutter_.emplace(prepared, Halo{ Vec3::Constant(coordinates_.slack) }, false);
    }
    Block block = cutter_ ? cutter_->cut(std::move(prepared.part), prepared.summary).block
                          : std::move(static_cast<Block&>(prepared.part));
    mesh_ = SnapshotMesh(block, coordinates_.period, {}, nullptr).still();
    values_ = std::move(block.values);
  }

  void sample(Span<const Vec3> points, Span<float> values, Monitor& monitor) const
  {
    std::vector<Vec3> positions(points.size());
    std::vector<int> holders(points.size());
    forEachIndex(points.size(), valueGrain,
      [&](std::size_t i)
      {
        positions[i] = coordinates_.toMesh(points[i]);
        holders[i] = cutter_ ? cutter_->decomposition()->ownerOf(positions[i]) : 0;
      });
    const auto answer = [&](const std::vector<Vec3>& asked)
    {
      std::vector<float> found(asked.size());
      forEachIndex(
        asked.size(), 1024,
        [&](std::size_t i) { found[i] = scalarAt(*mesh_, coordinates_, values_, asked[i]); },
        &monitor);
      return found;
    };
    const std::vector<float> found =
      askTogether(holders, std::move(positions), answer, communicator_);
    std::copy(found.begin(), found.end(), values.begin());
  }

private:
  Communicator& communicator_;
  CoordinateSystem coordinates_;
  std::optional<Cutter> cutter_;
  std::shared_ptr<const Mesh> mesh_;
  std::vector<Value> values_;
};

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

      communicator.agree();
      Prepared prepared = prepareScalar(context.source.read(0), communicator);
      for (const std::string& warning : prepared.summary.warnings)
      {
        monitor.warn(warning);
      }
      const CoordinateSystem& coordinates = prepared.summary.coordinates;
      const Placement placement = placeGrid(coordinates, coordinates.bounds, grid);
      checkFitsSparsely(placement.sampled, communicator);

      const StoredScalar scalar(prepared);
      const auto sample = [&](Span<const Vec3> points, Span<float> values)
      { scalar.sample(points, values, monitor); };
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
