#include "Formats/NetCDF/Coordinates.h"

#include "Base/Error.h"
#include "Base/Units.h"
#include "Base/Words.h"
#include "Formats/NetCDF/Timeline.h"
#include "Formats/Sphere.h"

#include <algorithm>
#include <cmath>

namespace ridgelcs::netcdf
{
namespace
{

/// In order of preference.
enum class Role
{
  Globe,
  RotatedGlobe,
  Plane,
  None
};

/// The words that mark a coordinate along one axis.
struct AxisWords
{
  std::string_view letter;
  std::string_view side;
  std::string_view standard;
  std::string_view brief;
  std::string_view nemo;
  std::string_view wrf;
};

constexpr std::array<AxisWords, 2> axisWords{ {
  { "x", "east", "longitude", "lon", "glam", "xlong" },
  { "y", "north", "latitude", "lat", "gphi", "xlat" },
} };

bool isAngle(const std::string& lowerUnits)
{
  return startsWith(lowerUnits, "deg") || startsWith(lowerUnits, "rad");
}

Role roleOf(const Variable& variable, int axis)
{
  const AxisWords& words = axisWords[axis];
  const std::string name = lowered(variable.name);
  const std::string units = lowered(variable.units());
  const std::string standard = variable.standardName();
  if (variable.storage == Storage::Letters)
  {
    return Role::None;
  }
  if (standard == text("grid_", words.standard) || name == text("r", words.brief))
  {
    return Role::RotatedGlobe;
  }
  const std::string_view side = trimmed(
    std::string_view(units).substr(std::min(units.find_first_not_of("degrs"), units.size())), "_ ");
  const bool hasSide =
    startsWith(units, "deg") && (endsWith(units, words.side) || side == words.side.substr(0, 1) ||
                                  (axis == 0 && isOneOf(units, { "degreee", "degreese" })));
  const bool isCalledSo = startsWith(name, words.brief) || endsWith(name, words.brief) ||
                          startsWith(name, words.nemo) || startsWith(name, words.wrf);
  if (hasSide || startsWith(standard, words.standard) ||
      (isCalledSo && (units.empty() || isAngle(units))))
  {
    return Role::Globe;
  }
  const bool isPlanar =
    standard == text("projection_", words.letter, "_coordinate") ||
    lowered(variable.text("axis")) == words.letter || endsWith(name, text("node_", words.letter)) ||
    (startsWith(name, words.letter) &&
      isOneOf(name.substr(1), { "", "c", "g", "h", "q", "t", "u", "v", "p1", "_rho", "_u", "_v" }));
  return isPlanar ? Role::Plane : Role::None;
}

/// Less its time, which WRF and NEMO give even to coordinates.
std::vector<Dimension> spaceDimensionsOf(const Variable& variable)
{
  const Dimension* time = timeDimensionOf(variable);
  std::vector<Dimension> dimensions;
  std::copy_if(variable.dimensions.rbegin(), variable.dimensions.rend(),
    std::back_inserter(dimensions), [&](const Dimension& each) { return &each != time; });
  return dimensions;
}

/// The last dimension is i, unless it says otherwise.
std::vector<Dimension> asIAndJ(std::vector<Dimension> dimensions, const File& file)
{
  const Variable* own = file.find(dimensions[0].name);
  const std::string name = lowered(dimensions[0].name);
  if ((own && roleOf(*own, 1) != Role::None) || isOneOf(name, { "y", "j", "ny", "nj" }) ||
      startsWith(name, "eta_") || startsWith(name, "south_north"))
  {
    std::swap(dimensions[0], dimensions[1]);
  }
  return dimensions;
}

std::optional<CoordinatePair> paired(const Variable& x, const Variable& y)
{
  const std::vector<Dimension> ofX = spaceDimensionsOf(x);
  const std::vector<Dimension> ofY = spaceDimensionsOf(y);
  const auto isSame = [](const Dimension& a, const Dimension& b)
  { return a.name == b.name && a.size == b.size; };
  if (ofX.size() == 1 && ofY.size() == 1)
  {
    return CoordinatePair{ &x, &y, isSame(ofX[0], ofY[0]) ? ofX : std::vector{ ofX[0], ofY[0] } };
  }
  if (ofX.size() == 2 && ofX[0].name != ofX[1].name &&
      std::is_permutation(ofX.begin(), ofX.end(), ofY.begin(), ofY.end(), isSame))
  {
    return CoordinatePair{ &x, &y, asIAndJ(ofX, *x.file) };
  }
  return std::nullopt;
}

/// The letter by which a model tells one staggered point from another: u in "ULONG" and "lon_u".
char pointLetterOf(const std::string& name)
{
  const std::string lower = lowered(name);
  if (endsWith(lower, "rho") || isOneOf(lower, { "xlong", "xlat", "xc", "yc" }))
  {
    return 't';
  }
  return lower.empty()                                        ? ' '
         : isOneOf(lower.substr(1), { "long", "lon", "lat" }) ? lower[0]
                                                              : lower.back();
}

template <typename Score>
std::vector<CoordinatePair> pairsAmong(const Variables& variables, const Score& scoreOf)
{
  std::array<std::vector<std::pair<const Variable*, Role>>, 2> candidates;
  for (const Variable* variable : variables)
  {
    for (int axis = 0; axis < 2; ++axis)
    {
      if (const Role role = roleOf(*variable, axis); role != Role::None)
      {
        candidates[axis].emplace_back(variable, role);
      }
    }
  }
  std::multimap<int, CoordinatePair> ranked;
  for (const auto& [x, role] : candidates[0])
  {
    for (const auto& [y, roleOfY] : candidates[1])
    {
      if (const auto pair = role == roleOfY && x != y ? paired(*x, *y) : std::nullopt)
      {
        ranked.emplace(100 * static_cast<int>(role) - scoreOf(*x) - scoreOf(*y), *pair);
      }
    }
  }
  std::vector<CoordinatePair> pairs;
  pairs.reserve(ranked.size());
  for (const auto& [rank, pair] : ranked)
  {
    pairs.push_back(pair);
  }
  return pairs;
}

std::string unitsOf(const Variable& coordinate, const Settings& settings)
{
  return settings.fileLengthUnit.empty() ? coordinate.units() : settings.fileLengthUnit;
}

/// What turns a coordinate's values into degrees or metres.
double factorOf(const Variable& coordinate, bool isGeographic, const Settings& settings)
{
  const std::string units = unitsOf(coordinate, settings);
  if (isGeographic)
  {
    return startsWith(lowered(units), "rad") ? 1 / sphere::degree : 1;
  }
  if (const std::optional<double> metres = parseLengthUnit(units))
  {
    return *metres;
  }
  throw Error("The coordinate ", coordinate.title(),
    units.empty() ? " has no unit" : " has the unit " + inQuotes(units) + ", which is not known",
    ". Set File Length Unit to one such as m, km or degrees, or open the grid's file too.");
}

/// By the rotated pole of appendix F of the CF conventions.
void unrotate(Places& places, const Catalog& catalog, const Variable& field)
{
  const Variable* mapping = catalog.find(field.text("grid_mapping"), *field.file);
  const auto longitude = mapping ? mapping->number("grid_north_pole_longitude") : std::nullopt;
  const auto latitude = mapping ? mapping->number("grid_north_pole_latitude") : std::nullopt;
  if (!longitude || !latitude)
  {
    throw Error("The grid of ", field.title(),
      " has a rotated pole, but no grid mapping says where. Open the file that has its true "
      "longitudes and latitudes too.");
  }
  const std::array<sphere::Vector, 3> axes{ sphere::directionOf(*longitude, *latitude + 90),
    sphere::directionOf(*longitude - 90, 0), sphere::directionOf(*longitude, *latitude) };
  const double turn = mapping->number("north_pole_grid_longitude").value_or(0);
  for (std::size_t point = 0; point < places.x.size(); ++point)
  {
    const sphere::Vector rotated = sphere::directionOf(places.x[point] - turn, places.y[point]);
    sphere::Vector direction{};
    for (int axis = 0; axis < 3; ++axis)
    {
      direction = sphere::added(direction, rotated[axis], axes[axis]);
    }
    places.x[point] = sphere::longitudeOf(direction);
    places.y[point] = sphere::latitudeOf(direction);
  }
}

/// Where a model skips a tile of land, it leaves one number, such as 0 or -1, in both coordinates.
void markUnwritten(Places& places, std::size_t rowLength)
{
  const std::vector<double> x = places.x;
  const std::vector<double> y = places.y;
  for (std::size_t point = 0; point < x.size(); ++point)
  {
    const auto repeatsAt = [&](std::size_t other)
    { return other < x.size() && x[other] == x[point] && y[other] == y[point]; };
    const bool isFill = rowLength > 0 && x[point] == y[point] &&
                        (repeatsAt(point + 1) || repeatsAt(point - 1) ||
                          repeatsAt(point + rowLength) || repeatsAt(point - rowLength));
    const bool isOffGlobe =
      places.isGeographic && (std::abs(x[point]) > 720 || std::abs(y[point]) > 90.001);
    if (isFill || isOffGlobe || !std::isfinite(x[point] + y[point]))
    {
      places.x[point] = places.y[point] = NAN;
    }
  }
}

void refuseIfMoving(const Catalog& catalog, const Variable& coordinate)
{
  const Dimension* time = timeDimensionOf(coordinate);
  if (!time)
  {
    return;
  }
  const double first = catalog.readCoordinate(coordinate, {})[0];
  const double last = catalog.readCoordinate(coordinate, { { time->name, time->size - 1, 1 } })[0];
  if (std::abs(last - first) > 0)
  {
    throw Error("The coordinate ", coordinate.title(),
      " changes with time, as on a moving nest. Open a grid that stays still.");
  }
}

double spreadOf(const std::vector<double>& values)
{
  double lowest = HUGE_VAL;
  double highest = -HUGE_VAL;
  for (const double value : values)
  {
    lowest = std::fmin(lowest, value);
    highest = std::fmax(highest, value);
  }
  return highest - lowest;
}

} // namespace

std::vector<CoordinatePair> coordinatesOf(const Catalog& catalog, const Variable& variable)
{
  const auto isShared = [&](const Dimension& dimension) { return variable.spans(dimension); };
  Variables fitting;
  for (const Variable* other : catalog.around(*variable.file))
  {
    if (roleOf(*other, 0) != Role::None || roleOf(*other, 1) != Role::None)
    {
      const std::vector<Dimension> dimensions = spaceDimensionsOf(*other);
      if (std::all_of(dimensions.begin(), dimensions.end(), isShared))
      {
        fitting.push_back(other);
      }
    }
  }
  const std::string name = lowered(variable.name);
  const char point = startsWith(name, "vozo")                         ? 'u'
                     : startsWith(name, "u") || startsWith(name, "v") ? name[0]
                                                                      : 't';
  return pairsAmong(fitting,
    [&](const Variable& coordinate)
    {
      // On a B-grid, v lies on u's points.
      const char letter = pointLetterOf(coordinate.name);
      return (variable.listsAsCoordinate(coordinate) ? 16 : 0) +
             (coordinate.file == variable.file ? 8 : 0) + (letter == point ? 2 : 0) +
             (letter == 'u' && point == 'v' ? 1 : 0);
    });
}

std::vector<CoordinatePair> allCoordinates(const Catalog& catalog, const File& file)
{
  return pairsAmong(catalog.around(file),
    [](const Variable& coordinate) { return pointLetterOf(coordinate.name) == 't' ? 1 : 0; });
}

std::vector<Dimension> likelyDimensionsOf(const Variable& variable)
{
  std::vector<Dimension> dimensions = spaceDimensionsOf(variable);
  if (dimensions.size() < 2 || dimensions[0].name == dimensions[1].name)
  {
    return {};
  }
  dimensions.resize(2);
  return asIAndJ(dimensions, *variable.file);
}

bool isInDegrees(const CoordinatePair& pair, const Settings& settings)
{
  const std::string units = lowered(unitsOf(*pair.x, settings));
  // A geostationary satellite's x and y are angles too, but of its scan.
  return roleOf(*pair.x, 0) == Role::Plane ? startsWith(units, "deg") : !parseLengthUnit(units);
}

bool Places::areSpreadOut() const
{
  return spreadOf(x) > 0 && spreadOf(y) > 0;
}

Places readPlaces(const Catalog& catalog, const CoordinatePair& pair, const Variable& field,
  const Settings& settings)
{
  const bool isRotated = roleOf(*pair.x, 0) == Role::RotatedGlobe;
  Places places;
  places.isGeographic = isInDegrees(pair, settings);
  places.areAxes =
    !isRotated && pair.dimensions.size() == 2 && !pair.x->dimension(pair.dimensions[1].name);
  std::vector<Range> ranges;
  std::transform(
    pair.dimensions.begin(), pair.dimensions.end(), std::back_inserter(ranges), wholeOf);
  places.x = catalog.readCoordinate(*pair.x, places.areAxes ? std::vector{ ranges[0] } : ranges);
  places.y = catalog.readCoordinate(*pair.y, places.areAxes ? std::vector{ ranges[1] } : ranges);
  if (!places.areSpreadOut())
  {
    return places;
  }

  for (const auto& [values, variable] : { std::pair(&places.x, pair.x), { &places.y, pair.y } })
  {
    refuseIfMoving(catalog, *variable);
    const double factor = factorOf(*variable, places.isGeographic, settings);
    std::for_each(values->begin(), values->end(), [factor](double& value) { value *= factor; });
  }
  if (isRotated && places.isGeographic)
  {
    unrotate(places, catalog, field);
  }
  if (!places.areAxes)
  {
    markUnwritten(places, ranges.size() == 2 ? ranges[0].count : 0);
  }
  return places;
}

void keepTogether(std::vector<double>& longitudes)
{
  for (const double middle : { 0, 180 })
  {
    std::vector<double> moved = longitudes;
    for (double& longitude : moved)
    {
      longitude = sphere::longitudeNear(longitude, middle);
    }
    if (spreadOf(moved) < spreadOf(longitudes) - 20)
    {
      longitudes = std::move(moved);
    }
  }
}

} // namespace ridgelcs::netcdf
