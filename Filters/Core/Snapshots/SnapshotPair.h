#pragma once

#include "Mesh/CoordinateSystem.h"
#include "Mesh/Mesh.h"
#include "Snapshots/VelocityBuffer.h"

#include <memory>

namespace ridgelcs
{

/// The cell in which a search starts, on the meshes of an interval's two snapshots.
using CellHints = std::array<std::int32_t, 2>;

/// The flow at any point. Outside the data it is that of the nearest point inside.
struct Probe
{
  std::array<Vec3, 2> atSnapshots{ Vec3::Zero(), Vec3::Zero() };
  Vec3 velocity = Vec3::Zero();
  std::optional<Contact> contact; ///< Only for a point outside.
  bool isBeyondWall = false;      ///< Inside, but a solid lies on the way from the hints.
  double normalRange = 0; ///< Of the velocity along the contact's normal, over its cell's nodes.
};

/// Velocity between two snapshots, linear in time. `timeFraction` is that of the later one.
class SnapshotPair
{
public:
  struct End
  {
    std::shared_ptr<const Mesh> mesh; ///< The same at both ends, unless they cannot be blended.
    std::shared_ptr<const VelocityBuffer> velocity;
  };

  SnapshotPair(End before, End after, CoordinateSystem coordinates);

  const End& end(int which) const { return ends_[which]; }
  const CoordinateSystem& coordinates() const { return coordinates_; }
  bool hasOneMesh() const { return ends_[0].mesh == ends_[1].mesh; }

  /// What of its velocity and meshes is in scratch files.
  const std::vector<const Spillable*>& onDisk() const { return onDisk_; }

  bool hasSolids() const
  {
    return ends_[0].velocity->hasSolids() || ends_[1].velocity->hasSolids();
  }

  /// The quick way, for points that are wrapped, and well inside the data. The others are marked as
  /// outside, and need `probe`. The batch's cells are on the first mesh, and `laterCells` on the
  /// second.
  void sample(const SampleBatch& batch, std::int32_t* laterCells) const;
  /// This pair's values, as one of a batch's fields.
  SampledField fieldInto(Vec4* samples) const
  {
    return { ends_[0].velocity->data(), ends_[1].velocity->data(), samples };
  }
  /// Nothing if the point is not finite, or no part of the mesh is held.
  std::optional<Probe> probe(const Vec3& position, double timeFraction, CellHints& cells) const;
  /// Whether a particle may start at the position, which is moved onto a boundary that it misses
  /// only by rounding.
  bool admits(Vec3& position, double timeFraction, CellHints& cells) const;
  /// A box in which `admits` would take every position as it is. It may be empty.
  Box interiorBounds() const;

private:
  std::optional<Probe> probeMeshes(
    const Vec3& position, double timeFraction, CellHints& cells) const;
  /// The latitude of the data's rim, if the position lies between it and a pole.
  std::optional<double> polarRimBeside(const Vec3& position) const;

  std::array<End, 2> ends_;
  CoordinateSystem coordinates_;
  std::vector<const Spillable*> onDisk_;
};

} // namespace ridgelcs
