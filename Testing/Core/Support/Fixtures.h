#pragma once

#include "Advection/Advector.h"
#include "Base/Monitor.h"
#include "Snapshots/SnapshotStore.h"
#include "Support/ReferenceIntegrator.h"

#include <functional>
#include <random>
#include <vector>

/// Meshes, flows on them, and the engine set up around those.
namespace ridgelcs::fixtures
{

using Flow = std::function<Vec3(double time, const Vec3& point)>;

inline Box cube(double low, double high)
{
  return { Vec3::Constant(low), Vec3::Constant(high) };
}

inline Block image(const Box& box, const Index3& nodes)
{
  Block block;
  block.layout = Layout::Lattice;
  block.size = nodes;
  for (int axis = 0; axis < 3; ++axis)
  {
    for (int node = 0; node < nodes[axis]; ++node)
    {
      block.lattice.axes[axis].push_back(
        box.min()[axis] + box.sizes()[axis] * node / std::max(nodes[axis] - 1, 1));
    }
  }
  return block;
}

inline Block warped(Block block, const std::function<Vec3(const Vec3&)>& move)
{
  makeCurvilinear(block);
  std::transform(block.points.begin(), block.points.end(), block.points.begin(), move);
  return block;
}

/// Splits every cell of a structured block into cells of the shape, which fit their neighbours.
inline Block split(Block block, Shape shape)
{
  constexpr int middle = 8;
  const std::map<Shape, std::vector<std::vector<int>>> parts{
    { Shape::Triangle, { { 0, 1, 2 }, { 0, 3, 2 } } },
    { Shape::Quadrilateral, { { 0, 1, 2, 3 } } },
    { Shape::Tetrahedron, { { 0, 1, 2, 6 }, { 0, 3, 2, 6 }, { 0, 3, 7, 6 }, { 0, 4, 7, 6 },
                            { 0, 4, 5, 6 }, { 0, 1, 5, 6 } } },
    { Shape::Pyramid, { { 0, 1, 2, 3, middle }, { 4, 5, 6, 7, middle }, { 0, 1, 5, 4, middle },
                        { 3, 2, 6, 7, middle }, { 0, 3, 7, 4, middle }, { 1, 2, 6, 5, middle } } },
    { Shape::Wedge, { { 0, 1, 2, 4, 5, 6 }, { 0, 3, 2, 4, 7, 6 } } },
    { Shape::Hexahedron, { { 0, 1, 2, 3, 4, 5, 6, 7 } } },
  };
  makeUnstructured(block);
  for (const Cell& whole : std::exchange(block.cells, {}))
  {
    if (shape == Shape::Pyramid)
    {
      block.points.push_back(block.centre(whole));
    }
    for (const std::vector<int>& corners : parts.at(shape))
    {
      Cell& cell = block.cells.emplace_back();
      cell.shape = shape;
      std::transform(corners.begin(), corners.end(), cell.begin(),
        [&](int corner) {
          return corner == middle ? static_cast<int>(block.points.size()) - 1 : whole.nodes[corner];
        });
    }
  }
  return block;
}

inline Block carrying(Block block, const Flow& flow, double time = 0)
{
  block.values.resize(block.pointCount());
  for (std::size_t node = 0; node < block.values.size(); ++node)
  {
    block.values[node] = flow(time, block.point(node)).cast<float>();
  }
  return block;
}

inline Vec3 abc(double time, const Vec3& p)
{
  const double a = 1 + 0.2 * std::sin(time);
  const double b = std::sqrt(2.0 / 3);
  const double c = std::sqrt(1.0 / 3);
  return { a * std::sin(p.z()) + c * std::cos(p.y()), b * std::sin(p.x()) + a * std::cos(p.z()),
    c * std::sin(p.y()) + b * std::cos(p.x()) };
}

inline std::vector<Vec3> randomPoints(const Box& box, std::size_t count, unsigned seed = 1)
{
  std::mt19937 generator(seed);
  std::uniform_real_distribution<double> fraction;
  std::vector<Vec3> points(count);
  for (Vec3& point : points)
  {
    for (int axis = 0; axis < 3; ++axis)
    {
      point[axis] = box.min()[axis] + fraction(generator) * box.sizes()[axis];
    }
  }
  return points;
}

/// The same snapshots that a Series gives, for an image at the origin and even times from 0.
inline reference::ImageSeries referenceOf(
  const Block& mesh, const Flow& flow, const std::vector<double>& times)
{
  const Vec3 spacing = mesh.bounds().sizes().cwiseQuotient(mesh.cellSize().cast<double>());
  reference::ImageSeries series{ { mesh.size.x(), mesh.size.y(), mesh.size.z() },
    { spacing.x(), spacing.y(), spacing.z() }, times.size() > 1 ? times[1] : 1, {} };
  for (const double time : times)
  {
    std::vector<reference::Point>& snapshot = series.snapshots.emplace_back();
    for (const Value& value : carrying(mesh, flow, time).values)
    {
      snapshot.push_back({ value.x(), value.y(), mesh.size.z() > 1 ? value.z() : 0 });
    }
  }
  return series;
}

class Series : public SnapshotSource
{
public:
  Series(std::vector<double> times, std::function<Block(double)> snapshot)
    : times_(std::move(times))
    , snapshot_(std::move(snapshot))
  {
  }
  Series(std::vector<double> times, const Block& mesh, const Flow& flow)
    : Series(std::move(times), [mesh, flow](double time) { return carrying(mesh, flow, time); })
  {
  }

