#include "Formats/NetCDF/Catalog.h"

#include "Base/Error.h"
#include "Base/Limits.h"
#include "Base/System.h"
#include "Base/Words.h"
#include "Formats/Paths.h"

#include <algorithm>
#include <cmath>

namespace ridgelcs::netcdf
{
namespace
{

/// From stored values to real ones, by sections 2.5.1 and 8.1 of the CF conventions.
class Packing
{
public:
  Packing(const Variable& variable, bool heedsValidRange)
    : scale_(variable.number("scale_factor").value_or(1))
    , offset_(variable.number("add_offset").value_or(0))
    , fills_(variable.numbers("missing_value"))
  {
    const bool hasIntegers = variable.storage == Storage::Integers;
    if (hasIntegers && lowered(variable.text("_Unsigned")) == "true")
    {
      wrap_ = std::ldexp(1, variable.bits);
    }
    if (const std::optional<double> fill = variable.number("_FillValue"))
    {
      fills_.push_back(*fill);
    }
    else if (hasIntegers && variable.bits > 8 && wrap_ == 0)
    {
      fills_.push_back(1 - std::ldexp(1, variable.bits - 1)); // The library's own.
    }
    for (double& fill : fills_)
    {
      const bool wasRounded = variable.storage == Storage::Floats && std::abs(fill) < 1e38;
      fill = wasRounded ? static_cast<float>(fill) : withoutSign(fill);
    }
    if (heedsValidRange)
    {
      readValidRange(variable);
    }
  }

  double unpack(double stored) const
  {
    stored = withoutSign(stored);
    const double value = stored * scale_ + offset_;
    const double judged = rangeIsUnpacked_ ? value : stored;
    const bool isValid = judged >= lowest_ && judged <= highest_ && std::abs(value) < 1e19 &&
                         std::find(fills_.begin(), fills_.end(), stored) == fills_.end();
    return isValid ? value : NAN;
  }

private:
  double withoutSign(double stored) const { return stored < 0 ? stored + wrap_ : stored; }

  void readValidRange(const Variable& variable)
  {
    std::vector<double> range = variable.numbers("valid_range");
    if (range.size() != 2)
    {
      range = { variable.number("valid_min").value_or(lowest_),
        variable.number("valid_max").value_or(highest_) };
    }
    // It should be of the stored type. Where it is not, it is meant for the unpacked values.
    for (const auto& [name, attribute] : variable.attributes)
    {
      rangeIsUnpacked_ |= isOneOf(name, { "valid_range", "valid_min", "valid_max" }) &&
                          variable.storage == Storage::Integers && !attribute.isInteger;
    }
    lowest_ = rangeIsUnpacked_ ? range[0] : withoutSign(range[0]);
    highest_ = rangeIsUnpacked_ ? range[1] : withoutSign(range[1]);
  }

