/**
 * @class vtkLCSGridFilter
 * @brief The base of those filters of transport that search a sampling grid.
 *
 * The grid's Resolution starts at 0, which gives two nodes to a typical cell of the data.
 *
 * @sa vtkVortexBoundaries vtkVariationalLCS
 */

#ifndef vtkLCSGridFilter_h
#define vtkLCSGridFilter_h

#include "vtkLCSGridSettings.h"
#include "vtkLCSTransportFilter.h"

class VTKRIDGELCSFILTERS_EXPORT vtkLCSGridFilter : public vtkLCSTransportFilter
{
public:
  vtkTypeMacro(vtkLCSGridFilter, vtkLCSTransportFilter);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  vtkLCSGridFilter(const vtkLCSGridFilter&) = delete;
  void operator=(const vtkLCSGridFilter&) = delete;

  ///@{
  /// Never null: setting null restores defaults.
  void SetGridSettings(vtkLCSGridSettings* settings);
  vtkLCSGridSettings* GetGridSettings() { return this->GridSettings; }
  ///@}

  vtkMTimeType GetMTime() override;

protected:
  vtkLCSGridFilter();
  ~vtkLCSGridFilter() override;

#ifndef __VTK_WRAP__
  ridgelcs::FlowOptions GetFlowOptions() override;
#endif

private:
  vtkSmartPointer<vtkLCSGridSettings> GridSettings;
};

#endif
