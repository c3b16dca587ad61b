/**
 * @class vtkVortexBoundaries
 * @brief Finds the vortices that keep their fluid together, from the vorticity along its paths.
 *
 * A boundary is the outermost nearly convex contour of the Lagrangian-averaged vorticity deviation
 * (LAVD) around a peak that the flow does not draw out. The first output has the boundaries, as
 * closed polylines on a flat grid and as triangles in a volume. The second has the cores. Both are
 * vtkPolyData.
 *
 * @sa vtkLagrangianProbe
 */

#ifndef vtkVortexBoundaries_h
#define vtkVortexBoundaries_h

#include "vtkLCSGridFilter.h"

namespace ridgelcs
{
struct VortexOptions;
}

class VTKRIDGELCSFILTERS_EXPORT vtkVortexBoundaries : public vtkLCSGridFilter
{
public:
  static vtkVortexBoundaries* New();
  vtkTypeMacro(vtkVortexBoundaries, vtkLCSGridFilter);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  vtkVortexBoundaries(const vtkVortexBoundaries&) = delete;
  void operator=(const vtkVortexBoundaries&) = delete;

  /// The factor by which a boundary's length or area may grow.
  vtkLCSOptionMacro(MaximumFilamentation, double);

  /// How much more area a boundary's convex hull may have, as a fraction of its own.
  vtkLCSOptionMacro(ConvexityDeficiency, double);

protected:
  vtkVortexBoundaries();
  ~vtkVortexBoundaries() override;

  int RequestData(
    vtkInformation* request, vtkInformationVector**, vtkInformationVector* outputs) override;

private:
  std::unique_ptr<ridgelcs::VortexOptions> Options;
};

#endif
