#if defined(RIDGELCS_ADVECTION_INTEGRATOR_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RIDGELCS_ADVECTION_INTEGRATOR_INL_H
#undef RIDGELCS_ADVECTION_INTEGRATOR_INL_H
#else
#define RIDGELCS_ADVECTION_INTEGRATOR_INL_H
#endif

#include "Advection/Tableau.h"

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace ridgelcs::HWY_NAMESPACE
{

namespace hn = hwy::HWY_NAMESPACE;

/// One RK4 step for `Size` coordinates, in vectors of the tag `D`: floats or doubles, many lanes or
/// one. It does not care how the coordinates are laid out, or what they mean. That is for the
/// sampler, which is called once a stage:
///
///     Integrator<D, Size> integrator;
///     integrator.step([&](const auto& stage) {
///       for (int i = 0; i < count; i += lanes)
///         stage.keep(i, duration[i] * velocityAt(stage.displaced(i, start[i]),
///         stage.timeFraction));
///     });
///     // start[i] + integrator.displacement(i) is where the step ends.
///
/// So each particle may have a duration of its own. Where there is an Observer, the sampler also
/// notes each stage in a StepPath for it.
template <typename D, std::size_t Size>
class Integrator
{
public:
  using Real = hn::TFromD<D>;
  using Vector = hn::Vec<D>;

  struct Stage
  {
    int number;
    double timeFraction; ///< Of the step.
    Vector reach;
    Vector weight;
    Real* moves;
    Real* sums;

    /// Where the stage takes coordinates that were `start` when the step began.
    HWY_INLINE Vector displaced(std::size_t index, Vector start) const
    {
      return number == 0 ? start : hn::MulAdd(reach, hn::Load(D(), moves + index), start);
    }
    HWY_INLINE void keep(std::size_t index, Vector move) const
    {
      hn::Store(move, D(), moves + index);
      hn::Store(sumWith(index, move), D(), sums + index);
    }
    /// For a sampler that holds its points anyway, and so needs no moves kept: where the next stage
    /// takes `start`, or after the last where the step ends.
    HWY_INLINE Vector onward(std::size_t index, Vector start, Vector move) const
    {
      const Vector sum = sumWith(index, move);
      if (number + 1 == rk4::stages)
      {
        return hn::MulAdd(hn::Set(D(), 1 / static_cast<Real>(rk4::totalWeight)), sum, start);
      }
      hn::Store(sum, D(), sums + index);
      return hn::MulAdd(hn::Set(D(), static_cast<Real>(rk4::nodes[number + 1])), move, start);
    }
    HWY_INLINE Vector sumWith(std::size_t index, Vector move) const
    {
      return hn::MulAdd(weight, move, number == 0 ? hn::Zero(D()) : hn::Load(D(), sums + index));
    }
  };

  template <typename Sample>
  HWY_INLINE void step(const Sample& sample)
  {
    HWY_UNROLL(4)
    for (int stage = 0; stage < rk4::stages; ++stage)
    {
      sample(Stage{ stage, rk4::nodes[stage], hn::Set(D(), static_cast<Real>(rk4::nodes[stage])),
        hn::Set(D(), static_cast<Real>(rk4::weights[stage])), moves_.data(), sums_.data() });
    }
  }

  HWY_INLINE Vector displacement(std::size_t index) const
  {
    return hn::Mul(
      hn::Set(D(), 1 / static_cast<Real>(rk4::totalWeight)), hn::Load(D(), sums_.data() + index));
  }

private:
  // The first stage only writes them.
  alignas(64) std::array<Real, Size> moves_;
  alignas(64) std::array<Real, Size> sums_;
};

} // namespace ridgelcs::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
