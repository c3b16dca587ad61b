#pragma once

#include "Analysis/FlowAnalysis.h"
#include "Base/Monitor.h"
#include "Pipeline/ControllerChoice.h"
#include "Pipeline/PipelineSource.h"
#include "Pipeline/Seeds.h"

#include <chrono>
#include <exception>
#include <functional>
#include <memory>

class vtkAlgorithmOutput;

namespace ridgelcs
{

/// What a filter keeps from one execution to the next.
struct FilterState
{
  ControllerChoice controller;
  ReadHistory history;
  /// The engine's snapshots and particles, what they were read from, and which ranks share them.
  /// @{
  FlowAnalysis analysis;
  ArraySelection selection;
  const vtkAlgorithmOutput* connection = nullptr;
  vtkSmartPointer<vtkMultiProcessController> sharedAmong;
  /// @}
  SeedSource seeds;
};

/// One call of the engine by a filter: it lends the input, the ranks, the progress bar and the
/// messages window. All its public methods are collective.
class Execution : private Monitor
{
public:
  /// A filter that advects gives its options, which must outlive the execution.
  Execution(vtkAlgorithm& filter, FilterState& state, const FlowOptions* options = nullptr);
  ~Execution() override;

  /// Runs `work`, which fills the filter's outputs. If it throws on any rank, every rank's output
  /// is left empty and rank 0 reports one error. Gives a vtkErrorCode.
  unsigned long produce(const std::function<void()>& work);
  /// Runs `work` for the information pass, with no progress or messages. Gives what it threw.
  std::exception_ptr survey(const std::function<void()>& work);

  /// For the work. It drops from the state's analysis all that a change has made stale.
  Context context(const ArraySelection& selection);
  /// For the work: this rank's piece of the filter's seeds, or of its input if it has none.
  vtkDataObject& seedsAt(double time);

private:
  Piece piece() const;
  void warnOfInput(vtkDataObject& output);
  void progress(double fraction) override;
  void poll() override;
  void warn(const std::string& message) override;

  vtkAlgorithm& filter_;
  FilterState& state_;
  const FlowOptions* options_;
  std::unique_ptr<Channel> ranks_;
  PipelineSource source_;
  bool isProducing_ = false;
  std::chrono::steady_clock::time_point lastEvent_ = std::chrono::steady_clock::now();
};

} // namespace ridgelcs
