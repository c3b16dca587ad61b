#include "Extraction/NodeAdvector.h"

#include "Base/Monitor.h"
#include "SparseGrid/NodeMap.h"

#include <algorithm>

namespace ridgelcs
{
namespace
{

constexpr std::size_t particleGrain = 4096;

/// A node that has no sample yet, with the places of its stencil's particles.
struct OpenStencil
{
  Node node;
  std::int32_t result;
  std::array<std::int32_t, 7> particles; ///< The centre, then low and high along each axis.
  bool isSettled;
};

std::vector<OpenStencil> stencilsOf(const NodeSet& set, const NodeSet& particles, const Node& reach)
{
  const std::vector<Node> nodes = set.nodes();
  const NodeNumbering numbering(particles);
  std::vector<OpenStencil> stencils(nodes.size());
  parallelFor(nodes.size(), nodeGrain,
    [&](std::size_t begin, std::size_t end)
    {
      NodeNumbering::Reader places(numbering);
      for (std::size_t i = begin; i < end; ++i)
      {
        stencils[i] = { nodes[i], static_cast<std::int32_t>(i), { places[nodes[i]] }, false };
        for (int axis = 0; axis < 3; ++axis)
        {
          const Node step = reach[axis] * Node::Unit(axis);
          stencils[i].particles[1 + 2 * axis] = places[nodes[i] - step];
          stencils[i].particles[2 + 2 * axis] = places[nodes[i] + step];
        }
      }
    });
  return stencils;
}

/// Renumbers the particles that the stencils still need, and returns their old places in order.
std::vector<std::int32_t> renumber(std::vector<OpenStencil>& stencils, std::size_t particleCount)
{
  std::vector<std::int32_t> newPlaces(particleCount, 0);
  for (const OpenStencil& stencil : stencils)
  {
    for (const std::int32_t place : stencil.particles)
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
  for (OpenStencil& stencil : stencils)
  {
    for (std::int32_t& place : stencil.particles)
    {
      place = newPlaces[place];
    }
  }
  return kept;
}

/// The end points at one checkpoint and at the one before.
struct Settling
{
  const Measure& measure;
  const SamplingGrid& grid;
  Span<const EndPoint> before;
  Span<const EndPoint> after;
  bool isLast;

  EndStencil among(Span<const EndPoint> ends, const OpenStencil& open) const
  {
    const auto at = [&](int which) { return &ends[open.particles[which]]; };
    return { grid.position(open.node), at(0), { at(1), at(3), at(5) }, { at(2), at(4), at(6) } };
  }

  /// Marks the stencils whose values are known by now, and writes their results.
  void settle(Span<OpenStencil> open, Checkpoint checkpoint, NodeAdvector::Followed& results) const
  {
    std::vector<EndStencil> stencils;
    std::vector<EndStencil> previous;
    std::vector<std::int32_t> rows;
    std::vector<std::int32_t> places;
    for (OpenStencil& each : open)
    {
      const EndStencil now = among(after, each);
      each.isSettled = isLast || measure.isSettled(now);
      if (each.isSettled)
      {
        stencils.push_back(now);
        previous.push_back(among(before, each));
        rows.push_back(each.particles[0]);
        places.push_back(each.result);
      }
    }
    checkpoint.stencils = stencils;
    checkpoint.previous = previous;
    checkpoint.rows = rows;
    std::vector<Sample> samples(stencils.size());
    measure.evaluate(checkpoint, samples);
    assignRows(results.samples, places, samples);
    for (std::size_t i = 0; i < stencils.size() && !results.gradients.empty(); ++i)
    {
      results.gradients[places[i]] =
        measure.deformation().at(stencils[i]).gradient.unaryExpr(&toFiniteFloat);
    }
  }
};

} // namespace

NodeAdvector::NodeAdvector(const Measure& measure, SamplingGrid grid, Communicator& communicator)
  : measure_(measure)
  , flowMap_(measure.setting().flowMap)
  , grid_(std::move(grid))
  , communicator_(communicator)
{
}

std::size_t NodeAdvector::batchSize() const
{
  // The smaller batch stays in the cache from its start to its end points.
  return std::size_t{ 1 } << (flowMap_.prefersFewCalls() ? 20 : 17);
}

void NodeAdvector::inStep(const std::vector<NodeSet>& batches, Monitor& monitor,
  const std::function<void(const NodeSet&, Monitor&)>& work)
{
  communicator_.inStep(batches.size(),
    [&](std::size_t batch)
    {
      const bool isOwn = batch < batches.size();
      SubMonitor stage = isOwn ? partOf(monitor, batch, batches.size()) : SubMonitor(monitor, 1, 1);
      const NodeSet none;
      work(isOwn ? batches[batch] : none, stage);
    });
}

void NodeAdvector::placeParticles(const NodeSet& nodes)
{
  points_.resize(nodes.size());
  nodes.forEachRun(particleGrain,
    [&](const NodeSet::Run& run)
    {
      run.forEachNode([&](std::size_t place, const Node& node)
        { points_[place] = measure_.deformation().startOf(grid_.position(node)); });
    });
}

void NodeAdvector::countStarted(std::size_t first, std::size_t count)
{
  const Particle* begin = particles_.states.data() + first;
  advected_ += std::count_if(begin, begin + count,
    [](const Particle& particle) { return particle.status != Status::Absent; });
}

void NodeAdvector::advect(const NodeSet& nodes, Monitor& monitor,
  const std::function<void(const NodeSet::Run&, Span<const EndPoint>)>& keep)
{
  inStep(nodes.split(batchSize()), monitor,
    [&](const NodeSet& batch, Monitor& part)
    {
      placeParticles(batch);
      flowMap_.advect(points_, particles_, nullptr, part);
      batch.forEachRun(2 * nodeGrain,
        [&](const NodeSet::Run& run)
        {
          std::vector<EndPoint> ends(run.count);
          run.forEachNode([&](std::size_t place, const Node& node)
            { ends[place - run.first] = endOf(place, node); });
          countStarted(run.first, run.count);
          keep(run, ends);
        });
    });
}

std::vector<Sample> NodeAdvector::evaluate(const std::vector<EndStencil>& stencils) const
{
  Checkpoint end;
  end.time = flowMap_.duration();
  end.stencils = stencils;
  std::vector<Sample> samples(stencils.size());
  measure_.evaluate(end, samples);
  return samples;
}

NodeAdvector::Followed NodeAdvector::follow(
  const NodeSet& nodes, bool wantsGradients, Monitor& monitor)
{
  const Measure::Needs needs = measure_.needs();
  const Node reach =
    needs.neighbours || wantsGradients ? measure_.deformation().reach() : Node::Zero();
  const NodeSet withHalo = nodes.withStar(reach);
  std::vector<Node> origins = withHalo.nodes();
  std::vector<OpenStencil> open = stencilsOf(nodes, withHalo, reach);
  Followed results{ std::vector<Sample>(open.size()),
    std::vector<Eigen::Matrix3f>(wantsGradients ? open.size() : 0) };
  std::vector<EndPoint> before(origins.size());
  std::vector<EndPoint> after(origins.size());
  placeParticles(withHalo);
  flowMap_.release(points_, particles_, needs.observer);

  const int steps = flowMap_.stepCount();
  const int checkpoints = needs.everyStep ? std::max(steps, 1) : 1;
  std::size_t openAtRenumbering = open.size();
  for (int number = 1; number <= checkpoints && communicator_.any(!open.empty()); ++number)
  {
    const bool isLast = number == checkpoints;
    SubMonitor part = partOf(monitor, number - 1, checkpoints);
    flowMap_.advance(particles_, isLast ? steps : number, needs.observer, part);
    flowMap_.locate(particles_.states, points_);
    if (number == 1)
    {
      countStarted(0, origins.size());
    }
    before.swap(after);
    after.resize(origins.size());
    forEachIndex(origins.size(), particleGrain,
      [&](std::size_t place) { after[place] = endOf(place, origins[place]); });

    Checkpoint checkpoint;
    checkpoint.time = flowMap_.elapsed(isLast ? steps : number);
    checkpoint.previousTime = flowMap_.elapsed(number - 1);
    checkpoint.observed = &particles_.attributes;
    const Settling settling{ measure_, grid_, before, after, isLast };
    parallelFor(
      open.size(), nodeGrain,
      [&](std::size_t begin, std::size_t end) {
        settling.settle({ &open[begin], end - begin }, checkpoint, results);
      },
      &monitor);
    open.erase(
      std::remove_if(open.begin(), open.end(), std::mem_fn(&OpenStencil::isSettled)), open.end());

    if (2 * open.size() < openAtRenumbering)
    {
      openAtRenumbering = open.size();
      const std::vector<std::int32_t> kept = renumber(open, origins.size());
      origins = selectRows(origins, kept);
      after = selectRows(after, kept);
      particles_.keep(kept);
    }
  }
  return results;
}

} // namespace ridgelcs
