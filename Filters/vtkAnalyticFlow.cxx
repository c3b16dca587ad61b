#include "vtkAnalyticFlow.h"

#include "Base/Error.h"
#include "Base/SamplingGrid.h"
#include "Base/Threads.h"
#include "Pipeline/Output.h"
#include "Pipeline/Print.h"

#include <vtkErrorCode.h>
#include <vtkFloatArray.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkNew.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <cmath>
#include <functional>

namespace
{

using namespace ridgelcs;
using Pipeline = vtkStreamingDemandDrivenPipeline;
using Velocity = std::function<Vec3(const Vec3&)>;

constexpr int mostCellsInAPlane = 16384;
constexpr int mostCellsInAVolume = 1024;
constexpr int mostTimeSteps = 1000000;
constexpr double bickleyRadius = earthRadius / 1e6;

Velocity doubleGyre(double time, double epsilon, double period)
{
  const double a = epsilon * std::sin(2 * pi * time / period);
  const double b = 1 - 2 * a;
  return [a, b](const Vec3& at)
  {
    constexpr double speed = 0.1 * pi;
    const double f = (a * at.x() + b) * at.x();
    return Vec3(-speed * std::sin(pi * f) * std::cos(pi * at.y()),
      speed * std::cos(pi * f) * std::sin(pi * at.y()) * (2 * a * at.x() + b), 0);
  };
}

Vec3 abcFlow(const Vec3& at)
{
  const double b = std::sqrt(2.0 / 3);
  const double c = std::sqrt(1.0 / 3);
  return { std::sin(at.z()) + c * std::cos(at.y()), b * std::sin(at.x()) + std::cos(at.z()),
    c * std::sin(at.y()) + b * std::cos(at.x()) };
}

/// The stream function is -UL tanh(y/L) + UL sech²(y/L) Σ A cos(k (x - c t)), over three waves.
Velocity bickleyJet(double time)
{
  constexpr double speed = 62.66 * 86400 / 1e6;
  constexpr double width = 1.77;
  const Eigen::Array3d amplitudes(0.0075, 0.15, 0.3);
  const Eigen::Array3d wavenumbers = Eigen::Array3d(2, 4, 6) / bickleyRadius;
  const Eigen::Array3d drifts = speed * time * Eigen::Array3d(0.1446, 0.205, 0.461);
  return [=](const Vec3& at)
  {
    const Eigen::Array3d phases = wavenumbers * (at.x() - drifts);
    const double tanh = std::tanh(at.y() / width);
    const double jet = speed * (1 - tanh * tanh);
    return Vec3(jet * (1 + 2 * tanh * (amplitudes * phases.cos()).sum()),
      -jet * width * (amplitudes * wavenumbers * phases.sin()).sum(), 0);
  };
}

Box domainOf(int flow)
{
  switch (flow)
  {
    case vtkAnalyticFlow::DOUBLE_GYRE:
      return { Vec3::Zero(), Vec3(2, 1, 0) };
    case vtkAnalyticFlow::DOUBLE_GYRE_3D:
      return { Vec3::Zero(), Vec3(2, 1, 1) };
    case vtkAnalyticFlow::ABC:
      return { Vec3::Zero(), Vec3::Constant(2 * pi) };
    case vtkAnalyticFlow::WIDE_BICKLEY_JET:
      return { Vec3(0, -6, 0), Vec3(pi * bickleyRadius, 6, 0) };
    default:
      return { Vec3(0, -3, 0), Vec3(pi * bickleyRadius, 3, 0) };
  }
}

SamplingGrid gridOf(int flow, int resolution)
{
  const int layers = flow == vtkAnalyticFlow::DOUBLE_GYRE_3D ? 1 : 0; // Nothing varies along z.
  return SamplingGrid::covering(domainOf(flow), resolution, { 0, 0, layers });
}

void sample(const Velocity& velocity, const SamplingGrid& grid, vtkImageData& image)
{
  const int* extent = image.GetExtent();
  const Node first(extent[0], extent[2], extent[4]);
  Node nodes;
  image.GetDimensions(nodes.data());

  vtkNew<vtkFloatArray> array;
  array->SetName("velocity");
  array->SetNumberOfComponents(3);
  array->SetNumberOfTuples(image.GetNumberOfPoints());
  Eigen::Map<Eigen::Matrix3Xf> values(array->GetPointer(0), 3, image.GetNumberOfPoints());
  constexpr std::size_t grain = 16384;
  forEachIndex(values.cols(), grain,
    [&](std::size_t index)
    {
      const Node node = first + structuredIndex(index, nodes);
      values.col(static_cast<Eigen::Index>(index)) = velocity(grid.position(node)).cast<float>();
    });
  image.GetPointData()->SetVectors(array);
}

} // namespace

