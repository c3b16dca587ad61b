/**
 * @class vtkLCSGridSettings
 * @brief The regular grid on which the RidgeLCS filters sample their field.
 *
 * Values are never clamped: the filter refuses a bad one by name when it executes.
 * docs/properties.md gives each in full.
 */

#ifndef vtkLCSGridSettings_h
#define vtkLCSGridSettings_h

#include "vtkRidgeLCSFiltersModule.h"

#include <vtkObject.h>

class VTKRIDGELCSFILTERS_EXPORT vtkLCSGridSettings : public vtkObject
{
public:
  static vtkLCSGridSettings* New();
  vtkTypeMacro(vtkLCSGridSettings, vtkObject);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  vtkLCSGridSettings(const vtkLCSGridSettings&) = delete;
  void operator=(const vtkLCSGridSettings&) = delete;

  ///@{
  /// Whether to search the input's bounds, and not SamplingBounds.
  vtkSetMacro(UseInputBounds, bool);
  vtkGetMacro(UseInputBounds, bool);
  ///@}

  ///@{
  /// The box that is searched.
  vtkSetVector6Macro(SamplingBounds, double);
  vtkGetVector6Macro(SamplingBounds, double);
  ///@}

  ///@{
  /// Cells on the box's longest side.
  vtkSetMacro(Resolution, int);
  vtkGetMacro(Resolution, int);
  ///@}

  ///@{
  /// Where not 0, the cells on that axis.
  vtkSetVector3Macro(AxisResolution, int);
  vtkGetVector3Macro(AxisResolution, int);
  ///@}

protected:
  vtkLCSGridSettings() = default;
  ~vtkLCSGridSettings() override = default;

private:
  bool UseInputBounds = true;
  double SamplingBounds[6] = { 0, 1, 0, 1, 0, 1 };
  int Resolution = 128;
  int AxisResolution[3] = { 0, 0, 0 };
};

#endif