  double scale_;
  double offset_;
  std::vector<double> fills_;
  double wrap_ = 0;
  double lowest_ = -HUGE_VAL;
  double highest_ = HUGE_VAL;
  bool rangeIsUnpacked_ = false;
};

std::vector<double> unpacked(std::vector<double> values, const Packing& packing)
{
  for (double& value : values)
  {
    value = packing.unpack(value);
  }
  return values;
}

/// Walks the stored values by the ranges' strides, with the first range running fastest.
std::vector<double> reordered(const std::vector<double>& stored, const std::vector<Range>& ranges,
  const std::vector<std::size_t>& strides, std::size_t total)
{
  std::vector<double> values(total);
  std::vector<std::size_t> index(ranges.size());
  std::size_t from = 0;
  for (double& value : values)
  {
    value = stored[from];
    for (std::size_t axis = 0; axis < ranges.size(); ++axis)
    {
      from += strides[axis];
      if (++index[axis] < ranges[axis].count)
      {
        break;
      }
      from -= strides[axis] * index[axis];
      index[axis] = 0;
    }
  }
  return values;
}

} // namespace

bool anyIsMissing(const std::vector<double>& values)
{
  return std::any_of(values.begin(), values.end(), [](double value) { return std::isnan(value); });
}

void checkRoomFor(const Variable& variable, double count)
{
  if (count > limits::meshItems)
  {
    throw Error("", variable.title(), " needs ", count, " values at once, past the limit of ",
      limits::meshItems, ". Cut a region or some levels out of the file.");
  }
  // Asking the system takes longer than a small read does.
  constexpr double bytesPerValue = 40;
  if (count > 1e6 && bytesPerValue * count > availableMemory())
  {
    throw Error("", variable.title(), " needs ", count,
      " values at once, which would not fit in the free memory. Read one level, use more ranks, or "
      "cut a region out of the file.");
  }
}

Catalog::Catalog(std::unique_ptr<Library> library, const std::vector<std::string>& paths)
  : library_(std::move(library))
{
  for (const std::string& path : inNaturalOrder(paths))
  {
    files_.push_back(library_->describe(path));
  }
  for (File& file : files_)
  {
    for (Variable& variable : file.variables)
    {
      variable.file = &file;
      // A model that has only just begun a file has written no record to it.
      if (variable.valueCount() > 0)
      {
        byName_[variable.name].push_back(&variable);
      }
    }
  }
}

Variables Catalog::around(const File& file) const
{
  Variables variables;
  for (const Variable& variable : file.variables)
  {
    if (variable.valueCount() > 0)
    {
      variables.push_back(&variable);
    }
  }
  for (const auto& [name, namesakes] : byName_)
  {
    if (const Variable* variable = find(name, file); variable->file != &file)
    {
      variables.push_back(variable);
    }
  }
  return variables;
}

const Variable* Catalog::find(const std::string& name, const File& file) const
{
  if (const Variable* own = file.find(name); own && own->valueCount() > 0)
  {
    return own;
  }
  const auto found = byName_.find(name);
  return found == byName_.end() ? nullptr : found->second.front();
}

Variables Catalog::all(const std::string& name) const
{
  const auto found = byName_.find(name);
  return found == byName_.end() ? Variables() : found->second;
}

std::vector<double> Catalog::read(const Variable& variable, const std::vector<Range>& ranges) const
{
  return unpacked(readStored(variable, ranges), Packing(variable, true));
}

std::vector<double> Catalog::readCoordinate(
  const Variable& variable, const std::vector<Range>& ranges) const
{
  return unpacked(readStored(variable, ranges), Packing(variable, false));
}

std::vector<double> Catalog::readStored(
  const Variable& variable, const std::vector<Range>& ranges) const
{
  double total = 1;
  for (const Range& range : ranges)
  {
    total *= static_cast<double>(range.count);
  }
  checkRoomFor(variable, total);
  if (total == 0)
  {
    return {};
  }

  const std::size_t rank = variable.dimensions.size();
  std::vector<std::size_t> first(rank, 0);
  std::vector<std::size_t> count(rank, 1);
  std::vector<std::size_t> strides(ranges.size(), 0);
  std::size_t stride = 1;
  for (std::size_t axis = rank; axis-- > 0;)
  {
    const Dimension& dimension = variable.dimensions[axis];
    const auto range = std::find_if(ranges.begin(), ranges.end(),
      [&](const Range& each) { return each.dimension == dimension.name; });
    if (range != ranges.end() && strides[range - ranges.begin()] == 0)
    {
      first[axis] = range->first;
      count[axis] = range->count;
      strides[range - ranges.begin()] = stride;
      stride *= range->count;
    }
    if (first[axis] + count[axis] > dimension.size)
    {
      throw Error("", variable.title(), " has only ", dimension.size, " values along ",
        dimension.name, ", where ", first[axis] + count[axis],
        " are needed. Open only files of one grid.");
    }
  }
  return reordered(
    library_->read(variable, first, count), ranges, strides, static_cast<std::size_t>(total));
}

} // namespace ridgelcs::netcdf
