#include <vtkAnalyticFlow.h>
#include <vtkFTLEField.h>
#include <vtkLCSRidgeTracker.h>
#include <vtkScalarRidges.h>

#include <vtkAMRBox.h>
#include <vtkCommand.h>
#include <vtkCompositeDataPipeline.h>
#include <vtkDoubleArray.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkLogger.h>
#include <vtkMultiBlockDataSet.h>
#include <vtkNew.h>
#include <vtkObjectFactory.h>
#include <vtkOverlappingAMR.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkStreamingDemandDrivenPipeline.h>
#include <vtkStringOutputWindow.h>
#include <vtkTable.h>
#include <vtkUniformGrid.h>
#include <vtkUnstructuredGrid.h>
#include <vtkVersion.h>

#include <gtest/gtest.h>

#include <functional>
#include <map>
#include <vector>

namespace
{

using Pipeline = vtkStreamingDemandDrivenPipeline;

/// Velocity (0.2 + 0.2 t)(x, -y/4, -3z/4), whose FTLE from time 0 to T is 0.2 + 0.1 T.
void addSaddle(vtkDataSet& mesh, double time)
{
  vtkNew<vtkDoubleArray> velocity;
  velocity->SetName("velocity");
  velocity->SetNumberOfComponents(3);
  const double rate = 0.2 + 0.2 * time;
  for (vtkIdType point = 0; point < mesh.GetNumberOfPoints(); ++point)
  {
    const double* at = mesh.GetPoint(point);
    velocity->InsertNextTuple3(rate * at[0], -rate * at[1] / 4, -3 * rate * at[2] / 4);
  }
  mesh.GetPointData()->AddArray(velocity);
}

/// The saddle at times 0 to 4, from a source that keeps a log and can be made to misbehave.
class vtkSaddleSource : public vtkImageAlgorithm
{
public:
  static vtkSaddleSource* New() { VTK_STANDARD_NEW_BODY(vtkSaddleSource); }
  vtkTypeMacro(vtkSaddleSource, vtkImageAlgorithm);

  std::vector<double> Reads;
  /// Called with the time once the data is made. Its answer is the request's.
  std::function<int(double)> AfterRead = [](double) { return 1; };

protected:
  vtkSaddleSource() { this->SetNumberOfInputPorts(0); }

  int RequestInformation(
    vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs) override
  {
    vtkInformation* output = outputs->GetInformationObject(0);
    const double times[] = { 0, 1, 2, 3, 4 };
    const double range[] = { 0, 4 };
    output->Set(Pipeline::TIME_STEPS(), times, 5);
    output->Set(Pipeline::TIME_RANGE(), range, 2);
    output->Set(Pipeline::WHOLE_EXTENT(), -4, 4, -4, 4, -4, 4);
    return 1;
  }

  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs) override
  {
    const double time = outputs->GetInformationObject(0)->Get(Pipeline::UPDATE_TIME_STEP());
    vtkImageData* image = vtkImageData::GetData(outputs);
    image->SetExtent(-4, 4, -4, 4, -4, 4);
    addSaddle(*image, time);
    image->GetInformation()->Set(vtkDataObject::DATA_TIME_STEP(), time);
    this->Reads.push_back(time);
    return this->AfterRead(time);
  }
};

/// Takes two inputs, and notes the time of each.
class vtkTimeWitness : public vtkPolyDataAlgorithm
{
public:
  static vtkTimeWitness* New() { VTK_STANDARD_NEW_BODY(vtkTimeWitness); }
  vtkTypeMacro(vtkTimeWitness, vtkPolyDataAlgorithm);

  std::vector<double> Times;

protected:
  vtkTimeWitness() { this->SetNumberOfInputPorts(2); }

  int FillInputPortInformation(int /*port*/, vtkInformation* /*info*/) override { return 1; }

  int RequestData(vtkInformation*, vtkInformationVector** inputs, vtkInformationVector*) override
  {
    for (int port = 0; port < 2; ++port)
    {
      vtkInformation* stamp = vtkDataObject::GetData(inputs[port])->GetInformation();
      this->Times.push_back(stamp->Get(vtkDataObject::DATA_TIME_STEP()));
    }
    return 1;
  }
};

