#include "Advection/IntegrationPlan.h"

namespace ridgelcs
{

IntegrationPlan planIntegration(const TimeWindow& window, const IntegrationOptions& options,
  SnapshotStore& store, Communicator& communicator)
{
  IntegrationPlan plan;
  plan.window = window;
  plan.extremes = store.extremesOf(window);
  plan.schedule =
    makeSchedule(window, options.stepSize > 0 ? options.stepSize : plan.extremes.step);
  plan.pairs = store.pairsOf(window, communicator);
  plan.startBounds = store.startBoundsOf(window);
  plan.leaving = options.leavingParticles;
  plan.streamingBytes = store.bytesToSpare();
  return plan;
}

} // namespace ridgelcs
