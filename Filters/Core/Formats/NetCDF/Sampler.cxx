#include "Formats/NetCDF/Sampler.h"

#include "Base/Error.h"
#include "Base/Words.h"

#include <algorithm>
#include <cmath>

namespace ridgelcs::netcdf
{
namespace
{

/// Files of another region or other levels may have the very same shape, so the ends of their
/// coordinates are compared too.
bool agreeAlong(
  const Catalog& catalog, const Variable& a, const Variable& b, const std::string& name)
{
  const Dimension* along = a.dimension(name);
  const Dimension* other = b.dimension(name);
  if (!along || !other || along->size != other->size)
  {
    return !along && !other;
  }
  for (const Variable& coordinate : a.file->variables)
  {
    const Variable* twin = b.file->find(coordinate.name);
    const bool isPlace = a.listsAsCoordinate(coordinate) && startsWith(coordinate.units(), "deg");
    const bool isFixed = coordinate.dimension(name) && (coordinate.name == name || isPlace);
    if (!isFixed || !twin || !twin->dimension(name) || coordinate.valueCount() == 0 ||
        twin->valueCount() == 0)
    {
      continue;
    }
    for (const std::size_t end : { std::size_t(0), along->size - 1 })
    {
      const double mine = catalog.readCoordinate(coordinate, { { name, end, 1 } })[0];
      const double theirs = catalog.readCoordinate(*twin, { { name, end, 1 } })[0];
      if (std::abs(mine - theirs) > 1e-6 * std::max(std::abs(mine), 1.0))
      {
        return false;
      }
    }
  }
  return true;
}

} // namespace

Sampler::Sampler(const Catalog& catalog, const Field& field, const Record& record,
  const Patch& patch, std::size_t firstLevel, std::size_t levelCount)
  : field_(field)
  , patch_(patch)
  , blends_(field.levels.data() + firstLevel, field.levels.data() + firstLevel + levelCount)
{
  std::size_t lowest = SIZE_MAX;
  std::size_t highest = 0;
  for (const LevelBlend& blend : blends_)
  {
    lowest = std::min({ lowest, blend.first, blend.second });
    highest = std::max({ highest, blend.first, blend.second });
  }
  levels_ = { field.levelDimension, lowest, highest - lowest + 1 };

  std::vector<Range> ranges =
    field.location ? patch.windowOf(*field.location) : std::vector<Range>();
  ranges.push_back(levels_);
  const Variable& variable = *record.variable;
  for (const Range& range : ranges)
  {
    if (&variable != field.model && !agreeAlong(catalog, *field.model, variable, range.dimension))
    {
      throw Error("", variable.title(), " differs along ", range.dimension, " from ",
        field.model->title(), ". Open only files of one grid.");
    }
  }
  ranges.push_back(record.at);
  values_ = catalog.read(variable, ranges);
}

void Sampler::markLand(bool landIsZero)
{
  for (double& value : values_)
  {
    value = (landIsZero ? value > 0 : !(value > 0)) ? 0 : NAN;
  }
}

std::vector<float> Sampler::atNodes(Gaps gaps, double factor) const
{
  const std::size_t perLevel = values_.size() / levels_.count;
  std::vector<double> level(perLevel);
  std::vector<float> result;
  result.reserve(patch_.nodeCount() * blends_.size());
  for (const auto& [first, second, fraction] : blends_)
  {
    for (std::size_t at = 0; at < perLevel; ++at)
    {
      const double a = values_[(first - levels_.first) * perLevel + at];
      const double b = values_[(second - levels_.first) * perLevel + at];
      const bool takesEither = gaps == Gaps::Skip && std::isnan(a + b);
      const double value = factor * (takesEither ? std::fmax(a, b) : a + fraction * (b - a));
      level[at] = std::abs(value) < 1e30 ? value : NAN;
    }
    const std::vector<float> nodes =
      field_.location ? patch_.toNodes(*field_.location, level.data(), gaps)
                      : std::vector(patch_.nodeCount(), static_cast<float>(level[0]));
    result.insert(result.end(), nodes.begin(), nodes.end());
  }
  return result;
}

} // namespace ridgelcs::netcdf
