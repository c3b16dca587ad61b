#pragma once

#include <vtkIndent.h>

#include <ostream>
#include <type_traits>

namespace ridgelcs
{

/// One line of a PrintSelf(), for a value or an array of them.
template <typename Value>
void print(std::ostream& os, vtkIndent indent, const char* name, const Value& value)
{
  os << indent << name << ":";
  if constexpr (std::is_enum_v<Value>)
  {
    os << " " << static_cast<int>(value);
  }
  else if constexpr (std::is_aggregate_v<Value>)
  {
    for (const auto& item : value)
    {
      os << " " << item;
    }
  }
  else
  {
    os << " " << value;
  }
  os << "\n";
}

} // namespace ridgelcs
