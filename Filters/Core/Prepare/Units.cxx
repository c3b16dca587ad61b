#include "Prepare/Units.h"

#include <algorithm>
#include <cctype>
#include <map>
#include <sstream>
#include <vector>

namespace ridgelcs
{
namespace
{

using Table = std::map<std::string, double>;

std::vector<std::string> wordsOf(std::string text)
{
  std::transform(text.begin(), text.end(), text.begin(),
    [](unsigned char letter)
    { return std::isalpha(letter) ? static_cast<char>(std::tolower(letter)) : ' '; });
  std::vector<std::string> words;
  std::istringstream stream(text);
  for (std::string word; stream >> word;)
  {
    words.push_back(word);
  }
  return words;
}

std::optional<double> lookUp(const Table& table, std::string word)
{
  if (table.count(word) == 0 && word.size() > 2 && word.back() == 's')
  {
    word.pop_back();
  }
  const auto found = table.find(word);
  return found == table.end() ? std::nullopt : std::optional(found->second);
}

std::optional<double> metresIn(const std::string& word)
{
  static const Table table{ { "m", 1 }, { "meter", 1 }, { "metre", 1 }, { "cm", 1e-2 },
    { "centimeter", 1e-2 }, { "centimetre", 1e-2 }, { "mm", 1e-3 }, { "millimeter", 1e-3 },
    { "millimetre", 1e-3 }, { "km", 1e3 }, { "kilometer", 1e3 }, { "kilometre", 1e3 } };
  return lookUp(table, word);
}

std::optional<double> secondsIn(const std::string& word)
{
  constexpr double day = 86400;
  static const Table table{ { "nanosecond", 1e-9 }, { "microsecond", 1e-6 }, { "ms", 1e-3 },
    { "millisecond", 1e-3 }, { "s", 1 }, { "sec", 1 }, { "second", 1 }, { "min", 60 },
    { "minute", 60 }, { "h", 3600 }, { "hr", 3600 }, { "hour", 3600 }, { "d", day }, { "day", day },
    { "week", 7 * day }, { "month", 365.2425 / 12 * day }, { "yr", 365.2425 * day },
    { "year", 365.2425 * day } };
  return lookUp(table, word);
}

} // namespace

std::optional<SpeedUnit> parseSpeedUnit(const std::string& units)
{
  std::vector<std::string> words = wordsOf(units);
  const auto per = std::find(words.begin(), words.end(), "per");
  const bool divides = per != words.end() || units.find('/') != std::string::npos ||
                       units.find("-1") != std::string::npos;
  words.erase(std::remove(words.begin(), words.end(), "per"), words.end());
  // A factor, as in "0.01 m s-1", or a power, as in "m2/s", is beyond this.
  if (words.empty() || units.find_first_of("023456789") != std::string::npos)
  {
    return std::nullopt;
  }
  if (words.size() == 1 && lookUp({ { "knot", 1 }, { "kt", 1 }, { "kn", 1 } }, words[0]))
  {
    return SpeedUnit{ 1852, 3600 };
  }
  if (words.size() == 1 && words[0].back() == 's')
  {
    words = { words[0].substr(0, words[0].size() - 1), "s" }; // "ms-1"
  }
  if (words.size() == 2 && divides && metresIn(words[0]) && secondsIn(words[1]))
  {
    return SpeedUnit{ *metresIn(words[0]), *secondsIn(words[1]) };
  }
  return std::nullopt;
}

std::optional<double> parseTimeUnit(const std::string& units)
{
  const std::vector<std::string> words = wordsOf(units);
  const bool isDuration = words.size() == 1 || (words.size() > 1 && words[1] == "since");
  return isDuration ? secondsIn(words[0]) : std::nullopt;
}

} // namespace ridgelcs
