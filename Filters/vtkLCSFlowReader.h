/**
 * @class vtkLCSFlowReader
 * @brief What the readers of velocity share: file names, time steps, pieces and messages.
 *
 * The output has the point vectors "velocity", which are NaN at missing nodes. Its field data tells
 * the filters the units and the geometry. A fault is reported once, when data is asked for, and
 * leaves the output empty.
 *
 * @sa vtkNetCDFFlowReader vtkPIVReader
 */

#ifndef vtkLCSFlowReader_h
#define vtkLCSFlowReader_h

#include "vtkRidgeLCSFiltersModule.h"

#include <vtkDataSetAlgorithm.h>

#include <memory>
#include <set>
#include <string>
#include <vector>

namespace ridgelcs
{
class FlowFiles;
}

class VTKRIDGELCSFILTERS_EXPORT vtkLCSFlowReader : public vtkDataSetAlgorithm
{
public:
  vtkTypeMacro(vtkLCSFlowReader, vtkDataSetAlgorithm);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  vtkLCSFlowReader(const vtkLCSFlowReader&) = delete;
  void operator=(const vtkLCSFlowReader&) = delete;

  ///@{
  /// The files, in any order.
  void AddFileName(const char* name);
  void RemoveAllFileNames();
  ///@}

protected:
  vtkLCSFlowReader();
  ~vtkLCSFlowReader() override;

#ifndef __VTK_WRAP__
  /// Throws ridgelcs::Error for files or settings that cannot be used.
  virtual std::unique_ptr<ridgelcs::FlowFiles> Open(const std::vector<std::string>& fileNames) = 0;
#endif
  /// Those to read beside the velocity.
  virtual std::vector<std::string> GetOtherVariables()
  {
    return {};
  }

  int RequestDataObject(
    vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs) override;
  int RequestInformation(
    vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs) override;
  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs) override;

private:
  void Read(vtkInformation* output);

  std::vector<std::string> FileNames;
  std::unique_ptr<ridgelcs::FlowFiles> Files;
  std::string OpeningFault; ///< Why there are no Files.
  std::set<std::string> WarningsGiven;
};

#endif
