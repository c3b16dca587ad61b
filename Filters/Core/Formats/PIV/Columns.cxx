#include "Formats/PIV/Columns.h"

#include "Base/Error.h"
#include "Base/Words.h"

#include <algorithm>
#include <cmath>

namespace ridgelcs::piv
{
namespace
{

struct Label
{
  std::string name; ///< In lower case, with only its letters and digits.
  std::string unit;
};

/// Reads "Velocity u [m/s]", "x (mm)", "U m/s" and "# x".
Label labelOf(std::string_view words)
{
  words = trimmed(words, " \t#%\"'");
  std::size_t cut = words.find_first_of("[(");
  if (cut == std::string_view::npos && words.size() > 2 && words[1] == ' ' &&
      !contains(lowered(words), "vel") && !contains(lowered(words), "pos"))
  {
    cut = 1;
  }
  Label label;
  for (const char letter : lowered(words.substr(0, cut)))
  {
    if (isLetter(letter) || isDigit(letter))
    {
      label.name += letter;
    }
  }
  label.unit = cut == std::string_view::npos ? "" : trimmed(words.substr(cut), " [()]");
  return label;
}

std::vector<Label> labelsIn(std::string_view line, std::string_view separator)
{
  std::vector<Label> labels;
  for (const std::string_view field : fieldsOf(trimmed(line, " #%"), separator))
  {
    labels.push_back(labelOf(field));
  }
  return labels;
}

/// What stands between each pair of quotes, up to the first word outside them.
std::vector<std::string> quotedWordsIn(std::string_view line)
{
  std::vector<std::string> words;
  while (startsWith(line = trimmed(line, " \t,;|="), "\""))
  {
    // A spreadsheet doubles the quotes.
    line.remove_prefix(std::min(line.find_first_not_of('"'), line.size()));
    const std::size_t end = std::min(line.find('"'), line.size());
    words.emplace_back(line.substr(0, end));
    line.remove_prefix(std::min(line.find_first_not_of('"', end), line.size()));
  }
  return words;
}

std::optional<double> numberAfter(std::string_view words, std::string_view key)
{
  const std::size_t at = words.rfind(key);
  std::string_view rest =
    at == std::string_view::npos ? "" : trimmed(words.substr(at + key.size()), " \"");
  return takeNumber(rest);
}

std::optional<std::size_t> columnCalled(const std::vector<Label>& labels, Words names)
{
  const auto found = std::find_if(
    labels.begin(), labels.end(), [&](const Label& label) { return isOneOf(label.name, names); });
  return found == labels.end() ? std::nullopt : std::optional<std::size_t>(found - labels.begin());
}

std::optional<Columns> columnsBy(const std::vector<Label>& labels)
{
  const std::array found{ columnCalled(labels, { "x", "positionx", "xposition" }),
    columnCalled(labels, { "y", "positiony", "yposition" }),
    columnCalled(labels,
      { "u", "vx", "ux", "velocityu", "velocityx", "xvelocity", "uvelocity", "xdisplacement" }),
    columnCalled(labels,
      { "v", "vy", "uy", "velocityv", "velocityy", "yvelocity", "vvelocity", "ydisplacement" }) };
  Columns columns;
  for (std::size_t index = 0; index < found.size(); ++index)
  {
    if (!found[index])
    {
      return std::nullopt;
    }
    columns.xyuv[index] = *found[index];
    columns.units[index] = labels[*found[index]].unit;
  }
  columns.areNamed = true;
  columns.goodIfPositive = columnCalled(labels, { "chc", "isvalid", "valid" }); // Insight, DaVis
  columns.maskedIfZero = columnCalled(labels, { "vectortype", "typevector" });  // PIVlab
  columns.goodIfZero = columnCalled(labels, { "flags", "flag" });               // OpenPIV
  // Before OpenPIV had flags, its mask marked the outliers.
  (columns.goodIfZero ? columns.maskedUnlessZero : columns.goodIfZero) =
    columnCalled(labels, { "mask" });
  // DaVis alone calls them so, and writes zeros for what it did not measure.
  columns.zerosAreDropouts = !columns.goodIfPositive && isOneOf(labels[columns.xyuv[2]].name,
                                                          { "velocityu", "xdisplacement" });
  return columns;
}

/// `#DaVis 8.1.6 2D-vector 32 64 64 "position" "mm" "position" "mm" "velocity" "m/s"`
std::optional<Columns> columnsOfDavis(const std::string& line)
{
  const std::vector<std::string> words = split(line, " \t,;|\"");
  if (words.size() < 12 || words[0] != "#DaVis")
  {
    return std::nullopt;
  }
  if (words[2] != "2D-vector")
  {
    throw Error(
      "It is DaVis's ", inQuotes(words[2]), " export. Export the field as a 2D vector instead.");
  }
  Columns columns;
  columns.units = { words[7], words[9], words[11], words[11] };
  columns.zerosAreDropouts = true;
  columns.areNamed = true;
  std::string_view rows = words[4];
  std::string_view perRow = words[5];
  columns.statedRows = takeNumber(rows).value_or(0) * takeNumber(perRow).value_or(0);
  return columns;
}

/// Insight writes Tecplot's header, and DaVis and PIVlab can.
std::vector<Label> labelsOfTecplot(const std::string& header)
{
  constexpr std::string_view key = "VARIABLES";
  const std::size_t at = header.rfind(key);
  std::vector<Label> labels;
  for (const std::string& word :
    quotedWordsIn(at == std::string::npos ? "" : header.substr(at + key.size())))
  {
    labels.push_back(labelOf(word));
  }
  return labels;
}

/// The ways in which the header might name the columns, the likeliest first.
std::vector<std::vector<Label>> readingsOf(
  const std::vector<std::string>& lines, const std::string& header)
{
  std::vector<std::vector<Label>> readings{ labelsOfTecplot(header) };
  for (auto line = lines.rbegin(); line != lines.rend(); ++line)
  {
    // Between blanks, only its bracket shows where a label such as "Vector type [-]" ends.
    for (const std::string_view separator : { ";", "\t", "|", ",", "]", " " })
    {
      readings.push_back(labelsIn(*line, separator));
    }
  }
  return readings;
}

void checkLabelCount(std::vector<Label> labels, const Table& table)
{
  while (labels.back().name.empty())
  {
    labels.pop_back();
  }
  const auto isBlankFrom = [&](std::size_t first)
  {
    return std::all_of(&table.values[first], table.values.data() + table.columnCount,
      [](double value) { return std::isnan(value); });
  };
  if (labels.size() > table.columnCount ||
      (labels.size() < table.columnCount && !isBlankFrom(labels.size())))
  {
    throw Error("Its header names ", labels.size(), " columns, and its rows have ",
      table.columnCount,
      ". If commas both separate the numbers and mark their decimals, save it with tabs or "
      "semicolons.");
  }
}

} // namespace

VectorState Columns::stateOf(const Table& table, std::size_t row) const
{
  const auto holds = [&](const std::optional<std::size_t>& column, auto test)
  { return column && test(table.at(row, *column)); };
  if (holds(maskedIfZero, [](double flag) { return flag == 0; }) ||
      holds(maskedUnlessZero, [](double flag) { return std::abs(flag) > 0; }))
  {
    return VectorState::Masked;
  }
  const double u = table.at(row, xyuv[2]);
  const double v = table.at(row, xyuv[3]);
  // Insight writes 9.99e9 for a vector that it has removed.
  const bool isBad = !(std::abs(u) < 1e9 && std::abs(v) < 1e9) ||
                     (zerosAreDropouts && u == 0 && v == 0) ||
                     holds(goodIfPositive, [](double flag) { return !(flag > 0); }) ||
                     holds(goodIfZero, [](double flag) { return flag != 0; });
  return isBad ? VectorState::Dropout : VectorState::Measured;
}

Columns columnsOf(const Table& table)
{
  std::string header;
  for (const std::string& line : table.header)
  {
    header += line + " ";
    if (const std::optional<Columns> columns = columnsOfDavis(line))
    {
      checkLabelCount(std::vector<Label>(columns->xyuv.size(), { "x", "" }), table);
      return *columns;
    }
  }
  for (const std::vector<Label>& labels : readingsOf(table.header, header))
  {
    if (std::optional<Columns> columns = columnsBy(labels))
    {
      checkLabelCount(labels, table);
      const std::string zone = header.substr(std::min(header.rfind("ZONE"), header.size()));
      if (const auto i = numberAfter(zone, "I="), j = numberAfter(zone, "J="); i && j)
      {
        columns->statedRows = *i * *j;
      }
      if (const std::optional<double> microseconds = numberAfter(header, "MicrosecondsPerDeltaT=");
          microseconds > 0.0)
      {
        columns->secondsPerPulses = *microseconds * 1e-6;
      }
      return *columns;
    }
  }
  if (containsAny(header, { "VARIABLES", "#DaVis" }))
  {
    throw Error("Its header is Insight's or DaVis's, but its x, y, u and v and their units cannot "
                "be made out. Export it again.");
  }
  return {};
}

} // namespace ridgelcs::piv
