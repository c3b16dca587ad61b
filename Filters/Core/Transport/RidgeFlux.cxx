#include "Transport/RidgeFlux.h"

#include "Base/Error.h"
#include "Base/Monitor.h"
#include "Crests/Bisection.h"

#include <algorithm>

namespace ridgelcs
{
namespace
{

constexpr AttributeKey<float> flux{ "Flux", Rule::Scalar };
constexpr AttributeKey<std::uint8_t> fluxIsKnown{ "FluxIsKnown", Rule::Label };

/// In cells. A crest that is thinner is sought by bisection in both windows.
constexpr double thinCrest = 1.0 / 16;

/// A line across a crest, in the grid's index space.
struct Transect
{
  Vec3 origin = Vec3::Zero();
  Vec3 normal = Vec3::Zero();
  Vec3 across = Vec3::Zero(); ///< Of unit length.
  double offset = 0;          ///< Of the crest.
  double width = 0;           ///< Of the pieces whose stretch is compared.
  double parting = 0;         ///< How far apart the ends of the middle piece come to lie.
  bool isLost = false;

  Vec3 at(double distance) const { return origin + distance * across; }
};

bool hasTop(const Profile& profile)
{
  return profile.shape == EdgeShape::Peak || profile.shape == EdgeShape::Shoulder;
}

void aim(Transect& transect, const Vec3& normal, const PathTracer& tracer)
{
  const DeformationGradient& deformation = tracer.deformation();
  transect.normal = normal.normalized();
  const Vec3 measured = transect.normal.cwiseProduct(deformation.reach().cast<double>());
  transect.across = deformation.across(tracer.pointOf(transect.origin), measured);
  transect.isLost = transect.isLost || !(measured.norm() > 0.05 && transect.across.allFinite());
}

/// Bisects those that `reachOf` gives a length to either side, and hands each profile to `take`.
template <typename ReachOf, typename Take>
void bisectTransects(std::vector<Transect>& transects, const ReachOf& reachOf, const Take& take,
  PathTracer& tracer, Monitor& monitor)
{
  std::vector<Transect*> chosen;
  std::vector<Vec3> ends;
  for (Transect& transect : transects)
  {
    if (const double reach = reachOf(transect); !transect.isLost && reach > 0)
    {
      chosen.push_back(&transect);
      ends.insert(ends.end(), { transect.at(-reach), transect.at(reach) });
    }
  }
  const auto mostHalvings = [&](const Vec3& step) {
    return static_cast<int>(std::clamp(std::log2(step.norm() / (8 * tracer.grain())), 3.0, 20.0));
  };
  const std::vector<Profile> profiles = bisectSegments(ends, mostHalvings, tracer, monitor);
  for (std::size_t i = 0; i < chosen.size(); ++i)
  {
    take(*chosen[i], profiles[i], reachOf(*chosen[i]));
  }
}

/// Moves a transect's offset to where the pieces on either side stretch alike, by the secant rule.
class Centring
{
public:
  static constexpr int samples = 4;

  /// Given the width of a cell of the data, it may widen the pieces until the crest stands out, or
  /// narrow them if they reach a wall or another crest.
  Centring(Transect& transect, std::optional<double> dataCell)
    : transect_(&transect)
    , first_(transect.offset)
    , mayResize_(dataCell && transect.width >= thinCrest)
    , dataCell_(dataCell.value_or(0))
    , widest_(mayResize_ ? 8 * std::max(1.0, dataCell_) : 0)
  {
  }

  Vec3 sample(int number) const
  {
    return transect_->at(transect_->offset + (number - 1.5) * transect_->width);
  }

