#pragma once

#include <string>
#include <string_view>
#include <vector>

/// Reads the text that PIV programs export.
namespace ridgelcs::piv
{

/// The rows of numbers in a file, and the lines above them.
struct Table
{
  std::vector<std::string> header;
  std::size_t columnCount = 0;
  std::vector<double> values; ///< Row by row. An empty field is not a number.

  std::size_t rowCount() const { return values.size() / columnCount; }
  double at(std::size_t row, std::size_t column) const
  {
    return values[row * columnCount + column];
  }
};

/// Takes any usual separator, line end and decimal mark, and passes over titles and empty rows.
/// Throws an Error, which names the line, for anything else.
Table parseTable(std::string_view contents);

/// Splits at the separator, except within quotes. A blank stands for any run of blanks and tabs.
std::vector<std::string_view> fieldsOf(std::string_view line, std::string_view separator);

} // namespace ridgelcs::piv
