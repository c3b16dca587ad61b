#pragma once

#include "Mesh/CellMesh.h"
#include "Mesh/Motion.h"

namespace ridgelcs
{

/// One snapshot's mesh, with each zone turned to where it is at the time asked for. The vectors at
/// its nodes turn with it, so what is steady as seen from a rotor is interpolated without error.
/// In a crosswind they turn half as far, and so are both that and the wind.
class TurningMesh final : public Mesh
{
public:
  /// `still` is the mesh at the time fraction `own`. None of its cells has a neighbour in another
  /// zone.
  TurningMesh(
    std::shared_ptr<const CellMesh> still, double own, std::shared_ptr<const Zones> zones);

  bool locate(const Vec3& point, double timeFraction, std::int32_t& cell,
    InterpolationWeights& stencil) const override;
  std::optional<Contact> nearest(
    const Vec3& point, double timeFraction, double reach) const override;
  void sample(const SampleBatch& batch) const override;
  std::vector<const Spillable*> arrays() const override { return still_->arrays(); }
  void spillTrees(const std::string& folder) const override { still_->spillTrees(folder); }
  std::int32_t wholeNumberOf(std::int32_t cell) const override
  {
    return still_->wholeNumberOf(cell);
  }
  std::int32_t ownNumberOf(std::int32_t wholeNumber) const override
  {
    return still_->ownNumberOf(wholeNumber);
  }

private:
  std::size_t zoneOf(std::int32_t cell) const;
  /// Where a point of the zone is in the still mesh.
  Vec3 turnedBack(const Vec3& point, std::size_t zone, double timeFraction) const;
  VectorTurn vectorTurn(std::size_t zone, double timeFraction) const;

  std::shared_ptr<const CellMesh> still_;
  double own_;
  std::shared_ptr<const Zones> zones_;
};

} // namespace ridgelcs
