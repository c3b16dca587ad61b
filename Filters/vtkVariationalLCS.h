/**
 * @class vtkVariationalLCS
 * @brief Finds hyperbolic Lagrangian coherent structures on a flat grid, as shrink lines.
 *
 * They run along the direction that stretches least, through the strongest peaks of stretch. The
 * output is vtkPolyData.
 *
 * @sa vtkLCSRidgeTracker
 */

#ifndef vtkVariationalLCS_h
#define vtkVariationalLCS_h

#include "vtkLCSGridFilter.h"

namespace ridgelcs
{
struct ShrinkLineOptions;
}

class VTKRIDGELCSFILTERS_EXPORT vtkVariationalLCS : public vtkLCSGridFilter
{
public:
  static vtkVariationalLCS* New();
  vtkTypeMacro(vtkVariationalLCS, vtkLCSGridFilter);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  vtkVariationalLCS(const vtkVariationalLCS&) = delete;
  void operator=(const vtkVariationalLCS&) = delete;

  /// For each direction.
  vtkLCSOptionMacro(MaximumLines, int);

  /// A line ends where FTLE has fallen to this fraction of that at its peak.
  vtkLCSOptionMacro(EndFraction, double);

protected:
  vtkVariationalLCS();
  ~vtkVariationalLCS() override;

  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs) override;

private:
  std::unique_ptr<ridgelcs::ShrinkLineOptions> Options;
};

#endif
