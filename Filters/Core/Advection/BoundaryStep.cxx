#include "Advection/BoundaryStep.h"

#include "Advection/Integrator-inl.h"
#include "Advection/Kernel.h"

#include <algorithm>
#include <cmath>

HWY_BEFORE_NAMESPACE();
namespace ridgelcs
{
namespace
{

namespace hn = hwy::HWY_NAMESPACE;
using OneDouble = hn::CappedTag<double, 1>;

/// The coordinates in which one step is integrated: the mesh's own or, near a pole, a polar map
/// whose x axis runs down the meridian on which the step starts.
class StepFrame
{
public:
  StepFrame(const CoordinateSystem& coordinates, const Vec3& start)
    : start_(start)
    , onSphere_(coordinates.geometry().traits().hasPoles)
    , pole_(onSphere_ && std::abs(start.y()) > polarLatitude - 20 ? std::copysign(1, start.y()) : 0)
  {
  }

  Vec3 positionAt(const Vec3& offset) const
  {
    if (pole_ == 0)
    {
      return start_ + offset;
    }
    const double x = 90 - pole_ * start_.y() + offset.x();
    return { start_.x() + std::atan2(offset.y(), x) / radiansPerDegree,
      pole_ * (90 - std::hypot(x, offset.y())), start_.z() + offset.z() };
  }

  Vec3 rateAt(const Vec3& position, const Vec3& velocity) const
  {
    if (pole_ == 0)
    {
      return meshRateAt(position, velocity);
    }
    const double fromPole = std::max(90 - pole_ * position.y(), 1e-9) * radiansPerDegree;
    const Eigen::Vector2d rate =
      Eigen::Rotation2Dd((position.x() - start_.x()) * radiansPerDegree) *
      Eigen::Vector2d(-pole_ * velocity.y(), velocity.x() * fromPole / std::sin(fromPole));
    return { rate.x(), rate.y(), velocity.z() };
  }

  Vec3 meshRateAt(const Vec3& position, Vec3 velocity) const
  {
    velocity.x() /= onSphere_ ? std::max(std::cos(position.y() * radiansPerDegree), 1e-9) : 1;
    return velocity;
  }

private:
  Vec3 start_;
  bool onSphere_;
  double pole_; ///< 1 for north, -1 for south, 0 for neither.
};

class BoundaryStep
{
public:
  BoundaryStep(const SnapshotPair& pair, const BoundaryRules& rules, Particle& particle,
    BoundaryRecord& record)
    : pair_(pair)
    , rules_(rules)
    , particle_(particle)
    , record_(record)
  {
  }

  void take(const TimeStep& step, bool mayBeTooDeep = true, int cutsLeft = 12)
  {
    const Verdict verdict = attempt(step, mayBeTooDeep && cutsLeft > 0, cutsLeft > 0);
    const int parts = verdict == Verdict::Leaps ? 2 : verdict == Verdict::TooDeep ? 4 : 0;
    for (int part = 0; part < parts && particle_.status == Status::Moving; ++part)
    {
      take(step.part(1.0 * part / parts, (part + 1.0) / parts),
        mayBeTooDeep && verdict != Verdict::TooDeep, cutsLeft - 1);
    }
  }

private:
  enum class Verdict : std::uint8_t
  {
    Taken,
    TooDeep, ///< Into a wall. Sliding would leave the particle stuck on one without slip.
    Leaps    ///< Over a thin solid, or past its middle.
  };

  /// Where RK4 ends, and the flow there.
  struct Arrival
  {
    Vec3 position;
    Probe flow;
    StepPath path;
    bool hasLeapt;
  };

  void report(const StepPath& path, const TimeStep& step)
  {
    if (record_.paths)
    {
      record_.paths->push_back(path);
    }
    CellHints cells = particle_.cells;
    for (int stage = 0; record_.integrand && stage < rk4::stages; ++stage)
    {
      const double timeFraction =
        step.timeFractionAt(rk4::nodes[stage] * path.duration / std::abs(step.duration));
      if (const auto probe = record_.integrand->probe(path.positions[stage], timeFraction, cells))
      {
        record_.integral +=
          rk4::weights[stage] / rk4::totalWeight * path.duration * probe->velocity.norm();
      }
    }
  }

