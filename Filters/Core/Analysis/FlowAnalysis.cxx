#include "Analysis/FlowAnalysis.h"

#include "Analysis/Analyses.h"

namespace ridgelcs
{
namespace
{

FlowOptions withVorticity(FlowOptions options, bool isNeeded)
{
  options.velocity.withVorticity = isNeeded;
  return options;
}

} // namespace

class FlowAnalysis::State
{
public:
  template <typename Work>
  auto execute(const Context& context, const FlowOptions& options, const Work& work)
  {
    std::invoke_result_t<Work, Computation&> result;
    try
    {
      communicator_.run(context.channel,
        [&]
        {
          Computation computation(context, options, communicator_, cache_);
          result = work(computation);
        });
    }
    catch (...)
    {
      // The ranks may have stopped at different places, and a file may be mended unannounced.
      forget();
      throw;
    }
    return result;
  }

  void forget() { cache_ = {}; }

private:
  Communicator communicator_;
  Cache cache_;
};

FlowAnalysis::FlowAnalysis()
  : state_(std::make_unique<State>())
{
}

FlowAnalysis::~FlowAnalysis() = default;

void FlowAnalysis::forget()
{
  state_->forget();
}

PlacedGrid FlowAnalysis::surveyGrid(const Context& context, const FlowOptions& options)
{
  return state_->execute(
    context, options, [](Computation& computation) { return computation.surveyGrid(); });
}

FieldResult FlowAnalysis::sampleField(
  const Context& context, double start, const FlowOptions& options, const Extent& wanted)
{
  return state_->execute(context, options,
    [&](Computation& computation) { return analyses::sampleField(computation, start, wanted); });
}

RidgeResult FlowAnalysis::trackRidges(
  const Context& context, double start, const FlowOptions& options, const TrackingOptions& tracking)
{
  return state_->execute(context, options,
    [&](Computation& computation) { return analyses::trackRidges(computation, start, tracking); });
}

ProbeResult FlowAnalysis::probe(const Context& context, double start, const FlowOptions& options,
  const ProbeOptions& arrays, const std::vector<Vec3>& places)
{
  return state_->execute(context, withVorticity(options, arrays.lavd),
    [&](Computation& computation) { return analyses::probe(computation, start, arrays, places); });
}

MaterialResult FlowAnalysis::carrySurface(const Context& context, double time,
  const FlowOptions& options, const MaterialOptions& material, MaterialSeeds seeds)
{
  return state_->execute(context, options,
    [&](Computation& computation)
    { return analyses::carrySurface(computation, time, material, std::move(seeds)); });
}

VortexResult FlowAnalysis::findVortices(
  const Context& context, double start, const FlowOptions& options, const VortexOptions& vortices)
{
  return state_->execute(context, withVorticity(options, true),
    [&](Computation& computation) { return analyses::findVortices(computation, start, vortices); });
}

RidgeResult FlowAnalysis::findShrinkLines(
  const Context& context, double start, const FlowOptions& options, const ShrinkLineOptions& lines)
{
  return state_->execute(context, options,
    [&](Computation& computation) { return analyses::findShrinkLines(computation, start, lines); });
}

} // namespace ridgelcs
