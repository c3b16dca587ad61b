#include "vtkPIVReader.h"

#include "Base/Words.h"
#include "Formats/PIV/Series.h"
#include "Pipeline/Print.h"

#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkPIVReader);

void vtkPIVReader::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  ridgelcs::print(os, indent, "FrameInterval", this->FrameInterval);
  ridgelcs::print(os, indent, "FlipV", this->FlipV);
}

int vtkPIVReader::CanReadFile(const char* name)
{
  using namespace ridgelcs;
  return name && (endsWith(lowered(name), ".vec") || piv::looksLikeVectors(name));
}

std::unique_ptr<ridgelcs::FlowFiles> vtkPIVReader::Open(const std::vector<std::string>& fileNames)
{
  return ridgelcs::piv::openSeries(fileNames, { this->FrameInterval, this->FlipV });
}
