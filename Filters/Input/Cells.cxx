#include "Input/Cells.h"

#include "Base/Error.h"
#include "Base/Limits.h"
#include "Input/ConvexHull.h"
#include "Input/HigherOrder.h"
#include "Input/Polygons.h"
#include "Input/Polyhedra.h"
#include "Input/Versions.h"

#include <vtkGenericCell.h>
#include <vtkIdList.h>
#include <vtkNew.h>
#include <vtkPointSet.h>
#include <vtkUnstructuredGrid.h>

#include <algorithm>
#include <optional>

namespace ridgelcs
{
namespace
{

[[noreturn]] void refuseType(int type)
{
  throw Error("The mesh has cells of the type ", type,
    ", which VTK cannot interpolate in. Export it with linear or quadratic cells.");
}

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
      const bool isAbstract = type >= firstAbstractCellType && type < VTK_LAGRANGE_CURVE;
      const bool isOnlyNamed = type == VTK_LAGRANGE_PYRAMID || type == VTK_BEZIER_PYRAMID;
      if (!isKnown || isAbstract || isOnlyNamed)
      {
        refuseType(type);
      }
      cell->SetCellType(type);
      known_[type] = type == VTK_EMPTY_CELL ? 0 : cell->GetCellDimension();
    }
    return known_[type];
  }

private:
  std::array<int, 256> known_{};
};

std::optional<Shape> linearShapeOf(int type)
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
    default:
      return std::nullopt;
  }
}

