#include "Support/Fixtures.h"

#include <gtest/gtest.h>
#include <hwy/targets.h>

namespace ridgelcs::fixtures
{
namespace
{

constexpr AttributeKey<double> residence{ "Residence", Rule::Scalar };
constexpr AttributeKey<double> swept{ "Swept", Rule::Scalar };

/// Notes the time spent in the data, and the integral of x dy.
class Integrals : public Observer
{
public:
  void start(Attributes& attributes, std::size_t count) const override
  {
    attributes.add(residence, std::vector<double>(count));
    attributes.add(swept, std::vector<double>(count));
  }
  void observe(Span<const StepPath> paths, const CoordinateSystem& /*coordinates*/,
    Attributes& attributes) const override
  {
    for (const StepPath& path : paths)
    {
      attributes[residence][path.row] += path.duration;
      attributes[swept][path.row] += path.integrate(
        [](const Vec3& position, const Vec3& rate) { return position.x() * rate.y(); });
    }
  }
};

Vec3 saddle(double /*time*/, const Vec3& p)
{
  return { p.x(), -p.y(), 0 };
}

TEST(Observer, SeesEachPathToItsExitInEveryKernelAndChangesNone)
{
  const std::vector<Vec3> starts = randomPoints({ Vec3(0.05, -0.9, -0.5), Vec3(1, 0.9, 0.5) }, 301);
  const Block grid = image(cube(-1, 1), { 5, 6, 7 });
  const Integrals integrals;
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets())
  {
    hwy::SetSupportedTargetsForTest(target);
    for (const Block& mesh : { grid, split(grid, Shape::Tetrahedron) })
    {
      const Advector advector(planThrough({ {}, mesh, saddle }, 0, 1, withStep(0.05)));
      const Ends ends = advect(advector, starts, 7, &integrals);
      EXPECT_EQ(ends.points, advect(advector, starts).points);
      for (std::size_t i = 0; i < starts.size(); ++i)
      {
        // x y keeps its value, and x reaches the boundary at time -ln x.
        const double time = std::min(1.0, -std::log(starts[i].x()));
        ASSERT_NEAR(ends.attributes[residence][i], time, 1e-5);
        ASSERT_NEAR(ends.attributes[swept][i], -starts[i].x() * starts[i].y() * time, 1e-5);
      }
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}

/// Integrates the length of the velocity itself.
class Speedometer : public Observer
{
public:
  explicit Speedometer(const IntegrationPlan& plan)
    : pairs_(plan.pairs)
  {
  }
  void start(Attributes& attributes, std::size_t count) const override
  {
    attributes.add(swept, std::vector<double>(count));
  }
  bool needsPaths() const override { return false; }
  const SnapshotPair* integrand(int interval) const override { return &pairs_[interval]; }
  double* integrals(Attributes& attributes) const override { return attributes[swept].data(); }

private:
  std::vector<SnapshotPair> pairs_;
};

TEST(Observer, HasItsIntegrandFollowedToTheExitInEveryKernel)
{
  // Along straight paths, the integral of speed is the distance between the ends.
  const Flow spreading = [](double t, const Vec3& p) { return Vec3((1 + t) * p); };
  const std::vector<Vec3> starts = randomPoints(cube(0.05, 0.6), 301);
  FlowOptions options = withStep(0.05);
  options.integration.leavingParticles = LeavingParticles::Stop;
  for (const Block& mesh : bothPaths(cube(-1, 1), { 5, 6, 7 }))
  {
    const IntegrationPlan plan = planThrough({ { 0, 0.3, 1 }, mesh, spreading }, 0, 0.6, options);
    const Speedometer speedometer(plan);
    const Ends ends = advect(Advector(plan), starts, 5, &speedometer);
    ASSERT_GT(std::min(countWith(ends, Status::Left), countWith(ends, Status::Moving)), 50U);
    for (std::size_t i = 0; i < starts.size(); ++i)
    {
      ASSERT_NEAR(ends.attributes[swept][i], (ends.points[i] - starts[i]).norm(), 1e-5);
    }
  }
}

TEST(Observer, IntegratesAtFourthOrder)
{
  const Flow turn = [](double, const Vec3& p) { return Vec3(-p.y(), p.x(), 0); };
  const Integrals integrals;
  const auto errorWith = [&](double step)
  {
    const Advector advector(
      planThrough({ {}, image(cube(-1, 1), { 5, 5, 5 }), turn }, 0, 4, withStep(step)));
    const double exact = 0.25 * (2 + std::sin(8.0) / 4);
    return advect(advector, { { 0.5, 0, 0 } }, 1000, &integrals).attributes[swept][0] - exact;
  };
  EXPECT_NEAR(std::log2(errorWith(0.5) / errorWith(0.25)), 4, 0.6);
}

} // namespace
} // namespace ridgelcs::fixtures
