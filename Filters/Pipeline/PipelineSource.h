#pragma once

#include "Input/Flatten.h"

#include <vtkType.h>

class vtkAlgorithm;

namespace ridgelcs
{

class Communicator;

/// The time that is asked of a filter; failing that, its input's first.
double requestedTime(vtkAlgorithm& filter);

/// Grows with any change upstream of a filter, but not with a change of time.
vtkMTimeType upstreamMTime(vtkAlgorithm& filter);

/// Snapshots from a filter's input, which it updates to each time that the engine asks for.
class PipelineSource : public SnapshotSource
{
public:
  PipelineSource(vtkAlgorithm& filter, const Communicator& ranks);

  /// Chooses what to read. A scalar counts as steady: it is read at the requested time alone.
  void select(const ArraySelection& selection) { selection_ = selection; }

  std::vector<double> times() const override;
  Reading read(std::size_t index) override;

  /// The array that the last reading took; empty if this rank had no data.
  const std::string& arrayName() const { return arrayName_; }

  /// Puts the input back at the requested time, if a filter downstream uses both it and us.
  void restoreSharedInput();

private:
  void update(double time);

  vtkAlgorithm& filter_;
  const Communicator& ranks_;
  ArraySelection selection_;
  std::string arrayName_;
};

} // namespace ridgelcs
