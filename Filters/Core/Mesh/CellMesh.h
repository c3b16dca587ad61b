#pragma once

#include "Mesh/CellBoundary.h"
#include "Mesh/Mesh.h"
#include "Mesh/Shapes.h"

#include <memory>

namespace ridgelcs
{

/// A mesh of linear cells, still or moving. A point is found by walking from the cell that last
/// held it; where the walk meets an open face or goes on too long, a tree takes over.
class CellMesh final : public Mesh
{
public:
  CellMesh(std::shared_ptr<const CellTopology> topology, MovingPoints points);

  bool locate(const Vec3& point, double timeFraction, std::int32_t& cell,
    InterpolationWeights& stencil) const override;
  std::optional<Contact> nearest(
    const Vec3& point, double timeFraction, double reach) const override;
  void sample(const Blend& blend, const SampleBatch& batch) const override;

private:
  CellLocation test(std::int32_t index, const Vec3& point, double timeFraction) const;
  std::int32_t search(const Vec3& point, double timeFraction, Vec3& at) const;
  Box boxAt(const Cell& cell, double timeFraction) const;
  bool mayContain(const Cell& cell, const Vec3& point, double timeFraction) const;
  InterpolationWeights stencilAt(std::int32_t index, const Vec3& at) const;
  Contact clampInto(std::int32_t index, const Vec3& point, double timeFraction) const;
  Vec3 onPlane(const Vec3& point) const;

  std::shared_ptr<const CellTopology> topology_;
  MovingPoints points_;
  BoxTree tree_;
  CellBoundary boundary_;
};

/// Whether straight node paths would shrink some cell much, as when the mesh turns far.
bool distortsInBetween(const CellTopology& topology, const MovingPoints& points);

} // namespace ridgelcs
