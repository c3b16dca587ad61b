/**
 * @class vtkLCSTrackingSettings
 * @brief How vtkLCSRidgeTracker and vtkScalarRidges find ridges and make surfaces of them.
 *
 * Values are never clamped: the filter refuses a bad one by name when it executes.
 * docs/properties.md gives each in full.
 */

#ifndef vtkLCSTrackingSettings_h
#define vtkLCSTrackingSettings_h

#include "vtkRidgeLCSFiltersModule.h"

#include <vtkObject.h>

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
    THRESHOLD_ABSOLUTE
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
    GRID
  };

  ///@{
  /// One of ThresholdModes.
  vtkSetMacro(ThresholdMode, int);
  vtkGetMacro(ThresholdMode, int);
  ///@}

  ///@{
  /// A quantile, a fraction of the largest value, or a value, as ThresholdMode says.
  vtkSetMacro(Threshold, double);
  vtkGetMacro(Threshold, double);
  ///@}

  ///@{
  /// One of Seedings.
  vtkSetMacro(Seeding, int);
  vtkGetMacro(Seeding, int);
  ///@}

  ///@{
  /// With SEED_LINES, the square of this many lines run along each axis.
  vtkSetMacro(SeedLines, int);
  vtkGetMacro(SeedLines, int);
  ///@}

  ///@{
  /// One of Surfaces.
  vtkSetMacro(Surface, int);
  vtkGetMacro(Surface, int);
  ///@}

  ///@{
  /// Drops surface whose NormalRepulsion is lower. vtkScalarRidges has no use for it.
  vtkSetMacro(MinimumRepulsion, double);
  vtkGetMacro(MinimumRepulsion, double);
  ///@}

  ///@{
  /// Drops smooth pieces of fewer grid cells than this.
  vtkSetMacro(MinimumArea, double);
  vtkGetMacro(MinimumArea, double);
  ///@}

  ///@{
  /// The width, in cells, of a Gaussian over the field.
  vtkSetMacro(Smoothing, double);
  vtkGetMacro(Smoothing, double);
  ///@}

protected:
  vtkLCSTrackingSettings() = default;
  ~vtkLCSTrackingSettings() override = default;

private:
  int ThresholdMode = THRESHOLD_AUTOMATIC;
  double Threshold = 0.9;
  int Seeding = SEED_AUTOMATIC;
  int SeedLines = 8;
  int Surface = SMOOTH;
  double MinimumRepulsion = 0;
  double MinimumArea = 10;
  double Smoothing = 0;
};

#endif
