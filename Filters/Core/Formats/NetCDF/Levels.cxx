#include "Formats/NetCDF/Levels.h"

#include "Base/Error.h"
#include "Base/Units.h"
#include "Base/Words.h"
#include "Formats/NetCDF/Timeline.h"
#include "Formats/NetCDF/VerticalFormulas.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ridgelcs::netcdf
{
namespace
{

bool isCalledLevel(const std::string& name)
{
  const std::string lower = lowered(name);
  return containsAny(lower, { "depth", "lev", "lay", "height", "alt", "pres", "isobaric", "sig",
                              "lv_", "bottom_top" }) ||
         startsWith(lower, "z") || startsWith(lower, "s_") ||
         isOneOf(lower, { "k", "k_l", "k_p1", "nz", "p" });
}

bool isLengthOrPressure(const Variable& variable)
{
  return parseLengthUnit(variable.units()) || parsePressureUnit(variable.units());
}

bool isPlainlyVertical(const Variable& variable)
{
  return !variable.text("positive").empty() || lowered(variable.text("axis")) == "z" ||
         !variable.text("formula_terms").empty() ||
         (isLengthOrPressure(variable) && isCalledLevel(variable.name));
}

const Variable* verticalCoordinateOf(
  const Catalog& catalog, const Variable& variable, const Dimension* along)
{
  const Variable* best = nullptr;
  int bestScore = 0;
  for (const Variable* other : catalog.around(*variable.file))
  {
    const bool isOwn = along && other->name == along->name;
    const bool hasFormula = !other->text("formula_terms").empty();
    const bool fits = along ? other->spans(*along) && (other->dimensions.size() == 1 || hasFormula)
                            : other->valueCount() == 1 && variable.listsAsCoordinate(*other);
    if (!fits || !(isOwn || isPlainlyVertical(*other)))
    {
      continue;
    }
    const bool saysHeight = hasFormula || isLengthOrPressure(*other);
    const int score =
      1 + (saysHeight ? 4 : 0) + (isOwn ? 2 : 0) + (variable.listsAsCoordinate(*other) ? 1 : 0);
    if (score > bestScore)
    {
      best = other;
      bestScore = score;
    }
  }
  return best;
}

/// File Level Unit may end in the way in which values grow, as in "cm down".
std::pair<std::string, std::string> unitAndSense(const std::string& given)
{
  const std::size_t blank = given.rfind(' ');
  const std::string last = lowered(given.substr(blank + 1));
  return isOneOf(last, { "up", "down" }) ? std::pair(given.substr(0, blank + 1), last)
                                         : std::pair(given, std::string());
}

/// The levels' standard name and formula terms. WRF gives neither, and ROMS not always.
std::pair<std::string, std::string> formulaOf(const Catalog& catalog, const File& file,
  const std::string& dimension, const Variable* coordinate)
{
  if (dimension == "bottom_top")
  {
    return { wrfLevels, "ph: PH phb: PHB" };
  }
  std::string name = coordinate ? coordinate->standardName() : "";
  std::string terms = coordinate ? coordinate->text("formula_terms") : "";
  if (dimension == "s_rho" && !verticalFormula(name))
  {
    // ROMS had only the first form until it began to say which.
    const Variable* form = catalog.find("Vtransform", file);
    const double number = form ? catalog.read(*form, {})[0] : file.number("Vtransform").value_or(1);
    const bool isSecond = number == 2 || file.text("VertCoordType") == "NEW";
    name = isSecond ? "ocean_s_coordinate_g2" : "ocean_s_coordinate_g1";
  }
  if (dimension == "s_rho" && terms.empty())
  {
    terms = text("s: s_rho eta: zeta depth: h depth_c: hc C: ",
      catalog.find("Cs_r", file) ? "Cs_r" : "Cs_rho");
  }
  return { name, terms };
}

/// What turns a term's values into metres or pascals.
double factorOf(const VerticalTerm& term, const Variable& variable, const Settings& settings)
{
  if (term.kind == VerticalTerm::Kind::Number)
  {
    return 1;
  }
  const auto parse = term.kind == VerticalTerm::Kind::Length ? parseLengthUnit : parsePressureUnit;
  for (const std::string& units : { unitAndSense(settings.fileLevelUnit).first, variable.units() })
  {
    if (const std::optional<double> factor = parse(units))
    {
      return *factor;
    }
  }
  throw Error("The levels depend on ", variable.title(),
    ", which has no known unit. Set File Level Unit to one such as m or Pa.");
}

} // namespace

const Dimension* levelDimensionOf(
  const Variable& variable, const std::vector<Dimension>& horizontal)
{
  const Dimension* time = timeDimensionOf(variable);
  const Dimension* found = nullptr;
  for (const Dimension& dimension : variable.dimensions)
  {
    const auto isIt = [&](const Dimension& other) { return other.name == dimension.name; };
    if (&dimension == time || std::any_of(horizontal.begin(), horizontal.end(), isIt))
    {
      continue;
    }
    if (found && found->size > 1 && dimension.size > 1)
    {
      throw Error("", variable.title(), " has the dimensions ", found->name, " and ",
        dimension.name,
        " beside those of time and the grid. Only one can be its levels: cut the other out of the "
        "file.");
    }
    if (!found || dimension.size > 1 || (found->size == 1 && isCalledLevel(dimension.name)))
    {
      found = &dimension;
    }
  }
  return found;
}

Levels::Levels(const Catalog& catalog, const Variable& variable, const Dimension* along,
  Medium medium, const Settings& settings)
  : variable_(variable)
  , settings_(settings)
  , medium_(medium)
  , coordinate_(verticalCoordinateOf(catalog, variable, along))
{
  dimension_ = along ? *along : dimension_;
  checkRoomFor(variable, static_cast<double>(dimension_.size));
  if (coordinate_)
  {
    values_ = catalog.readCoordinate(*coordinate_, { wholeOf(dimension_) });
  }
  findFormula(catalog);
  if (!formula_)
  {
    findHeights();
  }
}

void Levels::findFormula(const Catalog& catalog)
{
  const File& file = *variable_.file;
  const auto [name, terms] = formulaOf(catalog, file, dimension_.name, coordinate_);
  formula_ = verticalFormula(name);
  if (!formula_)
  {
    return;
  }
  arePressures_ = formula_->givesPressure;

  std::map<std::string, std::string> named;
  const std::vector<std::string> words = split(terms, " :");
  for (std::size_t at = 0; at + 1 < words.size(); at += 2)
  {
    named[lowered(words[at])] = words[at + 1];
  }
  for (const VerticalTerm& term : formula_->terms)
  {
    if (!term.name)
    {
      continue;
    }
    const std::string source = named[term.name];
    if (const Variable* found = catalog.find(source, file))
    {
      terms_[term.name] = found;
    }
    // Without its elevation the sea is taken as level, but no other term can be spared.
    else if (!term.isOptional || (!source.empty() && !formula_->isOfOcean))
    {
      doubt_ = text("The levels of ", variable_.title(), " depend on ",
        source.empty() ? term.name : source,
        ", which no file has. Add its file to File Name, or turn off All Levels.");
    }
  }
}

void Levels::findHeights()
{
  if (!coordinate_ || anyIsMissing(values_))
  {
    doubt_ = text("No variable gives the levels of ", variable_.title(), " along ", dimension_.name,
      ". Add the grid's file to File Name, or turn off All Levels.");
    return;
  }
  auto [units, sense] = unitAndSense(settings_.fileLevelUnit);
  units = units.empty() ? coordinate_->units() : units;
  sense = sense.empty() ? lowered(coordinate_->text("positive")) : sense;
  const std::optional<double> metres = parseLengthUnit(units);
  const std::optional<double> pascals = parsePressureUnit(units);
  if (!metres && !pascals)
  {
    doubt_ = text("The levels ", coordinate_->title(),
      units.empty() ? " have no unit"
                    : " have the unit " + inQuotes(units) + ", which is no length or pressure",
      R"(. Set File Level Unit to one such as "m down" or "hPa", or turn off All Levels.)");
    return;
  }
  arePressures_ = pascals.has_value();
  medium_ = containsAny(lowered(units), { "dbar", "decibar" }) ? Medium::Water : medium_;

  const std::string words =
    lowered(coordinate_->name + coordinate_->standardName() + coordinate_->text("long_name"));
  const bool isDepth = contains(words, "depth");
  const bool isHeight = containsAny(words, { "height", "altitude", "elevation" });
  const bool hasNegatives = *std::min_element(values_.begin(), values_.end()) < 0;
  if (metres && sense.empty() && !hasNegatives && !isDepth && !isHeight &&
      medium_ == Medium::Unknown && dimension_.size > 1)
  {
    doubt_ = text("Nothing says whether the levels ", coordinate_->title(),
      R"( are depths or heights. Set File Level Unit to ")", trimmed(units), R"( down" or ")",
      trimmed(units), R"( up".)");
  }
  const bool growsDown = sense.empty()
                           ? !hasNegatives && (isDepth || (!isHeight && medium_ == Medium::Water))
                           : sense == "down";
  const double factor = pascals     ? -*pascals / pascalsPerHectopascal
                        : growsDown ? -*metres
                                    : *metres;
  for (const double value : values_)
  {
    heights_.push_back(factor * value + 0.0); // Adding zero clears the sign of a zero.
  }
}

