#include "Formats/NetCDF/StockReader.h"

#include "Base/Error.h"
#include "Base/Units.h"
#include "Base/Words.h"
#include "Formats/NetCDF/Coordinates.h"
#include "Formats/NetCDF/Grid.h"
#include "Formats/NetCDF/Levels.h"
#include "Formats/NetCDF/Timeline.h"

#include <algorithm>
#include <cmath>

namespace ridgelcs::netcdf
{
namespace
{

class Audit
{
public:
  Audit(const Catalog& catalog, const StockReading& reading)
    : catalog_(catalog)
    , reading_(reading)
  {
    const auto isVariable = [&](const std::string& name) { return !catalog.all(name).empty(); };
    if (reading.arrays.size() > 1 &&
        std::all_of(reading.arrays.begin(), reading.arrays.end(), isVariable))
    {
      std::copy_n(reading.arrays.begin(), std::min<std::size_t>(reading.arrays.size(), 3),
        settings_.velocity.begin());
    }
    components_ = chooseComponents(catalog, settings_);
    pairs_ = coordinatesOf(catalog, *components_.u);
  }

  std::vector<std::string> causes()
  {
    checkGrid();
    checkTime();
    if (!pairs_.empty() && pairs_[0].dimensions.size() == 2)
    {
      checkCoordinates(pairs_[0]);
      checkScale(pairs_[0]);
      checkLevels(pairs_[0]);
    }
    if (causes_.empty() && reading_.arrays.empty())
    {
      add("the velocity is ", components_.u->name, " and ", components_.v->name,
        ", which has to be picked by hand, through Dimensions and Velocity From");
    }
    return causes_;
  }

private:
  template <typename... Parts>
  void add(const Parts&... parts)
  {
    causes_.push_back(text(parts...));
  }

  void checkGrid()
  {
    const Variable& u = *components_.u;
    const Variable& v = *components_.v;
    if (u.file != v.file)
    {
      add(u.name, " and ", v.name, " are in separate files, which it takes for times");
    }
    const std::vector<CoordinatePair> ofV = coordinatesOf(catalog_, v);
    const auto isSame = [](const Dimension& a, const Dimension& b) { return a.name == b.name; };
    if (!std::equal(u.dimensions.begin(), u.dimensions.end(), v.dimensions.begin(),
          v.dimensions.end(), isSame) ||
        (!pairs_.empty() && !ofV.empty() && pairs_[0].x->name != ofV[0].x->name))
    {
      add(u.name, " and ", v.name, " are staggered, and it puts them on one set of points");
    }
    if (!pairs_.empty() && pairs_[0].dimensions.size() == 1)
    {
      add(u.name,
        " is on an unstructured mesh, whose element or node numbers it takes for a coordinate");
    }
    else if (pairs_.empty() && !u.text("mesh").empty())
    {
      add(u.name, " is on a UGRID mesh, whose element numbers it takes for a coordinate");
    }
  }

  void checkTime()
  {
    const Dimension* along = timeDimensionOf(*components_.u);
    const Variable* time = timeCoordinateOf(*components_.u);
    const std::string units = time ? time->units() : "";
    if (along && along->size > 1 && epochIn(units).empty())
    {
      add("the time ", along->name, units.empty() ? " has no unit" : " has no epoch",
        ", so it takes that axis for z and freezes the flow");
    }
    for (const Variable* namesake : catalog_.all(components_.u->name))
    {
      if (const Variable* other = timeCoordinateOf(*namesake); other && other->units() != units)
      {
        add("the files' times have different epochs or units, ", inQuotes(units), " and ",
          inQuotes(other->units()), ", which it ignores");
        break;
      }
    }
  }

