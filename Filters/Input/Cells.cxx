#include "Input/Cells.h"

#include "Base/Error.h"
#include "Base/Limits.h"
#include "Input/Versions.h"

#include <vtkGenericCell.h>
#include <vtkIdList.h>
#include <vtkNew.h>
#include <vtkPointSet.h>
#include <vtkPoints.h>
#include <vtkUnstructuredGrid.h>

#include <algorithm>
#include <map>
#include <optional>

namespace ridgelcs
{
namespace
{

using Nodes = std::vector<std::int32_t>;

/// vtkCellTypes::GetDimension builds a cell for each of the rarer types, so it is asked only once.
class Dimensions
{
public:
  Dimensions() { known_.fill(-1); }

  int of(int type)
  {
    if (known_[type] < 0)
    {
      vtkNew<vtkGenericCell> cell;
      const bool isKnown =
        CellTypes::GetTypeIdFromClassName(CellTypes::GetClassNameFromTypeId(type)) == type;
      const bool isAbstract = type >= firstAbstractCellType && type <= VTK_HIGHER_ORDER_HEXAHEDRON;
      if (!isKnown || isAbstract)
      {
        throw Error("The mesh has cells of the type ", type,
          ", which VTK cannot interpolate in. "
          "Export it with linear or quadratic cells.");
      }
      cell->SetCellType(type);
      known_[type] = type == VTK_EMPTY_CELL ? 0 : cell->GetCellDimension();
    }
    return known_[type];
  }

private:
  std::array<int, 256> known_{};
};

std::optional<Shape> linearShapeOf(int type, std::size_t corners)
{
  switch (type)
  {
    case VTK_TRIANGLE:
      return Shape::Triangle;
    case VTK_QUAD:
    case VTK_PIXEL:
      return Shape::Quadrilateral;
    case VTK_TETRA:
      return Shape::Tetrahedron;
    case VTK_PYRAMID:
      return Shape::Pyramid;
    case VTK_WEDGE:
      return Shape::Wedge;
    case VTK_HEXAHEDRON:
    case VTK_VOXEL:
      return Shape::Hexahedron;
    case VTK_POLYGON:
      return corners > 4 ? std::nullopt
                         : std::optional(corners == 4 ? Shape::Quadrilateral : Shape::Triangle);
    default:
      return std::nullopt;
  }
}

class CellReader
{
public:
  CellReader(vtkPointSet* data, Block& block)
    : data_(data)
    , pointCount_(data->GetNumberOfPoints())
    , block_(block)
    , cellValues_(block.valuesOnCells ? std::exchange(block.values, {}) : std::vector<Value>())
    , cellStates_(std::exchange(block.cellStates, {}))
  {
    block.cells.reserve(data->GetNumberOfCells());
  }

  void read(vtkIdType source, int type)
  {
    source_ = source;
    isFirstPart_ = true;
    data_->GetCellPoints(source, ids_);
    setNodes(ids_->GetPointer(0), ids_->GetNumberOfIds(), nodes_);
    if (const std::optional<Shape> shape = linearShapeOf(type, nodes_.size()))
    {
      readLinear(*shape, type == VTK_PIXEL || type == VTK_VOXEL);
    }
    else if (type == VTK_POLYHEDRON)
    {
      readPolyhedron();
    }
    else
    {
      readSimplices(type);
    }
  }

private:
  [[noreturn]] void refuse(const std::string& fault) const
  {
    throw Error(
      "Cell ", source_, " ", fault, ". The mesh's connectivity is damaged: write its file again.");
  }

  void setNodes(const vtkIdType* ids, vtkIdType count, Nodes& nodes) const
  {
    nodes.resize(count);
    for (vtkIdType corner = 0; corner < count; ++corner)
    {
      if (ids[corner] < 0 || ids[corner] >= pointCount_)
      {
        refuse(text("uses point ", ids[corner], ", but the mesh has ", pointCount_, " points"));
      }
      nodes[corner] = static_cast<std::int32_t>(ids[corner]);
    }
  }

  void add(Shape shape, const std::int32_t* nodes)
  {
    if (static_cast<std::int64_t>(std::max(block_.cells.size(), block_.points.size())) >=
        limits::meshItems)
    {
      throw Error("The mesh splits into more than the limit of ", limits::meshItems,
        " points or cells. Cut it down with Clip.");
    }
    Cell& cell = block_.cells.emplace_back();
    cell.shape = shape;
    cell.continuesPrevious = std::exchange(isFirstPart_, false) ? 0 : 1;
    std::copy_n(nodes, cell.size(), cell.begin());
    if (block_.valuesOnCells)
    {
      block_.values.push_back(cellValues_[source_]);
    }
    if (!cellStates_.empty())
    {
      block_.cellStates.push_back(cellStates_[source_]);
    }
  }

  void readLinear(Shape shape, bool inRasterOrder)
  {
    const std::size_t expected = Cell{ {}, shape }.size();
    if (nodes_.size() != expected)
    {
      refuse(text("has ", nodes_.size(), " points, where its type has ", expected));
    }
    for (std::size_t corner = 2; inRasterOrder && corner < expected; corner += 4)
    {
      std::swap(nodes_[corner], nodes_[corner + 1]);
    }
    add(shape, nodes_.data());
  }

