#include "Advection/Kernel.h"

#include <cmath>

namespace ridgelcs
{
namespace
{

class GeneralKernel final : public Kernel
{
public:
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

  /// Goes stage by stage over all lanes, so that the processor can overlap their cache misses.
  int step(const SnapshotPair& pair, const TimeStep& step, int count, LaneList& stopped) override
  {
    std::array<Vec3, lanes> points;
    std::array<Vec3, lanes> rates;
    std::array<Vec3, lanes> sums;
    std::array<std::uint8_t, lanes> outside{};
    const SampleBatch batch{ { points.data(), static_cast<std::size_t>(count) }, cells_[0].data(),
      rates.data(), outside.data() };
    std::copy_n(positions_.begin(), count, points.begin());
    std::fill_n(sums.begin(), count, Vec3::Zero());

    for (int stage = 0; stage < 4; ++stage)
    {
      pair.sample(step.timeFractionAt(rk4Nodes[stage]), batch, cells_[1].data());
      for (int lane = 0; lane < count && pair.coordinates().kind == CoordinateSystem::Kind::LonLat;
           ++lane)
      {
        rates[lane].x() /= std::cos(points[lane].y() * radiansPerDegree);
        outside[lane] |= std::abs(points[lane].y()) > polarLatitude;
      }
      const double reach = stage < 3 ? rk4Nodes[stage + 1] * step.duration : 0;
      for (int lane = 0; lane < count; ++lane)
      {
        sums[lane] += rk4Weights[stage] * rates[lane];
        points[lane] = positions_[lane] + reach * rates[lane];
      }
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
        positions_[lane] += step.duration * sums[lane];
      }
    }
    return stoppedCount;
  }

private:
  std::array<Vec3, lanes> positions_;
  std::array<std::array<std::int32_t, lanes>, 2> cells_{};
};

} // namespace

std::unique_ptr<Kernel> makeGeneralKernel()
{
  return std::make_unique<GeneralKernel>();
}

} // namespace ridgelcs
