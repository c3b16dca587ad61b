#pragma once

#include "Input/Patterns.h"

#include <vtkType.h>

#include <map>

class vtkDataArray;
class vtkDataSet;

namespace ridgelcs
{

/// Splits quadratic, Lagrange and Bezier cells by their patterns. VTK's own triangulation is not
/// used: it gives wedges or nothing for some types, and splits shared faces in different ways.
class HigherOrderSplitter
{
public:
  HigherOrderSplitter(vtkDataSet* data, Block& block);

  void split(vtkIdType source, int type, const Nodes& nodes, Parts& parts);

private:
  const Pattern& patternFor(vtkIdType source, int type, int nodeCount);
  double rationalWeightOf(std::int32_t node) const;

  Block& block_;
  vtkDataArray* degrees_;
  vtkDataArray* rationalWeights_;
  std::map<std::array<int, 5>, Pattern> patterns_;
};

} // namespace ridgelcs
