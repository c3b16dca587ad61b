#include "Snapshots/SnapshotPair.h"

#include <algorithm>
#include <limits>

namespace ridgelcs
{
namespace
{

bool restsOnSolid(const InterpolationWeights& stencil, const VelocityBuffer& velocity)
{
  // A point on a face belongs to both cells, so nodes that count for nothing have no say.
  constexpr double negligible = 1e-6;
  for (int corner = 0; corner < stencil.size; ++corner)
  {
    if (stencil.weights[corner] > negligible && isSolid(velocity.data()[stencil.nodes[corner]]))
    {
      return true;
    }
  }
  return false;
}

} // namespace

SnapshotPair::SnapshotPair(End before, End after, CoordinateSystem coordinates)
  : ends_{ std::move(before), std::move(after) }
  , coordinates_(std::move(coordinates))
{
}

void SnapshotPair::sample(
  double timeFraction, const SampleBatch& batch, std::int32_t* laterCells) const
{
  SampleBatch wrapped = batch;
  std::array<Vec3, SampleBatch::largest> points;
  if (coordinates_.isPeriodic())
  {
    for (int axis = 0; axis < 3; ++axis)
    {
      for (std::size_t i = 0; i < batch.points.size(); ++i)
      {
        points[i][axis] = coordinates_.wrap(batch.points[i][axis], axis);
      }
    }
    wrapped.points = { points.data(), batch.points.size() };
  }

  const Value* before = ends_[0].velocity->data();
  const Value* after = ends_[1].velocity->data();
  if (hasOneMesh())
  {
    ends_[0].mesh->sample({ before, after, timeFraction }, wrapped);
    return;
  }
  std::array<Vec3, SampleBatch::largest> later;
  ends_[0].mesh->sample({ before, before, 0 }, wrapped);
  ends_[1].mesh->sample(
    { after, after, 0 }, { wrapped.points, laterCells, later.data(), batch.outside });
  for (std::size_t i = 0; i < batch.points.size(); ++i)
  {
    batch.velocities[i] += timeFraction * (later[i] - batch.velocities[i]);
  }
}

std::optional<double> SnapshotPair::polarRimBeside(const Vec3& position) const
{
  const auto [south, north] = coordinates_.polarRims;
  if (north < 90 && position.y() > north && position.y() <= 90)
  {
    return north;
  }
  if (south > -90 && position.y() < south && position.y() >= -90)
  {
    return south;
  }
  return std::nullopt;
}

std::optional<Probe> SnapshotPair::probeMeshes(
  const Vec3& position, double timeFraction, CellHints& cells) const
{
  const Vec3 point = coordinates_.wrap(position);
  Probe probe;
  InterpolationWeights stencil;
  bool inside = false;
  for (int which = 0; which < 2; ++which)
  {
    const Mesh& mesh = *ends_[which].mesh;
    if (which == 0 || !hasOneMesh())
    {
      if (mesh.locate(point, timeFraction, cells[which], stencil))
      {
        inside = true;
      }
      else if (auto contact =
                 mesh.nearest(point, timeFraction, std::numeric_limits<double>::infinity()))
      {
        stencil = contact->stencil;
        inside = inside || !contact->onBoundary;
        contact->point += position - point;
        probe.contact = which == 0 || timeFraction > 0.5 ? contact : probe.contact;
      }
      else
      {
        return std::nullopt;
      }
    }
    probe.atSnapshots[which] = stencil.interpolate(ends_[which].velocity->data());
  }
  // Between two meshes, the fluid is wherever either has it.
  if (inside)
  {
    probe.contact.reset();
  }
  return probe;
}

std::optional<Probe> SnapshotPair::probe(
  const Vec3& position, double timeFraction, CellHints& cells) const
{
  if (!position.allFinite())
  {
    return std::nullopt;
  }
  const auto rim = polarRimBeside(position);
  auto probe =
    probeMeshes({ position.x(), rim.value_or(position.y()), position.z() }, timeFraction, cells);
  if (probe && rim)
  {
    // Interpolates along the meridian to the far side of the rim, where east and north reverse.
    CellHints farCells{ -1, -1 };
    const auto far =
      probeMeshes({ position.x() + 180, *rim, position.z() }, timeFraction, farCells);
    const double across = std::abs(position.y() - *rim) / (2 * (90 - std::abs(*rim)));
    for (int which = 0; far && which < 2; ++which)
    {
      const Vec3 reversed = far->atSnapshots[which].cwiseProduct(Vec3(-1, -1, 1));
      probe->atSnapshots[which] += across * (reversed - probe->atSnapshots[which]);
    }
    if (probe->contact)
    {
      probe->contact->point.y() = position.y();
    }
  }
  if (probe)
  {
    const auto& [before, after] = probe->atSnapshots;
    probe->velocity = before + timeFraction * (after - before);
  }
  return probe;
}

bool SnapshotPair::admits(Vec3& position, double timeFraction, CellHints& cells) const
{
  Vec3 point = coordinates_.wrap(position);
  point.y() = polarRimBeside(point).value_or(point.y());
  InterpolationWeights stencil;
  for (int which = 0; which < 2; ++which)
  {
    if (timeFraction == 1 - which)
    {
      continue;
    }
    const Mesh& mesh = *ends_[which].mesh;
    const bool isFound = hasOneMesh() && stencil.size > 0;
    if (!isFound && !mesh.locate(point, timeFraction, cells[hasOneMesh() ? 0 : which], stencil))
    {
      const auto contact = mesh.nearest(point, timeFraction, coordinates_.slack);
      if (!contact)
      {
        return false;
      }
      stencil = contact->stencil;
      position += contact->point - point;
      point = contact->point;
    }
    if (restsOnSolid(stencil, *ends_[which].velocity))
    {
      return false;
    }
  }
  return true;
}

Box SnapshotPair::interiorBounds() const
{
  const bool hasSolids = ends_[0].velocity->hasSolids() || ends_[1].velocity->hasSolids();
  return hasSolids ? Box() : ends_[0].mesh->core().intersection(ends_[1].mesh->core());
}

} // namespace ridgelcs
