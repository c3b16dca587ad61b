/**
 * @class vtkLCSPipeline
 * @brief The RidgeLCS filters' executive, which leaves it to the filter to update the input.
 *
 * The stock executive updates the input first. That reads a snapshot which the filter may hold
 * already, and if the reader fails, the filter never runs: its old output stays, and the other
 * ranks wait for it for ever. This one passes every request upstream but that for data.
 *
 * @sa vtkPVLCSPipeline
 */

#ifndef vtkLCSPipeline_h
#define vtkLCSPipeline_h

#include "vtkRidgeLCSFiltersModule.h"

#include <vtkCompositeDataPipeline.h>

class vtkInformationStringVectorKey;

class VTKRIDGELCSFILTERS_EXPORT vtkLCSPipeline : public vtkCompositeDataPipeline
{
public:
  static vtkLCSPipeline* New();
  vtkTypeMacro(vtkLCSPipeline, vtkCompositeDataPipeline);

  /// Whether an executive of one of the filters is to pass the request upstream.
  static bool ShouldForward(vtkExecutive* executive, vtkInformation* request);

  /// In a filter's own information, the files of the stock NetCDF reader that feeds it. The filter
  /// looks into them, and warns of what that reader has dropped.
  static vtkInformationStringVectorKey* STOCK_NETCDF_FILES();

  vtkLCSPipeline(const vtkLCSPipeline&) = delete;
  void operator=(const vtkLCSPipeline&) = delete;

protected:
  vtkLCSPipeline() = default;
  ~vtkLCSPipeline() override = default;

  using vtkCompositeDataPipeline::ForwardUpstream;
  int ForwardUpstream(vtkInformation* request) override;
};

#endif