Faces facesOfPrism(const Nodes& nodes)
{
  const std::size_t sides = nodes.size() / 2;
  Faces faces{ Nodes(nodes.rbegin() + sides, nodes.rend()),
    Nodes(nodes.begin() + sides, nodes.end()) };
  for (std::size_t side = 0; side < sides; ++side)
  {
    const std::size_t next = (side + 1) % sides;
    faces.push_back({ nodes[side], nodes[next], nodes[sides + next], nodes[sides + side] });
  }
  return faces;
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
    , polyhedra_(block)
    , higherOrder_(data, block)
  {
    block.cells.reserve(data->GetNumberOfCells());
  }

  void read(vtkIdType source, int type)
  {
    parts_.clear();
    try
    {
      vtkIdType count = 0;
      const vtkIdType* ids = nullptr;
      data_->GetCellPoints(source, count, ids, ids_);
      setNodes(ids, count, nodes_);
      split(source, type);
    }
    catch (const CellFault& fault)
    {
      throw Error("Cell ", source, " ", fault.what(),
        ". The mesh's connectivity is damaged: write its file again.");
    }
    addParts(source);
  }

private:
  void setNodes(const vtkIdType* ids, vtkIdType count, Nodes& nodes) const
  {
    nodes.resize(count);
    for (vtkIdType corner = 0; corner < count; ++corner)
    {
      if (ids[corner] < 0 || ids[corner] >= pointCount_)
      {
        throw CellFault("uses point ", ids[corner], ", but the mesh has ", pointCount_, " points");
      }
      nodes[corner] = static_cast<std::int32_t>(ids[corner]);
    }
  }

  void expectNodes(std::size_t count, bool orMore = false) const
  {
    if (orMore ? nodes_.size() < count : nodes_.size() != count)
    {
      throw CellFault(
        "has ", nodes_.size(), " points, where its type has ", orMore ? "at least " : "", count);
    }
  }

  void addParts(vtkIdType source)
  {
    if (static_cast<std::int64_t>(block_.cells.size() + parts_.size()) > limits::meshItems)
    {
      throw Error("The mesh splits into more than the limit of ", limits::meshItems,
        " cells. Cut it down with Clip.");
    }
    for (std::size_t part = 0; part < parts_.size(); ++part)
    {
      block_.cells.emplace_back(parts_[part]).continuesPrevious = part > 0;
      if (block_.valuesOnCells)
      {
        block_.values.push_back(cellValues_[source]);
      }
      if (!cellStates_.empty())
      {
        block_.cellStates.push_back(cellStates_[source]);
      }
    }
  }

  void split(vtkIdType source, int type)
  {
    if (const std::optional<Shape> shape = linearShapeOf(type))
    {
      readLinear(*shape, type == VTK_PIXEL || type == VTK_VOXEL);
      return;
    }
    // Such a cell has no shape to split. Its points are refused later, unless it is a ghost.
    const auto isWild = [&](std::int32_t node) { return !block_.points[node].allFinite(); };
    if (const auto wild = std::find_if(nodes_.begin(), nodes_.end(), isWild); wild != nodes_.end())
    {
      const bool isFlat = dimensions_.of(type) == 2;
      parts_.push_back(coneOver(Nodes(3, *wild).data(), isFlat ? 2 : 3, *wild));
      return;
    }
    switch (type)
    {
      case VTK_POLYGON:
        expectNodes(3, true);
        splitPolygon(block_, nodes_, parts_);
        break;
      case VTK_QUADRATIC_POLYGON:
        readQuadraticPolygon();
        break;
      case VTK_TRIANGLE_STRIP:
        expectNodes(3, true);
        for (std::size_t last = 2; last < nodes_.size(); ++last)
        {
          parts_.push_back(coneOver(&nodes_[last - 2], 2, nodes_[last]));
        }
        break;
      case VTK_PENTAGONAL_PRISM:
      case VTK_HEXAGONAL_PRISM:
        expectNodes(type == VTK_PENTAGONAL_PRISM ? 10 : 12);
        polyhedra_.split(nodes_, facesOfPrism(nodes_), parts_);
        break;
      case VTK_CONVEX_POINT_SET:
        expectNodes(4, true);
        splitConvexHull(block_, nodes_, polyhedra_, parts_);
        break;
      case VTK_POLYHEDRON:
        readFaces(source);
        polyhedra_.split(nodes_, faces_, parts_);
        break;
      default:
        if (!isHigherOrder(type))
        {
          refuseType(type);
        }
        higherOrder_.split(source, type, nodes_, parts_);
    }
  }

  void readLinear(Shape shape, bool inRasterOrder)
  {
    Cell cell{ {}, shape };
    expectNodes(cell.size());
    for (std::size_t corner = 2; inRasterOrder && corner < nodes_.size(); corner += 4)
    {
      std::swap(nodes_[corner], nodes_[corner + 1]);
    }
    // A concave quadrilateral's bilinear map would spill out of it.
    if (shape == Shape::Quadrilateral && reflexCornerOf(block_.points, nodes_))
    {
      splitPolygon(block_, nodes_, parts_);
      return;
    }
    std::copy(nodes_.begin(), nodes_.end(), cell.begin());
    parts_.push_back(cell);
  }

  /// Its corners come first, and then the middles of its edges.
  void readQuadraticPolygon()
  {
    expectNodes(6, true);
    if (nodes_.size() % 2 != 0)
    {
      throw CellFault("has ", nodes_.size(), " points, where its type has an even number");
    }
    Nodes around(nodes_.size());
    for (std::size_t at = 0; at < around.size(); ++at)
    {
      around[at] = nodes_[(at + at % 2 * around.size()) / 2];
    }
    splitPolygon(block_, around, parts_);
  }

  void readFaces(vtkIdType source)
  {
    auto* grid = vtkUnstructuredGrid::SafeDownCast(data_);
    ids_->Reset();
    if (grid && !nodes_.empty() && hasFaces(grid))
    {
      grid->GetFaceStream(source, ids_);
    }
    std::size_t count = 0;
    for (vtkIdType at = 1; at < ids_->GetNumberOfIds(); at += ids_->GetId(at) + 1)
    {
      const vtkIdType size = ids_->GetId(at);
      if (size < 3 || at + size >= ids_->GetNumberOfIds())
      {
        throw CellFault("has a face of ", size, " points");
      }
      faces_.resize(std::max(faces_.size(), count + 1));
      setNodes(ids_->GetPointer(at + 1), size, faces_[count++]);
    }
    if (count == 0)
    {
      throw CellFault("is a polyhedron without faces");
    }
    faces_.resize(count);
  }

  vtkPointSet* data_;
  vtkIdType pointCount_;
  Block& block_;
  std::vector<Value> cellValues_;
  std::vector<CellState> cellStates_;
  Dimensions dimensions_;
  PolyhedronSplitter polyhedra_;
  HigherOrderSplitter higherOrder_;

  // Of the cell in hand. They are members so that their memory is used again.
  vtkNew<vtkIdList> ids_;
  Nodes nodes_;
  Faces faces_;
  Parts parts_;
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