vtkStandardNewMacro(vtkAnalyticFlow);

vtkAnalyticFlow::vtkAnalyticFlow()
{
  this->SetNumberOfInputPorts(0);
}

vtkAnalyticFlow::~vtkAnalyticFlow() = default;

void vtkAnalyticFlow::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  print(os, indent, "Flow", this->Flow);
  print(os, indent, "Resolution", this->Resolution);
  print(os, indent, "EndTime", this->EndTime);
  print(os, indent, "NumberOfTimeSteps", this->NumberOfTimeSteps);
  print(os, indent, "Epsilon", this->Epsilon);
  print(os, indent, "Period", this->Period);
}

void vtkAnalyticFlow::Validate() const
{
  if (this->Flow < DOUBLE_GYRE || this->Flow > WIDE_BICKLEY_JET)
  {
    throw Error("Flow is ", this->Flow, ". Use 0 to 4.");
  }
  const int mostCells = this->Flow == ABC ? mostCellsInAVolume : mostCellsInAPlane;
  if (this->Resolution < 1 || this->Resolution > mostCells)
  {
    throw Error("Resolution is ", this->Resolution, ". Use 1 to ", mostCells, " for this flow.");
  }
  if (this->NumberOfTimeSteps < 1 || this->NumberOfTimeSteps > mostTimeSteps)
  {
    throw Error(
      "Number Of Time Steps is ", this->NumberOfTimeSteps, ". Use 1 to ", mostTimeSteps, ".");
  }
  for (const auto& [name, value] :
    { std::pair("End Time", this->EndTime), { "Period", this->Period } })
  {
    if (!std::isfinite(value) || value <= 0)
    {
      throw Error(name, " is ", value, ". Use a finite time above 0.");
    }
  }
  if (!std::isfinite(this->Epsilon))
  {
    throw Error("Epsilon is ", this->Epsilon, ". Use a finite number, such as 0.1.");
  }
}

int vtkAnalyticFlow::RequestInformation(
  vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs)
{
  vtkInformation* output = outputs->GetInformationObject(0);
  output->Set(CAN_PRODUCE_SUB_EXTENT(), 1);
  output->Remove(Pipeline::TIME_STEPS());
  output->Remove(Pipeline::TIME_RANGE());
  try
  {
    this->Validate();
  }
  catch (const Error&) // RequestData reports it.
  {
    describeImage({ { Vec3::Zero(), Vec3::Ones(), Node::Zero() } }, *output);
    return 1;
  }

  describeImage({ gridOf(this->Flow, this->Resolution) }, *output);
  if (this->NumberOfTimeSteps > 1)
  {
    const Eigen::VectorXd times =
      Eigen::VectorXd::LinSpaced(this->NumberOfTimeSteps, 0, this->EndTime);
    const double range[2] = { 0, this->EndTime };
    output->Set(Pipeline::TIME_STEPS(), times.data(), this->NumberOfTimeSteps);
    output->Set(Pipeline::TIME_RANGE(), range, 2);
  }
  return 1;
}

int vtkAnalyticFlow::RequestData(
  vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs)
{
  vtkInformation* output = outputs->GetInformationObject(0);
  vtkImageData* image = vtkImageData::GetData(output);
  const bool isTimed = this->NumberOfTimeSteps > 1 && output->Has(Pipeline::UPDATE_TIME_STEP());
  const double time = isTimed ? output->Get(Pipeline::UPDATE_TIME_STEP()) : 0;
  try
  {
    this->Validate();
    const Velocity velocity = this->Flow == ABC ? abcFlow
                              : this->Flow >= BICKLEY_JET
                                ? bickleyJet(time)
                                : doubleGyre(time, this->Epsilon, this->Period);
    image->SetExtent(output->Get(Pipeline::UPDATE_EXTENT()));
    sample(velocity, gridOf(this->Flow, this->Resolution), *image);
    image->GetInformation()->Set(vtkDataObject::DATA_TIME_STEP(), time);
    this->SetErrorCode(vtkErrorCode::NoError);
  }
  catch (const std::exception& error)
  {
    image->Initialize();
    this->SetErrorCode(vtkErrorCode::UserError);
    vtkErrorMacro(<< error.what());
  }
  return 1;
}
