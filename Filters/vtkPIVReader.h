/**
 * @class vtkPIVReader
 * @brief Reads a series of PIV frames: TSI Insight's .vec, and OpenPIV's, PIVlab's and DaVis's
 * text.
 *
 * It gives a rectilinear grid at the file's positions, with velocity in their lengths a second.
 * Dropouts are filled, and the point array "Filled" marks them. Masked nodes are missing.
 */

#ifndef vtkPIVReader_h
#define vtkPIVReader_h

#include "vtkLCSFlowReader.h"

class VTKRIDGELCSFILTERS_EXPORT vtkPIVReader : public vtkLCSFlowReader
{
public:
  static vtkPIVReader* New();
  vtkTypeMacro(vtkPIVReader, vtkLCSFlowReader);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  vtkPIVReader(const vtkPIVReader&) = delete;
  void operator=(const vtkPIVReader&) = delete;

  /// Whether it ends in .vec, or has a header that names the columns of a field of vectors.
  int CanReadFile(const char* name);

  ///@{
  /// Seconds from one frame to the next. 0 takes 1, with a warning.
  vtkSetMacro(FrameInterval, double);
  vtkGetMacro(FrameInterval, double);
  ///@}

  ///@{
  /// Reverses the sign of v.
  vtkSetMacro(FlipV, bool);
  vtkGetMacro(FlipV, bool);
  ///@}

protected:
  vtkPIVReader() = default;
  ~vtkPIVReader() override = default;

#ifndef __VTK_WRAP__
  std::unique_ptr<ridgelcs::FlowFiles> Open(const std::vector<std::string>& fileNames) override;
#endif

private:
  double FrameInterval = 0;
  bool FlipV = false;
};

#endif
