#pragma once

#include "Mesh/Block.h"

class vtkPointSet;

namespace ridgelcs
{

/// The highest dimension among the cells.
int dimensionOfCells(vtkPointSet* data);

/// Gives the block the data's cells of that dimension, split into linear ones where they are not.
/// The block's points, and its values and states for the data's own points or cells, must be set;
/// they are brought into line.
void readCells(vtkPointSet* data, int dimension, Block& block);

} // namespace ridgelcs
