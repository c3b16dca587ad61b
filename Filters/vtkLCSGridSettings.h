/**
 * @class vtkLCSGridSettings
 * @brief The regular grid on which the RidgeLCS filters sample their field.
 *
 * Values are never clamped: the filter refuses a bad one by name when it executes.
 * docs/properties.md gives each in full.
 */

#ifndef vtkLCSGridSettings_h
#define vtkLCSGridSettings_h

#include "vtkLCSOptionMacros.h"
#include "vtkRidgeLCSFiltersModule.h"

#include <vtkObject.h>

#include <memory>

namespace ridgelcs
{
struct GridOptions;
}

class VTKRIDGELCSFILTERS_EXPORT vtkLCSGridSettings : public vtkObject
{
public:
  static vtkLCSGridSettings* New();
  vtkTypeMacro(vtkLCSGridSettings, vtkObject);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  vtkLCSGridSettings(const vtkLCSGridSettings&) = delete;
  void operator=(const vtkLCSGridSettings&) = delete;

  /// Whether to search the input's bounds, and not SamplingBounds.
  vtkLCSOptionMacro(UseInputBounds, bool);

  /// The box that is searched.
  vtkLCSOption6Macro(SamplingBounds, double);

  /// Cells on the box's longest side; 0 is automatic.
  vtkLCSOptionMacro(Resolution, int);

  /// Where not 0, the cells on that axis.
  vtkLCSOption3Macro(AxisResolution, int);

#ifndef __VTK_WRAP__
  /// For the filters. The struct is the engine's, and may change in any release.
  const ridgelcs::GridOptions& GetOptions() const
  {
    return *this->Options;
  }
#endif

protected:
  vtkLCSGridSettings();
  ~vtkLCSGridSettings() override;

private:
  std::unique_ptr<ridgelcs::GridOptions> Options;
};

#endif
