#include "Formats/NetCDF/Header.h"

#include "Base/Words.h"
#include "Formats/Paths.h"

#include <algorithm>

namespace ridgelcs::netcdf
{
namespace
{

template <typename Named>
const Named* firstCalled(const std::vector<Named>& items, const std::string& name)
{
  const auto found =
    std::find_if(items.begin(), items.end(), [&](const Named& item) { return item.name == name; });
  return found == items.end() ? nullptr : &*found;
}

} // namespace

std::string Described::text(const std::string& attribute) const
{
  const auto found = attributes.find(attribute);
  return found == attributes.end() ? "" : std::string(trimmed(found->second.text));
}

std::vector<double> Described::numbers(const std::string& attribute) const
{
  const auto found = attributes.find(attribute);
  if (found == attributes.end())
  {
    return {};
  }
  std::vector<double> values = found->second.numbers;
  for (const std::string& word : split(found->second.text, " ,"))
  {
    std::string_view rest = word;
    if (const std::optional<double> value = takeNumber(rest))
    {
      values.push_back(*value);
    }
  }
  return values;
}

std::optional<double> Described::number(const std::string& attribute) const
{
  const std::vector<double> values = numbers(attribute);
  return values.empty() ? std::nullopt : std::optional(values.front());
}

const Dimension* Variable::dimension(const std::string& dimensionName) const
{
  return firstCalled(dimensions, dimensionName);
}

bool Variable::spans(const Dimension& other) const
{
  const Dimension* own = dimension(other.name);
  return own && own->size == other.size;
}

double Variable::valueCount() const
{
  double count = 1;
  for (const Dimension& each : dimensions)
  {
    count *= static_cast<double>(each.size);
  }
  return count;
}

bool Variable::isDataArray() const
{
  return valueCount() > 1 && !dimension(name);
}

std::string Variable::units() const
{
  return text(attributes.count("units") > 0 ? "units" : "unit");
}

std::string Variable::standardName() const
{
  std::string standard = lowered(text("standard_name"));
  std::replace(standard.begin(), standard.end(), ' ', '_');
  return standard;
}

bool Variable::listsAsCoordinate(const Variable& other) const
{
  const std::vector<std::string> listed = split(text("coordinates"), " ,");
  return std::find(listed.begin(), listed.end(), other.name) != listed.end();
}

std::string Variable::title() const
{
  return name + " in " + fileNameOf(file->path);
}

const Variable* File::find(const std::string& name) const
{
  return firstCalled(variables, name);
}

} // namespace ridgelcs::netcdf
