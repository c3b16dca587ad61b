#include "Transport/Probe.h"

#include "Base/Eigenpair.h"
#include "Extraction/DenseField.h"
#include "Measures/Odometer.h"

namespace ridgelcs
{
namespace
{

constexpr AttributeKey<double> residenceTime{ "ResidenceTime", Rule::Scalar };
constexpr AttributeKey<float> pointwiseFtle{ "FTLE", Rule::Scalar };
constexpr AttributeKey<Eigen::Vector3f> stretchDirection{ "StretchDirection",
  Rule::UnsignedDirection };

/// Keeps those integrals along a path that are asked for.
class Logbook final : public Observer
{
public:
  Logbook(const ProbeOptions& options, const Lavd* lavd)
    : options_(options)
    , lavd_(lavd)
  {
  }

  bool isBlank() const { return !needsPaths() && !options_.lavd; }

  void start(Attributes& attributes, std::size_t count) const override
  {
    if (options_.residenceTime)
    {
      attributes.add(residenceTime, std::vector<double>(count));
    }
    if (options_.pathLength)
    {
      odometer_.start(attributes, count);
    }
    if (options_.lavd)
    {
      lavd_->start(attributes, count);
    }
  }

  bool needsPaths() const override { return options_.residenceTime || options_.pathLength; }
  void observe(Span<const StepPath> paths, const CoordinateSystem& coordinates,
    Attributes& attributes) const override
  {
    if (options_.residenceTime)
    {
      std::vector<double>& times = attributes[residenceTime];
      for (const StepPath& path : paths)
      {
        times[path.row] += path.duration;
      }
    }
    if (options_.pathLength)
    {
      odometer_.observe(paths, coordinates, attributes);
    }
  }

  const SnapshotPair* integrand(int interval) const override
  {
    return options_.lavd ? lavd_->integrand(interval) : nullptr;
  }
  double* integrals(Attributes& attributes) const override
  {
    return options_.lavd ? lavd_->integrals(attributes) : nullptr;
  }

private:
  const ProbeOptions& options_;
  const Lavd* lavd_;
  Odometer odometer_;
};

/// Along the input's axes, which on the globe are east and north. Its largest component is
/// positive.
Vec3 mostStretched(const Mat3& gradient, const Vec3& place, const InputSpace& space)
{
  const Mat3 scaled = gradient / std::max(gradient.cwiseAbs().maxCoeff(), leastStretch);
  Vec3 way = largestEigenpair(scaled.transpose() * scaled)
               .vector.cwiseProduct(space.stretchingAxes().cast<double>())
               .normalized();
  way = space.traits().hasLevels ? way : Vec3(space.frameAt(place) * way);
  return way.maxCoeff() < -way.minCoeff() ? Vec3(-way) : way;
}

void addStretch(Span<const Vec3> places, const ProbeOptions& options, Carrier& carrier,
  Attributes& attributes, Monitor& monitor)
{
  const InputSpace& space = carrier.space();
  const std::vector<Deformation> deformations =
    carrier.deform(places, space.stretchingAxes(), monitor);
  std::vector<char>& isValid = attributes[attribute::isValid];
  std::vector<std::uint8_t>& leftDomain = attributes[attribute::leftDomain];
  std::vector<float> exponents(places.size());
  std::vector<Eigen::Vector3f> directions(places.size(), Eigen::Vector3f::Zero());
  const double duration = carrier.flowMap().duration();
  forEachIndex(places.size(), 4096,
    [&](std::size_t i)
    {
      const Deformation& deformation = deformations[i];
      leftDomain[i] |= deformation.leftDomain ? 1 : 0;
      isValid[i] = deformation.isValid ? isValid[i] : char();
      if (deformation.isValid)
      {
        exponents[i] = toFiniteFloat(logStretch(deformation.gradient) / duration);
        directions[i] = mostStretched(deformation.gradient, places[i], space).cast<float>();
      }
    });
  if (options.ftle)
  {
    attributes.add(pointwiseFtle, std::move(exponents));
  }
  if (options.stretchDirection)
  {
    attributes.add(stretchDirection, std::move(directions));
  }
}

} // namespace

Fates probeFates(Span<const Vec3> places, const ProbeOptions& options, Carrier& carrier,
  const Lavd* lavd, Monitor& monitor)
{
  const bool needsStencils = options.ftle || options.stretchDirection;
  const Logbook logbook(options, lavd);
  Fates fates;
  SubMonitor carrying(monitor, 0, needsStencils ? 0.4 : 1);
  const std::vector<Arrival> arrivals =
    carrier.carry(places, logbook.isBlank() ? nullptr : &logbook, fates.attributes, carrying);

  std::vector<Vec3> ends(places.size());
  auto& isValid = fates.attributes.add(attribute::isValid, std::vector<char>(places.size()));
  auto& leftDomain =
    fates.attributes.add(attribute::leftDomain, std::vector<std::uint8_t>(places.size()));
  double* const times = options.residenceTime ? fates.attributes[residenceTime].data() : nullptr;
  const double duration = carrier.flowMap().duration();
  for (std::size_t i = 0; i < places.size(); ++i)
  {
    ends[i] = arrivals[i].place;
    isValid[i] = static_cast<char>(arrivals[i].isValid());
    leftDomain[i] = arrivals[i].status >= Status::Left ? 1 : 0;
    if (times && arrivals[i].status == Status::Moving)
    {
      times[i] = duration; // The sum of its steps is rounded.
    }
  }
  if (options.endPosition)
  {
    fates.endPositions = std::move(ends);
  }
  if (needsStencils)
  {
    SubMonitor deforming(monitor, 0.4, 1);
    addStretch(places, options, carrier, fates.attributes, deforming);
  }
  if (!options.leftDomain)
  {
    fates.attributes.remove(attribute::leftDomain.name);
  }
  return fates;
}

} // namespace ridgelcs
