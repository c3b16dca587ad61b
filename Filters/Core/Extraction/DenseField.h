#pragma once

#include "Extraction/Field.h"
#include "Measures/Measure.h"

#include <cstdint>
#include <vector>

namespace ridgelcs
{

constexpr std::int64_t mostDenseNodes = 2000000000;

namespace attribute
{
constexpr AttributeKey<char> isValid{ "vtkValidPointMask", Rule::Label };
} // namespace attribute

/// A measure at every node of a part of a grid, with x running fastest. The value is 0 where it is
/// not valid.
struct DenseField
{
  SamplingGrid grid;
  Extent extent;
  Attributes attributes;
  NoiseFloor noise;
  std::int64_t particlesAdvected = 0; ///< For this rank.

  const std::vector<float>& values() const { return attributes[attribute::value]; }
  const std::vector<char>& valid() const { return attributes[attribute::isValid]; }
  const std::vector<std::uint8_t>& leftDomain() const { return attributes[attribute::leftDomain]; }
};

/// This rank's share of an extent, cut so that the shares follow each other in memory.
Extent slabOf(Extent extent, const Communicator& communicator);

/// The dense driver. Each rank names its own extent. If all name the same, they share the work, and
/// all get all of it.
DenseField sampleDensely(const FlowMap& flowMap, const SamplingGrid& grid, const Extent& extent,
  const MeasureOptions& options, Monitor& monitor,
  Communicator& communicator = Communicator::alone());

/// Turns a whole field in (axial, radius, 0) about a coordinate axis, and samples it on the grid.
DenseField revolve(const DenseField& meridian, int symmetryAxis, const SamplingGrid& worldGrid,
  const Extent& extent);

} // namespace ridgelcs
