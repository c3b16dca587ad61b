#include "Base/Words.h"

#include <algorithm>

#ifdef RIDGELCS_USE_FAST_FLOAT
#include <fast_float/fast_float.h>
namespace numbers = fast_float;
#else
#include <charconv>
namespace numbers = std;
#endif

namespace ridgelcs
{

std::string lowered(std::string_view words)
{
  std::string lower(words);
  for (char& letter : lower)
  {
    letter = letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
  }
  return lower;
}

std::string_view trimmed(std::string_view words, std::string_view blanks)
{
  words.remove_prefix(std::min(words.find_first_not_of(blanks), words.size()));
  return words.substr(0, words.find_last_not_of(blanks) + 1);
}

std::vector<std::string> split(std::string_view words, std::string_view separators)
{
  std::vector<std::string> runs;
  for (std::size_t first = words.find_first_not_of(separators); first < words.size();)
  {
    const std::size_t end = words.find_first_of(separators, first);
    runs.emplace_back(words.substr(first, end - first));
    first = words.find_first_not_of(separators, end);
  }
  return runs;
}

std::string joined(const std::vector<std::string>& names)
{
  constexpr std::size_t most = 30;
  std::string list;
  for (std::size_t index = 0; index < std::min(names.size(), most); ++index)
  {
    list += (index > 0 ? ", " : "") + names[index];
  }
  return names.size() > most ? list + " and more" : list;
}

std::string inQuotes(std::string_view words)
{
  constexpr std::size_t most = 60;
  std::string shown(words.substr(0, most));
  std::replace_if(
    shown.begin(), shown.end(), [](unsigned char letter) { return letter < ' ' || letter > '~'; },
    '?');
  return '"' + shown + (words.size() > most ? "...\"" : "\"");
}

bool startsWith(std::string_view words, std::string_view start)
{
  return words.substr(0, start.size()) == start;
}

bool endsWith(std::string_view words, std::string_view end)
{
  return words.size() >= end.size() && words.substr(words.size() - end.size()) == end;
}

bool contains(std::string_view words, std::string_view part)
{
  return words.find(part) != std::string_view::npos;
}

bool containsAny(std::string_view words, Words parts)
{
  return std::any_of(
    parts.begin(), parts.end(), [&](std::string_view part) { return contains(words, part); });
}

bool isOneOf(std::string_view word, Words choices)
{
  return std::find(choices.begin(), choices.end(), word) != choices.end();
}

std::optional<double> takeNumber(std::string_view& words)
{
  const char* first = words.data() + (startsWith(words, "+") ? 1 : 0);
  double number = 0;
  const auto [end, fault] = numbers::from_chars(first, words.data() + words.size(), number);
  if (fault != std::errc())
  {
    return std::nullopt;
  }
  words.remove_prefix(end - words.data());
  return number;
}

} // namespace ridgelcs
