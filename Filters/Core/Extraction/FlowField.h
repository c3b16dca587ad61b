#pragma once

#include "Base/Options.h"
#include "Extraction/Field.h"

#include <memory>

namespace ridgelcs
{

class FlowMap;

/// The FTLE or FSLE of a flow map, which must outlive the field. Drop it after any exception.
std::unique_ptr<Field> makeField(const FlowMap& flowMap, const SamplingGrid& grid,
  const MeasureOptions& options, Communicator& communicator = Communicator::alone());

NoiseFloor noiseFloorOf(
  const FlowMap& flowMap, const SamplingGrid& grid, const MeasureOptions& options);

/// Throws an Error if the options cannot be used.
void validate(const MeasureOptions& options);

} // namespace ridgelcs
