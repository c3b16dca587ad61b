/**
 * @class vtkPVLCSPipeline
 * @brief vtkLCSPipeline within ParaView.
 *
 * ParaView converts arrays for the next filter, as from points to cells, only after an executive
 * of its own kind. This one asks for no such conversion of its own input: ParaView would average
 * cell data to points piece by piece, and so with seams.
 */

#ifndef vtkPVLCSPipeline_h
#define vtkPVLCSPipeline_h

#include "vtkRidgeLCSExecutiveModule.h"

#include <vtkPVCompositeDataPipeline.h>

class VTKRIDGELCSEXECUTIVE_EXPORT vtkPVLCSPipeline : public vtkPVCompositeDataPipeline
{
public:
  static vtkPVLCSPipeline* New();
  vtkTypeMacro(vtkPVLCSPipeline, vtkPVCompositeDataPipeline);

  vtkPVLCSPipeline(const vtkPVLCSPipeline&) = delete;
  void operator=(const vtkPVLCSPipeline&) = delete;

protected:
  vtkPVLCSPipeline() = default;
  ~vtkPVLCSPipeline() override = default;

  using vtkPVCompositeDataPipeline::ForwardUpstream;
  int ForwardUpstream(vtkInformation* request) override;
  /// Also fills in vtkLCSPipeline::STOCK_NETCDF_FILES, which only ParaView's classes can tell.
  int ExecuteData(
    vtkInformation* request, vtkInformationVector** inputs, vtkInformationVector* outputs) override;
  void CopyDefaultInformation(vtkInformation* request, int direction, vtkInformationVector** inputs,
    vtkInformationVector* outputs) override;
};

#endif
