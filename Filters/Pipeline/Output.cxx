#include "Pipeline/Output.h"

#include "Base/Error.h"
#include "Base/Pages.h"

#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkCharArray.h>
#include <vtkDoubleArray.h>
#include <vtkFloatArray.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkIntArray.h>
#include <vtkNew.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkSignedCharArray.h>
#include <vtkSmartPointer.h>
#include <vtkStreamingDemandDrivenPipeline.h>
#include <vtkStringArray.h>
#include <vtkTypeInt32Array.h>
#include <vtkUnsignedCharArray.h>

#include <algorithm>
#include <array>
#include <limits>
#include <map>
#include <memory>
#include <mutex>
#include <numeric>

namespace ridgelcs
{
namespace
{

using RowMajor = Eigen::Matrix<double, 3, 3, Eigen::RowMajor>;

/// The vectors whose memory VTK's arrays use. VTK frees memory through a plain function of its
/// address, so the owner has to be looked up.
class LentMemory
{
public:
  static void keep(void* address, std::shared_ptr<void> owner)
  {
    const std::lock_guard<std::mutex> lock(instance().mutex_);
    instance().owners_[address] = std::move(owner);
  }
  static void release(void* address)
  {
    const std::lock_guard<std::mutex> lock(instance().mutex_);
    instance().owners_.erase(address);
  }

private:
  static LentMemory& instance()
  {
    static auto* const memory = new LentMemory; // Never destroyed: arrays may outlive statics.
    return *memory;
  }

