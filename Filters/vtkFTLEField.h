/**
 * @class vtkFTLEField
 * @brief Computes FTLE, or another measure, at every node of a regular grid.
 *
 * It takes its input, reports faults and runs on ranks as vtkLCSRidgeTracker does. It reads the
 * first snapshot as early as the information pass, because the extent depends on the data's bounds.
 *
 * @sa vtkLCSRidgeTracker
 */

#ifndef vtkFTLEField_h
#define vtkFTLEField_h

#include "vtkLCSFlowSettings.h"
#include "vtkLCSGridSettings.h"
#include "vtkRidgeLCSFiltersModule.h"

#include <vtkImageAlgorithm.h>
#include <vtkSmartPointer.h>

#include <exception>
#include <memory>

class vtkMultiProcessController;

namespace ridgelcs
{
struct FilterState;
}

class VTKRIDGELCSFILTERS_EXPORT vtkFTLEField : public vtkImageAlgorithm
{
public:
  static vtkFTLEField* New();
  vtkTypeMacro(vtkFTLEField, vtkImageAlgorithm);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  vtkFTLEField(const vtkFTLEField&) = delete;
  void operator=(const vtkFTLEField&) = delete;

  ///@{
  /// The settings, which filters may share. They are never null: setting null restores defaults.
  void SetFlowSettings(vtkLCSFlowSettings* settings);
  vtkLCSFlowSettings* GetFlowSettings() { return this->FlowSettings; }
  void SetGridSettings(vtkLCSGridSettings* settings);
  vtkLCSGridSettings* GetGridSettings() { return this->GridSettings; }
  ///@}

  ///@{
  /// vtkLCSFlowSettings::FORWARD, the default, or BACKWARD.
  vtkSetMacro(Direction, int);
  vtkGetMacro(Direction, int);
  ///@}

  ///@{
  /// The ranks that share the work, as for vtkLCSRidgeTracker.
  void SetController(vtkMultiProcessController* controller);
  vtkMultiProcessController* GetController();
  ///@}

  /// Includes the settings' own times.
  vtkMTimeType GetMTime() override;

protected:
  vtkFTLEField();
  ~vtkFTLEField() override;

  vtkExecutive* CreateDefaultExecutive() override;
  int FillInputPortInformation(int port, vtkInformation* info) override;
  int RequestInformation(
    vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs) override;
  int RequestUpdateExtent(
    vtkInformation*, vtkInformationVector** inputs, vtkInformationVector*) override;
  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs) override;

private:
  vtkSmartPointer<vtkLCSFlowSettings> FlowSettings;
  vtkSmartPointer<vtkLCSGridSettings> GridSettings;
  int Direction = vtkLCSFlowSettings::FORWARD;
  std::unique_ptr<ridgelcs::FilterState> State;
  std::exception_ptr SurveyFault; ///< Met in the information pass, and reported with the data.
};

#endif
