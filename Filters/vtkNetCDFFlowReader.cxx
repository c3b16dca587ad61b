#include "vtkNetCDFFlowReader.h"

#include "Files/NetCDFLibrary.h"
#include "Formats/NetCDF/Flow.h"
#include "Formats/Paths.h"
#include "Pipeline/OptionTable.h"

#include <vtkDataArraySelection.h>
#include <vtkObjectFactory.h>
#include <vtkStringArray.h>

#define RIDGELCS_CLASS vtkNetCDFFlowReader
// clang-format off
#define RIDGELCS_OPTIONS(SCALAR) \
  SCALAR(VelocityX, const char*, velocity[0]) \
  SCALAR(VelocityY, const char*, velocity[1]) \
  SCALAR(VelocityZ, const char*, velocity[2]) \
  SCALAR(Level, int, level) \
  SCALAR(AllLevels, bool, allLevels) \
  SCALAR(TimeUnit, int, timeUnit) \
  SCALAR(VelocityAxes, int, velocityAxes) \
  SCALAR(FileVelocityUnit, const char*, fileVelocityUnit) \
  SCALAR(FileTimeUnit, const char*, fileTimeUnit) \
  SCALAR(FileLengthUnit, const char*, fileLengthUnit) \
  SCALAR(FileLevelUnit, const char*, fileLevelUnit)
// clang-format on

RIDGELCS_OPTIONS(RIDGELCS_DEFINE_SCALAR)

vtkStandardNewMacro(vtkNetCDFFlowReader);

vtkNetCDFFlowReader::vtkNetCDFFlowReader()
  : Options(std::make_unique<ridgelcs::netcdf::Settings>())
{
}

vtkNetCDFFlowReader::~vtkNetCDFFlowReader() = default;

void vtkNetCDFFlowReader::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  RIDGELCS_OPTIONS(RIDGELCS_PRINT)
}

vtkMTimeType vtkNetCDFFlowReader::GetMTime()
{
  return std::max(this->Superclass::GetMTime(), this->VariableSelection->GetMTime());
}

std::unique_ptr<ridgelcs::FlowFiles> vtkNetCDFFlowReader::Open(
  const std::vector<std::string>& fileNames)
{
  using namespace ridgelcs;
  if (const std::string stamp = stampOf(fileNames); !this->Catalog || stamp != this->CatalogStamp)
  {
    this->Catalog = std::make_shared<netcdf::Catalog>(vtkNetCDFLibrary(), fileNames);
    this->CatalogStamp = stamp;
  }
  this->VelocityChoices->Reset();
  this->VelocityChoices->InsertNextValue(netcdf::automatic);
  for (const netcdf::Variable* variable : this->Catalog->around(this->Catalog->files().front()))
  {
    if (variable->isDataArray())
    {
      this->VelocityChoices->InsertNextValue(variable->name);
    }
  }
  this->VelocityChoices->InsertNextValue("None");

  std::unique_ptr<FlowFiles> flow = netcdf::openFlow(this->Catalog, *this->Options);
  std::vector<const char*> names;
  for (const std::string& name : flow->outline().otherVariables)
  {
    names.push_back(name.c_str());
  }
  // Unlike adding and removing them one by one, this keeps the choices and modifies nothing.
  this->VariableSelection->SetArraysWithDefault(names.data(), static_cast<int>(names.size()), 0);
  return flow;
}

std::vector<std::string> vtkNetCDFFlowReader::GetOtherVariables()
{
  std::vector<std::string> names;
  for (int index = 0; index < this->VariableSelection->GetNumberOfArrays(); ++index)
  {
    if (this->VariableSelection->GetArraySetting(index))
    {
      names.emplace_back(this->VariableSelection->GetArrayName(index));
    }
  }
  return names;
}

#undef RIDGELCS_OPTIONS
#undef RIDGELCS_CLASS