  std::mutex mutex_;
  std::map<void*, std::shared_ptr<void>> owners_;
};

/// An array that takes over the memory of `items`, with one tuple for each.
template <typename Array, typename Item>
vtkSmartPointer<Array> adopt(std::vector<Item> items, const char* name = nullptr)
{
  using Value = typename Array::ValueType;
  constexpr std::size_t valueSize = sizeof(Value);
  static_assert(sizeof(Item) % valueSize == 0);
  constexpr int components = sizeof(Item) / valueSize;

  auto array = vtkSmartPointer<Array>::New();
  array->SetName(name);
  array->SetNumberOfComponents(components);
  if (!items.empty())
  {
    auto* values = reinterpret_cast<Value*>(items.data());
    const auto count = static_cast<vtkIdType>(items.size()) * components;
    LentMemory::keep(values, std::make_shared<std::vector<Item>>(std::move(items)));
    array->SetArray(values, count, 0, vtkAbstractArray::VTK_DATA_ARRAY_USER_DEFINED);
    array->SetArrayFreeFunction(LentMemory::release);
  }
  return array;
}

vtkSmartPointer<vtkPoints> pointsOf(std::vector<Vec3> positions, bool needsDoubles)
{
  auto points = vtkSmartPointer<vtkPoints>::New();
  if (needsDoubles)
  {
    points->SetData(adopt<vtkDoubleArray>(std::move(positions)));
    return points;
  }
  auto rounded = largeVector<Eigen::Vector3f>(positions.size());
  std::transform(positions.begin(), positions.end(), rounded.begin(),
    [](const Vec3& position) -> Eigen::Vector3f { return position.cast<float>(); });
  points->SetData(adopt<vtkFloatArray>(std::move(rounded)));
  return points;
}

template <typename Item>
vtkSmartPointer<vtkCellArray> cellsOf(std::vector<std::int32_t> offsets, std::vector<Item> corners)
{
  auto connectivity = adopt<vtkTypeInt32Array>(std::move(corners));
  connectivity->SetNumberOfComponents(1);
  auto cells = vtkSmartPointer<vtkCellArray>::New();
  cells->SetData(adopt<vtkTypeInt32Array>(std::move(offsets)).Get(), connectivity.Get());
  return cells;
}

vtkSmartPointer<vtkCellArray> trianglesOf(std::vector<Simplex> triangles)
{
  constexpr std::size_t most = std::numeric_limits<std::int32_t>::max() / 3;
  if (triangles.size() > most)
  {
    throw Error("The surface has ", triangles.size(), " triangles on one rank, and the limit is ",
      most, ". Lower Resolution or use more ranks.");
  }
  auto offsets = largeVector<std::int32_t>(triangles.size() + 1);
  for (std::size_t index = 0; index < offsets.size(); ++index)
  {
    offsets[index] = static_cast<std::int32_t>(3 * index);
  }
  return cellsOf(std::move(offsets), std::move(triangles));
}

vtkSmartPointer<vtkCellArray> linesOf(const std::vector<Polyline>& polylines)
{
  std::vector<std::int32_t> offsets{ 0 };
  std::vector<std::int32_t> corners;
  for (const Polyline& polyline : polylines)
  {
    corners.insert(corners.end(), polyline.begin(), polyline.end());
    offsets.push_back(static_cast<std::int32_t>(corners.size()));
  }
  return cellsOf(std::move(offsets), std::move(corners));
}

template <typename Item>
struct ArrayOf;
// clang-format off
template <> struct ArrayOf<float> { using Type = vtkFloatArray; };
template <> struct ArrayOf<double> { using Type = vtkDoubleArray; };
template <> struct ArrayOf<Eigen::Vector3f> { using Type = vtkFloatArray; };
template <> struct ArrayOf<Index3> { using Type = vtkIntArray; };
template <> struct ArrayOf<std::int32_t> { using Type = vtkIntArray; };
template <> struct ArrayOf<std::int8_t> { using Type = vtkSignedCharArray; };
template <> struct ArrayOf<std::uint8_t> { using Type = vtkUnsignedCharArray; };
template <> struct ArrayOf<char> { using Type = vtkCharArray; };
// clang-format on

void writeAttributes(Attributes attributes, const std::string& valueName, vtkPointData& arrays)
{
  for (Attributes::Column& column : attributes.columns())
  {
    const bool isValue = column.name == attribute::value.name;
    if (column.name == attribute::unsmoothed.name)
    {
      column.name += valueName;
    }
    if (!isValue && column.name == valueName)
    {
      continue; // It would replace the field's own.
    }
    const auto toArray = [&](auto& items) -> vtkSmartPointer<vtkDataArray>
    {
      using Array = typename ArrayOf<typename std::decay_t<decltype(items)>::value_type>::Type;
      return adopt<Array>(std::move(items), (isValue ? valueName : column.name).c_str());
    };
    const vtkSmartPointer<vtkDataArray> array = std::visit(toArray, column.values);
    if (isValue)
    {
      arrays.SetScalars(array);
    }
    else if (column.name == attribute::normal.name)
    {
      arrays.SetNormals(array);
    }
    else
    {
      arrays.AddArray(array);
    }
  }
}

void addCount(vtkDataObject& output, const char* name, std::int64_t count)
{
  addFigures(output, name, { static_cast<double>(count) });
}

std::array<int, 6> listed(const Extent& extent)
{
  const Node& low = extent.min();
  const Node& high = extent.max();
  return { low.x(), high.x(), low.y(), high.y(), low.z(), high.z() };
}

/// Cells are hidden too, since ParaView draws a volume's surface whatever its points say.
void blankInvalid(vtkImageData& image)
{
  const char* valid =
    vtkCharArray::SafeDownCast(image.GetPointData()->GetArray(attribute::isValid.name))
      ->GetPointer(0);
  const Index3 nodes(image.GetDimensions());
  const Index3 cells = (nodes - Index3::Ones()).cwiseMax(1);
  auto hiddenNodes = largeVector<std::uint8_t>(image.GetNumberOfPoints());
  auto hiddenCells = largeVector<std::uint8_t>(image.GetNumberOfCells());
  for (std::size_t node = 0; node < hiddenNodes.size(); ++node)
  {
    if (valid[node])
    {
      continue;
    }
    hiddenNodes[node] = vtkDataSetAttributes::HIDDENPOINT;
    const Index3 at = structuredIndex(node, nodes);
    for (int corner = 0; corner < 8; ++corner)
    {
      const Index3 cell = at - Index3(corner % 2, corner / 2 % 2, corner / 4);
      hiddenCells[flatIndex(cell.cwiseMax(0).cwiseMin(cells - Index3::Ones()), cells)] =
        vtkDataSetAttributes::HIDDENCELL;
    }
  }
  const char* name = vtkDataSetAttributes::GhostArrayName();
  image.GetPointData()->AddArray(adopt<vtkUnsignedCharArray>(std::move(hiddenNodes), name));
  image.GetCellData()->AddArray(adopt<vtkUnsignedCharArray>(std::move(hiddenCells), name));
}

} // namespace

/// Doubles hold any count exactly, and every file format holds doubles.
void addFigures(vtkDataObject& output, const char* name, std::vector<double> figures)
{
  output.GetFieldData()->AddArray(adopt<vtkDoubleArray>(std::move(figures), name));
}

void writeReport(const Report& report, vtkDataObject& output)
{
  if (report.resolution > 0)
  {
    addCount(output, "GridNodes", report.gridNodes);
    addCount(output, "Resolution", report.resolution);
  }
  if (report.surface)
  {
    constexpr std::array names{ "Smooth", "Grid", "Crest" };
    vtkNew<vtkStringArray> surface;
    surface->SetName("Surface");
    surface->InsertNextValue(names.at(static_cast<std::size_t>(*report.surface)));
    output.GetFieldData()->AddArray(surface);
  }
  if (report.integrationTime.empty())
  {
    return; // A stored scalar has no flow.
  }
  addFigures(output, "IntegrationTime", report.integrationTime);
  addFigures(output, "VelocityScale", { report.velocityScale });
  addFigures(output, "StepSize", { report.stepSize });
  addCount(output, "ParticlesAdvected", report.particlesAdvected);
  addFigures(output, "VelocityBytes", report.velocityBytes);
  addFigures(output, "ParticleSteps", report.particleSteps);
  addCount(output, "ScratchPasses", report.scratchPasses);
  addCount(output, "CommunicationRounds", report.communicationRounds);
  addCount(output, "BytesSent", report.bytesSent);
}

void writeVertices(
  Vertices vertices, const std::string& valueName, bool needsDoubles, vtkPolyData& output)
{
  output.SetPoints(pointsOf(std::move(vertices.points), needsDoubles));
  writeAttributes(std::move(vertices.attributes), valueName, *output.GetPointData());
}

void writeRidges(RidgeResult result, vtkPolyData& output)
{
  SurfaceMesh& surface = result.surface;
  output.SetPolys(
    trianglesOf(surface.corners == 3 ? std::move(surface.cells) : std::vector<Simplex>()));
  output.SetLines(linesOf(result.polylines));
  writeVertices({ std::move(surface.points), std::move(surface.attributes) },
    result.report.valueName, result.needsDoubles, output);
  const std::optional<SurfaceKind> kind = result.report.surface;
  if (!result.polylines.empty() && kind != SurfaceKind::Smooth && kind != SurfaceKind::Grid)
  {
    // Lit by normals that lie in their plane, curves would be drawn nearly black.
    output.GetPointData()->SetActiveAttribute(-1, vtkDataSetAttributes::NORMALS);
  }

  if (!result.report.threshold.empty())
  {
    addFigures(output, "Threshold", result.report.threshold);
  }
  writeReport(result.report, output);
}

void writeVortices(VortexResult result, vtkPolyData& boundaries, vtkPolyData& cores)
{
  if (result.coreLines.size() == result.cores.size()) // Each core is one point.
  {
    cores.SetVerts(linesOf(result.coreLines));
  }
  else
  {
    cores.SetLines(linesOf(result.coreLines));
  }
  writeVertices(std::move(result.cores), result.boundaries.report.valueName, true, cores);
  writeRidges(std::move(result.boundaries), boundaries);
}

void writeFates(const Fates& fates, const std::vector<vtkDataSet*>& dataSets)
{
  std::int32_t first = 0;
  for (vtkDataSet* dataSet : dataSets)
  {
    std::vector<std::int32_t> rows(dataSet->GetNumberOfPoints());
    std::iota(rows.begin(), rows.end(), first);
    first += static_cast<std::int32_t>(rows.size());
    vtkPointData& arrays = *dataSet->GetPointData();
    if (fates.endPositions)
    {
      arrays.AddArray(adopt<vtkDoubleArray>(selectRows(*fates.endPositions, rows), "EndPosition"));
    }
    writeAttributes(fates.attributes.select(rows), {}, arrays);
  }
}

void describeImage(const PlacedGrid& placed, vtkInformation& output)
{
  const Vec3 origin = placed.axes * placed.grid.origin;
  output.Set(
    vtkStreamingDemandDrivenPipeline::WHOLE_EXTENT(), listed(placed.grid.extent()).data(), 6);
  output.Set(vtkDataObject::ORIGIN(), origin.data(), 3);
  output.Set(vtkDataObject::SPACING(), placed.grid.spacing.data(), 3);
  output.Set(vtkDataObject::DIRECTION(), RowMajor(placed.axes).data(), 9);
}

void writeField(FieldResult result, bool withBlanking, vtkImageData& output)
{
  DenseField& field = result.field;
  const Vec3 origin = result.axes * field.grid.origin;
  output.SetExtent(listed(field.extent).data());
  output.SetOrigin(origin.data());
  output.SetSpacing(field.grid.spacing.data());
  output.SetDirectionMatrix(RowMajor(result.axes).data());

  writeAttributes(std::move(field.attributes), result.report.valueName, *output.GetPointData());
  if (withBlanking)
  {
    blankInvalid(output);
  }
  writeReport(result.report, output);
}

} // namespace ridgelcs
