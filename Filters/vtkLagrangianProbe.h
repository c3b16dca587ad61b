/**
 * @class vtkLagrangianProbe
 * @brief Tells what becomes of the fluid at the points of any data set.
 *
 * The output is the seeds, or the input itself if there are none, with point arrays added.
 * Particles start at the requested time. docs/outputs.md describes the arrays.
 *
 * @sa vtkMaterialSurface vtkFTLEField
 */

#ifndef vtkLagrangianProbe_h
#define vtkLagrangianProbe_h

#include "vtkLCSTransportFilter.h"

#include <vtkDataArraySelection.h>
#include <vtkNew.h>

class VTKRIDGELCSFILTERS_EXPORT vtkLagrangianProbe : public vtkLCSTransportFilter
{
public:
  static vtkLagrangianProbe* New();
  vtkTypeMacro(vtkLagrangianProbe, vtkLCSTransportFilter);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  vtkLagrangianProbe(const vtkLagrangianProbe&) = delete;
  void operator=(const vtkLagrangianProbe&) = delete;

  /// Any data set, or composite of them. It is the second input, and is optional.
  void SetSeedsConnection(vtkAlgorithmOutput* seeds) { this->SetInputConnection(1, seeds); }

  ///@{
  /// The arrays that are computed. All are on at first.
  vtkDataArraySelection* GetArraySelection() { return this->ArraySelection; }
  void SetArrayStatus(const char* name, int status)
  {
    this->ArraySelection->SetArraySetting(name, status);
  }
  void DisableAllArrays() { this->ArraySelection->DisableAllArrays(); }
  ///@}

  vtkMTimeType GetMTime() override;

protected:
  vtkLagrangianProbe();
  ~vtkLagrangianProbe() override;

  int FillOutputPortInformation(int port, vtkInformation* info) override;
  int RequestDataObject(
    vtkInformation*, vtkInformationVector** inputs, vtkInformationVector* outputs) override;
  int RequestInformation(
    vtkInformation*, vtkInformationVector** inputs, vtkInformationVector* outputs) override;
  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs) override;

private:
  vtkNew<vtkDataArraySelection> ArraySelection;
};

#endif
