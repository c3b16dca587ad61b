#pragma once

#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

/// Small things done to text. None depends on the locale.
namespace ridgelcs
{

using Words = std::initializer_list<std::string_view>;

constexpr bool isDigit(char letter)
{
  return letter >= '0' && letter <= '9';
}

constexpr bool isLetter(char letter)
{
  return (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z');
}

std::string lowered(std::string_view words);
std::string_view trimmed(std::string_view words, std::string_view blanks = " \t\r\n");
/// The runs between the separators, less the empty ones.
std::vector<std::string> split(std::string_view words, std::string_view separators = " \t\r\n");
/// "a, b, c", cut short if there are many.
std::string joined(const std::vector<std::string>& names);
/// In quotes, cut short, and with only letters that a message can show.
std::string inQuotes(std::string_view words);

bool startsWith(std::string_view words, std::string_view start);
bool endsWith(std::string_view words, std::string_view end);
bool contains(std::string_view words, std::string_view part);
bool containsAny(std::string_view words, Words parts);
bool isOneOf(std::string_view word, Words choices);

/// Takes a number from the front of the words, if one is there.
std::optional<double> takeNumber(std::string_view& words);

} // namespace ridgelcs
