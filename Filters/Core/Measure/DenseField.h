#pragma once

#include "Base/Options.h"
#include "Base/SamplingGrid.h"

#include <cstdint>
#include <vector>

namespace ridgelcs
{

class FlowMap;
class Monitor;

constexpr std::int64_t mostDenseNodes = 2000000000;

/// A measure at every node of a grid, with x running fastest.
struct DenseField
{
  SamplingGrid grid;
  std::vector<float> values; ///< 0 where not valid.
  std::vector<std::uint8_t> valid;
  std::vector<std::uint8_t> leftDomain;
  std::int64_t particlesAdvected = 0;
};

DenseField sampleDensely(const FlowMap& flowMap, const SamplingGrid& grid,
  const MeasureOptions& options, Monitor& monitor);

/// Turns a field in (axial, radius, 0) about a coordinate axis, and samples it on the grid.
DenseField revolve(const DenseField& meridian, int symmetryAxis, const SamplingGrid& worldGrid);

} // namespace ridgelcs
