#pragma once

#include <sstream>
#include <stdexcept>
#include <string>

namespace ridgelcs
{

/// Joins words and numbers, with digits enough to tell times in Unix seconds apart.
template <typename... Parts>
std::string text(const Parts&... parts)
{
  std::ostringstream stream;
  stream.imbue(std::locale::classic());
  stream.precision(12);
  (stream << ... << parts);
  return stream.str();
}

/// A measured figure, to the few digits that a message needs.
inline std::string roughly(double value, int digits = 3)
{
  std::ostringstream stream;
  stream.imbue(std::locale::classic());
  stream.precision(digits);
  stream << value;
  return stream.str();
}

/// A fault that the user can mend. It says what is wrong, with the values, and what to change.
class Error : public std::runtime_error
{
public:
  template <typename... Parts>
  explicit Error(const char* opening, const Parts&... parts)
    : std::runtime_error(text(opening, parts...))
  {
  }
};

/// The user asked to stop.
class Aborted : public std::runtime_error
{
public:
  Aborted()
    : std::runtime_error("Aborted.")
  {
  }
};

} // namespace ridgelcs
