#include "Extraction/ScalarField.h"

#include "SparseGrid/Neighbours.h"

#include <cmath>
#include <utility>

namespace ridgelcs
{
namespace
{

/// Differences within one cell of the data would see no curvature, or only its kinks.
Node strideOver(const SamplingGrid& grid, const Vec3& dataCellSize)
{
  constexpr int widest = 4096;
  Node stride = Node::Ones();
  for (int axis = 0; axis < 3; ++axis)
  {
    const double cells = std::ceil(dataCellSize[axis] / grid.spacing[axis] - 0.05);
    const int room = std::min(widest, (grid.nodes[axis] - 1) / 2);
    if (cells > 1 && room > 1)
    {
      stride[axis] = static_cast<int>(std::min<double>(cells, room));
    }
  }
  return stride;
}

class StoredField : public Field
{
public:
  StoredField(const SamplingGrid& grid, ScalarSampler sample, const Vec3& dataCellSize,
    Communicator& communicator)
    : Field(grid, { {}, strideOver(grid, dataCellSize), false, false }, communicator)
    , sample_(std::move(sample))
  {
  }

private:
  void compute(const NodeSet& set, Monitor& monitor) override
  {
    const std::vector<Node> nodes = set.nodes();
    std::vector<Vec3> points(nodes.size());
    forEachIndex(
      nodes.size(), 16 * nodeGrain, [&](std::size_t i) { points[i] = grid().position(nodes[i]); });
    std::vector<float> values(nodes.size());
    sample_(points, values);
    parallelFor(
      nodes.size(), 16 * nodeGrain,
      [&](std::size_t begin, std::size_t end)
      {
        Samples::Writer samples(writableSamples());
        for (std::size_t i = begin; i < end; ++i)
        {
          samples[nodes[i]] =
            std::isfinite(values[i]) ? Sample{ toFiniteFloat(values[i]), true, false } : Sample{};
        }
      },
      &monitor);
  }

  ScalarSampler sample_;
};

Field::Traits withoutNormals(Field::Traits traits)
{
  traits.hasNormals = false;
  return traits;
}

/// A Gaussian along one axis. Three in a row cost far less than one over a block.
class BlurredField : public Field
{
public:
  BlurredField(Field& rough, std::unique_ptr<Field> owned, int axis, double width)
    : Field(rough.grid(), withoutNormals(rough.traits()), rough.communicator())
    , rough_(rough)
    , owned_(std::move(owned))
    , axis_(axis)
  {
    for (int distance = 0; distance <= std::ceil(3 * width); ++distance)
    {
      weights_.push_back(std::exp(-0.5 * std::pow(distance / width, 2)));
    }
  }

  std::int64_t particlesAdvected() const override { return rough_.particlesAdvected(); }

  void repulsions(
    Span<const Node> nodes, Span<const Vec3> normals, Span<float> repulsions) const override
  {
    rough_.repulsions(nodes, normals, repulsions);
  }

private:
  void compute(const NodeSet& set, Monitor& monitor) override
  {
    NodeSet support = set;
    for (int covered = 0; covered < radius();)
    {
      const int more = std::min(2 * covered + 1, radius() - covered);
      support = support.withStar(more * Node::Unit(axis_));
      covered += more;
    }
    rough_.evaluate(support, monitor);

    const std::vector<Node> nodes = set.nodes();
    parallelFor(
      nodes.size(), nodeGrain,
      [&](std::size_t begin, std::size_t end)
      {
        Samples::Reader rough(rough_.samples());
        Samples::Writer samples(writableSamples());
        for (std::size_t i = begin; i < end; ++i)
        {
          samples[nodes[i]] = blur(rough, nodes[i]);
        }
      },
      &monitor);
  }

  int radius() const { return static_cast<int>(weights_.size()) - 1; }

  Sample blur(Samples::Reader& rough, const Node& node) const
  {
    Sample result = rough[node];
    if (!result.isValid())
    {
      return result;
    }
    double sum = 0;
    double weight = 0;
    for (int distance = -radius(); distance <= radius(); ++distance)
    {
      const Sample& sample = rough[node + distance * Node::Unit(axis_)];
      if (sample.isValid())
      {
        sum += weights_[std::abs(distance)] * sample.value;
        weight += weights_[std::abs(distance)];
      }
    }
    result.value = static_cast<float>(sum / weight);
    return result;
  }

  Field& rough_;
  std::unique_ptr<Field> owned_; ///< The rough field, if it is an earlier blur.
  int axis_;
  std::vector<double> weights_;
};

} // namespace

std::unique_ptr<Field> makeScalarField(const SamplingGrid& grid, ScalarSampler sample,
  const Vec3& dataCellSize, Communicator& communicator)
{
  return std::make_unique<StoredField>(grid, std::move(sample), dataCellSize, communicator);
}

std::unique_ptr<Field> makeSmoothedField(Field& rough, double width)
{
  std::unique_ptr<Field> smoothed;
  for (int axis = 0; axis < 3; ++axis)
  {
    if (!rough.grid().isFlat(axis))
    {
      Field& input = smoothed ? *smoothed : rough;
      smoothed = std::make_unique<BlurredField>(input, std::move(smoothed), axis, width);
    }
  }
  return smoothed;
}

std::vector<float> interpolate(Field& field, const std::vector<Vec3>& places, Monitor& monitor)
{
  const Node reach = unitReach(field.grid());
  const auto cubeOf = [&](const Vec3& place) -> Node
  { return place.cast<int>().cwiseMax(0).cwiseMin(lastCube(field.grid())); };
  std::vector<Brick> cubes(places.size());
  std::transform(places.begin(), places.end(), cubes.begin(),
    [&](const Vec3& place) { return Brick::of(cubeOf(place)); });
  field.evaluate(NodeSet(std::move(cubes)).withCorners(reach), monitor);

  std::vector<float> values(places.size());
  forEachIndex(places.size(), nodeGrain,
    [&](std::size_t i)
    {
      // Never quite 0, so that a corner stands in where those nearer have no value.
      constexpr double leastWeight = 1e-12;
      const Node cube = cubeOf(places[i]);
      double sum = 0;
      double total = 0;
      for (int corner = 0; corner < 8; ++corner)
      {
        const Node node = cube + cornerOffset(corner).cwiseProduct(reach);
        const double weight =
          (1 - (places[i] - node.cast<double>()).array().abs()).prod() + leastWeight;
        const Sample sample = field.samples()[node];
        sum += sample.isValid() ? weight * sample.value : 0;
        total += sample.isValid() ? weight : 0;
      }
      values[i] = total > 0 ? static_cast<float>(sum / total) : 0;
    });
  return values;
}

} // namespace ridgelcs