class Filters : public testing::Test
{
protected:
  Filters()
  {
    vtkLogger::SetStderrVerbosity(vtkLogger::VERBOSITY_OFF);
    vtkOutputWindow::SetInstance(window);
    field->SetInputConnection(source->GetOutputPort());
    field->GetFlowSettings()->SetIntegrationTime(2);
    field->GetGridSettings()->SetUseInputBounds(false);
    field->GetGridSettings()->SetSamplingBounds(-0.3, 0.3, -0.3, 0.3, -0.3, 0.3);
    field->GetGridSettings()->SetResolution(4);
  }
  ~Filters() override { vtkOutputWindow::SetInstance(nullptr); }

  void expectField(double ftle)
  {
    ASSERT_EQ(field->GetErrorCode(), 0U) << window->GetOutput();
    ASSERT_GT(field->GetOutput()->GetNumberOfPoints(), 0);
    const double* range = field->GetOutput()->GetPointData()->GetScalars()->GetRange();
    EXPECT_NEAR(range[0], ftle, 1e-3 * ftle);
    EXPECT_NEAR(range[1], ftle, 1e-3 * ftle);
  }

  /// Of all that was said since the last call.
  void expectOneError(vtkAlgorithm& filter, const std::string& words)
  {
    const std::string said = window->GetOutput().substr(heard);
    heard += said.size();
    EXPECT_NE(filter.GetErrorCode(), 0U);
    EXPECT_EQ(filter.GetOutputDataObject(0)->GetNumberOfElements(vtkDataObject::POINT), 0);
    EXPECT_NE(said.find(words), std::string::npos) << said;
    EXPECT_EQ(said.find("ERROR"), said.rfind("ERROR")) << said;
  }

  vtkNew<vtkStringOutputWindow> window;
  vtkNew<vtkSaddleSource> source;
  vtkNew<vtkFTLEField> field;
  std::size_t heard = 0;
};

TEST_F(Filters, FieldReadsEachSnapshotOnceOverAnAnimation)
{
  field->UpdateTimeStep(0);
  expectField(0.4);
  source->Reads.clear();
  field->UpdateTimeStep(1);
  expectField(0.6);
  field->UpdateTimeStep(2);
  expectField(0.8);
  EXPECT_EQ(source->Reads, std::vector<double>({ 3, 4 }));
  EXPECT_EQ(window->GetOutput(), "");
}

TEST_F(Filters, FieldGivesTheExtentThatIsAskedFor)
{
  vtkNew<vtkAnalyticFlow> gyre;
  gyre->SetResolution(16);
  field->SetInputConnection(gyre->GetOutputPort());
  field->GetGridSettings()->SetUseInputBounds(true);
  field->GetGridSettings()->SetResolution(8);
  const int part[6] = { 2, 5, 1, 3, 2, 2 };
  field->UpdateTimeStep(0, 0, 1, 0, part);
  vtkNew<vtkImageData> piece;
  piece->ShallowCopy(field->GetOutput());
  field->UpdateWholeExtent();

  ASSERT_EQ(piece->GetNumberOfPoints(), 4 * 3);
  ASSERT_EQ(field->GetOutput()->GetNumberOfPoints(), 9 * 5 * 5);
  for (int node = 0; node < 4 * 3; ++node)
  {
    const int x = 2 + node % 4;
    const int y = 1 + node / 4;
    EXPECT_EQ(piece->GetScalarComponentAsFloat(x, y, 2, 0),
      field->GetOutput()->GetScalarComponentAsFloat(x, y, 2, 0));
  }
}

TEST_F(Filters, CompositeOfUnstructuredCellsComesWhole)
{
  vtkNew<vtkPoints> corners;
  for (int corner = 0; corner < 8; ++corner)
  {
    corners->InsertNextPoint(corner & 1 ? 2 : -2, corner & 2 ? 2 : -2, corner & 4 ? 2 : -2);
  }
  const vtkIdType hexahedron[] = { 0, 1, 3, 2, 4, 5, 7, 6 };
  const vtkIdType faces[] = { 4, 0, 2, 3, 1, 4, 4, 5, 7, 6, 4, 0, 1, 5, 4, 4, 2, 6, 7, 3, 4, 0, 4,
    6, 2, 4, 1, 3, 7, 5 };
  for (const int type : { VTK_HEXAHEDRON, VTK_POLYHEDRON })
  {
    vtkNew<vtkUnstructuredGrid> mesh;
    mesh->SetPoints(corners);
    mesh->Allocate(1);
    if (type == VTK_POLYHEDRON)
    {
      mesh->InsertNextCell(type, 6, faces);
    }
    else
    {
      mesh->InsertNextCell(type, 8, hexahedron);
    }
    addSaddle(*mesh, 0);
    vtkNew<vtkMultiBlockDataSet> blocks;
    blocks->SetBlock(1, mesh);
    field->SetInputDataObject(blocks);
    field->Update();
    expectField(0.2);
  }
}

