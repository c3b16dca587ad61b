// Run on three ranks, of which the first two make one group and the last another.
#include <vtkAnalyticFlow.h>
#include <vtkFTLEField.h>
#include <vtkLCSRidgeTracker.h>
#include <vtkLCSWriter.h>
#include <vtkLagrangianProbe.h>
#include <vtkMaterialSurface.h>
#include <vtkScalarRidges.h>
#include <vtkVariationalLCS.h>
#include <vtkVortexBoundaries.h>

#include <vtkDataArray.h>
#include <vtkFieldData.h>
#include <vtkMPIController.h>
#include <vtkNew.h>
#include <vtkPolyData.h>

#include <gtest/gtest.h>

#include <filesystem>
#include <string>

namespace
{

vtkMultiProcessController* world()
{
  return vtkMultiProcessController::GetGlobalController();
}

class Controllers : public testing::Test
{
protected:
  Controllers()
  {
    flow->SetResolution(8);
    tracker->SetInputConnection(flow->GetOutputPort());
    tracker->GetFlowSettings()->SetIntegrationTime(8);
    tracker->GetGridSettings()->SetResolution(24);
    tracker->GetTrackingSettings()->SetSurface(vtkLCSTrackingSettings::GRID);
  }

  /// Of all the ranks of the tracker's controller.
  vtkIdType trianglesAt(double time)
  {
    tracker->UpdateTimeStep(time);
    EXPECT_EQ(tracker->GetErrorCode(), 0U);
    const vtkIdType mine = tracker->GetOutput()->GetNumberOfPolys();
    vtkIdType all = mine;
    if (vtkMultiProcessController* controller = tracker->GetController())
    {
      controller->AllReduce(&mine, &all, 1, vtkCommunicator::SUM_OP);
    }
    return all;
  }

  /// The field data has a tuple for each rank.
  vtkIdType ranksThatWorked()
  {
    return tracker->GetOutput()->GetFieldData()->GetArray("VelocityBytes")->GetNumberOfValues();
  }

  const int number = world()->GetLocalProcessId() / 2;
  const vtkSmartPointer<vtkMultiProcessController> group =
    vtk::TakeSmartPointer(world()->PartitionController(number, world()->GetLocalProcessId()));
  vtkNew<vtkAnalyticFlow> flow;
  vtkNew<vtkLCSRidgeTracker> tracker;
};

template <typename Algorithm>
void expectTakesController(vtkMultiProcessController* controller)
{
  vtkNew<Algorithm> algorithm;
  SCOPED_TRACE(algorithm->GetClassName());
  EXPECT_EQ(algorithm->GetController(), world());
  const vtkMTimeType before = algorithm->GetMTime();
  algorithm->SetController(world());
  EXPECT_EQ(algorithm->GetMTime(), before);
  algorithm->SetController(controller);
  EXPECT_EQ(algorithm->GetController(), controller);
  EXPECT_GT(algorithm->GetMTime(), before);
  algorithm->SetController(nullptr);
  EXPECT_EQ(algorithm->GetController(), nullptr);
}

TEST_F(Controllers, EveryFilterTakesOneAndStartsWithTheGlobal)
{
  expectTakesController<vtkFTLEField>(group);
  expectTakesController<vtkLCSRidgeTracker>(group);
  expectTakesController<vtkLCSWriter>(group);
  expectTakesController<vtkLagrangianProbe>(group);
  expectTakesController<vtkMaterialSurface>(group);
  expectTakesController<vtkScalarRidges>(group);
  expectTakesController<vtkVariationalLCS>(group);
  expectTakesController<vtkVortexBoundaries>(group);
}

TEST_F(Controllers, GroupsTrackDifferentTimesAtOnce)
{
  const double time = number;
  tracker->SetController(nullptr);
  const vtkIdType alone = trianglesAt(time);
  EXPECT_GT(alone, 0);
  tracker->SetController(group);
  EXPECT_EQ(trianglesAt(time), alone);
  EXPECT_EQ(ranksThatWorked(), group->GetNumberOfProcesses());
}

TEST_F(Controllers, PiecesThatWereKeptAreNotUsedAmongOtherRanks)
{
  tracker->GetFlowSettings()->SetDistribution(vtkLCSFlowSettings::PARTITION);
  const vtkIdType amongAll = trianglesAt(0);
  EXPECT_EQ(ranksThatWorked(), world()->GetNumberOfProcesses());
  tracker->SetController(group);
  EXPECT_EQ(trianglesAt(0), amongAll);
  tracker->SetController(world());
  EXPECT_EQ(trianglesAt(0), amongAll);
}

TEST_F(Controllers, FirstRankOfEachGroupWrites)
{
  vtkNew<vtkFTLEField> field;
  field->SetInputConnection(flow->GetOutputPort());
  field->GetFlowSettings()->SetIntegrationTime(1);
  field->GetGridSettings()->SetResolution(4);
  field->SetController(group);
  const std::string path = "field-of-rank-" + std::to_string(world()->GetLocalProcessId()) + ".nc";
  vtkNew<vtkLCSWriter> writer;
  writer->SetInputConnection(field->GetOutputPort());
  writer->SetFileName(path.c_str());
  writer->SetController(group);
  EXPECT_EQ(writer->Write(), 1);
  EXPECT_EQ(std::filesystem::remove(path), group->GetLocalProcessId() == 0);
}

} // namespace

int main(int argc, char** argv)
{
  vtkNew<vtkMPIController> controller;
  controller->Initialize(&argc, &argv);
  vtkMultiProcessController::SetGlobalController(controller);
  testing::InitGoogleTest(&argc, argv);
  const int status = RUN_ALL_TESTS();
  controller->Finalize();
  return status;
}
