#pragma once

#include "Base/Error.h"

/// Each throws an Error that names the property, unless its value is in order.
namespace ridgelcs
{

inline void checkRange(const char* property, double value, double least, double most)
{
  if (!(value >= least && value <= most))
  {
    throw Error(property, " is ", value, ". Set it between ", least, " and ", most, ".");
  }
}

template <typename Choice>
void checkChoice(const char* property, Choice value, Choice last)
{
  if (value < Choice() || value > last)
  {
    throw Error(property, " is ", static_cast<int>(value), ", which is none of its choices, 0 to ",
      static_cast<int>(last), ".");
  }
}

} // namespace ridgelcs
