#include "Base/Units.h"

#include "Base/Words.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace ridgelcs
{
namespace
{

/// Of length, time and pressure.
using Powers = std::array<double, 3>;

/// Time is kept apart, since a Cartesian mesh takes its unit of length from the speed's.
struct Unit
{
  double factor = 1;
  double seconds = 1;
  Powers powers{};

  void multiply(const Unit& other, double power)
  {
    factor *= std::pow(other.factor, power);
    seconds *= std::pow(other.seconds, power);
    for (std::size_t base = 0; base < powers.size(); ++base)
    {
      powers[base] += power * other.powers[base];
    }
  }
};

std::optional<Unit> singularUnit(std::string_view word)
{
  constexpr double year = 365.2425 * secondsPerDay;
  const auto length = [](double metres) { return Unit{ metres, 1, { 1, 0, 0 } }; };
  const auto time = [](double seconds) { return Unit{ 1, seconds, { 0, 1, 0 } }; };
  const auto pressure = [](double pascals) { return Unit{ pascals, 1, { 0, 0, 1 } }; };
  static const std::vector<std::pair<std::vector<std::string>, Unit>> table{
    { split("m meter metre gpm"), length(1) },
    { split("cm centimeter centimetre"), length(1e-2) },
    { split("mm millimeter millimetre"), length(1e-3) },
    { split("um \xC2\xB5m \xCE\xBCm \xB5m micron micrometer micrometre"), length(1e-6) },
    { split("km kilometer kilometre"), length(1e3) },
    { split("ft foot feet"), length(0.3048) },
    { split("ns nanosecond"), time(1e-9) },
    { split("us microsecond"), time(1e-6) },
    { split("ms msec millisecond"), time(1e-3) },
    { split("s sec second"), time(1) },
    { split("min minute"), time(60) },
    { split("h hr hour"), time(3600) },
    { split("d day"), time(secondsPerDay) },
    { split("week"), time(7 * secondsPerDay) },
    { split("month"), time(year / 12) },
    { split("yr year"), time(year) },
    { split("pa pascal"), pressure(1) },
    { split("hpa hectopascal mb mbar millibar"), pressure(100) },
    { split("kpa kilopascal"), pressure(1e3) },
    { split("dbar decibar"), pressure(1e4) },
    { split("bar"), pressure(1e5) },
    { split("knot kt kn"), { 1852, 1.0 / 3600, { 1, -1, 0 } } },
  };
  for (const auto& [names, unit] : table)
  {
    if (std::find(names.begin(), names.end(), word) != names.end())
    {
      return unit;
    }
  }
  return std::nullopt;
}

std::optional<Unit> namedUnit(std::string_view word)
{
  const std::optional<Unit> unit = singularUnit(word);
  const bool mayBePlural = !unit && word.size() > 2 && word.back() == 's';
  return mayBePlural ? singularUnit(word.substr(0, word.size() - 1)) : unit;
}

/// As in "s-1", "s^-1", "s**-1" and "m2".
double takePower(std::string_view& rest)
{
  std::string_view after = rest.substr(std::min(rest.find_first_not_of("^*({"), rest.size()));
  const std::size_t sign = startsWith(after, "-") ? 1 : 0;
  if (after.size() <= sign || !isDigit(after[sign]))
  {
    return 1;
  }
  rest = after.substr(sign + 1);
  return (sign ? -1 : 1) * (after[sign] - '0');
}

std::optional<Unit> parseUnit(const std::string& units)
{
  if (containsAny(units, { "Mm", "mPa", "MPa" }))
  {
    return std::nullopt; // Only its case tells mega from milli.
  }
  const std::string lower = lowered(units);
  Unit product;
  bool divides = false;
  bool hasName = false;
  for (std::string_view rest = lower; !(rest = trimmed(rest, " \t.*_(){}[]")).empty();)
  {
    const auto isOfName = [](char letter) { return isLetter(letter) || (letter & 0x80) != 0; };
    const std::string_view word =
      rest.substr(0, std::find_if_not(rest.begin(), rest.end(), isOfName) - rest.begin());
    if (rest.front() == '/' || word == "per")
    {
      divides = true;
      rest.remove_prefix(std::max<std::size_t>(word.size(), 1));
      continue;
    }
    rest.remove_prefix(word.size());
    const std::optional<Unit> unit =
      word.empty() ? Unit{ takeNumber(rest).value_or(0) } : namedUnit(word);
    if (!unit || !(unit->factor > 0) || (word.empty() && hasName && !divides))
    {
      return std::nullopt;
    }
    const double power = takePower(rest);
    // "m/s-1" is a common slip, and can mean only one thing.
    product.multiply(*unit, divides ? -std::abs(power) : power);
    divides = false;
    hasName = hasName || !word.empty();
  }
  return divides || !std::isnormal(product.factor * product.seconds) ? std::nullopt
                                                                     : std::optional(product);
}

std::optional<double> sizeOf(const std::string& units, const Powers& powers)
{
  const std::optional<Unit> unit = parseUnit(units);
  return unit && unit->powers == powers ? std::optional(unit->factor * unit->seconds)
                                        : std::nullopt;
}

} // namespace

std::optional<SpeedUnit> parseSpeedUnit(const std::string& units)
{
  std::string spaced = units;
  // "ms-1" is never meant as "a millisecond".
  if (const std::size_t at = lowered(units).find("ms"); at < 2)
  {
    spaced.insert(at + 1, " ");
  }
  const std::optional<Unit> unit = parseUnit(spaced);
  if (!unit || unit->powers != Powers{ 1, -1, 0 })
  {
    return std::nullopt;
  }
  return SpeedUnit{ unit->factor, 1 / unit->seconds };
}

std::optional<double> parseTimeUnit(const std::string& units)
{
  return sizeOf(units.substr(0, lowered(units).find(" since")), { 0, 1, 0 });
}

std::optional<double> parseLengthUnit(const std::string& units)
{
  return sizeOf(units, { 1, 0, 0 });
}

std::optional<double> parsePressureUnit(const std::string& units)
{
  return sizeOf(units, { 0, 0, 1 });
}

std::optional<double> parsePressureRateUnit(const std::string& units)
{
  return sizeOf(units, { 0, -1, 1 });
}

} // namespace ridgelcs