std::optional<bool> Levels::surfaceIsFirst() const
{
  const std::string name = lowered(dimension_.name);
  const bool rises = !values_.empty() && values_.front() < values_.back();
  const bool falls = !values_.empty() && values_.front() > values_.back();
  const std::string sense = coordinate_ ? lowered(coordinate_->text("positive")) : "";
  if (name == "bottom_top")
  {
    return true;
  }
  if (rises || falls)
  {
    if (arePressures_)
    {
      return (medium_ == Medium::Water) == rises;
    }
    if (formula_ && formula_->isOfOcean)
    {
      return falls;
    }
    if (formula_ || !heights_.empty() || containsAny(name, { "depth", "height" }))
    {
      return std::abs(values_.front()) < std::abs(values_.back());
    }
    if (!sense.empty() && medium_ != Medium::Unknown)
    {
      return ((sense == "down") == (medium_ == Medium::Water)) == rises;
    }
  }
  // ROMS counts from the bottom. FVCOM, NEMO and MITgcm count from the surface.
  if (isOneOf(name, { "s_rho", "siglay", "k", "depthu" }) || startsWith(name, "zmd"))
  {
    return name != "s_rho";
  }
  return std::nullopt;
}

std::size_t Levels::nearestSurface() const
{
  if (dimension_.size == 1)
  {
    return 0;
  }
  if (!heights_.empty())
  {
    const bool isLowest = arePressures_ && medium_ != Medium::Water;
    const auto isNearer = [&](double a, double b)
    { return isLowest ? a < b : std::abs(a) < std::abs(b); };
    return std::min_element(heights_.begin(), heights_.end(), isNearer) - heights_.begin();
  }
  if (const std::optional<bool> isFirst = surfaceIsFirst())
  {
    return *isFirst ? 0 : dimension_.size - 1;
  }
  throw Error("", variable_.title(), " has ", dimension_.size, " values along ", dimension_.name,
    ", and nothing says which is nearest the surface. Set Level to the index that you want.");
}

