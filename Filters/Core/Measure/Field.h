#pragma once

#include "Base/Options.h"
#include "Base/SamplingGrid.h"

#include <cstdint>
#include <memory>

namespace ridgelcs
{

class FlowMap;

/// A scalar on the sampling grid, computed where it is asked for and then kept.
class Field
{
public:
  virtual ~Field() = default;

  virtual const SamplingGrid& grid() const = 0;
  /// Since the field was made.
  virtual std::int64_t particlesAdvected() const = 0;
};

/// The FTLE or FSLE of a flow map, which must outlive the field. Drop it after any exception.
std::unique_ptr<Field> makeField(
  const FlowMap& flowMap, const SamplingGrid& grid, const MeasureOptions& options);

/// Throws an Error if the options cannot be used.
void validate(const MeasureOptions& options);

} // namespace ridgelcs
