#pragma once

#include "Mesh/CellBoundary.h"
#include "Mesh/CellWalk.h"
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
    const Vec3& point, double timeFraction, double reach) const override
  {
    return nearestAmong(nullptr, point, timeFraction, reach);
  }
  void sample(const SampleBatch& batch) const override;
  void tabulate() const override;
  std::vector<const Spillable*> arrays() const override
  {
    return { points_.before.get(), points_.after.get(), &tree_.boxes(), &boundary_.boxes() };
  }
  void spillTrees(const std::string& scratchFolder) const override
  {
    tree_.boxes().spill(scratchFolder);
    boundary_.boxes().spill(scratchFolder);
  }
  std::int32_t wholeNumberOf(std::int32_t cell) const override;
  std::int32_t ownNumberOf(std::int32_t wholeNumber) const override;

  std::optional<Contact> nearestAmong(
    const CellFilter& among, const Vec3& point, double timeFraction, double reach) const;

private:
  CellLocation test(
    std::int32_t index, const Vec3& point, double timeFraction, bool isHasty = false) const;
  CellLocation walk(const Vec3& point, double timeFraction, std::int32_t& cell) const;
  std::int32_t search(const Vec3& point, double timeFraction, Vec3& at) const;
  bool hasSolidTowards(std::int32_t index, const Vec3& point, double timeFraction) const;
  void sampleStranded(
    const WalkedMesh& walked, const SampleBatch& batch, const PointList& stranded) const;
  Box boxAt(const Cell& cell, double timeFraction) const;
  bool mayContain(const Cell& cell, const Vec3& point, double timeFraction) const;
  InterpolationWeights stencilAt(std::int32_t index, const Vec3& at) const;
  Contact clampInto(std::int32_t index, const Vec3& point, double timeFraction) const;
  Vec3 onPlane(const Vec3& point) const;

  std::shared_ptr<const CellTopology> topology_;
  MovingPoints points_;
  BoxTree tree_;
  CellBoundary boundary_;
  mutable CellFrames frames_;
};

} // namespace ridgelcs
