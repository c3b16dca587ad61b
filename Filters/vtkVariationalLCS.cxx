#include "vtkVariationalLCS.h"

#include "Pipeline/Execution.h"
#include "Pipeline/OptionTable.h"
#include "Pipeline/Output.h"

#include <vtkObjectFactory.h>
#include <vtkPolyData.h>

#define RIDGELCS_CLASS vtkVariationalLCS
// clang-format off
#define RIDGELCS_OPTIONS(SCALAR) \
  SCALAR(MaximumLines, int, maximumLines) \
  SCALAR(EndFraction, double, endFraction)
// clang-format on

RIDGELCS_OPTIONS(RIDGELCS_DEFINE_SCALAR)

vtkStandardNewMacro(vtkVariationalLCS);

vtkVariationalLCS::vtkVariationalLCS()
  : Options(std::make_unique<ridgelcs::ShrinkLineOptions>())
{
}

vtkVariationalLCS::~vtkVariationalLCS() = default;

void vtkVariationalLCS::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  RIDGELCS_OPTIONS(RIDGELCS_PRINT)
}

#undef RIDGELCS_CLASS
#undef RIDGELCS_OPTIONS

int vtkVariationalLCS::RequestData(
  vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs)
{
  using namespace ridgelcs;
  return this->Produce(
    [&](FlowAnalysis& analysis, const Context& context, const FlowOptions& options, Execution&)
    {
      writeRidges(analysis.findShrinkLines(context, requestedTime(*this), options, *this->Options),
        *vtkPolyData::GetData(outputs));
    });
}
