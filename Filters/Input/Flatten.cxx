#include "Input/Flatten.h"

#include "Base/Error.h"
#include "Base/Limits.h"
#include "Base/Words.h"
#include "Input/Arrays.h"
#include "Input/Cells.h"
#include "Input/Versions.h"

#include <vtkCellData.h>
#include <vtkCompositeDataIterator.h>
#include <vtkCompositeDataSet.h>
#include <vtkImageData.h>
#include <vtkMatrix3x3.h>
#include <vtkPointData.h>
#include <vtkPoints.h>
#include <vtkRectilinearGrid.h>
#include <vtkSmartPointer.h>
#include <vtkStructuredGrid.h>
#include <vtkUnsignedCharArray.h>

#include <algorithm>
#include <cmath>
#include <optional>

namespace ridgelcs
{
namespace
{

struct Leaf
{
  vtkDataSet* data;
  int dimension;
  std::optional<int> level; ///< Only in AMR.
};

const int* extentOf(vtkDataSet* data)
{
  if (auto* image = vtkImageData::SafeDownCast(data))
  {
    return image->GetExtent();
  }
  if (auto* rectilinear = vtkRectilinearGrid::SafeDownCast(data))
  {
    return rectilinear->GetExtent();
  }
  auto* curvilinear = vtkStructuredGrid::SafeDownCast(data);
  return curvilinear ? curvilinear->GetExtent() : nullptr;
}

int dimensionOf(vtkDataSet* data)
{
  if (const int* extent = extentOf(data))
  {
    return (extent[1] > extent[0]) + (extent[3] > extent[2]) + (extent[5] > extent[4]);
  }
  return dimensionOfCells(vtkPointSet::SafeDownCast(data));
}

void addLeaf(vtkDataObject* object, std::optional<int> level, std::vector<Leaf>& leaves)
{
  auto* data = vtkDataSet::SafeDownCast(object);
  if (!data || (!extentOf(data) && !vtkPointSet::SafeDownCast(data)))
  {
    throw Error("The input is a ", object->GetClassName(),
      ", which has no cells to interpolate in. Convert it with ",
      object->IsA("vtkHyperTreeGrid") ? "Hyper Tree Grid To Unstructured Grid."
      : object->IsA("vtkTable")       ? "Table To Structured Grid, or open PIV with PIV Reader."
                                      : "Resample To Image.");
  }
  if (std::max(data->GetNumberOfPoints(), data->GetNumberOfCells()) > limits::meshItems)
  {
    throw Error("The mesh has more than the limit of ", limits::meshItems,
      " points or cells. Cut it down with Extract Subset or Clip.");
  }
  if (data->GetNumberOfPoints() > 0)
  {
    leaves.push_back({ data, dimensionOf(data), level });
  }
}

std::vector<Leaf> leavesOf(vtkDataObject* object)
{
  std::vector<Leaf> leaves;
  auto* composite = vtkCompositeDataSet::SafeDownCast(object);
  if (!composite)
  {
    addLeaf(object, std::nullopt, leaves);
    return leaves;
  }
  const auto at = vtk::TakeSmartPointer(composite->NewIterator());
  auto* levels = AmrIterator::SafeDownCast(at);
  for (at->InitTraversal(); !at->IsDoneWithTraversal(); at->GoToNextItem())
  {
    addLeaf(at->GetCurrentDataObject(),
      levels ? std::optional<int>(levels->GetCurrentLevel()) : std::nullopt, leaves);
  }
  return leaves;
}

/// How far rounding to floats may have moved coordinates of up to this size.
double roundingOfFloats(double farthest)
{
  return std::numeric_limits<float>::epsilon() / 2 * farthest;
}

void readImage(vtkImageData* image, Block& block)
{
  block.layout = Layout::Lattice;
  block.lattice.origin = Vec3::Map(image->GetOrigin());
  block.lattice.direction = Mat3::Map(image->GetDirectionMatrix()->GetData()).transpose();
  for (int axis = 0; axis < 3; ++axis)
  {
    // The NetCDF reader divides by the cells of a flat axis.
    const double spacing = image->GetSpacing()[axis];
    const bool isVoid = block.size[axis] == 1 && !std::isfinite(spacing);
    for (int node = 0; node < block.size[axis]; ++node)
    {
      block.lattice.axes[axis].push_back(isVoid ? 0 : spacing * (block.first[axis] + node));
    }
  }
}

void readRectilinear(vtkRectilinearGrid* grid, Block& block)
{
  block.layout = Layout::Lattice;
  const std::array coordinates{ grid->GetXCoordinates(), grid->GetYCoordinates(),
    grid->GetZCoordinates() };
  for (int axis = 0; axis < 3; ++axis)
  {
    if (!coordinates[axis] || coordinates[axis]->GetNumberOfTuples() < block.size[axis])
    {
      throw Error("The grid has ", block.size[axis], " nodes along ", "xyz"[axis],
        ", but fewer coordinates. Its file may be cut short.");
    }
    std::vector<double>& nodes = block.lattice.axes[axis];
    for (int node = 0; node < block.size[axis]; ++node)
    {
      nodes.push_back(coordinates[axis]->GetComponent(node, 0));
    }
    const double farthest = std::max(std::abs(nodes.front()), std::abs(nodes.back()));
    // Readers widen a file's floats, which leaves them no more exact.
    const bool wereFloats =
      nodes.size() > 1 && farthest < 1e38 &&
      std::all_of(nodes.begin(), nodes.end(),
        [](double x) { return std::abs(x) < 1e38 && static_cast<float>(x) == x; });
    const double rounding = wereFloats ? roundingOfFloats(farthest) : 0;
    block.precision = std::max(block.precision, rounding);
  }
}

void readPoints(vtkPointSet* data, Block& block)
{
  vtkDataArray* coordinates = data->GetPoints()->GetData();
  block.points.resize(data->GetNumberOfPoints());
  if (block.isStructured() && block.points.size() != block.pointCount())
  {
    throw Error("The grid has ", block.pointCount(), " nodes but ", block.points.size(),
      " points. Its file may be cut short.");
  }
  double farthest = 0;
  for (std::size_t node = 0; node < block.points.size(); ++node)
  {
    coordinates->GetTuple(static_cast<vtkIdType>(node), block.points[node].data());
    const double distance = block.points[node].cwiseAbs().maxCoeff();
    farthest = std::isfinite(distance) ? std::max(farthest, distance) : farthest;
  }
  block.precision = coordinates->GetDataType() == VTK_FLOAT ? roundingOfFloats(farthest) : 0;
}

/// VTK's ghost flags, if there is one for every item.
const unsigned char* flagsOf(vtkDataSetAttributes* attributes, vtkIdType count)
{
  auto* flags = vtkUnsignedCharArray::SafeDownCast(
    attributes->GetArray(vtkDataSetAttributes::GhostArrayName()));
  return flags && flags->GetNumberOfValues() >= count ? flags->GetPointer(0) : nullptr;
}

void readGhostCells(const Leaf& leaf, Block& block)
{
  const vtkIdType count = leaf.data->GetNumberOfCells();
  const unsigned char* flags = flagsOf(leaf.data->GetCellData(), count);
  // Some AMR readers mark refined cells as hidden; those go when the levels are joined.
  const int absent =
    vtkDataSetAttributes::DUPLICATECELL | (leaf.level ? 0 : vtkDataSetAttributes::REFINEDCELL);
  for (vtkIdType cell = 0; flags && cell < count; ++cell)
  {
    const bool isHidden = flags[cell] & vtkDataSetAttributes::HIDDENCELL;
    block.cellStates.push_back(flags[cell] & absent ? CellState::Absent
                               : isHidden           ? CellState::Blanked
                                                    : CellState::Present);
  }
}

/// Marks the points that the reader hid. It is empty if there are none.
std::vector<bool> hiddenPointsOf(vtkDataSet* data)
{
  const vtkIdType count = data->GetNumberOfPoints();
  const unsigned char* flags = flagsOf(data->GetPointData(), count);
  std::vector<bool> hidden;
  for (vtkIdType node = 0; flags && node < count; ++node)
  {
    if ((flags[node] & vtkDataSetAttributes::HIDDENPOINT) != 0)
    {
      hidden.resize(count);
      hidden[node] = true;
    }
  }
  return hidden;
}

void blankCellsAround(const std::vector<bool>& hidden, Block& block)
{
  if (hidden.empty() || block.cellCount() == 0)
  {
    return;
  }
  const auto isHidden = [&](std::size_t node) { return node < hidden.size() && hidden[node]; };
  block.cellStates.resize(block.cellCount(), CellState::Present);
  for (std::size_t index = 0; index < block.cellCount(); ++index)
  {
    const Cell cell = block.cell(index);
    if (std::any_of(cell.begin(), cell.end(), isHidden))
    {
      block.cellStates[index] = std::max(block.cellStates[index], CellState::Blanked);
    }
  }
}

Block readBlock(const Leaf& leaf, const ChosenArrays& chosen, const ArraySelection& selection)
{
  Block block;
  block.level = leaf.level.value_or(0);
  if (const int* extent = extentOf(leaf.data))
  {
    block.layout = Layout::Curvilinear;
    block.first = { extent[0], extent[2], extent[4] };
    block.size = Index3(extent[1], extent[3], extent[5]) - block.first + Index3::Ones();
  }
  auto* pointSet = vtkPointSet::SafeDownCast(leaf.data);
  if (pointSet)
  {
    readPoints(pointSet, block);
  }
  else if (auto* image = vtkImageData::SafeDownCast(leaf.data))
  {
    readImage(image, block);
  }
  else
  {
    readRectilinear(vtkRectilinearGrid::SafeDownCast(leaf.data), block);
  }

  if (block.layout == Layout::Lattice)
  {
    block.first.setZero(); // Its axes say where it lies.
  }

  block.values = readValues(leaf.data, chosen, selection);
  block.valuesOnCells = chosen.onCells;
  // Before cells are split, since the nodes that this adds blend the values of the others.
  const std::vector<bool> hidden = hiddenPointsOf(leaf.data);
  for (std::size_t node = 0; !chosen.onCells && node < hidden.size(); ++node)
  {
    block.values[node] = hidden[node] ? missingValue() : block.values[node];
  }
  readGhostCells(leaf, block);
  if (!block.isStructured())
  {
    readCells(pointSet, leaf.dimension, block);
  }
  blankCellsAround(hidden, block);
  return block;
}

void applyNotes(const Notes& notes, Reading& reading)
{
  const std::string first = reading.arrayName.substr(0, reading.arrayName.find(", "));
  if (statesGeometry(notes))
  {
    reading.statedGeometry =
      statesGeographic(notes) ? GeometryKind::Geographic : GeometryKind::Cartesian;
  }
  // Our readers' unit holds for whatever Calculator makes of their velocity.
  reading.velocityUnits =
    valueOf(notes, reading.statedGeometry ? note::velocityUnits : (first + "_units").c_str());
  reading.timeUnits = valueOf(notes, note::timeUnits);
  reading.hasClosedLevels = notes.count(note::closedLevels) > 0;
  reading.hasGeographicNames = first == "uo" || first == "water_u" || startsWith(first, "ugos");
}

} // namespace

Reading flatten(vtkDataObject* data, const ArraySelection& selection, const Notes& notes)
{
  Reading reading;
  const std::vector<Leaf> leaves = data ? leavesOf(data) : std::vector<Leaf>();
  int highest = 0;
  for (const Leaf& leaf : leaves)
  {
    highest = std::max(highest, leaf.dimension);
  }
  if (!leaves.empty() && highest < 2)
  {
    throw Error(
      "The input has only points or lines, and no cells to interpolate in. Give it cells "
      "with Delaunay 2D or Delaunay 3D, or put it on a grid with Point Volume Interpolator.");
  }

  for (const Leaf& leaf : leaves)
  {
    if (leaf.dimension < highest)
    {
      continue; // A boundary patch, or a cloud of particles.
    }
    const ChosenArrays chosen = chooseArrays(leaf.data, selection, notes);
    if (!reading.blocks.empty() && chosen.name() != reading.arrayName)
    {
      throw Error("The obvious array is \"", reading.arrayName, "\" in one block but \"",
        chosen.name(), "\" in another. Choose it by name.");
    }
    reading.arrayName = chosen.name();
    reading.blocks.push_back(readBlock(leaf, chosen, selection));
  }

  applyNotes(notes, reading);
  return reading;
}

} // namespace ridgelcs