std::vector<std::size_t> Levels::upward() const
{
  if (!doubt_.empty())
  {
    throw Error("", doubt_);
  }
  std::vector<std::size_t> order(dimension_.size);
  std::iota(order.begin(), order.end(), 0);
  if (formula_)
  {
    if ((nearestSurface() == 0) == formula_->isOfOcean)
    {
      std::reverse(order.begin(), order.end());
    }
    return order;
  }
  std::sort(order.begin(), order.end(),
    [&](std::size_t a, std::size_t b) { return heights_[a] < heights_[b]; });
  const auto areLevel = [&](std::size_t a, std::size_t b) { return heights_[a] == heights_[b]; };
  if (std::adjacent_find(order.begin(), order.end(), areLevel) != order.end())
  {
    throw Error("The levels ", coordinate_->title(), " hold one value twice. Turn off All Levels.");
  }
  return order;
}

std::vector<float> Levels::heightsAtNodes(const TermReader& read) const
{
  std::array<std::vector<float>, VerticalFormula::mostTerms> columns;
  VerticalFormula::Values factors{};
  std::size_t count = 0;
  for (std::size_t index = 0; index < columns.size(); ++index)
  {
    const VerticalTerm& term = formula_->terms[index];
    if (const auto source = term.name ? terms_.find(term.name) : terms_.end();
        source != terms_.end())
    {
      factors[index] = factorOf(term, *source->second, settings_);
      columns[index] = read(*source->second);
      count = columns[index].size();
    }
  }
  std::vector<float> heights(count);
  for (std::size_t node = 0; node < count; ++node)
  {
    VerticalFormula::Values values{};
    for (std::size_t index = 0; index < columns.size(); ++index)
    {
      const bool isGiven = !columns[index].empty() && !std::isnan(columns[index][node]);
      values[index] =
        isGiven ? factors[index] * columns[index][node] : formula_->terms[index].whereMissing;
    }
    const double z = formula_->evaluate(values) / (arePressures_ ? -pascalsPerHectopascal : 1);
    heights[node] = std::abs(z) < 1e30 ? static_cast<float>(z) : 0;
  }
  return heights;
}

std::vector<LevelBlend> Levels::blendsFrom(const Levels& other) const
{
  const std::size_t count = dimension_.size;
  const std::size_t theirs = other.dimension_.size;
  const bool hasHeights =
    !heights_.empty() && !other.heights_.empty() && arePressures_ == other.arePressures_;
  std::vector<LevelBlend> blends(count);
  if (theirs == 1)
  {
    return blends;
  }
  if (!hasHeights || heights_ == other.heights_)
  {
    // A model keeps w on the faces between its levels, and above and below them all.
    for (std::size_t level = 0; level < count; ++level)
    {
      blends[level] =
        theirs == count ? LevelBlend{ level, level } : LevelBlend{ level, level + 1, 0.5 };
    }
    return theirs == count || theirs == count + 1 ? blends : std::vector<LevelBlend>();
  }
  std::multimap<double, std::size_t> sorted;
  for (std::size_t level = 0; level < theirs; ++level)
  {
    sorted.emplace(other.heights_[level], level);
  }
  for (std::size_t level = 0; level < count; ++level)
  {
    const auto next = sorted.lower_bound(heights_[level]);
    const auto above = next == sorted.end() ? std::prev(next) : next;
    const auto below = next == sorted.begin() ? next : std::prev(next);
    const double fraction =
      above == below ? 0 : (heights_[level] - below->first) / (above->first - below->first);
    constexpr double rounding = 1e-3;
    blends[level] = { fraction > 1 - rounding ? above->second : below->second,
      fraction < rounding ? below->second : above->second, fraction };
  }
  return blends;
}

} // namespace ridgelcs::netcdf
