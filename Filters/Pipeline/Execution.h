#pragma once

#include "Analysis/FlowAnalysis.h"
#include "Base/Monitor.h"
#include "Pipeline/PipelineSource.h"

#include <functional>
#include <memory>

class vtkAlgorithmOutput;

namespace ridgelcs
{

/// One call of the engine by a filter: it lends the input, the ranks, the progress bar and the
/// messages window.
class Execution : private Monitor
{
public:
  explicit Execution(vtkAlgorithm& filter);
  ~Execution() override;

  vtkAlgorithm& filter() const { return filter_; }
  /// Progress, warnings and abort work only within produce(): outside it, the engine is silent.
  Context context(const ArraySelection& selection);
  /// The name of the array that was read, on ranks without data too. Collective.
  std::string arrayName();

  /// Runs `work`, which fills the filter's output. If it throws on any rank, every rank's output is
  /// left empty and rank 0 reports one error. Gives a vtkErrorCode. Collective.
  unsigned long produce(const std::function<void()>& work);

private:
  void progress(double fraction) override;
  void poll() override;
  void warn(const std::string& message) override;

  /// The text of the lowest rank that has any.
  std::string firstOfAllRanks(const std::string& mine);

  vtkAlgorithm& filter_;
  std::unique_ptr<Communicator> ranks_;
  PipelineSource source_;
  bool isProducing_ = false;
};

/// The engine's snapshots and particles, which a filter keeps for as long as its input stands.
class KeptAnalysis
{
public:
  using Work = std::function<void(FlowAnalysis&, const Context&)>;

  /// Calls `work` with the analysis, less all that a change upstream has made stale. Collective.
  void use(Execution& execution, const ArraySelection& selection, const Work& work);

private:
  FlowAnalysis analysis_;
  ArraySelection selection_;
  const vtkAlgorithmOutput* connection_ = nullptr;
  vtkMTimeType upstreamMTime_ = 0;
};

} // namespace ridgelcs