  std::vector<double> times() const override { return times_; }
  Reading read(std::size_t index) override
  {
    Reading reading;
    reading.blocks.push_back(snapshot_(times_.empty() ? 0 : times_[index]));
    return reading;
  }

private:
  std::vector<double> times_;
  std::function<Block(double)> snapshot_;
};

/// Loads a window. `duration` is negative for backward.
inline IntegrationPlan planThrough(
  Series series, double start, double duration, const FlowOptions& options)
{
  IntegrationPlan plan;
  Channel alone;
  Communicator communicator;
  communicator.run(alone,
    [&]
    {
      const IntegrationOptions& integration = options.integration;
      const TimeWindow window = Timeline(series.times())
                                  .window(start, std::abs(duration), duration > 0 ? 1 : -1,
                                    integration.outsideTimeRange, integration.timePeriod);
      std::map<std::size_t, Prepared> spares;
      SnapshotReader reader(series, options.velocity, communicator, spares);
      SnapshotStore store;
      Monitor silent;
      const auto step = [&](const TimeWindow& each, const std::vector<const Summary*>& summaries)
      { return longestStepIn(each, summaries, integration); };
      store.load({ { window }, step, integration.stepSize == 0, options.storage }, reader,
        communicator, silent);
      plan = planIntegration(window, integration, store, communicator);
    });
  return plan;
}

inline FlowOptions withStep(double stepSize)
{
  FlowOptions options;
  options.integration.stepSize = stepSize;
  return options;
}

/// A field's values at the points, and not a number where they have no cell. `cells` are the hints.
inline std::vector<Vec3> sampled(const Mesh& mesh, const VelocityBuffer& field, double timeFraction,
  const std::vector<Vec3>& points, std::vector<std::int32_t>& cells, Precision precision)
{
  const std::size_t count = points.size();
  std::vector<Vec4> timed(count + 3, Vec4::Zero());
  for (std::size_t i = 0; i < count; ++i)
  {
    timed[i] << points[i], timeFraction;
  }
  std::vector<Vec4> samples = timed;
  std::vector<std::uint8_t> outside(count);
  mesh.tabulate();
  for (std::size_t first = 0; first < count; first += SampleBatch::largest)
  {
    const SampledField part{ field.data(), field.data(), &samples[first] };
    mesh.sample({ { &timed[first], std::min(SampleBatch::largest, count - first) }, &cells[first],
      &outside[first], { &part, 1 }, precision });
  }
  std::vector<Vec3> values;
  values.reserve(count);
  for (std::size_t i = 0; i < count; ++i)
  {
    values.push_back(outside[i] ? Vec3::Constant(std::nan("")) : Vec3(samples[i].head<3>()));
  }
  return values;
}

/// Each, with the error that it may have in a value of 1 that changes by as much over a cell.
constexpr std::array<std::pair<Precision, double>, 3> precisions{ { { Precision::Doubles, 1e-9 },
  { Precision::Floats, 1e-5 }, { Precision::Tabulated, 1e-5 } } };

struct Ends
{
  std::vector<Vec3> points;
  std::vector<Particle> particles;
  Attributes attributes;
};

/// Takes the steps `stride` at a time.
inline Ends advect(const FlowMap& flowMap, std::vector<Vec3> points, int stride = 1000000,
  const Observer* observer = nullptr)
{
  Monitor silent;
  Particles particles;
  flowMap.release(points, particles, observer);
  for (int done = 0; done < flowMap.stepCount(); done += stride)
  {
    flowMap.advance(particles, std::min(done + stride, flowMap.stepCount()), observer, silent);
  }
  flowMap.locate(particles.states, points);
  return { std::move(points), std::move(particles.states), std::move(particles.attributes) };
}

inline double farthestApart(const std::vector<Vec3>& a, const std::vector<Vec3>& b)
{
  double farthest = 0;
  for (std::size_t i = 0; i < a.size(); ++i)
  {
    const double distance = (a[i] - b[i]).norm();
    farthest = distance <= farthest ? farthest : distance;
  }
  return farthest;
}

inline std::size_t countWith(const Ends& ends, Status status)
{
  return std::count_if(ends.particles.begin(), ends.particles.end(),
    [status](const Particle& particle) { return particle.status == status; });
}

/// An image, which the lattice kernel takes, and the same nodes as tetrahedra.
inline std::vector<Block> bothPaths(const Box& box, const Index3& nodes)
{
  return { image(box, nodes), split(image(box, nodes), Shape::Tetrahedron) };
}

} // namespace ridgelcs::fixtures
