/**
 * @class vtkLCSTrackingSettings
 * @brief How vtkLCSRidgeTracker and vtkScalarRidges find ridges and make surfaces of them.
 *
 * Values are never clamped: the filter refuses a bad one by name when it executes.
 * docs/properties.md gives each in full.
 */

#ifndef vtkLCSTrackingSettings_h
#define vtkLCSTrackingSettings_h

#include "vtkLCSOptionMacros.h"
#include "vtkRidgeLCSFiltersModule.h"

#include <vtkObject.h>

#include <memory>

namespace ridgelcs
{
struct TrackingOptions;
}

class VTKRIDGELCSFILTERS_EXPORT vtkLCSTrackingSettings : public vtkObject
{
public:
  static vtkLCSTrackingSettings* New();
  vtkTypeMacro(vtkLCSTrackingSettings, vtkObject);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  vtkLCSTrackingSettings(const vtkLCSTrackingSettings&) = delete;
  void operator=(const vtkLCSTrackingSettings&) = delete;

  enum ThresholdModes
  {
    THRESHOLD_AUTOMATIC,
    THRESHOLD_RELATIVE,
    THRESHOLD_ABSOLUTE,
    THRESHOLD_STRETCH
  };

  enum Seedings
  {
    SEED_AUTOMATIC,
    SEED_LINES,
    SEED_EXHAUSTIVE
  };

  enum Surfaces
  {
    SMOOTH,
    GRID,
    CREST,
    AUTOMATIC_SURFACE
  };

  /// One of ThresholdModes.
  vtkLCSOptionMacro(ThresholdMode, int);

  /// A quantile, a fraction of the largest value, a value or a stretch, as ThresholdMode says.
  vtkLCSOptionMacro(Threshold, double);

  /// One of Seedings.
  vtkLCSOptionMacro(Seeding, int);

  /// With SEED_LINES, the square of this many lines run along each axis.
  vtkLCSOptionMacro(SeedLines, int);

  /// One of Surfaces.
  vtkLCSOptionMacro(Surface, int);

  /// Drops surface whose NormalRepulsion is lower. vtkScalarRidges has no use for it.
  vtkLCSOptionMacro(MinimumRepulsion, double);

  /// Drops pieces of fewer grid cells than this, except from a GRID surface.
  vtkLCSOptionMacro(MinimumArea, double);

  /// The width, in cells, of a Gaussian over the field.
  vtkLCSOptionMacro(Smoothing, double);

  /// Adds the speed at which fluid crosses the ridges. vtkScalarRidges has no use for it.
  vtkLCSOptionMacro(ComputeFlux, bool);

#ifndef __VTK_WRAP__
  /// For the filters. The struct is the engine's, and may change in any release.
  const ridgelcs::TrackingOptions& GetOptions() const
  {
    return *this->Options;
  }
#endif

protected:
  vtkLCSTrackingSettings();
  ~vtkLCSTrackingSettings() override;

private:
  std::unique_ptr<ridgelcs::TrackingOptions> Options;
};

#endif
