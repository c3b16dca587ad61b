#include "Input/ArrayComponents.h"

#include <vtkDoubleArray.h>
#include <vtkFieldData.h>

#include <array>
#include <cmath>
#include <optional>

namespace ridgelcs
{
namespace
{

constexpr int magnitude = -1;

std::optional<int> componentCalled(vtkDataArray& array, const std::string& suffix)
{
  constexpr std::array<const char*, 3> ofVectors{ "X", "Y", "Z" };
  constexpr std::array<const char*, 6> ofTensors{ "XX", "YY", "ZZ", "XY", "YZ", "XZ" };
  const int count = array.GetNumberOfComponents();
  for (int component = 0; count > 1 && component < count; ++component)
  {
    const char* own = array.GetComponentName(component);
    if ((own && suffix == own) || suffix == std::to_string(component) ||
        (count <= 3 && suffix == ofVectors[component]) ||
        (count == 6 && suffix == ofTensors[component]))
    {
      return component;
    }
  }
  return count > 1 && suffix == "Magnitude" ? std::optional(magnitude) : std::nullopt;
}

double magnitudeOf(vtkDataArray& array, vtkIdType tuple)
{
  double sum = 0;
  for (int component = 0; component < array.GetNumberOfComponents(); ++component)
  {
    sum += std::pow(array.GetComponent(tuple, component), 2);
  }
  return std::sqrt(sum);
}

} // namespace

vtkSmartPointer<vtkDataArray> arrayOrComponent(vtkFieldData& arrays, const std::string& name)
{
  if (vtkDataArray* array = arrays.GetArray(name.c_str()))
  {
    return array;
  }
  const std::size_t cut = name.rfind('_');
  vtkDataArray* whole =
    cut == std::string::npos ? nullptr : arrays.GetArray(name.substr(0, cut).c_str());
  const auto component = whole ? componentCalled(*whole, name.substr(cut + 1)) : std::nullopt;
  if (!component)
  {
    return nullptr;
  }
  auto part = vtkSmartPointer<vtkDoubleArray>::New();
  part->SetName(name.c_str());
  part->SetNumberOfValues(whole->GetNumberOfTuples());
  for (vtkIdType tuple = 0; tuple < whole->GetNumberOfTuples(); ++tuple)
  {
    part->SetValue(tuple, *component == magnitude ? magnitudeOf(*whole, tuple)
                                                  : whole->GetComponent(tuple, *component));
  }
  return part;
}

} // namespace ridgelcs
