#include "Mesh/TurningMesh.h"

#include <algorithm>
#include <cmath>

namespace ridgelcs
{

TurningMesh::TurningMesh(
  std::shared_ptr<const CellMesh> still, double own, std::shared_ptr<const Zones> zones)
  : still_(std::move(still))
  , own_(own)
  , zones_(std::move(zones))
{
}

std::size_t TurningMesh::zoneOf(std::int32_t cell) const
{
  return static_cast<std::size_t>(cell) < zones_->ofCell.size() ? zones_->ofCell[cell] : 0;
}

Vec3 TurningMesh::turnedBack(const Vec3& point, std::size_t zone, double timeFraction) const
{
  const Turn& turn = zones_->turns[zone];
  return zone == 0 ? point : turn.centre + turn.part(own_ - timeFraction) * (point - turn.centre);
}

/// Across the axis, a node's velocity is a wind that stays and a part that turns. Two snapshots
/// give both, and their sum follows an arc. These are the arc's weights over those of a straight
/// blend. Without a wind, the arc would bend a flow that only gains or loses speed.
VectorTurn TurningMesh::vectorTurn(std::size_t zone, double timeFraction) const
{
  const Vec3& rotation = zones_->turns[zone].rotation;
  const double span = timeFraction - own_;
  if (!zones_->hasCrosswind)
  {
    return { span * rotation };
  }
  const auto sinc = [](double angle) { return angle == 0 ? 1 : std::sin(angle) / angle; };
  const double half = rotation.norm() / 2;
  return { span / 2 * rotation, sinc((1 - std::abs(span)) * half) / sinc(half) };
}

bool TurningMesh::locate(
  const Vec3& point, double timeFraction, std::int32_t& cell, InterpolationWeights& stencil) const
{
  const std::size_t count = zones_->turns.size();
  for (std::size_t tried = 0; tried < count; ++tried)
  {
    const std::size_t zone = (zoneOf(cell) + tried) % count;
    std::int32_t found = tried == 0 ? cell : -1;
    if (still_->locate(turnedBack(point, zone, timeFraction), 0, found, stencil) &&
        zoneOf(found) == zone)
    {
      cell = found;
      stencil.turn = vectorTurn(zone, timeFraction);
      return true;
    }
  }
  return false;
}

std::optional<Contact> TurningMesh::nearest(
  const Vec3& point, double timeFraction, double reach) const
{
  std::vector<Contact> contacts;
  for (std::size_t zone = 0; zone < zones_->turns.size(); ++zone)
  {
    const Turn& turn = zones_->turns[zone];
    const auto isInZone = [&](std::int32_t cell) { return zoneOf(cell) == zone; };
    if (auto contact =
          still_->nearestAmong(isInZone, turnedBack(point, zone, timeFraction), 0, reach))
    {
      const Mat3 onward = turn.part(timeFraction - own_).toRotationMatrix();
      contact->point = turn.centre + onward * (contact->point - turn.centre);
      contact->normal = onward * contact->normal;
      contact->travel = turn.rotation.cross(contact->point - turn.centre);
      contact->stencil.turn = vectorTurn(zone, timeFraction);
      contacts.push_back(*contact);
    }
  }
  if (contacts.empty())
  {
    return std::nullopt;
  }
  const auto distanceTo = [&](const Contact& contact) { return (contact.point - point).norm(); };
  std::stable_sort(contacts.begin(), contacts.end(),
    [&](const Contact& a, const Contact& b) { return distanceTo(a) < distanceTo(b); });
  // The facets of a sliding interface leave slits between them, which are fluid too.
  Contact& best = contacts.front();
  if (contacts.size() > 1 && distanceTo(contacts[1]) < 0.1 * contacts[1].cellSize &&
      best.normal.dot(contacts[1].normal) < -0.5)
  {
    best.onBoundary = false;
  }
  return best;
}

void TurningMesh::sample(const SampleBatch& batch) const
{
  const std::size_t count = batch.points.size();
  std::array<Vec4, SampleBatch::largest> points;
  std::array<Mat3, SampleBatch::largest> turns; // Of vectors.
  std::array<std::int32_t, SampleBatch::largest> hints;
  std::array<std::uint8_t, SampleBatch::largest> outside;
  points.fill(Vec4::Zero());
  Mat3 onward = Mat3::Identity();
  for (std::size_t i = 0; i < count; ++i)
  {
    const Vec4& point = batch.points[i];
    hints[i] = batch.cells[i];
    outside[i] = batch.outside[i];
    const std::size_t zone = zoneOf(hints[i]);
    const Turn& turn = zones_->turns[zone];
    if (i > 0 && zone == zoneOf(hints[i - 1]) && point.w() == batch.points[i - 1].w())
    {
      turns[i] = turns[i - 1];
    }
    else
    {
      onward = turn.part(point.w() - own_).toRotationMatrix();
      turns[i] = zones_->hasCrosswind ? vectorTurn(zone, point.w()).matrix() : onward;
    }
    points[i] << turn.centre + onward.transpose() * (point.head<3>() - turn.centre), point.w();
  }
  still_->sample(
    { { points.data(), count }, hints.data(), outside.data(), batch.fields, batch.precision });
  for (std::size_t i = 0; i < count; ++i)
  {
    if (!outside[i] && zoneOf(hints[i]) == zoneOf(batch.cells[i]))
    {
      batch.cells[i] = hints[i];
      for (const SampledField& field : batch.fields)
      {
        field.samples[i].head<3>() = turns[i] * field.samples[i].head<3>();
      }
    }
    else if (!batch.outside[i])
    {
      sampleOne(batch, i);
    }
  }
}

} // namespace ridgelcs
