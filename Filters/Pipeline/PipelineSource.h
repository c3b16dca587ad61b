#pragma once

#include "Files/Provenance.h"
#include "Input/ArraySelection.h"
#include "Snapshots/SnapshotSource.h"
#include "Surface/Pieces.h"

#include <vtkNew.h>
#include <vtkType.h>

#include <optional>

class vtkAlgorithm;
class vtkDataObject;
class vtkInformation;

namespace ridgelcs
{

class Channel;

/// How a filter's last execution left its input. It is the same on every rank, but for the stamps.
struct ReadHistory
{
  std::optional<double> lastTime;   ///< That the input was updated to.
  vtkMTimeType lastExecution = 0;   ///< Upstream.
  vtkMTimeType lastChange = 0;      ///< Likewise.
  std::optional<double> failedTime; ///< Of a read, if one failed.
  std::string failure;              ///< Why it failed.
  Provenance provenance;
};

/// Snapshots from a filter's input, which it updates to each time that the engine asks for.
///
/// VTK's temporal filters have the executive fetch each step, with CONTINUE_EXECUTING. But the
/// executive skips a filter whose input fails, and the other ranks would wait for it for ever.
class PipelineSource : public SnapshotSource
{
public:
  PipelineSource(vtkAlgorithm& filter, Channel& ranks, ReadHistory& history);
  ~PipelineSource() override;

  /// Chooses what to read. A scalar counts as steady: it is read at the requested time alone.
  void select(const ArraySelection& selection) { selection_ = selection; }

  std::vector<double> times() const override;
  Reading read(std::size_t index) override;

  /// The input itself, until the next read. It is collective, and throws on all ranks or none.
  vtkDataObject& dataAt(double time, const Piece& piece);

  /// Whether anything upstream has changed since the last execution, other than by its reads.
  bool hasChanged() const { return hasChanged_; }

  /// Leaves the input as its other consumers expect to find it, and fills in the history. It is
  /// collective.
  void finish(bool wasAborted);

private:
  double timeOf(std::size_t index) const;
  void leaveFailedStep(double nextTime);
  void mendRounding(double time);
  /// These give what to tell the user if the update fails.
  /// @{
  std::string updateTo(double time);
  std::string update(vtkInformation* request);
  /// @}
  void noteFailure(const std::string& mine);

  vtkAlgorithm& filter_;
  Channel& ranks_;
  ReadHistory& history_;
  vtkNew<vtkInformation> foundRequest_; ///< What was asked of the input before our reads.
  bool hasChanged_;
  bool mayBeInUse_;
  bool hasRead_ = false;
  std::string failure_; ///< On this rank.
  ArraySelection selection_;
};

/// The time that is asked of a filter; failing that, its input's first.
double requestedTime(vtkAlgorithm& filter);

} // namespace ridgelcs
