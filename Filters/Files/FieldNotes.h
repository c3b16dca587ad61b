#pragma once

#include "Formats/Notes.h"

class vtkAlgorithm;
class vtkDataObject;

namespace ridgelcs
{

/// The strings in its field data.
Notes notesOf(vtkDataObject* data);

/// Those of an algorithm's input. Many stock filters drop the field data, so where the input has no
/// note of its geometry, it gets the notes of the nearest data upstream that has.
Notes notesOfInput(vtkAlgorithm& algorithm);

void writeNotes(const Notes& notes, vtkDataObject& data);

} // namespace ridgelcs
