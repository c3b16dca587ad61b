#include "vtkLCSGridFilter.h"

#include "Pipeline/Filter.h"
#include "Pipeline/Settings.h"

#include <algorithm>

vtkLCSGridFilter::vtkLCSGridFilter()
  : GridSettings(vtkSmartPointer<vtkLCSGridSettings>::New())
{
  this->GridSettings->SetResolution(0);
}

vtkLCSGridFilter::~vtkLCSGridFilter() = default;

void vtkLCSGridFilter::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  this->GridSettings->PrintSelf(os, indent.GetNextIndent());
}

void vtkLCSGridFilter::SetGridSettings(vtkLCSGridSettings* settings)
{
  ridgelcs::replaceSettings(*this, this->GridSettings, settings);
}

vtkMTimeType vtkLCSGridFilter::GetMTime()
{
  return std::max(this->Superclass::GetMTime(), this->GridSettings->GetMTime());
}

ridgelcs::FlowOptions vtkLCSGridFilter::GetFlowOptions()
{
  return ridgelcs::flowOptions(*this->GetFlowSettings(), *this->GridSettings, this->GetDirection());
}
