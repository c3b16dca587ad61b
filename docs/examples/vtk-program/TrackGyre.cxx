// Tracks the double gyre's LCS with VTK alone.

#include <vtkAnalyticFlow.h>
#include <vtkLCSRidgeTracker.h>
#include <vtkNew.h>
#include <vtkPolyData.h>

#include <cstdlib>
#include <iostream>

int main()
{
  vtkNew<vtkAnalyticFlow> gyre;

  vtkNew<vtkLCSRidgeTracker> tracker;
  tracker->SetInputConnection(gyre->GetOutputPort());
  tracker->SetDirection(vtkLCSFlowSettings::BOTH);
  tracker->GetFlowSettings()->SetIntegrationTime(15);
  tracker->GetGridSettings()->SetResolution(64);
  tracker->UpdateTimeStep(20);

  const vtkIdType triangles = tracker->GetOutput()->GetNumberOfPolys();
  std::cout << triangles << " triangles\n";
  return tracker->GetErrorCode() == 0 && triangles > 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
