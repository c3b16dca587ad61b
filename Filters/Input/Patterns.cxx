#include "Input/Patterns.h"

#include <vtkCellType.h>
#include <vtkGenericCell.h>
#include <vtkHigherOrderHexahedron.h>
#include <vtkHigherOrderQuadrilateral.h>
#include <vtkHigherOrderWedge.h>
#include <vtkNew.h>
#include <vtkPoints.h>

#include <map>
#include <numeric>

namespace ridgelcs
{
namespace
{

/// The cost of a Bezier cell grows as the square of this. It allows hexahedra of order 12.
constexpr int mostControlPoints = 2200;

struct Kind
{
  Shape shape;
  Index3 order = Index3::Zero(); ///< Zero if each cell has its own.
  int lagrangeType = 0;          ///< Of a Bezier cell, the type whose nodes come in the same order.

  bool isBezier() const { return lagrangeType != 0; }
};

const std::map<int, Kind>& kinds()
{
  static const std::map<int, Kind> all{
    { VTK_QUADRATIC_TRIANGLE, { Shape::Triangle, { 2, 2, 0 } } },
    { VTK_BIQUADRATIC_TRIANGLE, { Shape::Triangle, { 2, 2, 0 } } },
    { VTK_QUADRATIC_QUAD, { Shape::Quadrilateral, { 2, 2, 0 } } },
    { VTK_BIQUADRATIC_QUAD, { Shape::Quadrilateral, { 2, 2, 0 } } },
    { VTK_QUADRATIC_LINEAR_QUAD, { Shape::Quadrilateral, { 2, 1, 0 } } },
    { VTK_QUADRATIC_TETRA, { Shape::Tetrahedron, { 2, 2, 2 } } },
    { VTK_QUADRATIC_PYRAMID, { Shape::Pyramid, { 2, 2, 2 } } },
    { VTK_TRIQUADRATIC_PYRAMID, { Shape::Pyramid, { 2, 2, 2 } } },
    { VTK_QUADRATIC_WEDGE, { Shape::Wedge, { 2, 2, 2 } } },
    { VTK_BIQUADRATIC_QUADRATIC_WEDGE, { Shape::Wedge, { 2, 2, 2 } } },
    { VTK_QUADRATIC_LINEAR_WEDGE, { Shape::Wedge, { 2, 2, 1 } } },
    { VTK_QUADRATIC_HEXAHEDRON, { Shape::Hexahedron, { 2, 2, 2 } } },
    { VTK_BIQUADRATIC_QUADRATIC_HEXAHEDRON, { Shape::Hexahedron, { 2, 2, 2 } } },
    { VTK_TRIQUADRATIC_HEXAHEDRON, { Shape::Hexahedron, { 2, 2, 2 } } },
    { VTK_LAGRANGE_TRIANGLE, { Shape::Triangle } },
    { VTK_LAGRANGE_QUADRILATERAL, { Shape::Quadrilateral } },
    { VTK_LAGRANGE_TETRAHEDRON, { Shape::Tetrahedron } },
    { VTK_LAGRANGE_WEDGE, { Shape::Wedge } },
    { VTK_LAGRANGE_HEXAHEDRON, { Shape::Hexahedron } },
    { VTK_BEZIER_TRIANGLE, { Shape::Triangle, { 0, 0, 0 }, VTK_LAGRANGE_TRIANGLE } },
    { VTK_BEZIER_QUADRILATERAL, { Shape::Quadrilateral, { 0, 0, 0 }, VTK_LAGRANGE_QUADRILATERAL } },
    { VTK_BEZIER_TETRAHEDRON, { Shape::Tetrahedron, { 0, 0, 0 }, VTK_LAGRANGE_TETRAHEDRON } },
    { VTK_BEZIER_WEDGE, { Shape::Wedge, { 0, 0, 0 }, VTK_LAGRANGE_WEDGE } },
    { VTK_BEZIER_HEXAHEDRON, { Shape::Hexahedron, { 0, 0, 0 }, VTK_LAGRANGE_HEXAHEDRON } },
  };
  return all;
}

int dimensionOf(Shape shape)
{
  return Cell{ {}, shape }.table().dimension;
}

/// Every shape but the pyramid is a simplex on this many axes, swept along the others.
int simplexAxesOf(Shape shape)
{
  return shape == Shape::Tetrahedron                         ? 3
         : shape == Shape::Triangle || shape == Shape::Wedge ? 2
                                                             : 1;
}

double latticeSizeOf(Shape shape, const Index3& order)
{
  double size = 1;
  for (int axis = 0; axis < 3; ++axis)
  {
    const double rank = axis < simplexAxesOf(shape) ? axis + 1 : 1;
    size = size * (order[axis] + rank) / rank;
  }
  return size;
}

Index3 orderOf(const Kind& kind, int nodeCount, const Index3& degrees)
{
  const Shape shape = kind.shape;
  const Index3 used(1, 1, dimensionOf(shape) == 3);
  // These Lagrange cells are quadratic, with a node amid each triangle too.
  const int enriched = shape == Shape::Triangle ? 7 : shape == Shape::Tetrahedron ? 15 : 21;
  const bool isSimplex = simplexAxesOf(shape) == dimensionOf(shape);
  const bool isGiven = !isSimplex && !degrees.isZero();
  if (!kind.isBezier() && simplexAxesOf(shape) > 1 && nodeCount == enriched &&
      (!isGiven || degrees == 2 * used))
  {
    return 2 * used;
  }
  Index3 order = isGiven ? degrees.cwiseProduct(used) : used;
  while (!isGiven && latticeSizeOf(shape, order) < nodeCount)
  {
    order += used;
  }
  if (latticeSizeOf(shape, order) != nodeCount || (order.array() < used.array()).any() ||
      (shape == Shape::Wedge && order.x() != order.y()))
  {
    throw CellFault("has ", nodeCount, " points, which fits ",
      isGiven ? text("no cell of its HigherOrderDegrees, ", degrees.x(), ", ", degrees.y(), " and ",
                  degrees.z())
              : "no order of its type, and no HigherOrderDegrees say otherwise");
  }
  return order;
}

/// Makes VTK's cell tell where its nodes are.
void setOrder(vtkCell* cell, int nodeCount, const Index3& order)
{
  cell->GetPointIds()->SetNumberOfIds(nodeCount);
  cell->GetPoints()->SetNumberOfPoints(nodeCount);
  if (auto* quadrilateral = vtkHigherOrderQuadrilateral::SafeDownCast(cell))
  {
    quadrilateral->SetOrder(order.x(), order.y());
  }
  else if (auto* hexahedron = vtkHigherOrderHexahedron::SafeDownCast(cell))
  {
    hexahedron->SetOrder(order.x(), order.y(), order.z());
  }
  else if (auto* wedge = vtkHigherOrderWedge::SafeDownCast(cell))
  {
    wedge->SetOrder(order.x(), order.y(), order.z(), nodeCount);
  }
  cell->Initialize();
}

/// A part, as places in the lattice.
using Corners = std::vector<Index3>;

/// Freudenthal's simplices in a cube of the lattice, sheared so that whole ones fill a simplex.
std::vector<Corners> simplicesAt(const Index3& cube, int axes, int order)
{
  std::vector<Corners> simplices;
  std::array<int, 3> steps{ 0, 1, 2 };
  do
  {
    Corners corners;
    Index3 at = cube;
    bool isInside = true;
    for (int corner = 0; corner <= axes; ++corner)
    {
      const Index3 sheared = at - Index3(axes > 1 ? at.y() : 0, axes > 2 ? at.z() : 0, 0);
      isInside = isInside && sheared.minCoeff() >= 0 && at.x() <= order;
      corners.push_back(sheared);
      at[steps[corner % axes]] += 1;
    }
    if (isInside)
    {
      simplices.push_back(corners);
    }
  } while (std::next_permutation(steps.begin(), steps.begin() + axes));
  return simplices;
}

std::vector<Corners> partsOfLattice(Shape shape, const Index3& order)
{
  std::vector<Corners> parts;
  const Index3 cubes = order.cwiseMax(1);
  for (std::size_t cube = 0; cube < countOf(cubes); ++cube)
  {
    for (Corners& part : simplicesAt(structuredIndex(cube, cubes), simplexAxesOf(shape), order.x()))
    {
      for (int axis = simplexAxesOf(shape); axis < dimensionOf(shape); ++axis)
      {
        // A quadrilateral's far edge runs backwards.
        const Corners near = part;
        for (std::size_t corner = 0; corner < near.size(); ++corner)
        {
          part.emplace_back(near[axis == 1 ? 1 - corner : corner] + Index3::Unit(axis));
        }
      }
      parts.push_back(std::move(part));
    }
  }
  return parts;
}

/// The Bernstein polynomial of the control point at one place of the lattice, at another.
double bernstein(Shape shape, const Index3& order, const Index3& control, const Index3& place)
{
  // Sorted, the factors give the same bits in both cells on a face, however they are turned.
  std::vector<double> factors;
  for (int axis = 0, count = simplexAxesOf(shape); axis < dimensionOf(shape);
       axis += count, count = 1)
  {
    const int degree = order[axis];
    std::vector<std::pair<int, int>> powers{ { degree, degree } };
    for (int own = axis; own < axis + count; ++own)
    {
      powers.emplace_back(control[own], place[own]);
      powers[0] = { powers[0].first - control[own], powers[0].second - place[own] };
    }
    std::sort(powers.begin(), powers.end());
    double factor = 1;
    int taken = 0;
    for (const auto& [power, base] : powers)
    {
      for (int repeat = 1; repeat <= power; ++repeat)
      {
        factor *= static_cast<double>(base * ++taken) / (degree * repeat);
      }
    }
    factors.push_back(factor);
  }
  std::sort(factors.begin(), factors.end());
  return std::accumulate(factors.begin(), factors.end(), 1.0, std::multiplies<>());
}

/// VTK's own coordinates treat pyramids as collapsed cubes, in which the parts are not convex.
Pattern patternOfPyramid(int nodeCount)
{
  std::vector<Vec3> places{ { -1, -1, 0 }, { 1, -1, 0 }, { 1, 1, 0 }, { -1, 1, 0 }, { 0, 0, 1 } };
  places.resize(19, Vec3::Zero());
  places[18].z() = 0.25;
  constexpr std::int32_t base = 13;
  Pattern pattern;
  pattern.parts = { { { 9, 10, 11, 12, 4 }, Shape::Pyramid },
    { { 12, 11, 10, 9, base }, Shape::Pyramid } };
  for (std::int32_t side = 0; side < 4; ++side)
  {
    const std::int32_t next = (side + 1) % 4;
    places[5 + side] = meanOf(places, { side, next });
    places[9 + side] = meanOf(places, { side, 4 });
    places[14 + side] = meanOf(places, { side, next, 4 });
    pattern.parts.push_back({ { next, 5 + next, base, 5 + side, 9 + next }, Shape::Pyramid });
    pattern.parts.push_back({ { 5 + side, 9 + side, 9 + next, base }, Shape::Tetrahedron });
  }
  if (nodeCount == base)
  {
    // The middle of a quadrilateral of eight nodes.
    pattern.blends = { { -0.25, -0.25, -0.25, -0.25, 0, 0.5, 0.5, 0.5, 0.5, 0, 0, 0, 0 } };
  }
  for (std::int32_t node = base + 1; node < nodeCount; ++node)
  {
    insertNode(pattern.parts, places, node, 1e-6);
  }
  return pattern;
}

/// Lays the lattice over VTK's cell, which says only where its nodes are and what they count for.
class PatternMaker
{
public:
  PatternMaker(vtkCell* cell, const Kind& kind, Index3 order)
    : cell_(cell)
    , kind_(kind)
    , order_(std::move(order))
    , nodeCount_(static_cast<int>(cell->GetNumberOfPoints()))
  {
    const double* coordinates = cell->GetParametricCoords();
    for (std::int32_t node = 0; node < nodeCount_; ++node)
    {
      const Vec3& place =
        places_.emplace_back(Vec3::Map(coordinates + 3 * node).cwiseProduct(order_.cast<double>()));
      const Index3 nearest = place.array().round().cast<int>();
      if ((place - nearest.cast<double>()).norm() > slack)
      {
        betweenPlaces_.push_back(node);
      }
      else if (!kind.isBezier())
      {
        nodes_[keyOf(nearest)] = node;
      }
    }
  }

