#pragma once

#include <array>
#include <string>

namespace ridgelcs
{

struct ArrayChoice
{
  std::string name; ///< Empty where the user chose none.
  bool onCells = false;
};

/// Which of the input's arrays to take.
struct ArraySelection
{
  enum class From
  {
    Vector,     ///< `array`; if it has no name, the active vectors or the obvious array(s).
    Components, ///< `components`; if none has a name, the obvious ones.
    Scalar      ///< `array`; if it has no name, the active or the only scalars.
  };

  From from = From::Vector;
  ArrayChoice array;
  std::array<ArrayChoice, 3> components;
  ArrayChoice mask;
  std::array<double, 2> validRange{};
};

} // namespace ridgelcs
