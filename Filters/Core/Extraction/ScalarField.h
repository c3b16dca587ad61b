#pragma once

#include "Base/Span.h"
#include "Extraction/Field.h"

#include <functional>
#include <memory>

namespace ridgelcs
{

/// Gives a scalar at each point, or NaN outside the data. All ranks call it together, each from one
/// thread.
using ScalarSampler = std::function<void(Span<const Vec3>, Span<float>)>;

/// A stored scalar, which is linear within cells of about `dataCellSize`.
std::unique_ptr<Field> makeScalarField(const SamplingGrid& grid, ScalarSampler sample,
  const Vec3& dataCellSize, Communicator& communicator = Communicator::alone());

/// Another field, which must outlive it, under a Gaussian whose standard deviation is `width`
/// cells. Nodes without a value stay so, and weigh nothing.
std::unique_ptr<Field> makeSmoothedField(Field& rough, double width);

/// The field at points of its index space, from those of their cells' corners that have a value. It
/// is collective.
std::vector<float> interpolate(Field& field, const std::vector<Vec3>& places, Monitor& monitor);

} // namespace ridgelcs
