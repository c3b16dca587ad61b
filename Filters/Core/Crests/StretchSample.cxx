#include "Crests/StretchSample.h"

#include <algorithm>
#include <numeric>

namespace ridgelcs
{

Vec3 evenlySpread(std::size_t number)
{
  const Vec3 step(0.8191725133961645, 0.6710436067037893, 0.5497004779019703);
  const Vec3 multiple = static_cast<double>(number + 1) * step;
  return multiple - multiple.array().floor().matrix();
}

double stirredQuantile(const std::vector<double>& logStretches, double fraction)
{
  const auto stirred = std::upper_bound(logStretches.begin(), logStretches.end(), 0.0);
  if (stirred == logStretches.end())
  {
    const auto last = static_cast<double>(logStretches.size() - 1);
    return logStretches[static_cast<std::size_t>(fraction * last)];
  }
  double rest = fraction * std::accumulate(stirred, logStretches.end(), 0.0);
  return *std::find_if(
    stirred, logStretches.end() - 1, [&](double logarithm) { return (rest -= logarithm) <= 0; });
}

StretchSample::StretchSample(
  PathTracer& tracer, const SamplingGrid& grid, std::size_t wanted, Monitor& monitor)
{
  constexpr std::size_t longestSearch = std::size_t{ 1 } << 19;
  const Vec3 cells = (grid.nodes - Node::Ones()).cast<double>();
  Communicator& communicator = tracer.communicator();
  while (2 * logStretches_.size() < wanted && tried_ < longestSearch)
  {
    const std::size_t end = std::max(wanted, 2 * tried_);
    std::vector<StencilSite> sites;
    for (std::size_t number = tried_ + communicator.rank(); number < end;
         number += communicator.size())
    {
      sites.push_back({ cells.cwiseProduct(evenlySpread(number)), tracer.fineWidth() });
    }
    tried_ = end;
    std::vector<double> own;
    std::vector<double> ownStayers;
    for (const Deformation& deformation : tracer.deform(sites, {}, monitor))
    {
      if (deformation.isValid)
      {
        own.push_back(logStretch(deformation.gradient));
        if (!deformation.leftDomain)
        {
          ownStayers.push_back(own.back());
        }
      }
    }
    appendRows(logStretches_, communicator.concatenate(std::move(own)));
    appendRows(ofStayers_, communicator.concatenate(std::move(ownStayers)));
  }
  std::sort(logStretches_.begin(), logStretches_.end());
  std::sort(ofStayers_.begin(), ofStayers_.end());
}

} // namespace ridgelcs
