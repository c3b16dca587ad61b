#include "Extraction/NodeAdvector.h"

#include "Base/Monitor.h"
#include "Base/Threads.h"

#include <algorithm>
#include <cmath>

namespace ridgelcs
{
namespace
{

constexpr std::size_t particleGrain = 4096;

bool hasStarted(const Particle& particle)
{
  return particle.status != Status::Absent;
}

/// A node whose stretch has not reached the ratio yet, with the places of its stencil's particles.
struct Watch
{
  Node node;
  std::int32_t result;
  std::array<std::int32_t, 7> particles; ///< The centre, then low and high along each axis.
  bool isOver;
};

Deformation deformationOf(
  const DeformationGradient& deformation, const Watch& watch, Span<const EndPoint> ends)
{
  DeformationGradient::EndStencil stencil{ watch.node, &ends[watch.particles[0]], {}, {} };
  for (std::size_t axis = 0; axis < 3; ++axis)
  {
    stencil.low[axis] = &ends[watch.particles[1 + 2 * axis]];
    stencil.high[axis] = &ends[watch.particles[2 + 2 * axis]];
  }
  return deformation.at(stencil);
}

std::vector<Watch> watchesOf(const NodeSet& set, const NodeSet& particles, const Node& reach)
{
  const std::vector<Node> nodes = set.nodes();
  const NodeNumbering numbering(particles);
  std::vector<Watch> watches(nodes.size());
  parallelFor(nodes.size(), nodeGrain,
    [&](std::size_t begin, std::size_t end)
    {
      NodeNumbering::Reader places(numbering);
      for (std::size_t i = begin; i < end; ++i)
      {
        watches[i] = { nodes[i], static_cast<std::int32_t>(i), { places[nodes[i]] }, false };
        for (int axis = 0; axis < 3; ++axis)
        {
          const Node step = reach[axis] * Node::Unit(axis);
          watches[i].particles[1 + 2 * axis] = places[nodes[i] - step];
          watches[i].particles[2 + 2 * axis] = places[nodes[i] + step];
        }
      }
    });
  return watches;
}

/// Renumbers the particles that the watches still need, and returns their old places in order.
std::vector<std::int32_t> renumber(std::vector<Watch>& watches, std::size_t particleCount)
{
  std::vector<std::int32_t> newPlaces(particleCount, 0);
  for (const Watch& watch : watches)
  {
    for (const std::int32_t place : watch.particles)
    {
      newPlaces[place] = 1;
    }
  }
  std::vector<std::int32_t> kept;
  for (std::size_t place = 0; place < particleCount; ++place)
  {
    if (newPlaces[place] != 0)
    {
      newPlaces[place] = static_cast<std::int32_t>(kept.size());
      kept.push_back(static_cast<std::int32_t>(place));
    }
  }
  for (Watch& watch : watches)
  {
    for (std::int32_t& place : watch.particles)
    {
      place = newPlaces[place];
    }
  }
  return kept;
}

template <typename Item>
void keepOnly(std::vector<Item>& items, const std::vector<std::int32_t>& ascendingPlaces)
{
  for (std::size_t i = 0; i < ascendingPlaces.size(); ++i)
  {
    items[i] = items[ascendingPlaces[i]];
  }
  items.resize(ascendingPlaces.size());
}

/// One step of the search for the time at which the stretch reaches a ratio.
struct SeparationStep
{
  const DeformationGradient& deformation;
  double ratio;
  Span<const EndPoint> before;
  Span<const EndPoint> after;
  double startTime;
  double endTime;
  bool isLast;

