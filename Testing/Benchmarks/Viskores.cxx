// Viskores' dense FTLE of a steady flow in the unit cube, on its OpenMP device. It reads velocity
// and writes the field as raw floats, and prints the seconds that the filter took.

#include <viskores/cont/DataSetBuilderUniform.h>
#include <viskores/cont/Initialize.h>
#include <viskores/cont/RuntimeDeviceTracker.h>
#include <viskores/filter/flow/LagrangianStructures.h>

#include <chrono>
#include <fstream>
#include <iostream>
#include <string>
#include <vector>

int main(int argc, char** argv)
{
  viskores::cont::Initialize();
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  if (arguments.size() != 6)
  {
    std::cerr << "Usage: BenchmarkViskores VELOCITY NODES RESOLUTION TIME STEPS FIELD\n";
    return 2;
  }
  const viskores::Id nodes = std::stoi(arguments[1]);
  const float time = std::stof(arguments[3]);
  const int steps = std::stoi(arguments[4]);

  std::vector<viskores::Vec3f> velocity(nodes * nodes * nodes);
  std::ifstream in(arguments[0], std::ios::binary);
  if (!in.read(reinterpret_cast<char*>(velocity.data()), velocity.size() * sizeof(velocity[0])))
  {
    std::cerr << arguments[0] << " is too short.\n";
    return 1;
  }
  viskores::cont::DataSet flow = viskores::cont::DataSetBuilderUniform::Create(
    viskores::Id3(nodes), viskores::Vec3f(0), viskores::Vec3f(1.0F / (nodes - 1)));
  flow.AddPointField("velocity", velocity);

  viskores::cont::GetRuntimeDeviceTracker().ForceDevice(viskores::cont::DeviceAdapterTagOpenMP());
  viskores::filter::flow::LagrangianStructures filter;
  filter.SetActiveField("velocity");
  filter.SetStepSize(time / steps);
  filter.SetNumberOfSteps(steps);
  filter.SetAdvectionTime(time);
  filter.SetUseAuxiliaryGrid(true);
  filter.SetAuxiliaryGridDimensions(viskores::Id3(std::stoi(arguments[2]) + 1));

  const auto began = std::chrono::steady_clock::now();
  const viskores::cont::DataSet result = filter.Execute(flow);
  std::cout << std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count()
            << '\n';

  viskores::cont::ArrayHandleBasic<viskores::FloatDefault> field;
  result.GetField("FTLE").GetData().AsArrayHandle(field);
  std::ofstream(arguments[5], std::ios::binary)
    .write(reinterpret_cast<const char*>(field.GetReadPointer()),
      field.GetNumberOfValues() * sizeof(viskores::FloatDefault));
}
