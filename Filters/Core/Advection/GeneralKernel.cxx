#include "Advection/Kernel.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

// Highway compiles the part between its namespace macros once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Advection/GeneralKernel.cxx"
#include <hwy/foreach_target.h>

#include "Advection/Integrator-inl.h"

HWY_BEFORE_NAMESPACE();
namespace ridgelcs::HWY_NAMESPACE
{
namespace
{

constexpr hn::CappedTag<double, 8> f64;
constexpr std::size_t width = hn::MaxLanes(f64);

/// Four numbers for each lane, in one row. Time is integrated as a fourth coordinate.
struct alignas(64) Fours : std::array<Vec4, Kernel::lanes>
{
  Fours() { fill(Vec4::Zero()); }
  double* numbers() { return reinterpret_cast<double*>(data()); }
  HWY_INLINE auto from(std::size_t first) { return hn::Load(f64, numbers() + first); }
};

/// The shortest run of numbers that is both whole vectors and whole lanes.
constexpr std::size_t repeat = std::max<std::size_t>(width, 4);

/// For the vector that starts at that number of a Fours.
template <typename D>
HWY_INLINE auto isTime(D tag, std::size_t first)
{
  static constexpr std::array<double, 8> marks{ 0, 0, 0, 1, 0, 0, 0, 1 };
  return hn::LoadU(tag, &marks[first % repeat]) > hn::Zero(tag);
}

class GeneralKernel final : public Kernel
{
public:
  explicit GeneralKernel(Precision precision)
    : precision_(precision)
  {
  }

  void load(int lane, const Particle& particle) override
  {
    positions_[lane].head<3>() = particle.position;
    cells_[0][lane] = particle.cells[0];
    cells_[1][lane] = particle.cells[1];
  }

  void store(int lane, Particle& particle) const override
  {
    particle.position = positions_[lane].head<3>();
    particle.cells = { cells_[0][lane], cells_[1][lane] };
  }

  void swap(int first, int second) override
  {
    std::swap(positions_[first], positions_[second]);
    std::swap(cells_[0][first], cells_[0][second]);
    std::swap(cells_[1][first], cells_[1][second]);
  }

  const Positions& locate(int /*count*/) override { return positions_; }

  int step(const SnapshotPair& pair, const TimeStep& step, const Substeps& substeps, int count,
    LaneList& stopped, Record& record) override
  {
    std::array<std::uint8_t, lanes> outside{};
    const std::array fields{ pair.fieldInto(rates_.data()),
      (record.integrand ? *record.integrand : pair).fieldInto(integrands_.data()) };
    SampleBatch batch{ {}, cells_[0].data(), outside.data(),
      { fields.data(), record.integrand ? 2U : 1U }, precision_ };
    const auto startCells = cells_;
    startSubsteps(step, substeps, count);

    const std::size_t size = 4 * static_cast<std::size_t>(count);
    Integrator<std::remove_const_t<decltype(f64)>, 4 * lanes> integrator;
    // All lanes take a stage together, so that the processor can overlap their cache misses.
    const auto sample = [&](const auto stage) HWY_ATTR
    {
      Fours& points = stage.number == 0 ? positions_ : points_;
      sampleRates(pair, points, count, batch);
      note(stage.number, points, count, record);
      for (std::size_t i = 0; i < size; i += width)
      {
        const auto rate = hn::IfThenElse(isTime(f64, i), hn::Set(f64, 1), rates_.from(i));
        hn::Store(
          stage.onward(i, positions_.from(i), rate * spans_.from(i)), f64, points_.numbers() + i);
      }
    };
    integrator.step(sample);

    if (std::accumulate(outside.begin(), outside.end(), std::uint8_t(), std::bit_or()) == 0)
    {
      std::copy_n(points_.numbers(), size, positions_.numbers());
      return 0;
    }
    int stoppedCount = 0;
    for (int lane = 0; lane < count; ++lane)
    {
      if (outside[lane])
      {
        stopped[stoppedCount++] = lane;
        cells_[0][lane] = startCells[0][lane];
        cells_[1][lane] = startCells[1][lane];
      }
      else
      {
        positions_[lane] = points_[lane];
      }
    }
    return stoppedCount;
  }

private:
  void startSubsteps(const TimeStep step, const Substeps& substeps, int count)
  {
    constexpr hn::CappedTag<double, 4> four;
    const Vec4 span(
      step.duration, step.duration, step.duration, step.lastFraction - step.firstFraction);
    for (int lane = 0; lane < count; ++lane)
    {
      const auto part = hn::Set(four, substeps.to[lane] - substeps.from[lane]);
      const auto time = hn::Set(four, step.timeFractionAt(substeps.from[lane]));
      for (std::size_t i = 0; i < 4; i += hn::MaxLanes(four))
      {
        double* const position = positions_[lane].data() + i;
        hn::Store(hn::IfThenElse(isTime(four, i), time, hn::Load(four, position)), four, position);
        hn::Store(part * hn::LoadU(four, span.data() + i), four, spans_[lane].data() + i);
      }
    }
  }

