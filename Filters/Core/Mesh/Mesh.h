#pragma once

#include "Base/Spillable.h"
#include "Mesh/Block.h"

#include <array>
#include <cstdint>
#include <optional>

namespace ridgelcs
{

/// What becomes of a vector that was stored before its cell turned, or after.
struct VectorTurn
{
  Vec3 rotation = Vec3::Zero(); ///< Along the axis, and as long as the angle.
  double gain = 1;              ///< Of the part across the axis.

  Mat3 matrix() const
  {
    const Vec3 axis = rotation.normalized();
    return gain * Eigen::AngleAxisd(rotation.norm(), axis).toRotationMatrix() +
           (1 - gain) * axis * axis.transpose();
  }
};

/// The nodes that give the value at a point, and what each counts for.
struct InterpolationWeights
{
  int size = 0;
  std::array<std::int32_t, 8> nodes;
  std::array<double, 8> weights;
  VectorTurn turn{};
  bool isBeyondWall = false; ///< A solid lies on the way from the cell that was the hint.

  template <typename Item>
  Vec3 interpolate(const Item* items) const
  {
    Vec3 sum = Vec3::Zero();
    for (int corner = 0; corner < size; ++corner)
    {
      sum += weights[corner] * items[nodes[corner]].template cast<double>();
    }
    return turn.rotation.isZero(0) ? sum : Vec3(turn.matrix() * sum);
  }
};

/// Of a cell. A narrower gap is where blocks do not quite meet, and no solid.
constexpr double widestCrack = 0.05;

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
  bool isBaffle = false; ///< The fluid beyond is another body's.
};

/// Three coordinates and a fourth, which make one aligned load.
using Vec4 = Eigen::Vector4d;

/// A vector at each node of one mesh, at two snapshots, and where its samples go.
struct SampledField
{
  const Value* before;
  const Value* after;
  Vec4* samples; ///< Each ends in a number that means nothing.
};

/// How a point's place within its cell is computed.
enum class Precision : std::uint8_t
{
  Doubles,
  Floats,   ///< From the cell's corners.
  Tabulated ///< In floats, from what `Mesh::tabulate` has stored.
};

/// Points at which fields are wanted, each with the cell in which to start looking.
struct SampleBatch
{
  static constexpr std::size_t largest = 128;
  /// Velocity, and an observer's integrand.
  static constexpr std::size_t mostFields = 2;

  /// Each ends in its time fraction, which is that of the later snapshot. These and the samples
  /// have room for a multiple of four, so that a vector may reach past the last.
  Span<const Vec4> points;
  std::int32_t* cells;
  /// Set where a point has no cell, or is beyond a wall. Those for which it is set are skipped.
  std::uint8_t* outside;
  Span<const SampledField> fields;
  Precision precision;
};

/// Finds points in a mesh. A moving mesh has each node `timeFraction` of the way along a straight
/// path. A flat mesh lies in the xy plane, and ignores z. All methods are safe to call from any
/// thread.
class Mesh
{
public:
  virtual ~Mesh() = default;

  /// `cell` is only a hint: it may be any number, and becomes the cell that was found. For a point
  /// that is outside, it may become one on the way there.
  virtual bool locate(const Vec3& point, double timeFraction, std::int32_t& cell,
    InterpolationWeights& stencil) const = 0;
  /// Nothing if the mesh is farther away than `reach`.
  virtual std::optional<Contact> nearest(
    const Vec3& point, double timeFraction, double reach) const = 0;
  /// The quick way to interpolate at many points. What one gets does not depend on the others.
  virtual void sample(const SampleBatch& batch) const = 0;
  /// Spends memory to make sampling quicker still. Call it from one thread, before any samples.
  virtual void tabulate() const {}
  /// Its points and search trees, which a mesh that moves has for each snapshot.
  virtual std::vector<const Spillable*> arrays() const { return {}; }
  /// Moves the trees to scratch files. Call it from one thread, while nothing samples.
  virtual void spillTrees(const std::string& /*scratchFolder*/) const {}
  /// A box in which every point has a cell. It may be empty.
  virtual Box core() const { return {}; }
  /// Take a hint from a rank's piece to the whole mesh, and back. Where a path runs along a face,
  /// the hint decides on which side it is rounded.
  /// @{
  virtual std::int32_t wholeNumberOf(std::int32_t /*cell*/) const { return -1; }
  virtual std::int32_t ownNumberOf(std::int32_t /*wholeNumber*/) const { return -1; }
  /// @}

protected:
  /// One point of a batch, by `locate`.
  void sampleOne(const SampleBatch& batch, std::size_t index) const
  {
    const Vec4& point = batch.points[index];
    InterpolationWeights stencil;
    batch.outside[index] =
      !locate(point.head<3>(), point.w(), batch.cells[index], stencil) || stencil.isBeyondWall;
    for (const auto& [before, after, samples] : batch.fields)
    {
      const Vec3 early = stencil.interpolate(before);
      samples[index] << early + point.w() * (stencil.interpolate(after) - early), 0;
    }
  }
};

} // namespace ridgelcs
