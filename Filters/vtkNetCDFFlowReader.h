/**
 * @class vtkNetCDFFlowReader
 * @brief Reads ocean currents and winds from NetCDF files, as models and archives publish them.
 *
 * It gives a rectilinear, structured or unstructured grid in degrees or metres, with velocity in
 * m/s east, north and upward. docs/inputs.md says what it finds by itself, and docs/properties.md
 * gives each setting in full.
 */

#ifndef vtkNetCDFFlowReader_h
#define vtkNetCDFFlowReader_h

#include "vtkLCSFlowReader.h"
#include "vtkLCSOptionMacros.h"

#include <vtkNew.h>

class vtkDataArraySelection;
class vtkStringArray;

namespace ridgelcs
{
namespace netcdf
{
class Catalog;
struct Settings;
}
}

class VTKRIDGELCSFILTERS_EXPORT vtkNetCDFFlowReader : public vtkLCSFlowReader
{
public:
  static vtkNetCDFFlowReader* New();
  vtkTypeMacro(vtkNetCDFFlowReader, vtkLCSFlowReader);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  vtkNetCDFFlowReader(const vtkNetCDFFlowReader&) = delete;
  void operator=(const vtkNetCDFFlowReader&) = delete;

  enum TimeUnits
  {
    AUTOMATIC_UNIT,
    SECONDS,
    HOURS,
    DAYS
  };

  enum ComponentAxes
  {
    AUTOMATIC_AXES,
    EAST_NORTH,
    GRID_AXES
  };

  ///@{
  /// A variable's name, or "Automatic". VelocityZ may be "None".
  vtkLCSOptionMacro(VelocityX, const char*);
  vtkLCSOptionMacro(VelocityY, const char*);
  vtkLCSOptionMacro(VelocityZ, const char*);
  ///@}

  /// The index of the one level that is read. -1 is the one nearest the surface.
  vtkLCSOptionMacro(Level, int);

  /// Reads the volume instead.
  vtkLCSOptionMacro(AllLevels, bool);

  /// One of TimeUnits, for the output's times.
  vtkLCSOptionMacro(TimeUnit, int);

  /// One of ComponentAxes: which way the files' components point.
  vtkLCSOptionMacro(VelocityAxes, int);

  ///@{
  /// Unless empty, these replace the units that the files give.
  vtkLCSOptionMacro(FileVelocityUnit, const char*);
  vtkLCSOptionMacro(FileTimeUnit, const char*);
  vtkLCSOptionMacro(FileLengthUnit, const char*);
  vtkLCSOptionMacro(FileLevelUnit, const char*);
  ///@}

  /// The other variables on the grid. Those that are enabled become point arrays.
  vtkDataArraySelection* GetVariableSelection() { return this->VariableSelection; }

  /// What VelocityX and its fellows may be set to, once the information is up to date.
  vtkStringArray* GetVelocityChoices() { return this->VelocityChoices; }

  vtkMTimeType GetMTime() override;

protected:
  vtkNetCDFFlowReader();
  ~vtkNetCDFFlowReader() override;

#ifndef __VTK_WRAP__
  std::unique_ptr<ridgelcs::FlowFiles> Open(const std::vector<std::string>& fileNames) override;
#endif
  std::vector<std::string> GetOtherVariables() override;

private:
  std::unique_ptr<ridgelcs::netcdf::Settings> Options;
  vtkNew<vtkDataArraySelection> VariableSelection;
  vtkNew<vtkStringArray> VelocityChoices;
  /// The headers are kept while the files stay the same.
  std::shared_ptr<const ridgelcs::netcdf::Catalog> Catalog;
  std::string CatalogStamp;
};

#endif
