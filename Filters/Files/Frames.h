#pragma once

#include "Formats/FlowFiles.h"

#include <vtkSmartPointer.h>

class vtkDataSet;

namespace ridgelcs
{

vtkSmartPointer<vtkDataSet> newDataSet(GridKind kind);

/// `output` must be of the frame's kind.
void writeFrame(FlowFrame frame, const GridPart& part, vtkDataSet& output);

} // namespace ridgelcs
