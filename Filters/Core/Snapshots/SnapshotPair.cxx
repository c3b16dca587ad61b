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

double rangeAlong(
  const Vec3& direction, const InterpolationWeights& stencil, const VelocityBuffer& velocity)
{
  std::array<double, 8> along{};
  std::transform(stencil.nodes.begin(), stencil.nodes.begin() + stencil.size, along.begin(),
    [&](std::int32_t node) { return velocity.data()[node].cast<double>().dot(direction); });
  const auto [least, most] = std::minmax_element(along.begin(), along.begin() + stencil.size);
  return *most - *least;
}

} // namespace

SnapshotPair::SnapshotPair(End before, End after, CoordinateSystem coordinates)
  : ends_{ std::move(before), std::move(after) }
  , coordinates_(std::move(coordinates))
{
  for (const End& end : ends_)
  {
    onDisk_.push_back(end.velocity.get());
    const std::vector<const Spillable*> arrays = end.mesh->arrays();
    onDisk_.insert(onDisk_.end(), arrays.begin(), arrays.end());
  }
  onDisk_.erase(std::remove_if(onDisk_.begin(), onDisk_.end(), std::not_fn(&Spillable::isOnDisk)),
    onDisk_.end());
}

void SnapshotPair::sample(const SampleBatch& batch, std::int32_t* laterCells) const
{
  const std::size_t count = batch.points.size();
  if (hasOneMesh())
  {
    ends_[0].mesh->sample(batch);
    return;
  }

  std::array<std::array<Vec4, SampleBatch::largest>, SampleBatch::mostFields> later;
  std::array<SampledField, SampleBatch::mostFields> fields{};
  SampleBatch atEnd = batch;
  atEnd.fields = { fields.data(), batch.fields.size() };
  for (int which = 0; which < 2; ++which)
  {
    for (std::size_t number = 0; number < batch.fields.size(); ++number)
    {
      const auto& [before, after, samples] = batch.fields[number];
      fields[number] = which == 0 ? SampledField{ before, before, samples }
                                  : SampledField{ after, after, later[number].data() };
    }
    atEnd.cells = which == 0 ? batch.cells : laterCells;
    ends_[which].mesh->sample(atEnd);
  }
  for (std::size_t number = 0; number < batch.fields.size(); ++number)
  {
    for (std::size_t i = 0; i < count; ++i)
    {
      Vec4& sample = batch.fields[number].samples[i];
      if (!batch.outside[i])
      {
        sample += batch.points[i].w() * (later[number][i] - sample);
      }
    }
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
        probe.isBeyondWall = probe.isBeyondWall || stencil.isBeyondWall;
      }
      else if (auto contact =
                 mesh.nearest(point, timeFraction, std::numeric_limits<double>::infinity()))
      {
        stencil = contact->stencil;
        inside = inside || !contact->onBoundary;
        contact->point += position - point;
        probe.normalRange = rangeAlong(contact->normal, stencil, *ends_[which].velocity);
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
  return hasSolids() ? Box() : ends_[0].mesh->core().intersection(ends_[1].mesh->core());
}

} // namespace ridgelcs
