/**
 * @class vtkAnalyticFlow
 * @brief Well-known flows as a time series of images, with the point array "velocity".
 *
 * The double gyre fills [0, 2] x [0, 1], and [0, 1] in z if it has depth. The ABC flow is steady,
 * and periodic on [0, 2 pi] along every axis. The Bickley jet is periodic in x; its lengths are in
 * thousands of kilometres and its times in days.
 */

#ifndef vtkAnalyticFlow_h
#define vtkAnalyticFlow_h

#include "vtkRidgeLCSFiltersModule.h"

#include <vtkImageAlgorithm.h>

class VTKRIDGELCSFILTERS_EXPORT vtkAnalyticFlow : public vtkImageAlgorithm
{
public:
  static vtkAnalyticFlow* New();
  vtkTypeMacro(vtkAnalyticFlow, vtkImageAlgorithm);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  vtkAnalyticFlow(const vtkAnalyticFlow&) = delete;
  void operator=(const vtkAnalyticFlow&) = delete;

  enum Flows
  {
    DOUBLE_GYRE,
    DOUBLE_GYRE_3D,
    ABC,
    BICKLEY_JET,
    WIDE_BICKLEY_JET
  };

  ///@{
  /// One of Flows.
  vtkSetMacro(Flow, int);
  vtkGetMacro(Flow, int);
  ///@}

  ///@{
  /// Cells on the longest side.
  vtkSetMacro(Resolution, int);
  vtkGetMacro(Resolution, int);
  ///@}

  ///@{
  /// Snapshots run from time 0 to this.
  vtkSetMacro(EndTime, double);
  vtkGetMacro(EndTime, double);
  ///@}

  ///@{
  /// The snapshots, evenly spaced. With 1, the flow is steady: that of time 0.
  vtkSetMacro(NumberOfTimeSteps, int);
  vtkGetMacro(NumberOfTimeSteps, int);
  ///@}

  ///@{
  /// How far the line between the gyres sways.
  vtkSetMacro(Epsilon, double);
  vtkGetMacro(Epsilon, double);
  ///@}

  ///@{
  /// The time of one sway.
  vtkSetMacro(Period, double);
  vtkGetMacro(Period, double);
  ///@}

protected:
  vtkAnalyticFlow();
  ~vtkAnalyticFlow() override;

  int RequestInformation(
    vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs) override;
  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs) override;

private:
  /// Throws ridgelcs::Error for a value that cannot be used.
  void Validate() const;

  int Flow = DOUBLE_GYRE_3D;
  int Resolution = 64;
  double EndTime = 40;
  int NumberOfTimeSteps = 161;
  double Epsilon = 0.1;
  double Period = 10;
};

#endif
