#include "vtkPVLCSPipeline.h"

#include <vtkFileSeriesReader.h>
#include <vtkInformation.h>
#include <vtkInformationStringVectorKey.h>
#include <vtkLCSPipeline.h>
#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkPVLCSPipeline);

int vtkPVLCSPipeline::ForwardUpstream(vtkInformation* request)
{
  return vtkLCSPipeline::ShouldForward(this, request) ? this->Superclass::ForwardUpstream(request)
                                                      : 1;
}

int vtkPVLCSPipeline::ExecuteData(
  vtkInformation* request, vtkInformationVector** inputs, vtkInformationVector* outputs)
{
  vtkAlgorithm* source = this->Algorithm;
  while (source->GetNumberOfInputPorts() > 0 && source->GetNumberOfInputConnections(0) > 0)
  {
    source = source->GetInputAlgorithm();
  }
  auto* series = vtkFileSeriesReader::SafeDownCast(source);
  const bool isNetCDF =
    series && series->GetReader() && series->GetReader()->IsA("vtkNetCDFReader");
  vtkInformation* filter = this->Algorithm->GetInformation();
  filter->Remove(vtkLCSPipeline::STOCK_NETCDF_FILES());
  for (unsigned int index = 0; isNetCDF && index < series->GetNumberOfFileNames(); ++index)
  {
    filter->Append(vtkLCSPipeline::STOCK_NETCDF_FILES(), series->GetFileName(index));
  }
  return this->Superclass::ExecuteData(request, inputs, outputs);
}

void vtkPVLCSPipeline::CopyDefaultInformation(vtkInformation* request, int direction,
  vtkInformationVector** inputs, vtkInformationVector* outputs)
{
  // NOLINTNEXTLINE(bugprone-parent-virtual-call): the parent's only addition is the conversion.
  this->vtkCompositeDataPipeline::CopyDefaultInformation(request, direction, inputs, outputs);
}
