#pragma once

#include "Flow/CellBoundary.h"
#include "Flow/Mesh.h"

#include <memory>

namespace ridgelcs
{

/// A mesh of linear cells, still or moving. A point is found by walking from the cell that last
/// held it; where the walk meets an open face or goes on too long, a tree takes over.
class CellMesh final : public Mesh
{
public:
  CellMesh(std::shared_ptr<const CellTopology> topology, MovingPoints points);

  bool locate(const Vec3& point, double share, std::int32_t& cell, Stencil& stencil) const override;
  std::optional<Contact> nearest(const Vec3& point, double share, double reach) const override;
  void sample(const Blend& blend, const SampleBatch& batch) const override;

private:
  /// A still cell, linearised about its shape's anchor.
  struct Linearised
  {
    Mat3 inverse;
    Vec3 origin;
    bool isExact;
  };

  /// What `test` returns, besides the face through which to walk on.
  static constexpr int inside = -1;
  static constexpr int lost = -2;

  template <typename S>
  Linearised linearise(const Cell& cell) const;
  template <typename S>
  bool solve(const Cell& cell, const Vec3& point, double share, Vec3& at) const;
  template <typename S>
  int test(std::int32_t index, const Vec3& point, double share, Vec3& at) const;
  int test(std::int32_t index, const Vec3& point, double share, Vec3& at) const;
  bool search(const Vec3& point, double share, std::int32_t& cell, Vec3& at) const;
  bool find(const Vec3& point, double share, std::int32_t& cell, Vec3& at) const;
  Box boxAt(const Cell& cell, double share) const;
  Stencil stencilAt(std::int32_t index, const Vec3& at) const;
  Contact clampInto(std::int32_t index, const Vec3& point, double share) const;
  Vec3 onPlane(const Vec3& point) const;

  std::shared_ptr<const CellTopology> topology_;
  MovingPoints points_;
  BoxTree tree_;
  CellBoundary boundary_;
  std::vector<Linearised> linearised_; ///< Empty for a moving mesh.
};

/// Whether straight node paths would shrink some cell much, as when the mesh turns far.
bool distortsInBetween(const CellTopology& topology, const MovingPoints& points);

} // namespace ridgelcs
