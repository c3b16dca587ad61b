/**
 * @class vtkLCSFlowSettings
 * @brief How vtkLCSRidgeTracker and vtkFTLEField read velocity and move particles through it.
 *
 * Values are never clamped: the filter refuses a bad one by name when it executes.
 * docs/properties.md gives each in full.
 */

#ifndef vtkLCSFlowSettings_h
#define vtkLCSFlowSettings_h

#include "vtkRidgeLCSFiltersModule.h"

#include <vtkObject.h>

#include <string>

class VTKRIDGELCSFILTERS_EXPORT vtkLCSFlowSettings : public vtkObject
{
public:
  static vtkLCSFlowSettings* New();
  vtkTypeMacro(vtkLCSFlowSettings, vtkObject);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  vtkLCSFlowSettings(const vtkLCSFlowSettings&) = delete;
  void operator=(const vtkLCSFlowSettings&) = delete;

  enum Arrays
  {
    VELOCITY,
    VELOCITY_X,
    VELOCITY_Y,
    VELOCITY_Z,
    MASK
  };

  enum Directions
  {
    FORWARD,
    BACKWARD,
    BOTH
  };

  enum VelocityForms
  {
    VECTOR,
    COMPONENTS
  };

  enum TimeRangeRules
  {
    SHORTEN,
    REFUSE,
    REPEAT,
    HOLD
  };

  enum LeavingRules
  {
    EXTRAPOLATE,
    STOP,
    DISCARD
  };

  enum Geometries
  {
    CARTESIAN,
    AXISYMMETRIC,
    GEOGRAPHIC
  };

  enum ComponentAxes
  {
    EAST_NORTH,
    GRID_AXES
  };

  enum Measures
  {
    FTLE,
    FSLE
  };

  enum Distributions
  {
    AUTOMATIC,
    REPLICATE,
    PARTITION
  };

  ///@{
  /// One of VelocityForms. Choose the Arrays with the filter's SetInputArrayToProcess().
  vtkSetMacro(VelocityFrom, int);
  vtkGetMacro(VelocityFrom, int);
  ///@}

  ///@{
  /// Multiplies velocity. 0 takes it from the units that the reader reports.
  vtkSetMacro(VelocityScale, double);
  vtkGetMacro(VelocityScale, double);
  ///@}

  ///@{
  /// Faster nodes are missing. 0 sets no limit.
  vtkSetMacro(MaximumSpeed, double);
  vtkGetMacro(MaximumSpeed, double);
  ///@}

  ///@{
  /// Nodes whose mask lies outside this range are missing.
  vtkSetVector2Macro(ValidRange, double);
  vtkGetVector2Macro(ValidRange, double);
  ///@}

  ///@{
  /// Holes of up to this many missing nodes are filled.
  vtkSetMacro(FillGaps, int);
  vtkGetMacro(FillGaps, int);
  ///@}

  ///@{
  /// The length of the window. 0 chooses it from the data.
  vtkSetMacro(IntegrationTime, double);
  vtkGetMacro(IntegrationTime, double);
  ///@}

  ///@{
  /// One of TimeRangeRules.
  vtkSetMacro(OutsideTimeRange, int);
  vtkGetMacro(OutsideTimeRange, int);
  ///@}

  ///@{
  /// The time after which the flow repeats. 0 takes it from the snapshots.
  vtkSetMacro(TimePeriod, double);
  vtkGetMacro(TimePeriod, double);
  ///@}

  ///@{
  /// The longest RK4 step. 0 chooses it from the data.
  vtkSetMacro(StepSize, double);
  vtkGetMacro(StepSize, double);
  ///@}

  ///@{
  /// One of LeavingRules.
  vtkSetMacro(LeavingParticles, int);
  vtkGetMacro(LeavingParticles, int);
  ///@}

  ///@{
  /// Whether the flow repeats along each axis.
  vtkSetVector3Macro(Periodic, int);
  vtkGetVector3Macro(Periodic, int);
  ///@}

  ///@{
  /// The period along each axis. 0 is the data's extent.
  vtkSetVector3Macro(Period, double);
  vtkGetVector3Macro(Period, double);
  ///@}

  ///@{
  /// One of Geometries.
  vtkSetMacro(Geometry, int);
  vtkGetMacro(Geometry, int);
  ///@}

  ///@{
  /// The axis of an axisymmetric flow: 0, 1 or 2.
  vtkSetMacro(SymmetryAxis, int);
  vtkGetMacro(SymmetryAxis, int);
  ///@}

  ///@{
  /// One of ComponentAxes, for geographic data.
  vtkSetMacro(VelocityAxes, int);
  vtkGetMacro(VelocityAxes, int);
  ///@}

  ///@{
  /// One of Measures.
  vtkSetMacro(Measure, int);
  vtkGetMacro(Measure, int);
  ///@}

  ///@{
  /// The stretch that FSLE waits for.
  vtkSetMacro(SeparationRatio, double);
  vtkGetMacro(SeparationRatio, double);
  ///@}

  ///@{
  /// Threads a rank. 0 leaves the choice to OpenMP.
  vtkSetMacro(Threads, int);
  vtkGetMacro(Threads, int);
  ///@}

  ///@{
  /// Megabytes for snapshots on each rank. 0 is half of what is free.
  vtkSetMacro(MemoryLimit, double);
  vtkGetMacro(MemoryLimit, double);
  ///@}

  ///@{
  /// Where snapshots past MemoryLimit go.
  vtkSetStdStringFromCharMacro(ScratchFolder);
  vtkGetCharFromStdStringMacro(ScratchFolder);
  ///@}

  ///@{
  /// One of Distributions.
  vtkSetMacro(Distribution, int);
  vtkGetMacro(Distribution, int);
  ///@}

protected:
  vtkLCSFlowSettings() = default;
  ~vtkLCSFlowSettings() override = default;

private:
  int VelocityFrom = VECTOR;
  double VelocityScale = 0;
  double MaximumSpeed = 0;
  double ValidRange[2] = { 1, 1 };
  int FillGaps = 0;
  double IntegrationTime = 0;
  int OutsideTimeRange = SHORTEN;
  double TimePeriod = 0;
  double StepSize = 0;
  int LeavingParticles = EXTRAPOLATE;
  int Periodic[3] = { 0, 0, 0 };
  double Period[3] = { 0, 0, 0 };
  int Geometry = CARTESIAN;
  int SymmetryAxis = 0;
  int VelocityAxes = EAST_NORTH;
  int Measure = FTLE;
  double SeparationRatio = 10;
  int Threads = 0;
  double MemoryLimit = 0;
  std::string ScratchFolder;
  int Distribution = AUTOMATIC;
};

#endif
