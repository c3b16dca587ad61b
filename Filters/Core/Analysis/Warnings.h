#pragma once

#include <string>
#include <vector>

/// Signs that a result may mislead, though the options were in order.
namespace ridgelcs
{

struct AdvectionTally;
struct DenseField;
struct IntegrationPlan;
class Communicator;
class Monitor;
class SurfaceMesh;

/// For particles that move so far or so little that the data's units may disagree.
std::vector<std::string> warningsOfUnits(const IntegrationPlan& plan);

/// Empty unless particles seem to leave through walls. It is collective.
std::string warningOfLeaks(const AdvectionTally& tally, bool isAtSea, Communicator& communicator);

/// Each warns if most of the output rests on particles that left the data. They are collective.
/// @{
void warnOfLeavers(const SurfaceMesh& surface, Communicator& communicator, Monitor& monitor);
void warnOfLeavers(const DenseField& field, Communicator& communicator, Monitor& monitor);
/// @}

/// Warns if any value is too low to be told from rounding. It is collective.
void warnOfUnresolved(const DenseField& field, Communicator& communicator, Monitor& monitor);

} // namespace ridgelcs
