#pragma once

#include <vtkDataArray.h>
#include <vtkSmartPointer.h>

#include <string>

class vtkFieldData;

namespace ridgelcs
{

/// The array of that name, or the part of one that ParaView would call so, such as "U_X", "U_0" or
/// "U_Magnitude". Null if there is neither.
vtkSmartPointer<vtkDataArray> arrayOrComponent(vtkFieldData& arrays, const std::string& name);

} // namespace ridgelcs