  /// A new node amid the given ones. Its value is their mean, which keeps a linear field exact.
  std::int32_t addMiddle(const Nodes& nodes)
  {
    Vec3 point = Vec3::Zero();
    Vec3 value = Vec3::Zero();
    for (const std::int32_t node : nodes)
    {
      point += block_.points[node];
      value += block_.valuesOnCells ? Vec3::Zero() : Vec3(block_.values[node].cast<double>());
    }
    block_.points.emplace_back(point / nodes.size());
    if (!block_.valuesOnCells)
    {
      block_.values.emplace_back((value / nodes.size()).cast<float>());
    }
    return static_cast<std::int32_t>(block_.points.size() - 1);
  }

  /// Joins each face to the cell's middle. Unlike VTK's triangulation, this keeps the faces, so
  /// the parts fit the cells around them.
  void readPolyhedron()
  {
    auto* grid = vtkUnstructuredGrid::SafeDownCast(data_);
    if (!grid || nodes_.empty() || !hasFaces(grid))
    {
      refuse("is a polyhedron without faces");
    }
    const std::int32_t apex = addMiddle(nodes_);
    grid->GetFaceStream(source_, ids_);
    Nodes face;
    for (vtkIdType at = 1; at < ids_->GetNumberOfIds(); at += ids_->GetId(at) + 1)
    {
      const vtkIdType size = ids_->GetId(at);
      if (size < 3 || at + size >= ids_->GetNumberOfIds())
      {
        refuse(text("has a face of ", size, " points"));
      }
      setNodes(ids_->GetPointer(at + 1), size, face);
      if (size <= 4)
      {
        face.push_back(apex);
        add(size == 3 ? Shape::Tetrahedron : Shape::Pyramid, face.data());
        continue;
      }
      Nodes key = face;
      std::sort(key.begin(), key.end());
      const auto [known, isNew] = faceMiddles_.try_emplace(key, 0);
      const std::int32_t middle = isNew ? known->second = addMiddle(face) : known->second;
      for (std::size_t corner = 0; corner < face.size(); ++corner)
      {
        const std::array nodes{ face[corner], face[(corner + 1) % face.size()], middle, apex };
        add(Shape::Tetrahedron, nodes.data());
      }
      if (!isNew)
      {
        faceMiddles_.erase(known); // A face has two sides.
      }
    }
  }

  void readSimplices(int type)
  {
    // VTK reads as many points as the type should have, whatever the cell holds.
    if (fewestPoints_.count(type) == 0)
    {
      vtkNew<vtkGenericCell> blank;
      blank->SetCellType(type);
      fewestPoints_[type] =
        std::max<vtkIdType>(blank->GetNumberOfPoints(), blank->GetCellDimension() + 1);
    }
    if (static_cast<vtkIdType>(nodes_.size()) < fewestPoints_[type])
    {
      refuse(text("has ", nodes_.size(), " points, where its type has ", fewestPoints_[type]));
    }
    data_->GetCell(source_, cell_);
    cell_->Triangulate(0, ids_, unusedPoints_);
    setNodes(ids_->GetPointer(0), ids_->GetNumberOfIds(), nodes_);
    const bool isFlat = cell_->GetCellDimension() == 2;
    const std::size_t size = isFlat ? 3 : 4;
    for (std::size_t first = 0; first + size <= nodes_.size(); first += size)
    {
      add(isFlat ? Shape::Triangle : Shape::Tetrahedron, &nodes_[first]);
    }
  }

  vtkPointSet* data_;
  vtkIdType pointCount_;
  Block& block_;
  std::vector<Value> cellValues_;
  std::vector<CellState> cellStates_;
  std::map<Nodes, std::int32_t> faceMiddles_;
  std::map<int, vtkIdType> fewestPoints_;

  vtkIdType source_ = 0;
  bool isFirstPart_ = true;
  Nodes nodes_;
  vtkNew<vtkIdList> ids_;
  vtkNew<vtkGenericCell> cell_;
  vtkNew<vtkPoints> unusedPoints_;
};

} // namespace

int dimensionOfCells(vtkPointSet* data)
{
  Dimensions dimensions;
  int highest = 0;
  const vtkIdType count = data->GetNumberOfCells();
  for (vtkIdType cell = 0; cell < count && highest < 3; ++cell)
  {
    highest = std::max(highest, dimensions.of(data->GetCellType(cell)));
  }
  return highest;
}

void readCells(vtkPointSet* data, int dimension, Block& block)
{
  Dimensions dimensions;
  CellReader reader(data, block);
  const vtkIdType count = data->GetNumberOfCells();
  for (vtkIdType cell = 0; cell < count; ++cell)
  {
    const int type = data->GetCellType(cell);
    if (dimensions.of(type) == dimension)
    {
      reader.read(cell, type);
    }
  }
}

} // namespace ridgelcs