  Verdict attempt(const TimeStep& step, bool refusesDeep, bool refusesLeaps)
  {
    first_ = pair_.probe(particle_.position, step.firstFraction, particle_.cells);
    const CellHints startCells = particle_.cells;
    const std::optional<Arrival> end = arrive(step, 1);
    if (!end)
    {
      particle_.status = Status::Discarded;
      return Verdict::Taken;
    }
    if (end->hasLeapt && refusesLeaps)
    {
      particle_.cells = startCells;
      return Verdict::Leaps;
    }
    const bool isOutside = end->flow.contact && !isInCrack(*end, step.lastFraction);
    const Contact* contact = isOutside ? &*end->flow.contact : nullptr;
    const bool crosses = contact && flowsThrough(end->flow, step);
    if (crosses && isOpen(*contact))
    {
      record_.hasLeaked = couldBeLeak(end->flow);
      leave(step, *end);
      return Verdict::Taken;
    }
    constexpr double deep = 1e-3;
    if (contact && refusesDeep && !(crosses && rules_.isClosed) &&
        (end->position - contact->point).norm() > deep * contact->cellSize)
    {
      return Verdict::TooDeep;
    }
    report(end->path, step);
    particle_.position = contact ? contact->point : end->position;
    return Verdict::Taken;
  }

  /// Whether a stage is in the fluid beyond a solid, or on its way out of the solid's far side.
  /// `span` is the part of the interval that has passed since the step began.
  bool hasLeapt(const Vec3& position, const Probe& flow, double span) const
  {
    if (!flow.contact)
    {
      return flow.isBeyondWall;
    }
    const Contact& contact = *flow.contact;
    const Vec3 start = particle_.position + span * contact.travel;
    return (start - contact.point).dot(contact.normal) > widestCrack * contact.cellSize &&
           (start - position).normalized().dot(contact.normal) > 0.3;
  }

  /// RK4 over the first part of a step.
  std::optional<Arrival> arrive(const TimeStep& step, double fraction)
  {
    const StepFrame frame(pair_.coordinates(), particle_.position);
    const double duration = fraction * step.duration;
    std::optional<Probe> flow = first_;
    StepPath path{ 0, std::abs(duration), {}, {} };
    bool leaps = false;
    const auto reach = [&](const auto& offsetAlong, double timeFraction)
    {
      Vec3 position = frame.positionAt(
        { hn::GetLane(offsetAlong(0)), hn::GetLane(offsetAlong(1)), hn::GetLane(offsetAlong(2)) });
      const double time = step.timeFractionAt(timeFraction * fraction);
      flow = flow ? pair_.probe(position, time, particle_.cells) : flow;
      leaps = leaps || (flow && hasLeapt(position, *flow, time - step.firstFraction));
      return position;
    };

    HWY_NAMESPACE::Integrator<OneDouble, 3> integrator;
    integrator.step(
      [&](const auto& stage)
      {
        const auto offsetAlong = [&](int axis)
        { return stage.displaced(axis, hn::Zero(OneDouble())); };
        const Vec3 position =
          stage.number == 0 ? particle_.position : reach(offsetAlong, stage.timeFraction);
        const Vec3 velocity = flow ? flow->velocity : Vec3::Zero();
        const Vec3 rate = frame.rateAt(position, velocity);
        for (int axis = 0; axis < 3; ++axis)
        {
          stage.keep(axis, hn::Set(OneDouble(), duration * rate[axis]));
        }
        path.positions[stage.number] = position;
        path.rates[stage.number] = frame.meshRateAt(position, velocity);
      });
    const Vec3 end = reach([&](int axis) { return integrator.displacement(axis); }, 1);
    return flow ? std::optional(Arrival{ end, *flow, path, leaps }) : std::nullopt;
  }

  bool flowsThrough(const Probe& flow, const TimeStep& step) const
  {
    const Contact& contact = *flow.contact;
    const Vec3 outward = std::copysign(1, step.duration) * contact.normal;
    double through = flow.velocity.dot(outward);
    if (contact.travel != Vec3::Zero())
    {
      // A wall keeps one speed through the interval, while the fluid on it gains or loses speed.
      const double wall = contact.travel.dot(outward) / rules_.spacing;
      through = std::min(flow.atSnapshots[0].dot(outward), flow.atSnapshots[1].dot(outward)) -
                wall - 0.1 * std::abs(wall);
    }
    const double speed =
      pair_.coordinates().flat ? flow.velocity.head<2>().norm() : flow.velocity.norm();
    return through > (contact.bend + 1e-5) * speed + rules_.negligibleSpeed;
  }

