// RK4 steps a second on one thread, through the ABC flow in its periodic cube.

#include "Base/Threads.h"
#include "Support/Fixtures.h"

#include <benchmark/benchmark.h>
#include <hwy/targets.h>

namespace ridgelcs::fixtures
{
namespace
{

constexpr double duration = 10;
constexpr int steps = 50;

std::vector<double> sixTimes()
{
  return { 0, 2, 4, 6, 8, 10 };
}

Block abcImage(int nodes = 65)
{
  return image(cube(0, 2 * pi), Index3::Constant(nodes));
}

/// A row of the tracker's bricks after another, on a grid of resolution 256.
std::vector<Vec3> starts()
{
  std::vector<Vec3> points(64 * 64 * 4);
  for (std::size_t i = 0; i < points.size(); ++i)
  {
    const Index3 node =
      4 * structuredIndex(i / 64, { 64, 4, 1 }) + structuredIndex(i % 64, { 4, 4, 4 });
    points[i] = Vec3(0.01, 1, 1) + 2 * pi / 256 * node.cast<double>();
  }
  return points;
}

void count(benchmark::State& state, std::size_t particles)
{
  state.counters["steps"] = { static_cast<double>(particles * steps),
    benchmark::Counter::kIsIterationInvariantRate };
}

void scalarReference(benchmark::State& state)
{
  const reference::ImageSeries series = referenceOf(abcImage(), abc, sixTimes());
  const std::vector<Vec3> points = starts();
  for ([[maybe_unused]] const auto iteration : state)
  {
    for (const Vec3& point : points)
    {
      benchmark::DoNotOptimize(
        series.advect({ point.x(), point.y(), point.z() }, 0, duration, steps));
    }
  }
  count(state, points.size());
}

void kernel(benchmark::State& state, const Series& series, std::int64_t target = 0)
{
  if (target != 0 && (hwy::SupportedTargets() & target) == 0)
  {
    state.SkipWithError("This processor lacks the instruction set.");
    return;
  }
  hwy::SetSupportedTargetsForTest(target);
  const ThreadCount one(1);
  FlowOptions options = withStep(duration / steps);
  options.velocity.periodic = { true, true, true };
  const Advector advector(planThrough(series, 0, duration, options));
  const std::vector<Vec3> points = starts();
  for ([[maybe_unused]] const auto iteration : state)
  {
    benchmark::DoNotOptimize(advect(advector, points));
  }
  count(state, points.size());
  hwy::SetSupportedTargetsForTest(0);
}

/// Pushes the inner nodes about, by up to half a cell of 33 nodes.
Block wobbled(const Block& block, double phase)
{
  return warped(block,
    [phase](const Vec3& p) -> Vec3
    {
      const Vec3 wave = (2 * Vec3(p.y(), p.z(), p.x()).array() + phase).sin();
      return p + 0.1 * wave.cwiseProduct(Vec3(p.array().sin()));
    });
}

Block stretched()
{
  Block block = abcImage();
  for (double& node : block.lattice.axes[2])
  {
    node -= 0.8 * std::sin(node);
  }
  return block;
}

BENCHMARK(scalarReference);
BENCHMARK_CAPTURE(kernel, image, Series(sixTimes(), abcImage(), abc));
BENCHMARK_CAPTURE(kernel, imageAvx2, Series(sixTimes(), abcImage(), abc), HWY_AVX2);
BENCHMARK_CAPTURE(kernel, imageSse4, Series(sixTimes(), abcImage(), abc), HWY_SSE4);
BENCHMARK_CAPTURE(kernel, steadyImage, Series({}, abcImage(), abc));
BENCHMARK_CAPTURE(kernel, rectilinear, Series(sixTimes(), stretched(), abc));
BENCHMARK_CAPTURE(
  kernel, tetrahedra, Series(sixTimes(), split(abcImage(33), Shape::Tetrahedron), abc));
BENCHMARK_CAPTURE(kernel, boxes, Series(sixTimes(), split(abcImage(33), Shape::Hexahedron), abc));
BENCHMARK_CAPTURE(kernel, warpedHexahedra, Series(sixTimes(), wobbled(abcImage(33), 0), abc));
BENCHMARK_CAPTURE(kernel, movingHexahedra,
  Series(sixTimes(), [](double t) { return carrying(wobbled(abcImage(33), t / 4), abc, t); }));

} // namespace
} // namespace ridgelcs::fixtures
