/**
 * @class vtkLCSTransportFilter
 * @brief The base of the filters that tell where fluid goes, and what stays together.
 *
 * The first input is the velocity. It, the arrays, faults and ranks are as for vtkLCSRidgeTracker.
 *
 * @sa vtkLagrangianProbe vtkMaterialSurface vtkVortexBoundaries vtkVariationalLCS
 */

#ifndef vtkLCSTransportFilter_h
#define vtkLCSTransportFilter_h

#include "vtkLCSFlowSettings.h"
#include "vtkRidgeLCSFiltersModule.h"

#include <vtkDataObjectAlgorithm.h>
#include <vtkSmartPointer.h>

#include <functional>
#include <memory>

class vtkMultiProcessController;

namespace ridgelcs
{
class Execution;
class FlowAnalysis;
struct Context;
struct FilterState;
}

class VTKRIDGELCSFILTERS_EXPORT vtkLCSTransportFilter : public vtkDataObjectAlgorithm
{
public:
  vtkTypeMacro(vtkLCSTransportFilter, vtkDataObjectAlgorithm);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  vtkLCSTransportFilter(const vtkLCSTransportFilter&) = delete;
  void operator=(const vtkLCSTransportFilter&) = delete;

  ///@{
  /// The settings, which filters may share. They are never null: setting null restores defaults.
  void SetFlowSettings(vtkLCSFlowSettings* settings);
  vtkLCSFlowSettings* GetFlowSettings() { return this->FlowSettings; }
  ///@}

  ///@{
  /// One of vtkLCSFlowSettings::Directions. The default is FORWARD.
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
  vtkLCSTransportFilter();
  ~vtkLCSTransportFilter() override;

  vtkExecutive* CreateDefaultExecutive() override;
  int FillInputPortInformation(int port, vtkInformation* info) override;
  int FillOutputPortInformation(int port, vtkInformation* info) override;
  int RequestUpdateExtent(
    vtkInformation*, vtkInformationVector** inputs, vtkInformationVector*) override;

#ifndef __VTK_WRAP__
  virtual ridgelcs::FlowOptions GetFlowOptions();

  /// Has `work` fill the outputs, and reports any fault of it. Gives RequestData's result.
  using Work = std::function<void(ridgelcs::FlowAnalysis&, const ridgelcs::Context&,
    const ridgelcs::FlowOptions&, ridgelcs::Execution&)>;
  int Produce(const Work& work);
#endif

private:
  vtkSmartPointer<vtkLCSFlowSettings> FlowSettings;
  int Direction = vtkLCSFlowSettings::FORWARD;
  std::unique_ptr<ridgelcs::FilterState> State;
};

#endif