  /// Blocks that do not quite meet leave a crack, with more fluid just beyond it. It is fluid too:
  /// to put a particle back on either side would part it from its neighbours.
  bool isInCrack(const Arrival& end, double timeFraction) const
  {
    const Contact& contact = *end.flow.contact;
    const double width = widestCrack * contact.cellSize;
    if (contact.isBaffle || (end.position - contact.point).norm() > width)
    {
      return false;
    }
    CellHints cells = particle_.cells;
    const std::optional<Probe> beyond =
      pair_.probe(contact.point + width * contact.normal, timeFraction, cells);
    return beyond && !beyond->contact;
  }

  bool isOpen(const Contact& contact) const
  {
    return !rules_.isClosed && !contact.isBaffle &&
           !(pair_.coordinates().hasClosedLevels && std::abs(contact.normal.z()) > 0.5);
  }

  /// Cell values that are averaged to a wall cross it by about their change over a cell, and so do
  /// those at the edge of a lid. An outlet's cross it by far more, unless the mesh is very coarse.
  /// A sea on a grid is closed by its land, but one on triangles by the edge of the data.
  bool couldBeLeak(const Probe& flow) const
  {
    const Contact& contact = *flow.contact;
    const bool isOfTriangles = contact.stencil.size == 3 || contact.stencil.size == 6;
    return (isOfTriangles || !pair_.coordinates().geometry().traits().hasPoles) &&
           std::abs(flow.velocity.dot(contact.normal)) <= 1.5 * flow.normalRange &&
           8 * contact.cellSize < pair_.coordinates().bounds.sizes().maxCoeff();
  }

  /// Finds the moment of the exit, by Newton's method on the distance past the boundary's plane.
  void leave(const TimeStep& step, Arrival arrival)
  {
    const StepFrame frame(pair_.coordinates(), particle_.position);
    Contact plane = *arrival.flow.contact;
    double planeFraction = 1;
    double inside = 0;
    double outside = 1;
    double fraction = 1;
    Vec3 rate = frame.meshRateAt(arrival.position, arrival.flow.velocity);
    for (int iteration = 0; iteration < 20; ++iteration)
    {
      const Vec3 wallMove = plane.travel * (step.lastFraction - step.firstFraction);
      const Vec3 onPlane = plane.point + (fraction - planeFraction) * wallMove;
      const double past = (arrival.position - onPlane).dot(plane.normal);
      const double newton = fraction - past / (step.duration * rate - wallMove).dot(plane.normal);
      const double next = std::max(newton, 0.0);
      if (std::abs(next - fraction) < 1e-5)
      {
        arrival.position += (next - fraction) * step.duration * rate;
        fraction = next;
        break;
      }
      fraction = next >= inside && next <= outside ? next : (inside + outside) / 2;
      arrival = arrive(step, fraction).value_or(arrival);
      rate = frame.meshRateAt(arrival.position, arrival.flow.velocity);
      (arrival.flow.contact ? outside : inside) = fraction;
      if (arrival.flow.contact && arrival.flow.contact->normal.dot(rate) * step.duration > 0)
      {
        plane = *arrival.flow.contact;
        planeFraction = fraction;
      }
    }

    arrival.path.duration = fraction * std::abs(step.duration);
    report(arrival.path, step);
    const bool goesOn = rules_.leaving == LeavingParticles::Extrapolate;
    particle_.exitRate = goesOn ? Vec3(std::copysign(1, step.duration) * rate) : Vec3::Zero();
    particle_.position =
      arrival.position - particle_.exitRate * (step.elapsed + fraction * std::abs(step.duration));
    const bool isKept =
      rules_.leaving != LeavingParticles::Discard && particle_.position.allFinite();
    particle_.status = isKept ? Status::Left : Status::Discarded;
  }

  const SnapshotPair& pair_;
  const BoundaryRules& rules_;
  Particle& particle_;
  BoundaryRecord& record_;
  std::optional<Probe> first_; ///< At the start of the step, which every trial shares.
};

} // namespace

void takeBoundaryStep(const SnapshotPair& pair, const TimeStep& step, const BoundaryRules& rules,
  Particle& particle, BoundaryRecord& record)
{
  BoundaryStep(pair, rules, particle, record).take(step);
}

} // namespace ridgelcs
HWY_AFTER_NAMESPACE();