TEST_F(Filters, FinestLevelOfAmrWins)
{
  vtkNew<vtkOverlappingAMR> amr;
#if VTK_VERSION_NUMBER >= VTK_VERSION_CHECK(9, 6, 0)
  amr->Initialize({ 1, 1 });
#else
  const int blocksPerLevel[] = { 1, 1 };
  amr->Initialize(2, blocksPerLevel);
#endif
  const double origin[] = { -2, -2, -2 };
  amr->SetOrigin(origin);
  for (const int level : { 0, 1 })
  {
    const double side = level == 0 ? 1 : 0.5;
    const double spacing[] = { side, side, side };
    const int first = 2 * level;
    vtkNew<vtkUniformGrid> block;
    block->SetDimensions(5, 5, 5);
    block->SetSpacing(spacing);
    block->SetOrigin(-2 * side, -2 * side, -2 * side);
    addSaddle(*block, level == 0 ? 3 : 0);
    amr->SetSpacing(level, spacing);
    amr->SetAMRBox(level, 0, vtkAMRBox(first, first, first, first + 3, first + 3, first + 3));
    amr->SetDataSet(level, 0, block);
  }
  field->SetInputDataObject(amr);
  field->Update();
  expectField(0.2);
}

TEST_F(Filters, ReaderThatFailsLeavesNoOldOutput)
{
  field->UpdateTimeStep(0);
  source->AfterRead = [](double time) { return time == 3 ? 0 : 1; };
  field->UpdateTimeStep(1);
  expectOneError(*field, "time 3");
}

/// Why the filters have an executive of their own. Should this fail, they can do without.
TEST_F(Filters, StockExecutiveWouldLeaveTheOldOutput)
{
  field->SetExecutive(vtkNew<vtkCompositeDataPipeline>());
  field->SetInputConnection(source->GetOutputPort());
  field->UpdateTimeStep(0);
  source->AfterRead = [](double time) { return time == 1 ? 0 : 1; };
  field->UpdateTimeStep(1);
  expectField(0.4);
}

TEST_F(Filters, ErrorOfAReadersHelperIsHeardAtTheWindowThatIsThere)
{
  source->AfterRead = [&](double time)
  {
    EXPECT_EQ(vtkOutputWindow::GetInstance(), window.Get());
    if (time == 2)
    {
      const vtkNew<vtkTable> helper;
      vtkErrorWithObjectMacro(helper.Get(), "A block is missing.");
    }
    return 1;
  };
  field->UpdateTimeStep(0);
  EXPECT_EQ(field->GetOutput()->GetNumberOfPoints(), 0);
  EXPECT_NE(window->GetOutput().find("could not be read (A block is missing)"), std::string::npos);
  EXPECT_FALSE(window->HasObserver(vtkCommand::ErrorEvent));
  EXPECT_FALSE(source->HasObserver(vtkCommand::ErrorEvent));
}

TEST_F(Filters, OnlyAnAppendedFileDrawsAdviceAboutThatMode)
{
  const std::string parsing = "Error parsing XML in stream at line ";
  const std::map<std::string, std::string> advice{
    { parsing + "33, column 0, byte index 1390: not well-formed (invalid token)", "appended" },
    { parsing + "59, column 0, byte index 2609: junk after document element", "appended" },
    { parsing + "11, column 2335, byte index 2927: no element found", "Mend or replace" },
    { parsing + "1, column 0, byte index 0: not well-formed (invalid token)", "Mend or replace" },
    { "Can't open 2/U", "Mend or replace" },
  };
  for (const auto& [complaint, words] : advice)
  {
    source->AfterRead = [&, said = complaint](double)
    {
      vtkErrorWithObjectMacro(source.Get(), << said);
      return 1;
    };
    source->Modified();
    field->UpdateTimeStep(0);
    expectOneError(*field, words);
  }
}