  void checkCoordinates(const CoordinatePair& pair)
  {
    const std::vector<Dimension>& dimensions = components_.u->dimensions;
    const bool hasAxes = !pair.x->dimension(pair.dimensions[1].name);
    if (hasAxes && dimensions.back().name != pair.dimensions[0].name)
    {
      add(pair.x->name, " is not the last dimension, so it swaps x and y or z");
    }
    if (!hasAxes && components_.axes == ComponentAxes::Grid && !reading_.followsGrid)
    {
      add(components_.u->name, " points along the grid, and Velocity Axes is not Grid");
    }
    if (pair.x->number("scale_factor").value_or(1) != 1)
    {
      add("the coordinates are packed, and it does not unpack them");
    }
    if (isInDegrees(pair, settings_))
    {
      const Places places = readPlaces(catalog_, pair, *components_.u, settings_);
      if (!places.areSpreadOut() || anyIsMissing(places.x))
      {
        add("the coordinates ", pair.x->name, " and ", pair.y->name,
          " have fill values, as on land, which it takes for places");
      }
      if (!reading_.isGeographic)
      {
        add("x and y are degrees, and Geometry is not Geographic");
      }
    }
  }

  void checkScale(const CoordinatePair& pair)
  {
    const Variable* time = timeCoordinateOf(*components_.u);
    const std::optional<SpeedUnit> speed = parseSpeedUnit(components_.u->units());
    const std::optional<double> metres =
      reading_.isGeographic ? 1 : parseLengthUnit(pair.x->units());
    const std::optional<double> seconds = time ? parseTimeUnit(time->units()) : std::nullopt;
    if (!speed || reading_.velocityScale == 0 || (!metres && isInDegrees(pair, settings_)))
    {
      return;
    }
    const double needed = speed->metres / metres.value_or(speed->metres) *
                          seconds.value_or(speed->seconds) / speed->seconds;
    if (std::abs(reading_.velocityScale / needed - 1) > 1e-3)
    {
      add("the units of velocity (", components_.u->units(), "), of ", pair.x->name, " (",
        pair.x->units(), ")",
        seconds ? text(" and of the time ", time->name, " (", time->units(), ")") : "",
        " call for a Velocity Scale of ", roughly(needed, 6),
        " unless a filter has converted them, and it is ", roughly(reading_.velocityScale, 6));
    }
  }

  void checkLevels(const CoordinatePair& pair)
  {
    const Variable& u = *components_.u;
    const Dimension* along = levelDimensionOf(u, pair.dimensions);
    const Variables candidates = verticalCandidates(catalog_, components_, settings_);
    if (!along || along->size < 2 || candidates.empty())
    {
      return;
    }
    const Variable& w = *candidates.front();
    const Levels levels(catalog_, u, along, components_.medium, settings_);
    const Variable* coordinate = u.file->find(along->name);
    if (reading_.arrays.size() == 2)
    {
      if (w.units() != u.units())
      {
        add("the vertical velocity ", w.name, " is in other units (", w.units(),
          "), and is left out");
      }
      return;
    }
    // It takes the coordinate's own numbers for z.
    const bool areHeights =
      coordinate && !levels.heights().empty() && !levels.arePressures() &&
      catalog_.readCoordinate(*coordinate, { wholeOf(*along) }) == levels.heights();
    if (!areHeights &&
        (reading_.isGeographic || levels.followTerrain() || !levels.heights().empty()))
    {
      add("the levels ", along->name, " are ",
        levels.followTerrain()  ? "sigma or s-levels"
        : levels.arePressures() ? "pressures"
                                : "depths, or not in metres",
        ", so the vertical velocity ", w.name, " may have the wrong size or sign");
    }
    if (reading_.isGeographic)
    {
      add("the vertical velocity ", w.name, " can carry particles out through the surface");
    }
  }

  const Catalog& catalog_;
  const StockReading& reading_;
  Settings settings_;
  Components components_;
  std::vector<CoordinatePair> pairs_;
  std::vector<std::string> causes_;
};

} // namespace

std::string warningOfStockReader(const Catalog& catalog, const StockReading& reading)
{
  std::string list;
  for (const std::string& cause : Audit(catalog, reading).causes())
  {
    list += (list.empty() ? "" : "; ") + cause;
  }
  return list.empty()
           ? list
           : "ParaView's NetCDF Reader does not pass on all that these files say: " + list +
               ". Open them with NetCDF Flow Reader (NetCDFFlowReader) instead.";
}

} // namespace ridgelcs::netcdf
