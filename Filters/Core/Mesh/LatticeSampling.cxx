#include "Mesh/LatticeMesh.h"

// Highway compiles the part between its namespace macros once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Mesh/LatticeSampling.cxx"
#include <hwy/foreach_target.h>

#include "Mesh/Vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace ridgelcs::HWY_NAMESPACE
{

template <int Dimension>
HWY_FLATTEN void sampleIn(const LatticeMesh& mesh, const Blend& blend, const SampleBatch& batch)
{
  const std::size_t count = batch.points.size();
  std::array<std::array<int, 3>, SampleBatch::largest> cells;
  std::array<std::array<double, 3>, SampleBatch::largest> across;
  std::array<bool, SampleBatch::largest> inside;
  inside.fill(true);
  for (int a = 0; a < Dimension; ++a)
  {
    for (std::size_t i = 0; i < count; ++i)
    {
      inside[i] &=
        mesh.axis(a).find(mesh.coordinateOf(batch.points[i], a), cells[i][a], across[i][a]);
    }
  }
  // Every cell's nodes lie as the first cell's do, which spares working out their addresses.
  InterpolationWeights first;
  mesh.fill<Dimension>({}, {}, first);
  for (std::size_t i = 0; i < count; ++i)
  {
    if (inside[i])
    {
      InterpolationWeights stencil;
      mesh.fill<Dimension>(cells[i], across[i], stencil);
      const Blend moved{ blend.before + stencil.nodes[0], blend.after + stencil.nodes[0],
        blend.timeFraction };
      interpolate<1 << Dimension>(
        moved, first.nodes.data(), stencil.weights.data(), batch.velocities[i]);
    }
    else
    {
      batch.velocities[i].setZero();
      batch.outside[i] = 1;
    }
  }
}

void sampleLattice(const LatticeMesh& mesh, const Blend& blend, const SampleBatch& batch)
{
  mesh.dimension() == 3 ? sampleIn<3>(mesh, blend, batch) : sampleIn<2>(mesh, blend, batch);
}

} // namespace ridgelcs::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ridgelcs
{

HWY_EXPORT(sampleLattice);

void LatticeMesh::sample(const Blend& blend, const SampleBatch& batch) const
{
  HWY_DYNAMIC_DISPATCH(sampleLattice)(*this, blend, batch);
}

} // namespace ridgelcs
#endif
