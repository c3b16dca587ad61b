#include "Advection/Integrator-inl.h"
#include "Advection/Kernel.h"

#include <cmath>

namespace ridgelcs
{
namespace
{

using HWY_NAMESPACE::Integrator;
namespace hn = hwy::HWY_NAMESPACE;

/// The meshes choose their own instruction set, and take nearly all of the time.
constexpr hn::CappedTag<double, 2> f64;
constexpr std::size_t width = hn::MaxLanes(f64);

/// The lanes' coordinates in one row.
using Triples = std::array<Vec3, Kernel::lanes>;

double* flat(Triples& triples)
{
  return reinterpret_cast<double*>(triples.data());
}

class GeneralKernel final : public Kernel
{
public:
  GeneralKernel()
  {
    // A vector may reach into the lane after the last.
    positions_.fill(Vec3::Zero());
    rates_.fill(Vec3::Zero());
  }

  void load(int lane, const Particle& particle) override
  {
    positions_[lane] = particle.position;
    cells_[0][lane] = particle.cells[0];
    cells_[1][lane] = particle.cells[1];
  }

  void store(int lane, Particle& particle) const override
  {
    particle.position = positions_[lane];
    particle.cells = { cells_[0][lane], cells_[1][lane] };
  }

  void copy(int from, int to) override
  {
    Particle particle;
    store(from, particle);
    load(to, particle);
  }

  int step(const SnapshotPair& pair, const TimeStep& step, int count, LaneList& stopped,
    StepPath* paths) override
  {
    std::array<std::uint8_t, lanes> outside{};
    const SampleBatch batch{ { points_.data(), static_cast<std::size_t>(count) }, cells_[0].data(),
      rates_.data(), outside.data() };
    const std::size_t size = 3 * batch.points.size();
    Integrator<std::remove_const_t<decltype(f64)>, 3 * lanes> integrator(step.duration);
    // All lanes take a stage together, so that the processor can overlap their cache misses.
    const auto sample = [&](const auto& stage)
    {
      for (std::size_t i = 0; i < size; i += width)
      {
        hn::StoreU(
          stage.displaced(i, hn::LoadU(f64, flat(positions_) + i)), f64, flat(points_) + i);
      }
      sampleRates(pair, step.timeFractionAt(stage.timeFraction), batch);
      for (std::size_t i = 0; i < size; i += width)
      {
        stage.keep(i, hn::LoadU(f64, flat(rates_) + i));
      }
      for (int lane = 0; paths && lane < count; ++lane)
      {
        paths[lane].positions[stage.number] = points_[lane];
        paths[lane].rates[stage.number] = rates_[lane];
      }
    };
    integrator.step(sample);

    for (std::size_t i = 0; i < size; i += width)
    {
      hn::StoreU(integrator.displacement(i), f64, flat(points_) + i);
    }
    int stoppedCount = 0;
    for (int lane = 0; lane < count; ++lane)
    {
      if (outside[lane])
      {
        stopped[stoppedCount++] = lane;
      }
      else
      {
        positions_[lane] += points_[lane];
      }
    }
    return stoppedCount;
  }

private:
  void sampleRates(const SnapshotPair& pair, double timeFraction, const SampleBatch& batch)
  {
    pair.sample(timeFraction, batch, cells_[1].data());
    if (pair.coordinates().geometry().traits().hasPoles)
    {
      for (std::size_t lane = 0; lane < batch.points.size(); ++lane)
      {
        rates_[lane].x() /= std::cos(points_[lane].y() * radiansPerDegree);
        batch.outside[lane] |= std::abs(points_[lane].y()) > polarLatitude;
      }
    }
  }

  Triples positions_;
  Triples points_;
  Triples rates_;
  std::array<std::array<std::int32_t, lanes>, 2> cells_{};
};

} // namespace

std::unique_ptr<Kernel> makeGeneralKernel()
{
  return std::make_unique<GeneralKernel>();
}

} // namespace ridgelcs
