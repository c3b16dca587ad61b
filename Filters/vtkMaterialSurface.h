/**
 * @class vtkMaterialSurface
 * @brief Carries points, curves and surfaces with the flow, and refines them as they stretch.
 *
 * The seeds are taken as they are at StartTime, and carried forward or backward to the requested
 * time. The output is vtkPolyData, with the seeds' arrays. A later time goes on from the particles
 * of the one before, and gives just what a new filter would.
 *
 * @sa vtkLagrangianProbe
 */

#ifndef vtkMaterialSurface_h
#define vtkMaterialSurface_h

#include "vtkLCSTransportFilter.h"

namespace ridgelcs
{
struct MaterialOptions;
}

class VTKRIDGELCSFILTERS_EXPORT vtkMaterialSurface : public vtkLCSTransportFilter
{
public:
  static vtkMaterialSurface* New();
  vtkTypeMacro(vtkMaterialSurface, vtkLCSTransportFilter);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  vtkMaterialSurface(const vtkMaterialSurface&) = delete;
  void operator=(const vtkMaterialSurface&) = delete;

  /// Any data set, or composite of them; of a volume, its surface is taken. It is the second input.
  void SetSeedsConnection(vtkAlgorithmOutput* seeds) { this->SetInputConnection(1, seeds); }

  /// When the fluid is at the seeds.
  vtkLCSOptionMacro(StartTime, double);

  /// An edge that would end longer is halved. 0 is about a cell of the data.
  vtkLCSOptionMacro(MaximumEdgeLength, double);

  /// Refining stops, with a warning, before all ranks together have more segments and triangles.
  vtkLCSOptionMacro(MaximumCells, int);

protected:
  vtkMaterialSurface();
  ~vtkMaterialSurface() override;

  int RequestInformation(
    vtkInformation*, vtkInformationVector** inputs, vtkInformationVector* outputs) override;
  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs) override;

private:
  std::unique_ptr<ridgelcs::MaterialOptions> Options;
};

#endif
