/**
 * @class vtkScalarRidges
 * @brief Tracks the ridges of a stored scalar.
 *
 * Choose the scalar with SetInputArrayToProcess() at index 0; left alone, the filter takes the
 * active or the only one. It reports faults and runs on ranks as vtkLCSRidgeTracker does.
 *
 * @sa vtkLCSRidgeTracker
 */

#ifndef vtkScalarRidges_h
#define vtkScalarRidges_h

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

class VTKRIDGELCSFILTERS_EXPORT vtkScalarRidges : public vtkPolyDataAlgorithm
{
public:
  static vtkScalarRidges* New();
  vtkTypeMacro(vtkScalarRidges, vtkPolyDataAlgorithm);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  vtkScalarRidges(const vtkScalarRidges&) = delete;
  void operator=(const vtkScalarRidges&) = delete;

  ///@{
  /// The settings, which filters may share. They are never null: setting null restores defaults.
  void SetGridSettings(vtkLCSGridSettings* settings);
  vtkLCSGridSettings* GetGridSettings() { return this->GridSettings; }
  void SetTrackingSettings(vtkLCSTrackingSettings* settings);
  vtkLCSTrackingSettings* GetTrackingSettings() { return this->TrackingSettings; }
  ///@}

  ///@{
  /// Threads a rank. 0, the default, leaves the choice to OpenMP.
  vtkSetMacro(Threads, int);
  vtkGetMacro(Threads, int);
  ///@}

  ///@{
  /// The ranks that share the work, as for vtkLCSRidgeTracker.
  void SetController(vtkMultiProcessController* controller);
  vtkMultiProcessController* GetController();
  ///@}

  /// Includes the settings' own times.
  vtkMTimeType GetMTime() override;

protected:
  vtkScalarRidges();
  ~vtkScalarRidges() override;

  vtkExecutive* CreateDefaultExecutive() override;
  int FillInputPortInformation(int port, vtkInformation* info) override;
  int RequestUpdateExtent(
    vtkInformation*, vtkInformationVector** inputs, vtkInformationVector*) override;
  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs) override;

private:
  vtkSmartPointer<vtkLCSGridSettings> GridSettings;
  vtkSmartPointer<vtkLCSTrackingSettings> TrackingSettings;
  int Threads = 0;
  std::unique_ptr<ridgelcs::FilterState> State;
};

#endif
