#include "Mesh/LatticeMesh.h"

// Highway compiles the part between its namespace macros once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Mesh/LatticeSampling.cxx"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace ridgelcs::HWY_NAMESPACE
{

namespace hn = hwy::HWY_NAMESPACE;

/// The value that the nodes give, counted from `first`. Its components lie side by side.
template <std::size_t Size>
HWY_INLINE Vec4 interpolate(const SampledField& field, double timeFraction, std::int32_t first,
  const std::int32_t* nodes, const double* weights)
{
  constexpr hn::CappedTag<double, 4> f64;
  Vec4 sample = Vec4::Zero();
  for (std::size_t component = 0; component < 3; component += hn::MaxLanes(f64))
  {
    const auto weighted = [&](const Value* values) HWY_ATTR
    {
      auto sum = hn::Zero(f64);
      for (std::size_t corner = 0; corner < Size; ++corner)
      {
        // Snapshots are padded, so a fourth float can be loaded and ignored.
        const auto floats = hn::LoadU(
          hn::Rebind<float, decltype(f64)>(), values[first + nodes[corner]].data() + component);
        sum = hn::MulAdd(hn::Set(f64, weights[corner]), hn::PromoteTo(f64, floats), sum);
      }
      return sum;
    };
    const auto early = weighted(field.before);
    const auto late = field.after == field.before ? early : weighted(field.after);
    hn::StoreU(hn::MulAdd(hn::Set(f64, timeFraction), hn::Sub(late, early), early), f64,
      sample.data() + component);
  }
  return sample;
}

template <int Dimension>
HWY_FLATTEN void sampleIn(const LatticeMesh& mesh, const SampleBatch& batch)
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
      inside[i] &= mesh.axis(a).find(
        mesh.coordinateOf(batch.points[i].head<3>(), a), cells[i][a], across[i][a]);
    }
  }
  // Every cell's nodes lie as the first cell's do, which spares working out their addresses.
  InterpolationWeights first;
  mesh.fill<Dimension>({}, {}, first);
  for (std::size_t i = 0; i < count; ++i)
  {
    if (!inside[i])
    {
      batch.outside[i] = 1;
      continue;
    }
    InterpolationWeights stencil;
    mesh.fill<Dimension>(cells[i], across[i], stencil);
    for (const SampledField& field : batch.fields)
    {
      field.samples[i] = interpolate<1 << Dimension>(
        field, batch.points[i].w(), stencil.nodes[0], first.nodes.data(), stencil.weights.data());
    }
  }
}

void sampleLattice(const LatticeMesh& mesh, const SampleBatch& batch)
{
  mesh.dimension() == 3 ? sampleIn<3>(mesh, batch) : sampleIn<2>(mesh, batch);
}

} // namespace ridgelcs::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ridgelcs
{

HWY_EXPORT(sampleLattice);

void LatticeMesh::sample(const SampleBatch& batch) const
{
  HWY_DYNAMIC_DISPATCH(sampleLattice)(*this, batch);
}

} // namespace ridgelcs
#endif
