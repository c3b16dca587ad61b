#include "Input/HigherOrder.h"

#include <vtkCellData.h>
#include <vtkDataArray.h>
#include <vtkDataSet.h>
#include <vtkPointData.h>

#include <numeric>

namespace ridgelcs
{
namespace
{

/// Filters may drop an array's role and keep its name.
vtkDataArray* arrayOf(vtkDataSetAttributes* arrays, int role, const char* name, vtkIdType count)
{
  vtkDataArray* array = arrays->GetAttribute(role);
  array = array ? array : arrays->GetArray(name);
  if (array && array->GetNumberOfTuples() < count)
  {
    throw Error("The array \"", name, "\" is too short for the mesh. Its file may be cut short.");
  }
  return array;
}

} // namespace

HigherOrderSplitter::HigherOrderSplitter(vtkDataSet* data, Block& block)
  : block_(block)
  , degrees_(arrayOf(data->GetCellData(), vtkDataSetAttributes::HIGHERORDERDEGREES,
      "HigherOrderDegrees", data->GetNumberOfCells()))
  , rationalWeights_(arrayOf(data->GetPointData(), vtkDataSetAttributes::RATIONALWEIGHTS,
      "RationalWeights", data->GetNumberOfPoints()))
{
}

const Pattern& HigherOrderSplitter::patternFor(vtkIdType source, int type, int nodeCount)
{
  Index3 degrees = Index3::Zero();
  for (int axis = 0; degrees_ && axis < std::min(3, degrees_->GetNumberOfComponents()); ++axis)
  {
    const double degree = degrees_->GetComponent(source, axis);
    degrees[axis] = degree >= 0 && degree <= nodeCount ? static_cast<int>(degree) : -1;
  }
  const std::array key{ type, nodeCount, degrees.x(), degrees.y(), degrees.z() };
  const auto known = patterns_.find(key);
  return known != patterns_.end()
           ? known->second
           : patterns_.emplace(key, patternOf(type, nodeCount, degrees)).first->second;
}

double HigherOrderSplitter::rationalWeightOf(std::int32_t node) const
{
  const double weight = rationalWeights_ ? rationalWeights_->GetComponent(node, 0) : 1;
  if (!(weight > 0 && std::isfinite(weight)))
  {
    throw Error("Point ", node, " of a Bezier cell has ", weight,
      " in RationalWeights, which must be positive. Mend the array in the file.");
  }
  return weight;
}

void HigherOrderSplitter::split(vtkIdType source, int type, const Nodes& nodes, Parts& parts)
{
  const Pattern& pattern = patternFor(source, type, static_cast<int>(nodes.size()));

  // Summed in this order, a new node on a face has the same bits in both cells, and so is joined.
  std::vector<std::size_t> order(pattern.blends.empty() ? 0 : nodes.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(),
    [&](std::size_t a, std::size_t b)
    { return comesBefore(block_.points[nodes[a]], block_.points[nodes[b]]); });

  const bool isRational = isBezier(type);
  Nodes all = nodes;
  std::vector<Term> terms;
  for (const std::vector<double>& weights : pattern.blends)
  {
    terms.clear();
    for (const std::size_t at : order)
    {
      if (weights[at] != 0)
      {
        terms.push_back(
          { nodes[at], weights[at] * (isRational ? rationalWeightOf(nodes[at]) : 1) });
      }
    }
    all.push_back(terms.size() == 1 ? terms[0].node : addBlend(block_, terms));
  }
  for (Cell part : pattern.parts)
  {
    std::for_each(part.begin(), part.end(), [&](std::int32_t& node) { node = all[node]; });
    parts.push_back(part);
  }
}

} // namespace ridgelcs