  Pattern make()
  {
    for (const Corners& corners : partsOfLattice(kind_.shape, order_))
    {
      Cell& part = pattern_.parts.emplace_back();
      part.shape = kind_.shape;
      std::transform(corners.begin(), corners.end(), part.begin(),
        [this](const Index3& place) { return nodeAt(place); });
    }
    for (const std::int32_t node : betweenPlaces_)
    {
      insertNode(pattern_.parts, places_, node, slack);
    }
    std::vector<bool> isUsed(places_.size());
    for (const Cell& part : pattern_.parts)
    {
      std::for_each(part.begin(), part.end(), [&](std::int32_t node) { isUsed[node] = true; });
    }
    require(kind_.isBezier() || std::find(isUsed.begin(), isUsed.end(), false) == isUsed.end());
    return std::move(pattern_);
  }

private:
  static constexpr double slack = 1e-4; ///< VTK keeps some coordinates as floats.

  static std::array<int, 3> keyOf(const Index3& place)
  {
    return { place.x(), place.y(), place.z() };
  }

  void require(bool isSound) const
  {
    if (!isSound)
    {
      throw Error("This VTK misplaces the nodes of a ", cell_->GetClassName(), " with ", nodeCount_,
        " points. Apply Tessellate first.");
    }
  }

  std::vector<double> weightsAt(const Index3& place) const
  {
    std::vector<double> weights(nodeCount_);
    if (kind_.isBezier())
    {
      for (int node = 0; node < nodeCount_; ++node)
      {
        weights[node] =
          bernstein(kind_.shape, order_, places_[node].array().round().cast<int>(), place);
      }
    }
    else
    {
      const Vec3 at = place.cast<double>().cwiseQuotient(order_.cwiseMax(1).cast<double>());
      cell_->InterpolateFunctions(at.data(), weights.data());
    }
    return weights;
  }