  /// Returns whether the watch is over, and if so writes its result.
  bool conclude(const Watch& watch, Separation& result) const
  {
    const Deformation now = deformationOf(deformation, watch, after);
    // The norm bounds the stretch, and spares most steps the eigenvalues.
    const bool mayHaveReached = now.isValid && now.gradient.squaredNorm() >= ratio * ratio;
    const double reached = mayHaveReached ? logStretch(now.gradient) : 0;
    const double goal = mayHaveReached ? std::log(ratio) : 1;
    if (now.isValid && reached < goal && !isLast)
    {
      return false;
    }

    result.sample.isCentral = now.isCentral;
    result.sample.leftDomain = now.leftDomain;
    result.gradient = now.gradient.unaryExpr(&toFiniteFloat);
    if (reached >= goal)
    {
      // Stretch grows about exponentially, so its logarithm is the thing to interpolate.
      const Mat3 earlier = deformationOf(deformation, watch, before).gradient;
      const double from = startTime > 0 ? logStretch(earlier) : 0;
      const double fraction = from < goal ? (goal - from) / (reached - from) : 0;
      result.sample.value = toFiniteFloat(goal / (startTime + fraction * (endTime - startTime)));
    }
    else if (now.isValid)
    {
      result.sample.value = 0;
    }
    return true;
  }
};

} // namespace

NodeAdvector::NodeAdvector(
  const FlowMap& flowMap, const SamplingGrid& grid, Communicator& communicator)
  : flowMap_(flowMap)
  , communicator_(communicator)
  , deformation_(flowMap.geometry(), grid)
  , duration_(flowMap.elapsed(flowMap.stepCount()))
{
}

std::size_t NodeAdvector::batchSize() const
{
  // The smaller batch stays in the cache from its start to its end points.
  return std::size_t{ 1 } << (flowMap_.prefersFewCalls() ? 20 : 17);
}

/// Returns how many they are.
std::size_t NodeAdvector::start(const NodeSet& nodes)
{
  const std::size_t count = nodes.size();
  if (particles_.size() < count)
  {
    points_.resize(count);
    particles_.resize(count);
  }
  nodes.forEachRun(particleGrain,
    [&](const NodeSet::Run& run)
    {
      run.forEachNode(
        [&](std::size_t place, const Node& node) { points_[place] = deformation_.startOf(node); });
    });
  flowMap_.start({ points_.data(), count }, { particles_.data(), count });
  return count;
}

void NodeAdvector::advance(std::size_t count, int lastStep, Monitor& monitor)
{
  flowMap_.advance({ particles_.data(), count }, lastStep, monitor);
  flowMap_.locate({ particles_.data(), count }, { points_.data(), count });
}

void NodeAdvector::inStep(const std::vector<NodeSet>& batches, Monitor& monitor,
  const std::function<void(const NodeSet&, Monitor&)>& work)
{
  const std::size_t count = communicator_.largest(batches.size());
  const NodeSet none;
  for (std::size_t batch = 0; batch < count; ++batch)
  {
    SubMonitor stage = partOf(monitor, batch, count);
    work(batch < batches.size() ? batches[batch] : none, stage);
  }
}

void NodeAdvector::advect(const NodeSet& nodes, Monitor& monitor,
  const std::function<void(const NodeSet::Run&, Span<const EndPoint>)>& keep)
{
  inStep(nodes.split(batchSize()), monitor,
    [&](const NodeSet& batch, Monitor& stage)
    {
      const std::size_t count = start(batch);
      advance(count, flowMap_.stepCount(), stage);
      batch.forEachRun(2 * nodeGrain,
        [&](const NodeSet::Run& run)
        {
          std::vector<EndPoint> ends(run.count);
          run.forEachNode([&](std::size_t place, const Node& node)
            { ends[place - run.first] = endOf(place, node); });
          const Span<const Particle> particles(&particles_[run.first], run.count);
          advected_ += std::count_if(particles.begin(), particles.end(), hasStarted);
          keep(run, ends);
        });
    });
}

std::vector<Sample> NodeAdvector::ftle(
  const std::vector<DeformationGradient::EndStencil>& stencils) const
{
  const double perTime = duration_ > 0 ? 1 / duration_ : 0;
  std::vector<Sample> samples(stencils.size());
  std::array<Deformation, stretchLanes> group;
  for (std::size_t first = 0; first < stencils.size(); first += group.size())
  {
    const int count = static_cast<int>(std::min(group.size(), stencils.size() - first));
    for (int lane = 0; lane < count; ++lane)
    {
      deformation_.deform(stencils[first + lane], group[lane]);
    }
    const auto logarithms = logStretches(group);
    for (int lane = 0; lane < count; ++lane)
    {
      Sample& sample = samples[first + lane];
      sample.value = group[lane].isValid ? toFiniteFloat(logarithms[lane] * perTime) : sample.value;
      sample.isCentral = group[lane].isCentral;
      sample.leftDomain = group[lane].leftDomain;
    }
  }
  return samples;
}

std::vector<Separation> NodeAdvector::separate(const NodeSet& nodes, double ratio, Monitor& monitor)
{
  const NodeSet withHalo = nodes.withStar(deformation_.reach());
  std::vector<Node> origins = withHalo.nodes();
  std::vector<Watch> watches = watchesOf(nodes, withHalo, deformation_.reach());
  std::vector<Separation> results(watches.size());
  std::vector<EndPoint> before(origins.size());
  std::vector<EndPoint> after(origins.size());
  start(withHalo);

  const int steps = flowMap_.stepCount();
  std::size_t watchesAtRenumbering = watches.size();
  for (int step = 1; step <= std::max(steps, 1) && communicator_.any(!watches.empty()); ++step)
  {
    const int lastStep = std::min(step, steps);
    SubMonitor stage = partOf(monitor, step - 1, std::max(steps, 1));
    advance(origins.size(), lastStep, stage);
    if (step == 1)
    {
      advected_ += std::count_if(particles_.data(), particles_.data() + origins.size(), hasStarted);
    }
    before.swap(after);
    after.resize(origins.size());
    forEachIndex(origins.size(), particleGrain,
      [&](std::size_t place) { after[place] = endOf(place, origins[place]); });

    const SeparationStep search{ deformation_, ratio, before, after, flowMap_.elapsed(step - 1),
      flowMap_.elapsed(lastStep), step >= steps };
    forEachIndex(
      watches.size(), nodeGrain,
      [&](std::size_t i)
      { watches[i].isOver = search.conclude(watches[i], results[watches[i].result]); },
      &monitor);
    watches.erase(
      std::remove_if(watches.begin(), watches.end(), [](const Watch& w) { return w.isOver; }),
      watches.end());

    if (2 * watches.size() < watchesAtRenumbering)
    {
      watchesAtRenumbering = watches.size();
      const std::vector<std::int32_t> kept = renumber(watches, origins.size());
      keepOnly(origins, kept);
      keepOnly(particles_, kept);
      keepOnly(after, kept);
    }
  }
  return results;
}

} // namespace ridgelcs
