#include "Files/FieldNotes.h"

#include "Pipeline/Upstream.h"

#include <vtkAlgorithm.h>
#include <vtkDataObject.h>
#include <vtkFieldData.h>
#include <vtkNew.h>
#include <vtkStringArray.h>

namespace ridgelcs
{

Notes notesOf(vtkDataObject* data)
{
  Notes notes;
  vtkFieldData* arrays = data ? data->GetFieldData() : nullptr;
  for (int index = 0; arrays && index < arrays->GetNumberOfArrays(); ++index)
  {
    auto* array = vtkStringArray::SafeDownCast(arrays->GetAbstractArray(index));
    if (array && array->GetName() && array->GetNumberOfValues() > 0)
    {
      // ParaView's NetCDF reader leaves a terminator inside the string.
      const std::string& value = array->GetValue(0);
      notes[array->GetName()] = value.substr(0, value.find('\0'));
    }
  }
  return notes;
}

Notes notesOfInput(vtkAlgorithm& algorithm)
{
  Notes notes = notesOf(vtkDataObject::GetData(algorithm.GetInputInformation()));
  for (vtkAlgorithm* earlier : upstreamOf(algorithm))
  {
    if (!statesGeometry(notes) && earlier->GetNumberOfOutputPorts() > 0)
    {
      Notes theirs = notesOf(vtkDataObject::GetData(earlier->GetOutputInformation(0)));
      if (statesGeometry(theirs))
      {
        theirs.merge(notes);
        return theirs;
      }
    }
  }
  return notes;
}

void writeNotes(const Notes& notes, vtkDataObject& data)
{
  for (const auto& [name, value] : notes)
  {
    vtkNew<vtkStringArray> array;
    array->SetName(name.c_str());
    array->InsertNextValue(value);
    data.GetFieldData()->AddArray(array);
  }
}

} // namespace ridgelcs
