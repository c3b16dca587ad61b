/**
 * @class vtkLCSRidgeTracker
 * @brief Finds Lagrangian coherent structures by tracking the ridges of FTLE.
 *
 * The input is any data set, or composite of them, that holds velocity; the filter reads the time
 * steps that it needs. Particles start at the requested time, and only near ridges. The output is
 * triangles, or polylines where the sampling grid is flat.
 *
 * Choose arrays with SetInputArrayToProcess(), at the indices vtkLCSFlowSettings::Arrays. Left
 * alone, the filter takes the active vectors or the obvious array.
 *
 * A fault gives one error, an empty output and a GetErrorCode() other than 0. All ranks of the
 * Controller must update the filter together.
 *
 * @sa vtkFTLEField vtkScalarRidges
 */

#ifndef vtkLCSRidgeTracker_h
#define vtkLCSRidgeTracker_h

#include "vtkLCSFlowSettings.h"
#include "vtkLCSGridSettings.h"
#include "vtkLCSTrackingSettings.h"
#include "vtkRidgeLCSFiltersModule.h"

#include <vtkPolyDataAlgorithm.h>
#include <vtkSmartPointer.h>

#include <memory>

class vtkMultiProcessController;

namespace ridgelcs
{
struct FilterState;
}

class VTKRIDGELCSFILTERS_EXPORT vtkLCSRidgeTracker : public vtkPolyDataAlgorithm
{
public:
  static vtkLCSRidgeTracker* New();
  vtkTypeMacro(vtkLCSRidgeTracker, vtkPolyDataAlgorithm);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  vtkLCSRidgeTracker(const vtkLCSRidgeTracker&) = delete;
  void operator=(const vtkLCSRidgeTracker&) = delete;

  ///@{
  /// The settings, which filters may share. They are never null: setting null restores defaults.
  void SetFlowSettings(vtkLCSFlowSettings* settings);
  vtkLCSFlowSettings* GetFlowSettings() { return this->FlowSettings; }
  void SetGridSettings(vtkLCSGridSettings* settings);
  vtkLCSGridSettings* GetGridSettings() { return this->GridSettings; }
  void SetTrackingSettings(vtkLCSTrackingSettings* settings);
  vtkLCSTrackingSettings* GetTrackingSettings() { return this->TrackingSettings; }
  ///@}

  ///@{
  /// One of vtkLCSFlowSettings::Directions. The default is FORWARD.
  vtkSetMacro(Direction, int);
  vtkGetMacro(Direction, int);
  ///@}

  ///@{
  /// The ranks that share the work: by default the global controller's, and with null this process
  /// alone. The filter asks its input for a piece for each of them, so give a parallel reader the
  /// same controller. A change drops the snapshots and particles that the filter has kept.
  void SetController(vtkMultiProcessController* controller);
  vtkMultiProcessController* GetController();
  ///@}

  /// Includes the settings' own times.
  vtkMTimeType GetMTime() override;

protected:
  vtkLCSRidgeTracker();
  ~vtkLCSRidgeTracker() override;

  vtkExecutive* CreateDefaultExecutive() override;
  int FillInputPortInformation(int port, vtkInformation* info) override;
  int RequestUpdateExtent(
    vtkInformation*, vtkInformationVector** inputs, vtkInformationVector*) override;
  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs) override;

private:
  vtkSmartPointer<vtkLCSFlowSettings> FlowSettings;
  vtkSmartPointer<vtkLCSGridSettings> GridSettings;
  vtkSmartPointer<vtkLCSTrackingSettings> TrackingSettings;
  int Direction = vtkLCSFlowSettings::FORWARD;
  std::unique_ptr<ridgelcs::FilterState> State;
};

#endif
