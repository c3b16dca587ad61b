/**
 * @class vtkLCSFlowSettings
 * @brief How vtkLCSRidgeTracker and vtkFTLEField read velocity and move particles through it.
 *
 * Values are never clamped: the filter refuses a bad one by name when it executes.
 * docs/properties.md gives each in full.
 */

#ifndef vtkLCSFlowSettings_h
#define vtkLCSFlowSettings_h

#include "vtkLCSOptionMacros.h"
#include "vtkRidgeLCSFiltersModule.h"

#include <vtkObject.h>

#include <memory>

namespace ridgelcs
{
struct FlowOptions;
}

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
    GEOGRAPHIC,
    AUTOMATIC_GEOMETRY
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

  /// Multiplies velocity. 0 takes it from the units that the reader reports.
  vtkLCSOptionMacro(VelocityScale, double);

  /// Faster nodes are missing. 0 sets no limit.
  vtkLCSOptionMacro(MaximumSpeed, double);

  ///@{
  /// Nodes whose mask lies outside this range are missing.
  vtkSetVector2Macro(ValidRange, double);
  vtkGetVector2Macro(ValidRange, double);
  ///@}

  /// Holes of up to this many missing nodes are filled.
  vtkLCSOptionMacro(FillGaps, int);

  /// Whether points that coincide stay apart where their velocities jump, as a thin wall's do.
  vtkLCSOptionMacro(KeepBaffles, bool);

  /// The length of the window. 0 chooses it from the data.
  vtkLCSOptionMacro(IntegrationTime, double);

  /// One of TimeRangeRules.
  vtkLCSOptionMacro(OutsideTimeRange, int);

  /// The time after which the flow repeats. 0 takes it from the snapshots.
  vtkLCSOptionMacro(TimePeriod, double);

  /// The longest RK4 step. 0 chooses it from the data.
  vtkLCSOptionMacro(StepSize, double);

  /// One of LeavingRules.
  vtkLCSOptionMacro(LeavingParticles, int);

  /// Whether particles slide along every boundary that is not periodic, and none leave.
  vtkLCSOptionMacro(ClosedBoundaries, bool);

  /// Whether the flow repeats along each axis.
  vtkLCSOption3Macro(Periodic, int);

  /// The period along each axis. 0 is the data's extent.
  vtkLCSOption3Macro(Period, double);

  /// One of Geometries.
  vtkLCSOptionMacro(Geometry, int);

  /// The axis of an axisymmetric flow: 0, 1 or 2.
  vtkLCSOptionMacro(SymmetryAxis, int);

  /// One of ComponentAxes, for geographic data.
  vtkLCSOptionMacro(VelocityAxes, int);

  /// The number of a measure. The first two are Measures; for any, use SetMeasureByName().
  vtkLCSOptionMacro(Measure, int);
  /// As docs/properties.md spells it. Any other name gives a number that the filter refuses.
  void SetMeasureByName(const char* name);

  /// The stretch that FSLE waits for.
  vtkLCSOptionMacro(SeparationRatio, double);

  /// Threads a rank. 0 leaves the choice to OpenMP.
  vtkLCSOptionMacro(Threads, int);

  /// Megabytes for snapshots on each rank. 0 is half of what is free.
  vtkLCSOptionMacro(MemoryLimit, double);

  /// Megabytes that are free to this process, within any cgroup limit. Filters with different
  /// controllers do not know of each other, so a program that runs them at once shares this out.
  static double GetAvailableMemory();

  /// Where snapshots past MemoryLimit go.
  vtkLCSOptionMacro(ScratchFolder, const char*);

  /// One of Distributions.
  vtkLCSOptionMacro(Distribution, int);

#ifndef __VTK_WRAP__
  /// For the filters. The struct is the engine's, and may change in any release.
  const ridgelcs::FlowOptions& GetOptions() const
  {
    return *this->Options;
  }
#endif

protected:
  vtkLCSFlowSettings();
  ~vtkLCSFlowSettings() override;

private:
  std::unique_ptr<ridgelcs::FlowOptions> Options;
  // These choose arrays, of which the engine knows nothing.
  int VelocityFrom = VECTOR;
  double ValidRange[2] = { 1, 1 };
};

#endif