  /// As CoordinateSystem::wrap, but with no branch on which of the points are off.
  void wrap(const CoordinateSystem& coordinates, Fours& points, std::size_t size)
  {
    alignas(64) std::array<std::array<double, repeat>, 3> patterns{};
    auto& [period, perPeriod, middle] = patterns;
    for (std::size_t i = 0; i < repeat; ++i)
    {
      const auto axis = static_cast<int>(i % 4);
      if (axis < 3 && coordinates.period[axis] > 0)
      {
        period[i] = coordinates.period[axis];
        perPeriod[i] = 1 / period[i];
        middle[i] = coordinates.periodStart[axis] + period[i] / 2;
      }
    }
    for (std::size_t i = 0; i < size; i += width)
    {
      const auto of = [i](const auto& pattern) HWY_ATTR
      { return hn::Load(f64, &pattern[i % repeat]); };
      const auto turns = hn::Round(hn::Mul(hn::Sub(points.from(i), of(middle)), of(perPeriod)));
      hn::Store(hn::NegMulAdd(turns, of(period), points.from(i)), f64, wrapped_.numbers() + i);
    }
  }

  void sampleRates(const SnapshotPair& pair, Fours& points, std::size_t count, SampleBatch& batch)
  {
    batch.points = { points.data(), count };
    if (pair.coordinates().isPeriodic())
    {
      wrap(pair.coordinates(), points, 4 * count);
      batch.points = { wrapped_.data(), count };
    }
    pair.sample(batch, cells_[1].data());
    if (pair.coordinates().geometry().traits().hasPoles)
    {
      for (std::size_t lane = 0; lane < batch.points.size(); ++lane)
      {
        rates_[lane].x() /= std::cos(points[lane].y() * radiansPerDegree);
        batch.outside[lane] |= std::abs(points[lane].y()) > polarLatitude;
      }
    }
  }

  void note(int stage, const Fours& points, int count, Record& record) const
  {
    for (int lane = 0; record.paths && lane < count; ++lane)
    {
      record.paths[lane].positions[stage] = points[lane].head<3>();
      record.paths[lane].rates[stage] = rates_[lane].head<3>();
    }
    for (int lane = 0; record.integrand && lane < count; ++lane)
    {
      const double term =
        rk4::weights[stage] / rk4::totalWeight * integrands_[lane].head<3>().norm();
      record.meanLengths[lane] =
        static_cast<float>(term) + (stage == 0 ? 0 : record.meanLengths[lane]);
    }
  }

  Fours positions_;
  Fours points_;
  Fours wrapped_;
  Fours rates_;
  Fours spans_; ///< The substep's duration, thrice, and its part of the interval.
  Fours integrands_;
  std::array<std::array<std::int32_t, lanes>, 2> cells_{};
  Precision precision_;
};

} // namespace

std::unique_ptr<Kernel> makeGeneralKernel(Precision precision)
{
  return std::make_unique<GeneralKernel>(precision);
}

} // namespace ridgelcs::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ridgelcs
{

HWY_EXPORT(makeGeneralKernel);

KernelFactory generalKernels(Precision precision)
{
  return [precision] { return HWY_DYNAMIC_DISPATCH(makeGeneralKernel)(precision); };
}

} // namespace ridgelcs
#endif