  /// Returns whether it is done.
  bool take(const Path* paths, const PathTracer& tracer)
  {
    Transect& transect = *transect_;
    if (!std::all_of(paths, paths + samples, [](const Path& path) { return path.end.isValid(); }))
    {
      return giveUp();
    }
    // Beside a crest, 1 / stretch^2 is close to a parabola.
    std::array<double, 3> heights{};
    for (int piece = 0; piece < 3; ++piece)
    {
      heights[piece] = std::pow(
        tracer.deformation().distance(paths[piece].end.position(), paths[piece + 1].end.position()),
        -2);
    }
    transect.parting = 1 / std::sqrt(heights[1]);
    const double bend = heights[0] + heights[2] - 2 * heights[1];
    // Within a cell of the data, interpolation ripples the stretch.
    const double clearBend = transect.width < dataCell_ ? 0.5 : 0.05;
    if (moves_ == 0 && !(bend > clearBend * heights[1]) && 2 * transect.width <= widest_)
    {
      transect.width *= 2;
      return false;
    }
    const double miss =
      transect.width * std::clamp((heights[0] - heights[2]) / (2 * bend), -1., 1.);
    if (!(bend > 0) || std::isnan(miss))
    {
      return giveUp();
    }
    const double gain = moves_ > 0 && miss != lastMiss_ ? lastMove_ / (lastMiss_ - miss) : 1;
    lastMove_ = miss * std::clamp(gain, 0.25, 4.0);
    lastMiss_ = miss;
    transect.offset += lastMove_;
    constexpr int mostMoves = 8;
    const bool isLast = ++moves_ == mostMoves;
    if (std::abs(miss) < (isLast ? 0.02 : 0.002) * transect.width)
    {
      return true;
    }
    const bool strays = std::abs(transect.offset - first_) > std::max(1.0, 2 * transect.width);
    return (isLast || strays) && giveUp();
  }

private:
  bool giveUp()
  {
    transect_->offset = first_;
    if (mayResize_ && transect_->width >= 2 * thinCrest)
    {
      transect_->width /= 2;
      widest_ = 0;
      moves_ = 0;
      return false;
    }
    // Bisection has placed a thin crest well enough.
    transect_->isLost = transect_->width >= thinCrest;
    return true;
  }

