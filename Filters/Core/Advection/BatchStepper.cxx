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
  , needsPaths_(observer && observer->needsPaths())
  , integrals_(observer ? observer->integrals(attributes) : nullptr)
{
  substeps_.to.fill(1);
}

void BatchStepper::advance(std::size_t begin, std::size_t end, int lastStep)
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

  auto* next = waiting.begin();
  for (int number = 0; number < lastStep && (count_ > 0 || next != waitingEnd); ++number)
  {
    number = count_ == 0 ? (*next)->step : number;
    for (; next != waitingEnd && (*next)->step == number; ++next)
    {
      board(**next);
    }
    takeStep(number, lastStep);
  }
  while (count_ > 0)
  {
    --count_;
    kernel_->store(count_, *inLane_[count_]);
    inLane_[count_]->step = lastStep;
  }
}

void BatchStepper::advanceThrough(
  std::size_t count, Span<const int> stops, const std::function<void(std::size_t)>& note)
{
  const Span<Particle> batch = particles_.subspan(0, count);
  for (Particle& particle : batch)
  {
    if (particle.status == Status::Moving)
    {
      board(particle);
    }
  }
  int number = 0;
  for (std::size_t stop = 0; stop < stops.size(); ++stop)
  {
    for (; number < stops[stop] && count_ > 0; ++number)
    {
      takeStep(number, stops[stop]);
    }
    for (int lane = 0; lane < count_; ++lane)
    {
      kernel_->store(lane, *inLane_[lane]);
    }
    for (Particle& particle : batch)
    {
      particle.step = stops[stop];
    }
    note(stop);
  }
  count_ = 0;
}

void BatchStepper::board(Particle& particle)
{
  kernel_->load(count_, particle);
  substeps_.from[count_] = static_cast<float>(std::exchange(particle.progress, 0)) / wholeStep;
  inLane_[count_++] = &particle;
}

void BatchStepper::takeStep(int number, int lastStep)
{
  const TimeStep& step = plan_.schedule[number];
  tally_.starts += number == 0 ? count_ : 0;
  unfinished_ = count_;
  if (plan_.localSteps.empty() || !plan_.localSteps[step.interval])
  {
    takeSubsteps(number, lastStep);
    return;
  }
  while (unfinished_ > 0)
  {
    chooseSubsteps(*plan_.localSteps[step.interval], step);
    takeSubsteps(number, lastStep);
    setAsideFinished();
  }
  substeps_.from.fill(0);
  substeps_.to.fill(1);
}

void BatchStepper::chooseSubsteps(const LocalSteps& local, const TimeStep& step)
{
  std::array<Vec3, Kernel::lanes> positions;
  std::array<float, Kernel::lanes> longest;
  const auto count = static_cast<std::size_t>(unfinished_);
  kernel_->locate({ positions.data(), count });
  local.lookUp({ positions.data(), count }, longest.data());
  const double perTime = wholeStep / std::abs(step.duration);
  for (int lane = 0; lane < unfinished_; ++lane)
  {
    // In the whole numbers that a particle can take to another rank.
    const int length = 1 + static_cast<int>(longest[lane] * perTime);
    substeps_.to[lane] =
      std::min(1.0F, substeps_.from[lane] + static_cast<float>(length) / wholeStep);
  }
}

void BatchStepper::takeSubsteps(int number, int lastStep)
{
  const TimeStep& step = plan_.schedule[number];
  Kernel::LaneList stopped;
  paths_.resize(needsPaths_ ? unfinished_ : 0);
  record_.paths = needsPaths_ ? paths_.data() : nullptr;
  record_.integrand = observer_ ? observer_->integrand(step.interval) : nullptr;
  tally_.steps += unfinished_;
  int left =
    kernel_->step(plan_.pairs[step.interval], step, substeps_, unfinished_, stopped, record_);
  if (observer_)
  {
    observeLanes(step, { stopped.data(), static_cast<std::size_t>(left) });
  }
  while (left-- > 0)
  {
    const int lane = stopped[left];
    Particle& particle = *inLane_[lane];
    kernel_->store(lane, particle);
    const Vec3 start = particle.position;
    const bool isOurs =
      stepAtBoundary(particle, step.part(substeps_.from[lane], substeps_.to[lane]));
    if (isOurs && particle.status == Status::Moving)
    {
      substeps_.to[lane] = staysPinned(particle, start, step, lane) ? 1 : substeps_.to[lane];
      kernel_->load(lane, particle);
      continue;
    }
    particle.step = isOurs ? lastStep : number;
    particle.progress = isOurs ? 0 : static_cast<std::uint16_t>(substeps_.from[lane] * wholeStep);
    swap(lane, --unfinished_);
    swap(unfinished_, --count_);
  }
}