  std::int32_t nodeAt(const Index3& place)
  {
    const auto [known, isNew] =
      nodes_.try_emplace(keyOf(place), static_cast<std::int32_t>(places_.size()));
    if (isNew)
    {
      const std::vector<double>& weights = pattern_.blends.emplace_back(weightsAt(place));
      Eigen::Vector4d reached = Eigen::Vector4d::Zero();
      for (int node = 0; node < nodeCount_; ++node)
      {
        reached += weights[node] * places_[node].homogeneous();
      }
      require((reached - places_.emplace_back(place.cast<double>()).homogeneous()).norm() < slack);
    }
    return known->second;
  }

  vtkCell* cell_;
  const Kind& kind_;
  Index3 order_;
  int nodeCount_;
  std::vector<Vec3> places_; ///< Of the cell's nodes and then the blends, in steps of the lattice.
  std::map<std::array<int, 3>, std::int32_t> nodes_;
  Nodes betweenPlaces_;
  Pattern pattern_;
};

} // namespace

bool isHigherOrder(int type)
{
  return kinds().count(type) != 0;
}

bool isBezier(int type)
{
  return kinds().at(type).isBezier();
}

Pattern patternOf(int type, int nodeCount, const Index3& degrees)
{
  const Kind& kind = kinds().at(type);
  vtkNew<vtkGenericCell> holder;
  holder->SetCellType(kind.isBezier() ? kind.lagrangeType : type);
  vtkCell* cell = holder->GetRepresentativeCell();
  Index3 order = kind.order;
  if (order.isZero())
  {
    order = orderOf(kind, nodeCount, degrees);
    setOrder(cell, nodeCount, order);
  }
  else if (nodeCount != cell->GetNumberOfPoints())
  {
    throw CellFault("has ", nodeCount, " points, where its type has ", cell->GetNumberOfPoints());
  }
  if (kind.isBezier() && nodeCount > mostControlPoints)
  {
    throw Error("The mesh has a Bezier cell of ", nodeCount, " points, and the limit is ",
      mostControlPoints, ". Export it at a lower order.");
  }
  return kind.shape == Shape::Pyramid ? patternOfPyramid(nodeCount)
                                      : PatternMaker(cell, kind, order).make();
}

} // namespace ridgelcs
