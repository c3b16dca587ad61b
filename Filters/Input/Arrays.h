#pragma once

#include "Formats/Notes.h"
#include "Input/ArraySelection.h"
#include "Mesh/Block.h"

#include <vtkDataArray.h>
#include <vtkSmartPointer.h>

#include <array>
#include <vector>

class vtkDataSet;

namespace ridgelcs
{

/// One array of several components, or up to three of one.
struct ChosenArrays
{
  std::array<vtkSmartPointer<vtkDataArray>, 3> arrays{};
  bool onCells = false;

  /// As the user would know them.
  std::string name() const;
};

/// Throws an Error, which lists what there is, if the selection names nothing that will do. It
/// never picks a vertical component to which the notes give other units than the first.
ChosenArrays chooseArrays(vtkDataSet* data, const ArraySelection& selection, const Notes& notes);

/// Missing where the selection's mask is out of its range.
std::vector<Value> readValues(
  vtkDataSet* data, const ChosenArrays& chosen, const ArraySelection& selection);

} // namespace ridgelcs