  Transect* transect_;
  double first_;
  bool mayResize_;
  double dataCell_;
  double widest_;
  double lastMove_ = 0;
  double lastMiss_ = 0;
  int moves_ = 0;
};

void centre(std::vector<Transect>& transects, std::optional<double> dataCell, PathTracer& tracer,
  Monitor& monitor)
{
  std::vector<Centring> open;
  for (Transect& transect : transects)
  {
    if (!transect.isLost)
    {
      open.emplace_back(transect, dataCell);
    }
  }
  while (tracer.communicator().any(!open.empty()))
  {
    std::vector<Vec3> places(Centring::samples * open.size());
    for (std::size_t i = 0; i < places.size(); ++i)
    {
      places[i] = open[i / Centring::samples].sample(static_cast<int>(i % Centring::samples));
    }
    const std::vector<Path> paths = tracer.trace(places, monitor);
    std::vector<Centring> next;
    for (std::size_t i = 0; i < open.size(); ++i)
    {
      if (!open[i].take(&paths[Centring::samples * i], tracer))
      {
        next.push_back(open[i]);
      }
    }
    open = std::move(next);
  }
}

/// Finds the crests near the transects' origins, and how wide they are.
void findFirst(std::vector<Transect>& transects, const ShiftedWindows& windows, Monitor& monitor)
{
  PathTracer& tracer = windows.early;
  const auto take = [&](Transect& transect, const Profile& profile, double reach)
  {
    transect.width = 1;
    if (hasTop(profile))
    {
      const double part =
        profile.bend > 0 ? 1 / std::sqrt(profile.bend) : std::ldexp(1.0, -profile.halvings);
      transect.offset = reach * (2 * profile.top - 1);
      transect.width = std::clamp(2 * reach * part, tracer.fineWidth(), 1.0);
    }
  };
  bisectTransects(
    transects, [](const Transect&) { return 1.0; }, take, tracer, monitor);
  centre(
    transects, windows.between.dataCell() / tracer.deformation().finestSpacing(), tracer, monitor);
}

/// Finds them again, with pieces as wide as before.
void findAgain(std::vector<Transect>& transects, PathTracer& tracer, Monitor& monitor)
{
  // Not evenly about the crest, or the first halving would fall on it.
  constexpr double lopsided = 0.3;
  const auto reachOf = [](const Transect& transect)
  { return transect.width < thinCrest ? std::max(4 * transect.width, thinCrest / 2) : 0; };
  std::vector<Transect> shifted = transects;
  for (Transect& transect : shifted)
  {
    transect.origin = transect.at(lopsided * reachOf(transect));
  }
  const auto take = [](Transect& transect, const Profile& profile, double reach)
  {
    transect.offset = reach * (2 * profile.top - 1 + lopsided);
    transect.isLost = !hasTop(profile);
  };
  bisectTransects(shifted, reachOf, take, tracer, monitor);
  for (std::size_t i = 0; i < transects.size(); ++i)
  {
    shifted[i].origin = transects[i].origin;
  }
  centre(shifted, std::nullopt, tracer, monitor);
  for (std::size_t i = 0; i < transects.size(); ++i)
  {
    // One that stretches far more or less is another crest.
    const double change = std::abs(std::log(shifted[i].parting / transects[i].parting));
    transects[i].offset = shifted[i].offset;
    transects[i].isLost = shifted[i].isLost || !(change < 1);
  }
}

/// Takes each transect to where the fluid carries its crest, and turns it with the fluid.
void drift(std::vector<Transect>& transects, const ShiftedWindows& windows, Monitor& monitor)
{
  const SamplingGrid& grid = windows.early.grid();
  const InputSpace& space = windows.between.space();
  const Vec3 flat = (Node::Ones() - unitReach(grid)).cast<double>();
  const int each = grid.dimension();
  std::vector<Vec3> places;
  for (const Transect& transect : transects)
  {
    constexpr double aside = 0.05;
    const Vec3 tangent = each == 2 ? transect.normal.cross(flat) : transect.normal.unitOrthogonal();
    const std::array<Vec3, 3> steps{ Vec3::Zero(), tangent, transect.normal.cross(tangent) };
    for (int i = 0; i < each; ++i)
    {
      places.push_back(
        space.placeOf(windows.early.pointOf(transect.at(transect.offset) + aside * steps[i])));
    }
  }
  const std::vector<Arrival> ends = windows.between.carry(places, monitor);
  const auto placeOf = [&](std::size_t particle) -> Vec3
  { return (space.pointOf(ends[particle].place) - grid.origin).cwiseQuotient(grid.spacing); };
  for (std::size_t i = 0; i < transects.size(); ++i)
  {
    Transect& transect = transects[i];
    const std::size_t first = each * i;
    transect.isLost = transect.isLost || ends[first].status != Status::Moving;
    transect.origin = placeOf(first);
    transect.offset = 0;
    const Vec3 tangent = placeOf(first + 1) - transect.origin;
    const Vec3 normal =
      each == 2 ? flat.cross(tangent) : tangent.cross(placeOf(first + 2) - transect.origin);
    const bool isWhole = ends[first + 1].isValid() && ends[first + each - 1].isValid();
    aim(transect, isWhole ? normal : transect.normal, windows.late);
  }
}

} // namespace

void addFlux(Vertices& ridge, const ShiftedWindows& windows, Monitor& monitor)
{
  const SamplingGrid& grid = windows.early.grid();
  const std::vector<Eigen::Vector3f>& normals = ridge.attributes[attribute::normal];
  auto& fluxes = ridge.attributes.add(flux, std::vector<float>(ridge.size()));
  auto& isKnown = ridge.attributes.add(fluxIsKnown, std::vector<std::uint8_t>(ridge.size()));
  const double unit = windows.between.space().traits().hasLevels ? earthRadius : 1;
  const double delay = windows.sign * windows.between.flowMap().duration();
  windows.early.inBatches(ridge.size(),
    [&](std::size_t begin, std::size_t end)
    {
      const double done = static_cast<double>(begin) / static_cast<double>(ridge.size() + 1);
      SubMonitor batch(monitor, done, done);
      std::vector<Transect> transects(end - begin);
      for (std::size_t i = begin; i < end; ++i)
      {
        Transect& transect = transects[i - begin];
        transect.origin = (ridge.points[i] - grid.origin).cwiseQuotient(grid.spacing);
        aim(transect, normals[i].cast<double>().cwiseProduct(grid.spacing), windows.early);
      }
      findFirst(transects, windows, batch);
      drift(transects, windows, batch);
      findAgain(transects, windows.late, batch);
      for (std::size_t i = begin; i < end; ++i)
      {
        if (const Transect& transect = transects[i - begin]; !transect.isLost)
        {
          const double cell = unit * windows.late.lengthOf(transect.origin, transect.across);
          fluxes[i] = toFiniteFloat(-transect.offset * cell / delay);
          isKnown[i] = 1;
        }
      }
    });

  Communicator& communicator = windows.early.communicator();
  const auto unknown = communicator.sum<std::size_t>(std::count(isKnown.begin(), isKnown.end(), 0));
  if (const std::size_t all = communicator.sum(ridge.size()); 4 * unknown > all)
  {
    monitor.warn(text("Flux is not known at ", 100 * unknown / all,
      "% of the points, where no one crest could be followed in time, and is 0 there. See the "
      "FluxIsKnown array, and raise Resolution or Threshold."));
  }
}

} // namespace ridgelcs
