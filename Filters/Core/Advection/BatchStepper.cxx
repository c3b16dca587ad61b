#include "Advection/BatchStepper.h"

#include "Advection/BoundaryStep.h"

#include <algorithm>

namespace ridgelcs
{

BatchStepper::BatchStepper(const IntegrationPlan& plan, const Ownership& owns,
  std::unique_ptr<Kernel> kernel, Span<Particle> particles, Attributes& attributes,
  const Observer* observer)
  : plan_(plan)
  , owns_(owns)
  , kernel_(std::move(kernel))
  , particles_(particles)
  , attributes_(attributes)
  , observer_(observer)
{
}

std::int64_t BatchStepper::advance(std::size_t begin, std::size_t end, int lastStep)
{
  // Particles that came from other ranks join at different steps.
  std::array<Particle*, Kernel::lanes> waiting;
  auto* waitingEnd = waiting.begin();
  for (Particle& particle : particles_.subspan(begin, end - begin))
  {
    if (particle.status != Status::Moving)
    {
      particle.step = std::max(particle.step, lastStep);
    }
    else if (particle.step < lastStep)
    {
      *waitingEnd++ = &particle;
    }
  }
  const auto isBehind = [](const Particle* a, const Particle* b) { return a->step < b->step; };
  if (!std::is_sorted(waiting.begin(), waitingEnd, isBehind))
  {
    std::sort(waiting.begin(), waitingEnd, isBehind);
  }

  std::int64_t taken = 0;
  auto* next = waiting.begin();
  for (int number = 0; number < lastStep && (count_ > 0 || next != waitingEnd); ++number)
  {
    number = count_ == 0 ? (*next)->step : number;
    for (; next != waitingEnd && (*next)->step == number; ++next)
    {
      kernel_->load(count_, **next);
      inLane_[count_++] = *next;
    }
    taken += count_;
    takeStep(number, lastStep);
  }
  while (count_ > 0)
  {
    --count_;
    kernel_->store(count_, *inLane_[count_]);
    inLane_[count_]->step = lastStep;
  }
  return taken;
}

void BatchStepper::takeStep(int number, int lastStep)
{
  const TimeStep& step = plan_.schedule[number];
  Kernel::LaneList stopped;
  paths_.resize(observer_ ? count_ : 0);
  int left = kernel_->step(
    plan_.pairs[step.interval], step, count_, stopped, observer_ ? paths_.data() : nullptr);
  if (observer_)
  {
    observeLanes(step, { stopped.data(), static_cast<std::size_t>(left) });
  }
  while (left-- > 0)
  {
    const int lane = stopped[left];
    Particle& particle = *inLane_[lane];
    kernel_->store(lane, particle);
    const bool isOurs = stepAtBoundary(particle, step);
    if (isOurs && particle.status == Status::Moving)
    {
      kernel_->load(lane, particle);
      continue;
    }
    particle.step = isOurs ? lastStep : number;
    kernel_->copy(--count_, lane);
    inLane_[lane] = inLane_[count_];
  }
}

/// Returns false, and takes no step, if the particle is another rank's by now.
bool BatchStepper::stepAtBoundary(Particle& particle, const TimeStep& step)
{
  const SnapshotPair& pair = plan_.pairs[step.interval];
  if (owns_ && !owns_(plan_.pairs.front().coordinates().wrap(particle.position)))
  {
    return false;
  }
  const BoundaryRules rules{ plan_.leaving, plan_.window.intervals[step.interval].spacing,
    1e-6 * plan_.extremes.rmsSpeed };
  paths_.clear();
  takeBoundaryStep(pair, step, rules, particle, observer_ ? &paths_ : nullptr);
  if (observer_)
  {
    std::for_each(
      paths_.begin(), paths_.end(), [&](StepPath& path) { path.row = rowOf(particle); });
    report(step);
  }
  return true;
}

/// Those that have stopped will take the step again.
void BatchStepper::observeLanes(const TimeStep& step, Span<const int> stopped)
{
  for (int lane = 0; lane < count_; ++lane)
  {
    paths_[lane].row = rowOf(*inLane_[lane]);
    paths_[lane].duration = std::abs(step.duration);
  }
  for (std::size_t i = stopped.size(); i-- > 0;)
  {
    paths_[stopped[i]] = paths_.back();
    paths_.pop_back();
  }
  report(step);
}

void BatchStepper::report(const TimeStep& step)
{
  if (const SnapshotPair* integrand = observer_->integrand(step.interval))
  {
    for (const StepPath& path : paths_)
    {
      CellHints cells = particles_[path.row].cells;
      int stage = 0;
      observer_->integrals(attributes_)[path.row] += path.integrate(
        [&](const Vec3& position, const Vec3& /*rate*/)
        {
          const auto probe =
            integrand->probe(position, step.timeFractionAt(rk4::nodes[stage++]), cells);
          return probe ? probe->velocity.norm() : 0;
        });
    }
  }
  if (observer_->needsPaths())
  {
    observer_->observe(paths_, plan_.pairs[step.interval].coordinates(), attributes_);
  }
}

} // namespace ridgelcs
