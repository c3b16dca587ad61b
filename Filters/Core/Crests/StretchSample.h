#pragma once

#include "Crests/PathTracer.h"

#include <vector>

namespace ridgelcs
{

/// Multiples of an irrational step, which fill the unit cube evenly however many are taken.
Vec3 evenlySpread(std::size_t number);

/// The logarithm of the stretch below which that fraction of the stirring lies. Each point counts
/// by its own logarithm, so fluid that is still or only carried along does not dilute the rest.
/// The logarithms must ascend.
double stirredQuantile(const std::vector<double>& logStretches, double fraction);

/// The flow map's stretch at points spread over a grid, free of the grid's spacing. Every rank has
/// them all.
class StretchSample
{
public:
  /// It is collective, and empty if a long search finds no point in the fluid.
  StretchSample(PathTracer& tracer, const SamplingGrid& grid, std::size_t wanted, Monitor& monitor);

  /// Ascending: of all the points, and of those whose stencils stay in the data.
  const std::vector<double>& logStretches() const { return logStretches_; }
  const std::vector<double>& ofStayers() const { return ofStayers_; }
  double fractionInData() const
  {
    return static_cast<double>(logStretches_.size()) / static_cast<double>(tried_);
  }
  std::size_t tried() const { return tried_; }

private:
  std::vector<double> logStretches_;
  std::vector<double> ofStayers_;
  std::size_t tried_ = 0;
};

} // namespace ridgelcs