TEST_F(Filters, FailedStepIsReadAgainEvenIfNoOtherIsNeeded)
{
  vtkNew<vtkScalarRidges> ridges;
  ridges->SetInputConnection(source->GetOutputPort());
  ridges->SetInputArrayToProcess(0, 0, 0, vtkDataObject::FIELD_ASSOCIATION_POINTS, "velocity_X");
  source->AfterRead = [&](double time)
  {
    if (time == 2)
    {
      vtkErrorWithObjectMacro(source.Get(), "The file is cut short.");
    }
    return 1;
  };
  for (const int resolution : { 4, 5, 6 })
  {
    ridges->GetGridSettings()->SetResolution(resolution);
    ridges->UpdateTimeStep(2);
    expectOneError(*ridges, "The file is cut short");
  }
  source->AfterRead = [](double) { return 1; };
  ridges->Modified();
  ridges->UpdateTimeStep(2);
  EXPECT_EQ(ridges->GetErrorCode(), 0U);
}

TEST_F(Filters, FaultOfAFilterUpstreamIsNotBlamedOnAFile)
{
  vtkNew<vtkScalarRidges> ridges;
  ridges->SetInputConnection(field->GetOutputPort());
  field->GetFlowSettings()->SetStepSize(-1);
  ridges->Update();
  expectOneError(*ridges, "A filter before this one failed (Step Size is -1");
}

TEST_F(Filters, ReaderThatComplainsButClaimsSuccessIsNeverBelieved)
{
  source->AfterRead = [&](double time)
  {
    if (time == 2)
    {
      vtkErrorWithObjectMacro(source.Get(), "The file is cut short.");
    }
    return 1;
  };
  for (const double start : { 0.0, 0.5 })
  {
    field->UpdateTimeStep(start);
    expectOneError(*field, "The file is cut short");
  }
  source->AfterRead = [](double) { return 1; };
  field->UpdateTimeStep(0);
  expectField(0.4);
}

TEST_F(Filters, FilterThatTakesBothSourceAndResultSeesOneTime)
{
  for (const int port : { 0, 1 })
  {
    vtkNew<vtkTimeWitness> witness;
    witness->SetInputConnection(port, field->GetOutputPort());
    witness->SetInputConnection(1 - port, source->GetOutputPort());
    // The filter's reads end at some of these times, and need not leave others.
    for (const double time : { 0.0, 2.0, 1.0, 1.5, 0.0 })
    {
      witness->Times.clear();
      witness->UpdateTimeStep(time);
      EXPECT_EQ(witness->Times, std::vector<double>({ time, time }));
    }
  }
}

TEST_F(Filters, FirstConsumerOfTheSourceMayComeAfterTheFilter)
{
  field->UpdateTimeStep(0);
  vtkNew<vtkTimeWitness> witness;
  witness->SetInputConnection(0, field->GetOutputPort());
  witness->SetInputConnection(1, source->GetOutputPort());
  witness->UpdateTimeStep(1);
  EXPECT_EQ(witness->Times, std::vector<double>({ 1, 1 }));
}

TEST_F(Filters, SourceThatIsInUseIsLeftWholeAndAtItsTime)
{
  source->UpdateTimeStep(1);
  field->UpdateTimeStep(1);
  vtkImageData* data = source->GetOutput();
  EXPECT_EQ(data->GetInformation()->Get(vtkDataObject::DATA_TIME_STEP()), 1);
  EXPECT_EQ(data->GetNumberOfPoints(), 9 * 9 * 9);
}

TEST_F(Filters, InputThatIsNoMeshIsRefusedByName)
{
  vtkNew<vtkTable> table;
  field->SetInputDataObject(table);
  field->Update();
  expectOneError(*field, "vtkTable");
}

