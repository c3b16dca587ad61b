#pragma once

#include "Base/Span.h"
#include "Mesh/Block.h"

#include <array>
#include <cstdint>
#include <optional>

namespace ridgelcs
{

/// The nodes that give the value at a point, and what each counts for.
struct InterpolationWeights
{
  int size = 0;
  std::array<std::int32_t, 8> nodes;
  std::array<double, 8> weights;

  template <typename Item>
  Vec3 interpolate(const Item* items) const
  {
    Vec3 sum = Vec3::Zero();
    for (int corner = 0; corner < size; ++corner)
    {
      sum += weights[corner] * items[nodes[corner]].template cast<double>();
    }
    return sum;
  }
};

/// The point of a mesh that is nearest to one for which no cell was found.
struct Contact
{
  Vec3 point = Vec3::Zero();
  InterpolationWeights stencil;
  bool onBoundary = true;     ///< False in a cell too distorted for the usual search.
  Vec3 normal = Vec3::Zero(); ///< Outward, and of unit length.
  Vec3 travel = Vec3::Zero(); ///< How far the boundary moves here from one snapshot to the next.
  double bend = 0;            ///< The sine of the angle to the facets around, on a curved wall.
  double cellSize = 0;
};

/// Velocity at two snapshots of one mesh, and the fraction of the second.
struct Blend
{
  const Value* before;
  const Value* after;
  double timeFraction;
};

/// Points at which velocity is wanted, each with the cell in which to start looking.
struct SampleBatch
{
  static constexpr std::size_t largest = 128;

  Span<const Vec3> points;
  std::int32_t* cells;
  Vec3* velocities;
  std::uint8_t* outside; ///< Set where a point has no cell, and left alone elsewhere.
};

/// Finds points in a mesh. A moving mesh has each node `timeFraction` of the way along a straight
/// path. A flat mesh lies in the xy plane, and ignores z. All methods are safe to call from any
/// thread.
class Mesh
{
public:
  virtual ~Mesh() = default;

  /// `cell` is only a hint: it may be any number, and becomes the cell that was found.
  virtual bool locate(const Vec3& point, double timeFraction, std::int32_t& cell,
    InterpolationWeights& stencil) const = 0;
  /// Nothing if the mesh is farther away than `reach`.
  virtual std::optional<Contact> nearest(
    const Vec3& point, double timeFraction, double reach) const = 0;
  virtual void sample(const Blend& blend, const SampleBatch& batch) const = 0;
  /// A box in which every point has a cell. It may be empty.
  virtual Box core() const { return {}; }
};

} // namespace ridgelcs
