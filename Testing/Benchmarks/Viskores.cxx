// Viskores' flow filters on a steady flow in the unit cube, on its OpenMP device. The input and the
// answer are files of raw numbers. It prints the seconds that the filter took.

#include <viskores/Particle.h>
#include <viskores/cont/DataSetBuilderExplicit.h>
#include <viskores/cont/DataSetBuilderRectilinear.h>
#include <viskores/cont/DataSetBuilderUniform.h>
#include <viskores/cont/Initialize.h>
#include <viskores/cont/RuntimeDeviceTracker.h>
#include <viskores/filter/flow/LagrangianStructures.h>
#include <viskores/filter/flow/ParticleAdvection.h>

#include <chrono>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <string>
#include <vector>

namespace
{

namespace cont = viskores::cont;
using Arguments = std::vector<std::string>;
using viskores::Vec3f;

template <typename T>
std::vector<T> readRaw(const std::string& path)
{
  std::vector<T> items(std::filesystem::file_size(path) / sizeof(T));
  std::ifstream(path, std::ios::binary)
    .read(reinterpret_cast<char*>(items.data()), items.size() * sizeof(T));
  return items;
}

template <typename T>
void writeRaw(const std::string& path, const cont::UnknownArrayHandle& array)
{
  cont::ArrayHandleBasic<T> items;
  array.AsArrayHandle(items);
  std::ofstream(path, std::ios::binary)
    .write(
      reinterpret_cast<const char*>(items.GetReadPointer()), items.GetNumberOfValues() * sizeof(T));
}

template <typename Filter>
cont::DataSet timed(Filter& filter, const cont::DataSet& flow, float time, int steps)
{
  filter.SetActiveField("velocity");
  filter.SetStepSize(time / static_cast<float>(steps));
  filter.SetNumberOfSteps(steps);
  const auto began = std::chrono::steady_clock::now();
  cont::DataSet result = filter.Execute(flow);
  std::cout << std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count()
            << '\n';
  return result;
}

void computeFtle(const Arguments& arguments)
{
  const viskores::Id nodes = std::stoi(arguments[2]);
  const float time = std::stof(arguments[4]);
  cont::DataSet flow =
    cont::DataSetBuilderUniform::Create(viskores::Id3(nodes), Vec3f(0), Vec3f(1.0F / (nodes - 1)));
  flow.AddPointField("velocity", readRaw<Vec3f>(arguments[1]));

  viskores::filter::flow::LagrangianStructures filter;
  filter.SetAdvectionTime(time);
  filter.SetUseAuxiliaryGrid(true);
  filter.SetAuxiliaryGridDimensions(viskores::Id3(std::stoi(arguments[3]) + 1));
  const cont::DataSet result = timed(filter, flow, time, std::stoi(arguments[5]));
  writeRaw<float>(arguments[6], result.GetField("FTLE").GetData());
}

cont::DataSet readMesh(const std::string& folder, const std::string& kind)
{
  const auto points = readRaw<Vec3f>(folder + "/points.raw");
  if (kind == "rectilinear")
  {
    // All three axes have the same nodes.
    std::vector<float> axis(std::lround(std::cbrt(points.size())));
    for (std::size_t node = 0; node < axis.size(); ++node)
    {
      axis[node] = points[node][0];
    }
    return cont::DataSetBuilderRectilinear::Create(axis, axis, axis);
  }
  const auto stored = readRaw<std::int32_t>(folder + "/cells.raw");
  const std::vector<viskores::Id> nodes(stored.begin(), stored.end());
  return kind == "tetrahedra"
           ? cont::DataSetBuilderExplicit::Create(points, viskores::CellShapeTagTetra(), 4, nodes)
           : cont::DataSetBuilderExplicit::Create(
               points, viskores::CellShapeTagHexahedron(), 8, nodes);
}

void advectSeeds(const Arguments& arguments)
{
  const std::string& folder = arguments[1];
  cont::DataSet flow = readMesh(folder, arguments[4]);
  flow.AddPointField("velocity", readRaw<Vec3f>(folder + "/velocity.raw"));
  std::vector<viskores::Particle> seeds;
  for (const Vec3f& point : readRaw<Vec3f>(folder + "/seeds.raw"))
  {
    seeds.emplace_back(point, static_cast<viskores::Id>(seeds.size()));
  }

  viskores::filter::flow::ParticleAdvection filter;
  filter.SetSeeds(seeds);
  const cont::DataSet result =
    timed(filter, flow, std::stof(arguments[2]), std::stoi(arguments[3]));
  writeRaw<Vec3f>(folder + "/ends.raw", result.GetCoordinateSystem().GetData());
}

} // namespace

int main(int argc, char** argv)
{
  cont::Initialize();
  cont::GetRuntimeDeviceTracker().ForceDevice(cont::DeviceAdapterTagOpenMP());
  const Arguments arguments(argv + 1, argv + argc);
  if (arguments.size() == 7 && arguments[0] == "ftle")
  {
    computeFtle(arguments);
  }
  else if (arguments.size() == 5 && arguments[0] == "ends")
  {
    advectSeeds(arguments);
  }
  else
  {
    std::cerr
      << "Usage: BenchmarkViskores ftle VELOCITY NODES RESOLUTION TIME STEPS FIELD\n"
         "       BenchmarkViskores ends FOLDER TIME STEPS rectilinear|tetrahedra|hexahedra\n";
    return 2;
  }
}
