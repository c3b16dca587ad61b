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
  joining_.clear();
  for (Particle& particle : particles_.subspan(begin, end - begin))
  {
    if (particle.status != Status::Moving)
    {
      particle.step = std::max(particle.step, lastStep);
    }
    else if (particle.step < lastStep)
    {
      joining_.push_back(&particle);
    }
  }
  const auto isBehind = [](const Particle* a, const Particle* b) { return a->step < b->step; };
  if (!std::is_sorted(joining_.begin(), joining_.end(), isBehind))
  {
    std::sort(joining_.begin(), joining_.end(), isBehind);
  }

  auto next = joining_.begin();
  const auto isIdle = [&] { return count_ == 0 && waiting_.empty(); };
  for (int number = 0; number < lastStep && !(isIdle() && next == joining_.end()); ++number)
  {
    number = isIdle() ? (*next)->step : number;
    for (; next != joining_.end() && (*next)->step == number; ++next)
    {
      waiting_.push_back(*next);
    }
    takeStep(number, lastStep);
  }
  while (count_ > 0)
  {
    alight(--count_);
  }
  for (Particle* particle : std::exchange(waiting_, {}))
  {
    particle->step = lastStep;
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
      board(count_++, particle);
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

void BatchStepper::board(int lane, Particle& particle)
{
  kernel_->load(lane, particle);
  substeps_.from[lane] = static_cast<float>(std::exchange(particle.progress, 0)) / wholeStep;
  inLane_[lane] = &particle;
}

void BatchStepper::alight(int lane)
{
  kernel_->store(lane, *inLane_[lane]);
  waiting_.push_back(inLane_[lane]);
}

/// Those that finish last stay in their lanes. So the slowest are the first to take the next step.
void BatchStepper::takeStep(int number, int lastStep)
{
  const TimeStep& step = plan_.schedule[number];
  const bool isLocal = !plan_.localSteps.empty() && plan_.localSteps[step.interval];
  std::swap(due_, waiting_);
  tally_.starts += number == 0 ? count_ + static_cast<int>(due_.size()) : 0;
  unfinished_ = count_;
  while (unfinished_ > 0 || !due_.empty())
  {
    for (; count_ < Kernel::lanes && !due_.empty(); due_.pop_back(), ++unfinished_)
    {
      board(count_++, *due_.back());
    }
    if (isLocal)
    {
      chooseSubsteps(*plan_.localSteps[step.interval], step);
    }
    takeSubsteps(number, lastStep);
    if (!isLocal && due_.empty())
    {
      break;
    }
    replaceFinished();
  }
  substeps_.from.fill(0);
  substeps_.to.fill(1);
}

void BatchStepper::chooseSubsteps(const LocalSteps& local, const TimeStep& step)
{
  std::array<float, Kernel::lanes> longest;
  local.lookUp(kernel_->locate(unfinished_), unfinished_, longest);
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

/// By particles that are due or, when there are none, by those in the last unfinished lanes.
void BatchStepper::replaceFinished()
{
  Kernel::LaneList finished;
  int left = 0;
  for (int lane = 0; lane < unfinished_; ++lane)
  {
    finished[left] = lane;
    left += static_cast<int>(substeps_.to[lane] == 1);
  }
  substeps_.from = substeps_.to;
  while (left-- > 0)
  {
    const int lane = finished[left];
    if (!due_.empty())
    {
      alight(lane);
      board(lane, *due_.back());
      due_.pop_back();
    }
    else if (lane < --unfinished_)
    {
      swap(lane, unfinished_);
    }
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
