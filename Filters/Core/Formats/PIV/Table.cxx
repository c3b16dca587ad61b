#include "Formats/PIV/Table.h"

#include "Base/Error.h"
#include "Base/Words.h"

#include <algorithm>
#include <cmath>

namespace ridgelcs::piv
{
namespace
{

constexpr std::size_t fewestColumns = 4;
constexpr std::size_t mostHeaderLines = 1000;

std::string_view takeLine(std::string_view& rest)
{
  const auto isEnd = [](char letter) { return letter == '\n' || letter == '\r'; };
  const std::string_view line =
    rest.substr(0, std::find_if(rest.begin(), rest.end(), isEnd) - rest.begin());
  rest.remove_prefix(line.size());
  rest.remove_prefix(startsWith(rest, "\r\n") ? 2 : std::min<std::size_t>(rest.size(), 1));
  return line;
}

std::optional<double> numberIn(std::string_view field)
{
  if (field.empty())
  {
    return NAN;
  }
  std::string dotted(field);
  std::replace(dotted.begin(), dotted.end(), ',', '.');
  std::string_view rest = dotted;
  const std::optional<double> number = takeNumber(rest);
  return rest.empty() ? number : std::nullopt;
}

/// Less the empty fields that a spreadsheet pads it with.
std::size_t widthOf(const std::vector<std::string_view>& fields)
{
  return fields.rend() -
         std::find_if(fields.rbegin(), fields.rend(), [](auto field) { return !field.empty(); });
}

bool startsWithNumbers(const std::vector<std::string_view>& fields)
{
  return !fields[0].empty() && !fields[1].empty() &&
         std::all_of(fields.begin(), fields.begin() + fewestColumns,
           [](std::string_view field) { return numberIn(field).has_value(); });
}

/// A first row with a fault in it must not pass for a title.
bool isMostlyFigures(const std::vector<std::string_view>& fields)
{
  const auto isFigure = [](std::string_view field)
  { return std::any_of(field.begin(), field.end(), isDigit) && !isLetter(field.front()); };
  return static_cast<std::size_t>(std::count_if(fields.begin(), fields.end(), isFigure)) + 1 >=
         fields.size();
}

/// Empty unless the line is a row. Commas are tried late, as they may be decimal marks.
std::string_view separatorOf(std::string_view line)
{
  for (const auto isRow : { startsWithNumbers, isMostlyFigures })
  {
    for (const std::string_view separator : { ";", "\t", "|", ", ", " ", "," })
    {
      const std::vector<std::string_view> fields = fieldsOf(line, separator);
      if (fields.size() >= fewestColumns && !startsWith(line, "#") && isRow(fields))
      {
        return separator;
      }
    }
  }
  return {};
}

class RowParser
{
public:
  RowParser(Table& table, std::string_view firstRow, std::string_view separator)
    : table_(table)
    , separator_(separator)
  {
    for (const std::string_view field : fieldsOf(firstRow, separator))
    {
      holdsRemarks_.push_back(holdsRemarks_.size() >= fewestColumns && !field.empty() &&
                              isLetter(field.front()) && !numberIn(field));
    }
    table.columnCount = holdsRemarks_.size();
  }

  void add(std::string_view line, std::size_t number)
  {
    const std::vector<std::string_view> fields = fieldsOf(line, separator_);
    if (fields.size() != table_.columnCount && widthOf(fields) != table_.columnCount)
    {
      throw Error("Line ", number, " has ", fields.size(), " fields where the first row has ",
        table_.columnCount, ": ", inQuotes(line),
        ". The file may be cut short, or hold more than one table.");
    }
    for (std::size_t column = 0; column < table_.columnCount; ++column)
    {
      const std::string_view field = holdsRemarks_[column] ? "" : fields[column];
      const std::optional<double> value = numberIn(field);
      if (!value || (column < 2 && field.empty()))
      {
        throw Error("Line ", number, " has ", inQuotes(field), " in column ", column + 1,
          ", where a number belongs.");
      }
      hasPoints_ = hasPoints_ || contains(field, ".");
      hasCommas_ = hasCommas_ || contains(field, ",");
      if (hasPoints_ && hasCommas_)
      {
        throw Error("Line ", number, " has ", inQuotes(field),
          ", and the file mixes points and commas in its numbers. Save it with no marks between "
          "thousands.");
      }
      table_.values.push_back(*value);
    }
  }

private:
  Table& table_;
  std::string_view separator_;
  std::vector<bool> holdsRemarks_; ///< For each column.
  bool hasPoints_ = false;
  bool hasCommas_ = false;
};

} // namespace

std::vector<std::string_view> fieldsOf(std::string_view line, std::string_view separator)
{
  const bool isBlank = separator == " ";
  std::vector<std::string_view> fields;
  bool isQuoted = false;
  std::size_t start = 0;
  for (std::size_t at = 0; at <= line.size(); ++at)
  {
    isQuoted = isQuoted != (at < line.size() && line[at] == '"');
    const bool separates = at == line.size() || (isBlank && line[at] == '\t') ||
                           (line[at] == separator[0] && startsWith(line.substr(at), separator));
    if (separates && (!isQuoted || at == line.size()))
    {
      const std::string_view field = trimmed(line.substr(start, at - start), " \t\"");
      if (!isBlank || !field.empty())
      {
        fields.push_back(field);
      }
      start = at + 1;
    }
  }
  return fields;
}

Table parseTable(std::string_view contents)
{
  if (contents.find('\0') != std::string_view::npos)
  {
    throw Error("It is binary, or text in UTF-16. Export it as text, or save it as UTF-8.");
  }
  constexpr std::string_view byteOrderMark = "\xEF\xBB\xBF";
  contents.remove_prefix(startsWith(contents, byteOrderMark) ? byteOrderMark.size() : 0);

  Table table;
  std::optional<RowParser> rows;
  for (std::size_t number = 1; !contents.empty() && table.header.size() < mostHeaderLines; ++number)
  {
    const std::string_view line = takeLine(contents);
    if (trimmed(line, " \t,;|\"\x1A").empty() || (rows && startsWith(line, "#")))
    {
      continue;
    }
    if (const std::string_view separator = rows ? "" : separatorOf(line); !separator.empty())
    {
      rows.emplace(table, line, separator);
    }
    if (rows)
    {
      rows->add(line, number);
    }
    else
    {
      table.header.emplace_back(line);
    }
  }
  if (!rows)
  {
    throw Error("It has no rows of four numbers or more, as x, y, u and v would be. Export the "
                "vectors as text.");
  }
  return table;
}

} // namespace ridgelcs::piv
