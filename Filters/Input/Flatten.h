#pragma once

#include "Formats/Notes.h"
#include "Input/ArraySelection.h"
#include "Prepare/Reading.h"

class vtkDataObject;

namespace ridgelcs
{

/// Copies any data set, or composite of them, into the engine's plain arrays. Null or empty data
/// gives no blocks. Throws Error for what cannot be taken.
Reading flatten(vtkDataObject* data, const ArraySelection& selection, const Notes& notes);

} // namespace ridgelcs