TEST_F(Filters, ChoicesOutOfRangeAreRefusedByName)
{
  field->SetDirection(vtkLCSFlowSettings::BOTH);
  field->Update();
  expectOneError(*field, "Direction");

  using Tracker = vtkLCSRidgeTracker&;
  const std::map<std::string, void (*)(Tracker, int)> setters{
    { "Direction", [](Tracker t, int value) { t.SetDirection(value); } },
    { "Velocity From", [](Tracker t, int value) { t.GetFlowSettings()->SetVelocityFrom(value); } },
    { "Outside Time Range",
      [](Tracker t, int value) { t.GetFlowSettings()->SetOutsideTimeRange(value); } },
    { "Leaving Particles",
      [](Tracker t, int value) { t.GetFlowSettings()->SetLeavingParticles(value); } },
    { "Geometry", [](Tracker t, int value) { t.GetFlowSettings()->SetGeometry(value); } },
    { "Symmetry Axis", [](Tracker t, int value) { t.GetFlowSettings()->SetSymmetryAxis(value); } },
    { "Velocity Axes", [](Tracker t, int value) { t.GetFlowSettings()->SetVelocityAxes(value); } },
    { "Measure", [](Tracker t, int value) { t.GetFlowSettings()->SetMeasure(value); } },
    { "Distribution", [](Tracker t, int value) { t.GetFlowSettings()->SetDistribution(value); } },
    { "Threshold Mode",
      [](Tracker t, int value) { t.GetTrackingSettings()->SetThresholdMode(value); } },
    { "Seeding", [](Tracker t, int value) { t.GetTrackingSettings()->SetSeeding(value); } },
    { "Surface", [](Tracker t, int value) { t.GetTrackingSettings()->SetSurface(value); } },
  };
  for (const auto& [property, set] : setters)
  {
    for (const int value : { -1, 7 })
    {
      vtkNew<vtkLCSRidgeTracker> tracker;
      tracker->SetInputConnection(source->GetOutputPort());
      set(*tracker, value);
      tracker->Update();
      expectOneError(*tracker, property + " is " + std::to_string(value));
    }
  }
}

TEST_F(Filters, SharedSettingsReachEveryFilter)
{
  vtkNew<vtkLCSRidgeTracker> tracker;
  tracker->SetFlowSettings(field->GetFlowSettings());
  const vtkMTimeType before = tracker->GetMTime();
  field->GetFlowSettings()->SetIntegrationTime(1);
  EXPECT_GT(tracker->GetMTime(), before);

  tracker->SetFlowSettings(nullptr);
  EXPECT_EQ(tracker->GetFlowSettings()->GetIntegrationTime(), 0);
}

/// The steady gyre's repelling structure is the plane between its two cells.
TEST_F(Filters, TrackerAndScalarRidgesFindTheSteadyGyresDivide)
{
  vtkNew<vtkAnalyticFlow> gyre;
  gyre->SetNumberOfTimeSteps(1);
  field->SetInputConnection(gyre->GetOutputPort());
  field->GetFlowSettings()->SetIntegrationTime(5);
  field->GetGridSettings()->SetSamplingBounds(0.71, 1.31, 0.2, 0.5, 0.2, 0.5);
  field->GetGridSettings()->SetResolution(40);

  vtkNew<vtkLCSRidgeTracker> tracker;
  tracker->SetInputConnection(gyre->GetOutputPort());
  tracker->SetFlowSettings(field->GetFlowSettings());
  tracker->SetGridSettings(field->GetGridSettings());
  tracker->GetTrackingSettings()->SetThresholdMode(vtkLCSTrackingSettings::THRESHOLD_RELATIVE);
  tracker->GetTrackingSettings()->SetThreshold(0.7);
  vtkNew<vtkScalarRidges> ridges;
  ridges->SetInputConnection(field->GetOutputPort());
  ridges->SetTrackingSettings(tracker->GetTrackingSettings());
  ridges->GetGridSettings()->SetResolution(40);

  for (vtkPolyDataAlgorithm* filter : std::vector<vtkPolyDataAlgorithm*>{ tracker, ridges })
  {
    filter->Update();
    vtkNew<vtkPolyData> surface;
    surface->ShallowCopy(filter->GetOutput());
    filter->GetOutput()->Initialize(); // The copy must keep the engine's memory alive.
    ASSERT_GT(surface->GetNumberOfPolys(), 100) << window->GetOutput();
    EXPECT_STREQ(surface->GetPointData()->GetScalars()->GetName(), "FTLE");
    EXPECT_EQ(surface->GetCell(surface->GetNumberOfCells() - 1)->GetCellType(), VTK_TRIANGLE);
    constexpr double halfCell = 0.6 / 40 / 2;
    EXPECT_NEAR(surface->GetBounds()[0], 1, halfCell);
    EXPECT_NEAR(surface->GetBounds()[1], 1, halfCell);
  }
}

} // namespace
