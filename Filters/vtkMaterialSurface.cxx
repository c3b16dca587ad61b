#include "vtkMaterialSurface.h"

#include "Base/Error.h"
#include "Pipeline/Execution.h"
#include "Pipeline/MaterialData.h"
#include "Pipeline/OptionTable.h"
#include "Pipeline/Seeds.h"

#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <algorithm>

namespace ridgelcs
{
namespace
{

/// Shorten moves a start that lies outside the data's times to the nearer end of them.
double startWithinData(double asked, const Context& context, const FlowOptions& options)
{
  const std::vector<double> times = context.source.times();
  if (times.size() < 2 || options.integration.outsideTimeRange != OutsideTimeRange::Shorten ||
      Timeline(times).covers(asked, asked))
  {
    return asked;
  }
  const double start = std::clamp(asked, times.front(), times.back());
  // The default stands for the first time of data that starts later.
  if (asked != 0 || times.front() < 0)
  {
    context.monitor.warn(text("The Start Time is ", asked, ", but the data's times run from ",
      times.front(), " to ", times.back(), ". The Seeds start at ", start, "."));
  }
  return start;
}

} // namespace
} // namespace ridgelcs

#define RIDGELCS_CLASS vtkMaterialSurface
// clang-format off
#define RIDGELCS_OPTIONS(SCALAR) \
  SCALAR(StartTime, double, startTime) \
  SCALAR(MaximumEdgeLength, double, maximumEdgeLength) \
  SCALAR(MaximumCells, int, maximumCells)
// clang-format on

RIDGELCS_OPTIONS(RIDGELCS_DEFINE_SCALAR)

vtkStandardNewMacro(vtkMaterialSurface);

vtkMaterialSurface::vtkMaterialSurface()
  : Options(std::make_unique<ridgelcs::MaterialOptions>())
{
  this->SetNumberOfInputPorts(2);
}

vtkMaterialSurface::~vtkMaterialSurface() = default;

void vtkMaterialSurface::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  RIDGELCS_OPTIONS(RIDGELCS_PRINT)
}

#undef RIDGELCS_CLASS
#undef RIDGELCS_OPTIONS

int vtkMaterialSurface::RequestInformation(
  vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs)
{
  // A steady flow moves the seeds too, and only an output that has times is made again for each.
  vtkInformation* output = outputs->GetInformationObject(0);
  if (!output->Has(vtkStreamingDemandDrivenPipeline::TIME_RANGE()))
  {
    const double range[] = { this->Options->startTime, this->Options->startTime };
    output->Set(vtkStreamingDemandDrivenPipeline::TIME_RANGE(), range, 2);
  }
  return 1;
}

int vtkMaterialSurface::RequestData(
  vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs)
{
  using namespace ridgelcs;
  return this->Produce(
    [&](FlowAnalysis& analysis, const Context& context, const FlowOptions& options,
      Execution& execution)
    {
      MaterialOptions material = *this->Options;
      validate(material);
      if (this->GetNumberOfInputConnections(seedsPort) == 0)
      {
        throw Error("There are no Seeds. Choose the points, curves or surface to be carried.");
      }
      material.startTime = startWithinData(material.startTime, context, options);
      const MaterialData data(execution.seedsAt(material.startTime));
      data.write(
        analysis.carrySurface(context, requestedTime(*this), options, material, data.seeds()),
        *vtkPolyData::GetData(outputs));
    });
}
