/**
 * @class vtkLCSWriter
 * @brief Writes a dense field as CF NetCDF, or curves on the globe as GeoJSON.
 *
 * An image becomes NetCDF and polydata becomes GeoJSON, with the units and dates that the field
 * data gives. Under MPI the first rank writes all. A failure leaves an older file as it was.
 */

#ifndef vtkLCSWriter_h
#define vtkLCSWriter_h

#include "vtkRidgeLCSFiltersModule.h"

#include <vtkDataObjectAlgorithm.h>

#include <memory>
#include <string>

class vtkMultiProcessController;

namespace ridgelcs
{
class ControllerChoice;
class SeriesFile;
}

class VTKRIDGELCSFILTERS_EXPORT vtkLCSWriter : public vtkDataObjectAlgorithm
{
public:
  static vtkLCSWriter* New();
  vtkTypeMacro(vtkLCSWriter, vtkDataObjectAlgorithm);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  vtkLCSWriter(const vtkLCSWriter&) = delete;
  void operator=(const vtkLCSWriter&) = delete;

  vtkSetStdStringFromCharMacro(FileName);
  vtkGetCharFromStdStringMacro(FileName);

  ///@{
  /// Puts all the input's times in the one file, and not only the current one.
  vtkSetMacro(WriteTimeSteps, bool);
  vtkGetMacro(WriteTimeSteps, bool);
  ///@}

  ///@{
  /// The ranks that hold the input: by default the global controller's, and with null this process
  /// alone.
  void SetController(vtkMultiProcessController* controller);
  vtkMultiProcessController* GetController();
  ///@}

  /// All the ranks of the Controller must call it. Returns 1 on success.
  int Write();

protected:
  vtkLCSWriter();
  ~vtkLCSWriter() override;

  int FillInputPortInformation(int port, vtkInformation* info) override;
  int RequestUpdateExtent(
    vtkInformation*, vtkInformationVector** inputs, vtkInformationVector*) override;
  int RequestData(
    vtkInformation* request, vtkInformationVector** inputs, vtkInformationVector*) override;

private:
  int CountSteps(vtkInformation* input) const;

  std::string FileName;
  bool WriteTimeSteps = false;
  std::unique_ptr<ridgelcs::ControllerChoice> Controller;
  int Step = 0;
  std::unique_ptr<ridgelcs::SeriesFile> File; ///< While the first rank is writing it.
};

#endif
