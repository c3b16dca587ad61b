#pragma once

#include "Base/Options.h"
#include "Formats/Notes.h"

class vtkAlgorithm;
class vtkDataObject;

/// What a filter owes to the files that it was fed from.
namespace ridgelcs
{

/// What was read last.
struct Provenance
{
  Notes notes;
  std::string arrayName; ///< Empty if no array was found.
};

/// The notes that hold for a filter's output too. `options` is null if it has no flow.
Notes notesOfOutput(const Provenance& input, const FlowOptions* options);

/// Unless it is empty, the input's times are no longer in the unit that its notes give.
std::string warningOfShiftedTimes(vtkAlgorithm& filter, const Provenance& input);

/// What is wrong with the output because ParaView's own NetCDF reader feeds the filter, if it does.
std::string warningOfStockReader(
  vtkAlgorithm& filter, const Provenance& input, const FlowOptions& options, vtkDataObject& output);

} // namespace ridgelcs