/// A closed wall holds a particle that the flow presses straight into it, as in a lid's corner,
/// where substeps are shortest. Velocity is linear in time through a step. So if that held it in
/// the lane's substep and would in the last, it would in all between.
bool BatchStepper::staysPinned(Particle particle, const Vec3& start, const TimeStep& step, int lane)
{
  const auto isAtStart = [&]
  { return (particle.position - start).norm() <= 1e-12 * plan_.extremes.cellSize.maxCoeff(); };
  const float from = substeps_.from[lane];
  const float to = substeps_.to[lane];
  return plan_.closedBoundaries && !observer_ && to < 1 && isAtStart() &&
         stepAtBoundary(particle, step.part(1 - (to - from), 1)) && isAtStart();
}

void BatchStepper::setAsideFinished()
{
  for (int lane = 0; lane < unfinished_; ++lane)
  {
    while (unfinished_ > lane && substeps_.to[unfinished_ - 1] == 1)
    {
      --unfinished_;
    }
    if (lane < unfinished_ && substeps_.to[lane] == 1)
    {
      swap(lane, --unfinished_);
    }
    substeps_.from[lane] = substeps_.to[lane];
  }
}

void BatchStepper::swap(int first, int second)
{
  kernel_->swap(first, second);
  std::swap(inLane_[first], inLane_[second]);
  std::swap(substeps_.from[first], substeps_.from[second]);
  std::swap(substeps_.to[first], substeps_.to[second]);
}

/// Returns false, and takes no step, if the particle is another rank's by now.
bool BatchStepper::stepAtBoundary(Particle& particle, const TimeStep& step)
{
  const SnapshotPair& pair = plan_.pairs[step.interval];
  if (owns_ && !owns_(plan_.pairs.front().coordinates().wrap(particle.position)))
  {
    return false;
  }
  const BoundaryRules rules{ plan_.leaving, plan_.closedBoundaries,
    plan_.window.intervals[step.interval].spacing, 1e-6 * plan_.extremes.rmsSpeed };
  paths_.clear();
  BoundaryRecord record{ needsPaths_ ? &paths_ : nullptr, record_.integrand };
  takeBoundaryStep(pair, step, rules, particle, record);
  tally_.exits += particle.status != Status::Moving;
  tally_.leaks += record.hasLeaked;
  if (record.integrand)
  {
    integrals_[rowOf(particle)] += record.integral;
  }
  if (needsPaths_)
  {
    std::for_each(
      paths_.begin(), paths_.end(), [&](StepPath& path) { path.row = rowOf(particle); });
    observer_->observe(paths_, pair.coordinates(), attributes_);
  }
  return true;
}

/// Those that have stopped will take the step again.
void BatchStepper::observeLanes(const TimeStep& step, Span<const int> stopped)
{
  const auto durationOf = [&](int lane)
  { return std::abs(step.duration) * (substeps_.to[lane] - substeps_.from[lane]); };
  if (record_.integrand)
  {
    std::for_each(stopped.begin(), stopped.end(), [&](int lane) { record_.meanLengths[lane] = 0; });
    for (int lane = 0; lane < unfinished_; ++lane)
    {
      integrals_[rowOf(*inLane_[lane])] += durationOf(lane) * record_.meanLengths[lane];
    }
  }
  if (!needsPaths_)
  {
    return;
  }
  for (int lane = 0; lane < unfinished_; ++lane)
  {
    paths_[lane].row = rowOf(*inLane_[lane]);
    paths_[lane].duration = durationOf(lane);
  }
  for (std::size_t i = stopped.size(); i-- > 0;)
  {
    paths_[stopped[i]] = paths_.back();
    paths_.pop_back();
  }
  observer_->observe(paths_, plan_.pairs[step.interval].coordinates(), attributes_);
}

} // namespace ridgelcs
