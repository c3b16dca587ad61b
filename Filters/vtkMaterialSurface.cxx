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
      const std::vector<double> times = context.source.times();
      if (times.size() > 1 && options.integration.outsideTimeRange == OutsideTimeRange::Shorten &&
          !Timeline(times).covers(material.startTime, material.startTime))
      {
        material.startTime = std::clamp(material.startTime, times.front(), times.back());
        // The default stands for the first time of data that starts later.
        if (this->Options->startTime != 0 || times.front() < 0)
        {
          context.monitor.warn(text("The Start Time is ", this->Options->startTime,
            ", but the data's times run from ", times.front(), " to ", times.back(),
            ". The Seeds start at ", material.startTime, "."));
        }
      }
      const MaterialData data(execution.seedsAt(material.startTime));
      data.write(
        analysis.carrySurface(context, requestedTime(*this), options, material, data.seeds()),
        *vtkPolyData::GetData(outputs));
    });
}
