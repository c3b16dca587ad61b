#pragma once

#include "Advection/DistributedFlowMap.h"
#include "Analysis/Placement.h"
#include "Analysis/Purpose.h"
#include "Crests/CrestField.h"
#include "Extraction/Field.h"
#include "Snapshots/SnapshotStore.h"
#include "Transport/Itinerary.h"
#include "Transport/NodeValues.h"

namespace ridgelcs
{

/// Whether particles that were advected under the first options are those of the second.
bool moveAlike(FlowOptions first, FlowOptions second);

/// One direction's particles, and what they were advected for.
struct Track
{
  TimeWindow window;
  FlowOptions options;
  Purpose purpose = Purpose::Nodes;
  Placement placement;
  double stepSize = 0;
  double dataCell = 0;
  std::vector<std::string> warnings;
  std::unique_ptr<DistributedFlowMap> flowMap;
  std::unique_ptr<Field> field;
  std::unique_ptr<CrestField> crests;
  std::optional<NodeValues> lavd;

  std::int64_t particlesAdvected() const
  {
    return (field ? field->particlesAdvected() : 0) +
           (crests ? crests->tracer().particlesAdvected() : 0);
  }

  bool serves(const TimeWindow& other, const FlowOptions& now, Purpose wanted) const
  {
    return purpose == wanted && window.sign == other.sign && window.intervals == other.intervals &&
           moveAlike(options, now);
  }
};

/// All that outlasts an execution.
struct Cache
{
  FlowOptions options;
  std::vector<double> times;
  std::optional<CoordinateSystem> firstCoordinates;
  std::map<Purpose, double> integrationTimes;
  struct Resolution
  {
    Purpose purpose;
    GridOptions grid;
    double windowLength;
    int resolution;
  };
  std::optional<Resolution> resolution;
  std::optional<double> timePeriod;
  std::map<std::size_t, Prepared> spares;
  SnapshotStore store;
  std::map<int, Track> tracks; ///< By sign.
  /// A material surface's particles, as the last frame left them.
  struct Journey
  {
    FlowOptions options;
    double startTime = 0;
    Itinerary::Checkpoint checkpoint;
  };
  Journey journey;
};

} // namespace ridgelcs
