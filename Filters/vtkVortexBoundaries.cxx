#include "vtkVortexBoundaries.h"

#include "Pipeline/Execution.h"
#include "Pipeline/OptionTable.h"
#include "Pipeline/Output.h"

#include <vtkInformation.h>
#include <vtkInformationDoubleKey.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkPolyData.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#define RIDGELCS_CLASS vtkVortexBoundaries
// clang-format off
#define RIDGELCS_OPTIONS(SCALAR) \
  SCALAR(MaximumFilamentation, double, maximumFilamentation) \
  SCALAR(ConvexityDeficiency, double, convexityDeficiency)
// clang-format on

RIDGELCS_OPTIONS(RIDGELCS_DEFINE_SCALAR)

vtkStandardNewMacro(vtkVortexBoundaries);

vtkVortexBoundaries::vtkVortexBoundaries()
  : Options(std::make_unique<ridgelcs::VortexOptions>())
{
  this->SetNumberOfOutputPorts(2);
}

vtkVortexBoundaries::~vtkVortexBoundaries() = default;

void vtkVortexBoundaries::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  RIDGELCS_OPTIONS(RIDGELCS_PRINT)
}

#undef RIDGELCS_CLASS
#undef RIDGELCS_OPTIONS

int vtkVortexBoundaries::RequestData(
  vtkInformation* request, vtkInformationVector**, vtkInformationVector* outputs)
{
  using namespace ridgelcs;
  using Pipeline = vtkStreamingDemandDrivenPipeline;
  // Both outputs are made for the time and the piece that are asked of either.
  const int asked = request->Get(Pipeline::FROM_OUTPUT_PORT()) == 1 ? 1 : 0;
  vtkInformation* from = outputs->GetInformationObject(asked);
  vtkInformation* other = outputs->GetInformationObject(1 - asked);
  other->CopyEntry(from, Pipeline::UPDATE_TIME_STEP());
  other->CopyEntry(from, Pipeline::UPDATE_PIECE_NUMBER());
  other->CopyEntry(from, Pipeline::UPDATE_NUMBER_OF_PIECES());

  return this->Produce(
    [&](FlowAnalysis& analysis, const Context& context, const FlowOptions& options, Execution&)
    {
      writeVortices(analysis.findVortices(context, requestedTime(*this), options, *this->Options),
        *vtkPolyData::GetData(outputs, 0), *vtkPolyData::GetData(outputs, 1));
    });
}
