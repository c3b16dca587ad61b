#include "Input/Arrays.h"

#include "Base/Error.h"
#include "Base/Pages.h"
#include "Base/Threads.h"
#include "Base/Units.h"
#include "Base/Words.h"
#include "Input/ArrayComponents.h"

#include <vtkAOSDataArrayTemplate.h>
#include <vtkCellData.h>
#include <vtkDataSet.h>
#include <vtkIdList.h>
#include <vtkNew.h>
#include <vtkPointData.h>

#include <algorithm>
#include <cmath>
#include <optional>

namespace ridgelcs
{
namespace
{

using Names = std::array<const char*, 3>;

/// In order of preference, and compared without regard to case.
constexpr std::array<const char*, 6> obviousVectors{ "u", "velocity", "vel", "v", "uvw", "uv" };
constexpr std::array<Names, 14> obviousComponents{ {
  { "u", "v", "w" },
  { "uo", "vo", "wo" },
  { "ugos", "vgos", "" },
  { "ugosa", "vgosa", "" },
  { "water_u", "water_v", "water_w" },
  { "u_eastward", "v_northward", "w" },
  { "uvel", "vvel", "wvel" },
  { "ua", "va", "wa" },
  { "u10", "v10", "" },
  { "vx", "vy", "vz" },
  { "ux", "uy", "uz" },
  { "velocityx", "velocityy", "velocityz" },
  { "velocity_x", "velocity_y", "velocity_z" },
  { "x_velocity", "y_velocity", "z_velocity" },
} };

vtkDataSetAttributes* attributesOf(vtkDataSet* data, bool onCells)
{
  return onCells ? static_cast<vtkDataSetAttributes*>(data->GetCellData()) : data->GetPointData();
}

std::string nameOf(vtkDataArray* array)
{
  return array && array->GetName() ? array->GetName() : "";
}

/// Those with from `fewest` to `most` components, less VTK's own bookkeeping and normals.
std::vector<vtkDataArray*> candidates(vtkDataSet* data, bool onCells, int fewest, int most)
{
  std::vector<vtkDataArray*> arrays;
  vtkDataSetAttributes* attributes = attributesOf(data, onCells);
  for (int index = 0; index < attributes->GetNumberOfArrays(); ++index)
  {
    vtkDataArray* array = attributes->GetArray(index);
    if (array && array->GetNumberOfComponents() >= fewest &&
        array->GetNumberOfComponents() <= most && array != attributes->GetNormals() &&
        array != attributes->GetTCoords() && !startsWith(nameOf(array), "vtk"))
    {
      arrays.push_back(array);
    }
  }
  return arrays;
}

vtkDataArray* called(const std::vector<vtkDataArray*>& arrays, const std::string& lowerName)
{
  const auto found = std::find_if(arrays.begin(), arrays.end(),
    [&](vtkDataArray* array) { return !lowerName.empty() && lowered(nameOf(array)) == lowerName; });
  return found == arrays.end() ? nullptr : *found;
}

std::string inventory(vtkDataSet* data)
{
  std::string list;
  for (const bool onCells : { false, true })
  {
    for (vtkDataArray* array : candidates(data, onCells, 1, VTK_INT_MAX))
    {
      list += text(list.empty() ? "" : ", ", '"', nameOf(array), "\" (",
        array->GetNumberOfComponents(), onCells ? ", on cells)" : ", on points)");
    }
  }
  return list.empty() ? "The input has no arrays."
                      : "The input's arrays, with their components, are " + list + ".";
}

/// Looks on the other of points and cells too, where ParaView's own conversion would have helped.
vtkSmartPointer<vtkDataArray> named(
  vtkDataSet* data, ArrayChoice& choice, const char* property, int fewest, int most)
{
  for (const bool onCells : { choice.onCells, !choice.onCells })
  {
    vtkSmartPointer<vtkDataArray> array =
      arrayOrComponent(*attributesOf(data, onCells), choice.name);
    if (!array)
    {
      continue;
    }
    const int components = array->GetNumberOfComponents();
    if (components < fewest || components > most)
    {
      throw Error("The array \"", choice.name, "\" has ", components, " components, but ", property,
        most == 1 ? " takes one. Pick one out with Calculator."
                  : " takes 2 or 3. For separate arrays, set Velocity From to Components.");
    }
    choice.onCells = onCells;
    return array;
  }
  throw Error("The array \"", choice.name, "\", chosen for ", property, ", is absent. ",
    inventory(data), " If only some blocks have it, keep those with Extract Block.");
}

std::optional<ChosenArrays> obviousVector(vtkDataSet* data)
{
  for (const bool onCells : { false, true })
  {
    const std::vector<vtkDataArray*> vectors = candidates(data, onCells, 2, 3);
    vtkDataArray* active = attributesOf(data, onCells)->GetVectors();
    if (active && (onCells || !nameOf(active).empty() || vectors.size() == 1))
    {
      return ChosenArrays{ { active }, onCells };
    }
    for (const char* name : obviousVectors)
    {
      if (vtkDataArray* array = called(vectors, name))
      {
        return ChosenArrays{ { array }, onCells };
      }
    }
  }
  return std::nullopt;
}

std::optional<ChosenArrays> obviousScalars(vtkDataSet* data)
{
  for (const bool onCells : { false, true })
  {
    const std::vector<vtkDataArray*> scalars = candidates(data, onCells, 1, 1);
    for (const auto& [x, y, z] : obviousComponents)
    {
      if (called(scalars, x) && called(scalars, y))
      {
        return ChosenArrays{ { called(scalars, x), called(scalars, y), called(scalars, z) },
          onCells };
      }
    }
  }
  return std::nullopt;
}

std::optional<ChosenArrays> onlyArray(vtkDataSet* data, int fewest, int most)
{
  for (const bool onCells : { false, true })
  {
    const std::vector<vtkDataArray*> arrays = candidates(data, onCells, fewest, most);
    if (!arrays.empty())
    {
      return arrays.size() == 1 ? std::optional(ChosenArrays{ { arrays[0] }, onCells })
                                : std::nullopt;
    }
  }
  return std::nullopt;
}

std::optional<ChosenArrays> chooseComponents(vtkDataSet* data, std::array<ArrayChoice, 3> choices)
{
  constexpr Names properties{ "Velocity X", "Velocity Y", "Velocity Z" };
  std::optional<ChosenArrays> chosen;
  for (int axis = 0; axis < 3; ++axis)
  {
    if (choices[axis].name.empty())
    {
      continue;
    }
    const vtkSmartPointer<vtkDataArray> array = named(data, choices[axis], properties[axis], 1, 1);
    if (chosen && chosen->onCells != choices[axis].onCells)
    {
      throw Error(
        "Some of the velocity's components are on points, and others on cells. Apply Cell "
        "Data to Point Data first.");
    }
    chosen = chosen.value_or(ChosenArrays{ {}, choices[axis].onCells });
    chosen->arrays[axis] = array;
  }
  return chosen ? chosen : obviousScalars(data);
}

std::optional<ChosenArrays> chooseUnnamed(vtkDataSet* data, const ArraySelection& selection)
{
  if (selection.from == ArraySelection::From::Components)
  {
    return chooseComponents(data, selection.components);
  }
  if (selection.from == ArraySelection::From::Scalar)
  {
    vtkDataArray* active = data->GetPointData()->GetScalars();
    return active && active->GetNumberOfComponents() == 1 ? ChosenArrays{ { active }, false }
                                                          : onlyArray(data, 1, 1);
  }
  std::optional<ChosenArrays> chosen = obviousVector(data);
  chosen = chosen ? chosen : obviousScalars(data);
  return chosen ? chosen : onlyArray(data, 2, 3);
}

bool differInUnits(vtkDataArray* first, vtkDataArray* second, const Notes& notes)
{
  const std::string a = valueOf(notes, (nameOf(first) + "_units").c_str());
  const std::string b = valueOf(notes, (nameOf(second) + "_units").c_str());
  const auto sizeOf = [](const std::optional<SpeedUnit>& unit)
  { return unit ? unit->metres / unit->seconds : NAN; };
  return !a.empty() && !b.empty() && a != b &&
         !(std::abs(sizeOf(parseSpeedUnit(a)) / sizeOf(parseSpeedUnit(b)) - 1) < 1e-9);
}

void checkLength(vtkDataArray* array, vtkIdType expected, bool onCells)
{
  if (array->GetNumberOfTuples() < expected)
  {
    throw Error("The array \"", nameOf(array), "\" has ", array->GetNumberOfTuples(),
      " values for ", expected, onCells ? " cells" : " points", ". Its file may be cut short.");
  }
}

/// Copies the array's components into the values', from `first` on.
void copyComponents(vtkDataArray* array, int first, std::vector<Value>& values)
{
  const int components = array->GetNumberOfComponents();
  const auto copyFrom = [&](std::size_t grain, const auto& numberAt)
  {
    forEachIndex(values.size(), grain,
      [&](std::size_t tuple)
      {
        for (int component = 0; component < components; ++component)
        {
          values[tuple][first + component] = numberAt(tuple, component);
        }
      });
  };
  const auto narrowed = [](double number)
  { return std::abs(number) < 1e38 ? static_cast<float>(number) : missingValue().x(); };
  if (auto* floats = vtkAOSDataArrayTemplate<float>::FastDownCast(array))
  {
    const float* numbers = floats->GetPointer(0);
    copyFrom(valueGrain,
      [&](std::size_t tuple, int component) { return numbers[tuple * components + component]; });
  }
  else if (auto* doubles = vtkAOSDataArrayTemplate<double>::FastDownCast(array))
  {
    const double* numbers = doubles->GetPointer(0);
    copyFrom(valueGrain, [&](std::size_t tuple, int component)
      { return narrowed(numbers[tuple * components + component]); });
  }
  else
  {
    // Not every kind of array can be read by several threads.
    copyFrom(values.size() + 1, [&](std::size_t tuple, int component)
      { return narrowed(array->GetComponent(static_cast<vtkIdType>(tuple), component)); });
  }
}

void applyMask(
  vtkDataSet* data, const ArraySelection& selection, bool onCells, std::vector<Value>& values)
{
  ArrayChoice choice = selection.mask;
  const vtkSmartPointer<vtkDataArray> mask = named(data, choice, "Mask Array", 1, 1);
  const double lowest = selection.validRange[0];
  const double highest = selection.validRange[1];
  if (!(lowest <= highest))
  {
    throw Error("Valid Range runs from ", lowest, " to ", highest, ". Give the lower value first.");
  }
  checkLength(
    mask, choice.onCells ? data->GetNumberOfCells() : data->GetNumberOfPoints(), choice.onCells);
  const auto isValid = [&](vtkIdType index)
  {
    const double value = mask->GetComponent(index, 0);
    return value >= lowest && value <= highest;
  };

  if (choice.onCells == onCells)
  {
    for (std::size_t index = 0; index < values.size(); ++index)
    {
      values[index] = isValid(static_cast<vtkIdType>(index)) ? values[index] : missingValue();
    }
    return;
  }
  // A masked cell takes its points with it, and a masked point its cells.
  vtkNew<vtkIdList> corners;
  for (vtkIdType cell = 0; cell < data->GetNumberOfCells(); ++cell)
  {
    data->GetCellPoints(cell, corners);
    for (const vtkIdType point : *corners)
    {
      if (point >= 0 && point < data->GetNumberOfPoints() && !isValid(onCells ? point : cell))
      {
        values[onCells ? cell : point] = missingValue();
      }
    }
  }
}

} // namespace

std::string ChosenArrays::name() const
{
  std::string names;
  for (vtkDataArray* array : arrays)
  {
    names += array ? (names.empty() ? "" : ", ") + nameOf(array) : "";
  }
  return names;
}

ChosenArrays chooseArrays(vtkDataSet* data, const ArraySelection& selection, const Notes& notes)
{
  const bool isScalar = selection.from == ArraySelection::From::Scalar;
  if (selection.from != ArraySelection::From::Components && !selection.array.name.empty())
  {
    ArrayChoice choice = selection.array;
    const vtkSmartPointer<vtkDataArray> array =
      isScalar ? named(data, choice, "Scalars", 1, 1) : named(data, choice, "Velocity", 2, 3);
    return { { array }, choice.onCells };
  }
  if (std::optional<ChosenArrays> chosen = chooseUnnamed(data, selection))
  {
    auto& [x, y, z] = chosen->arrays;
    const bool isNamed =
      selection.from == ArraySelection::From::Components && !selection.components[2].name.empty();
    if (z && !isNamed && differInUnits(x, z, notes))
    {
      z = nullptr;
    }
    return *chosen;
  }
  throw Error(isScalar ? "No array is plainly the scalar. " : "No array is plainly the velocity. ",
    inventory(data),
    isScalar ? " Choose one for Scalars."
             : " Choose one for Velocity, or set Velocity From to Components.");
}

std::vector<Value> readValues(
  vtkDataSet* data, const ChosenArrays& chosen, const ArraySelection& selection)
{
  const vtkIdType count = chosen.onCells ? data->GetNumberOfCells() : data->GetNumberOfPoints();
  // A snapshot adds one, and would otherwise be copied for it.
  std::vector<Value> values = vectorWithRoom<Value>(count, 1);
  values.resize(count, Value::Zero());
  for (int axis = 0; axis < 3; ++axis)
  {
    if (vtkDataArray* array = chosen.arrays[axis])
    {
      checkLength(array, count, chosen.onCells);
      copyComponents(array, axis, values);
    }
  }
  if (!selection.mask.name.empty())
  {
    applyMask(data, selection, chosen.onCells, values);
  }
  return values;
}

} // namespace ridgelcs
