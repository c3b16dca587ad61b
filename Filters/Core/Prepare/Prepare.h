#pragma once

#include "Base/Options.h"
#include "Mesh/CoordinateSystem.h"
#include "Prepare/Folds.h"
#include "Prepare/Reading.h"
#include "Prepare/Statistics.h"
#include "Prepare/StepLimits.h"

#include <string>
#include <vector>

namespace ridgelcs
{

/// All that is known of a snapshot without its mesh and values.
struct Summary
{
  CoordinateSystem coordinates;
  Statistics statistics;
  StepLimits stepLimits;
  Fingerprint fingerprint;
  std::size_t nodeCount = 0;
  Layout layout = Layout::Lattice;
  double velocityScale = 1;
  std::string arrayName;
  std::vector<std::string> warnings;
  std::optional<double> substitutedTime; ///< As in Reading.
  bool hasVorticity = false;
};

/// A snapshot, or this rank's part of one, in its coordinate system and with values on its points.
struct Prepared
{
  MeshPart part;
  Summary summary;
  std::vector<Value> vorticity = {}; ///< Less its mean, if the options ask for it.
};

/// Throws an Error if the options cannot be used.
void validate(const VelocityOptions& options);

/// From what the readers gave to what advection needs. Missing nodes become solid.
Prepared prepareVelocity(Reading reading, const VelocityOptions& options);
/// For one of a series, of which each of the ranks has read some, or none.
Prepared prepareVelocity(
  Reading reading, VelocityOptions options, FoldCheck& folds, Communicator& communicator);

/// The like for a scalar, in the values' first component. Missing nodes are not a number.
Prepared prepareScalar(Reading reading, Communicator& communicator);

} // namespace ridgelcs
