#pragma once

#include "Extraction/Field.h"
#include "Measures/Measure.h"

#include <memory>

namespace ridgelcs
{

/// The sparse driver: a measure of a flow map, at whichever nodes are asked for. The flow map must
/// outlive the field. Drop it after any exception.
std::unique_ptr<Field> makeField(const FlowMap& flowMap, const SamplingGrid& grid,
  const MeasureOptions& options, Communicator& communicator = Communicator::alone());

} // namespace ridgelcs
