#include "Formats/NetCDF/Flow.h"

#include "Base/Error.h"
#include "Base/Units.h"
#include "Base/Words.h"
#include "Formats/NetCDF/Masks.h"
#include "Formats/NetCDF/Sampler.h"
#include "Formats/NetCDF/Stack.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ridgelcs::netcdf
{
namespace
{

void markMissingWhere(const std::vector<float>& marks, std::vector<float>& values)
{
  std::transform(values.begin(), values.end(), marks.begin(), values.begin(),
    [](float value, float mark) { return std::isnan(mark) ? mark : value; });
}

class Flow final : public FlowFiles
{
public:
  Flow(std::shared_ptr<const Catalog> catalog, Settings settings)
    : catalog_(std::move(catalog))
    , settings_(std::move(settings))
    , components_(chooseComponents(*catalog_, settings_))
    , timeline_(*catalog_, settings_.fileTimeUnit, warnings_)
  {
    metresPerSecondOf(*components_.u, settings_); // Refuses an unknown unit at once.
    findGrid();
    chooseLevels();
    findTimes();
    findVerticalVelocity();
    findOtherVariables();
    writeNotes();
  }

  const FlowOutline& outline() const override { return outline_; }

  FlowFrame read(
    std::size_t step, const GridPart& part, const std::vector<std::string>& otherVariables) override
  {
    const Catalog::Visit visit(*catalog_);
    select(part);
    now_ = records_.at(step);
    FlowFrame frame;
    frame.notes = notes_;
    frame.warnings = warnings_;
    if (const std::string date = timeline_.dateOf(now_.seconds); !date.empty())
    {
      frame.notes[note::date] = date;
    }
    if (patch_->nodeCount() == 0)
    {
      return frame;
    }
    placeNodes(frame);
    frame.arrays.push_back({ "velocity", 3, readVelocity() });
    for (const std::string& name : otherVariables)
    {
      const Variable* variable = catalog_->find(name, *components_.u->file);
      if (variable && name != "velocity")
      {
        frame.arrays.push_back({ name, 1, sample(*variable).atNodes(Gaps::Skip) });
      }
    }
    return frame;
  }

private:
  void findGrid()
  {
    const Variable& u = *components_.u;
    grid_ = findTriangleGrid(*catalog_, components_, settings_);
    if (!grid_)
    {
      grid_ = findStructuredGrid(*catalog_, components_, settings_);
    }
    if (!grid_->locate(u) || !grid_->locate(*components_.v))
    {
      throw Error("", u.title(), " and ", components_.v->title(),
        " are not on one mesh. Name a pair that is, in Velocity X and Velocity Y.");
    }
    if (!grid_->isGeographic() && components_.axes == ComponentAxes::EastNorth &&
        !u.text("grid_mapping").empty())
    {
      warnings_.push_back(text(u.title(),
        " points east, but the files give only a map's x and y, so it is taken along x. "
        "Away from the map's central meridian that turns the flow: add a file with longitudes and "
        "latitudes."));
    }
  }

  void chooseLevels()
  {
    const Variable& u = *components_.u;
    levels_.emplace(*catalog_, u, levelDimensionOf(u, grid_->locate(u)->dimensions),
      components_.medium, settings_);
    const std::size_t count = levels_->dimension().size;
    if (settings_.allLevels && count > 1)
    {
      chosenLevels_ = levels_->upward();
    }
    else if (settings_.level < -1 ||
             (settings_.level >= 0 && static_cast<std::size_t>(settings_.level) >= count))
    {
      throw Error("Level is ", settings_.level, ", but ", u.title(), " has ", count,
        count == 1 ? " level" : " levels", ". Set it from 0 to ", count - 1,
        ", or to -1 for the one nearest the surface.");
    }
    else
    {
      chosenLevels_ = { settings_.level < 0 ? levels_->nearestSurface() : settings_.level };
    }
    const auto [columns, rows] = grid_->size();
    checkRoomFor(u, static_cast<double>(chosenLevels_.size()) * columns * rows / 4);
    outline_.size = { columns, rows, static_cast<int>(chosenLevels_.size()) };
    const bool bends = followsTerrain() && grid_->kind() == GridKind::Rectilinear;
    outline_.kind = bends ? GridKind::Curvilinear : grid_->kind();
    if (isVolume() && levels_->arePressures() && !grid_->isGeographic())
    {
      warnings_.emplace_back("z is in hPa and x and y are in metres, so stretching across the "
                             "levels has no meaning. Turn off All Levels.");
    }
  }

  bool isVolume() const { return chosenLevels_.size() > 1; }
  bool followsTerrain() const { return isVolume() && levels_->followTerrain(); }

  void findTimes()
  {
    const std::vector<Record>& ofU = timeline_.recordsOf(components_.u->name);
    const std::size_t ofV = timeline_.recordsOf(components_.v->name).size();
    std::copy_if(ofU.begin(), ofU.end(), std::back_inserter(records_),
      [&](const Record& record) { return timeline_.recordBeside(record, components_.v->name); });
    if (records_.empty() || (ofV == 1 && records_.size() > 1))
    {
      throw Error("", components_.u->title(), " and ", components_.v->title(),
        " are not of the same times. Open the files of both for one period.");
    }
    if (records_.size() < std::max(ofU.size(), ofV))
    {
      warnings_.push_back(
        text(components_.u->name, " has ", ofU.size(), " times and ", components_.v->name, " has ",
          ofV, ". Only the ", records_.size(), " that they share are read."));
    }

    constexpr std::array<const char*, 3> units{ "seconds", "hours", "days" };
    const auto chosen = static_cast<std::size_t>(settings_.timeUnit);
    if (chosen > units.size())
    {
      throw Error("Time Unit is ", static_cast<int>(settings_.timeUnit),
        ". Choose Automatic, Seconds, Hours or Days.");
    }
    const std::string unit = units[chosen > 0 ? chosen - 1 : grid_->isGeographic() ? 2 : 0];
    const double seconds = *parseTimeUnit(unit);
    for (const Record& record : records_)
    {
      outline_.times.push_back((record.seconds - records_.front().seconds) / seconds);
    }
    warnOfGap(outline_.times, unit, warnings_);
    const std::string start = timeline_.dateOf(records_.front().seconds);
    notes_[note::timeUnits] = start.empty() ? unit : unit + " since " + start;
    if (!start.empty())
    {
      notes_[note::calendar] = timeline_.calendar().name();
    }
  }

  /// What turns it into z's units a second, upward. Nothing if its unit does not suit the levels.
  std::optional<double> upwardFactorOf(const Variable& w) const
  {
    const std::optional<double> pascals = parsePressureRateUnit(w.units());
    if (levels_->arePressures() || pascals)
    {
      return levels_->arePressures() && pascals ? std::optional(-*pascals / pascalsPerHectopascal)
                                                : std::nullopt;
    }
    const bool pointsDown =
      startsWith(w.standardName(), "downward") || lowered(w.text("positive")) == "down";
    // Its own unit comes first, since it often differs from that of u and v.
    const bool hasUnit = parseSpeedUnit(w.units()).has_value();
    return (pointsDown ? -1 : 1) * metresPerSecondOf(w, hasUnit ? Settings() : settings_);
  }

  void findVerticalVelocity()
  {
    std::string unfit;
    for (const Variable* w :
      isVolume() ? verticalCandidates(*catalog_, components_, settings_) : Variables())
    {
      const Field* field = fieldOf(*w);
      const bool isOnLevels = field && field->location && !field->levelDimension.empty();
      if (isOnLevels && upwardFactorOf(*w))
      {
        w_ = w;
        return;
      }
      unfit = text("The vertical velocity ", w->title(),
        isOnLevels ? text(" is in ", inQuotes(w->units()), ", which does not suit levels of ",
                       levels_->arePressures() ? "pressure" : "height")
                   : " is not on the grid and levels of " + components_.u->name);
      if (w->name == settings_.velocity[2])
      {
        throw Error("", unfit, ". Set Velocity Z to another, or to None.");
      }
    }
    if (!unfit.empty())
    {
      warnings_.push_back(
        unfit + ", so there is no vertical motion. Set Velocity Z to another, or to None.");
    }
  }

  void findOtherVariables()
  {
    for (const Variable* variable : catalog_->around(*components_.u->file))
    {
      const Field* field = nullptr;
      try
      {
        field = variable->storage == Storage::Letters ? nullptr : fieldOf(*variable);
      }
      catch (const Error&)
      {
        continue; // What is wrong with a variable that nobody needs is no fault of the flow.
      }
      if (field && field->location)
      {
        outline_.otherVariables.push_back(variable->name);
        if (components_.medium != Medium::Air && landIsZeroIn(*variable).has_value())
        {
          masks_.push_back(variable);
        }
      }
    }
  }

  void writeNotes()
  {
    notes_[note::geometry] = grid_->isGeographic() ? note::geographic : note::cartesian;
    notes_[note::velocityUnits] = "m s-1";
    notes_[note::velocityVariables] =
      components_.u->name + ", " + components_.v->name + (w_ ? ", " + w_->name : "");
    notes_[note::lengthUnits] = grid_->isGeographic() ? "degrees" : "m";
    if (isVolume() || !levels_->heights().empty())
    {
      notes_[note::levelUnits] = levels_->arePressures() ? "hPa" : "m";
    }
    if (isVolume())
    {
      notes_[note::closedLevels] = "yes";
    }
  }

  /// Null if its levels cannot be matched to those of u.
  const Field* fieldOf(const Variable& variable)
  {
    auto known = fields_.find(variable.name);
    if (known == fields_.end())
    {
      Field field{ &variable, grid_->locate(variable), {}, {} };
      const Dimension* along = levelDimensionOf(
        variable, field.location ? field.location->dimensions : std::vector<Dimension>());
      field.levelDimension = along ? along->name : "";
      const std::vector<LevelBlend> blends =
        levels_->blendsFrom(Levels(*catalog_, variable, along, components_.medium, settings_));
      for (std::size_t index = 0; !blends.empty() && index < chosenLevels_.size(); ++index)
      {
        field.levels.push_back(blends[chosenLevels_[index]]);
      }
      known = fields_.emplace(variable.name, std::move(field)).first;
    }
    return known->second.levels.empty() ? nullptr : &known->second;
  }

  void select(const GridPart& part)
  {
    if (!patch_ || part.extent != part_.extent || part.piece != part_.piece ||
        part.pieces != part_.pieces)
    {
      patch_.reset();
      part_ = part;
      patch_ = grid_->patch(part);
    }
    const bool isStructured = outline_.kind != GridKind::Unstructured;
    firstLevel_ = isStructured ? part.extent[4] : 0;
    levelCount_ = isStructured ? part.extent[5] - part.extent[4] + 1 : chosenLevels_.size();
    checkRoomFor(
      *components_.u, static_cast<double>(patch_->nodeCount()) * static_cast<double>(levelCount_));
  }

  Record recordOf(const Variable& variable)
  {
    // A grid's file may give its one record a time, as NEMO's does.
    const Dimension* along = timeDimensionOf(variable);
    const bool isComponent = &variable == components_.v || &variable == w_;
    if (!isComponent && (!along || along->size == 1) && catalog_->all(variable.name).size() == 1)
    {
      return { &variable, {}, now_.seconds };
    }
    if (const std::optional<Record> record = timeline_.recordBeside(now_, variable.name))
    {
      return *record;
    }
    throw Error("No file has ", variable.name, " at the time of record ", now_.at.first, " of ",
      now_.variable->title(), ". Add its file to File Name.");
  }

  Sampler sample(const Variable& variable, std::size_t firstLevel, std::size_t levelCount)
  {
    const Field* field = fieldOf(variable);
    if (!field)
    {
      throw Error("", variable.title(), " is not on the levels of ", components_.u->title(),
        ". Open only files of one grid.");
    }
    return { *catalog_, *field, recordOf(variable), *patch_, firstLevel, levelCount };
  }

  Sampler sample(const Variable& variable) { return sample(variable, firstLevel_, levelCount_); }

  /// At each node of each level that is read.
  std::vector<float> terrainHeights()
  {
    // Whole columns are read, so that one which has run dry is mended alike in every piece.
    std::vector<float> heights = levels_->heightsAtNodes([&](const Variable& term)
      { return sample(term, 0, chosenLevels_.size()).atNodes(Gaps::Skip); });
    const std::size_t nodes = patch_->nodeCount();
    for (std::size_t node = nodes; node < heights.size(); ++node)
    {
      const float below = heights[node - nodes];
      heights[node] = std::max(heights[node], below + 1e-4F + 1e-6F * std::abs(below));
    }
    return { heights.data() + firstLevel_ * nodes,
      heights.data() + (firstLevel_ + levelCount_) * nodes };
  }

  /// Likewise, from one for each level.
  std::vector<float> flatHeights(const std::vector<double>& ofLevels) const
  {
    std::vector<float> heights;
    for (const double z : ofLevels)
    {
      heights.insert(
        heights.end(), patch_->nodeCount(), static_cast<float>(std::clamp(z, -1e30, 1e30)));
    }
    return heights;
  }

  void placeNodes(FlowFrame& frame)
  {
    patch_->describe(frame);
    std::vector<double> fixed;
    for (std::size_t level = firstLevel_; level < firstLevel_ + levelCount_; ++level)
    {
      fixed.push_back(levels_->heights().empty() ? 0 : levels_->heights()[chosenLevels_[level]]);
    }
    if (outline_.kind == GridKind::Rectilinear)
    {
      frame.axes[2] = fixed;
      return;
    }
    const std::array<std::vector<double>, 3> axes = std::exchange(frame.axes, {});
    for (const double y : axes[1])
    {
      for (const double x : axes[0])
      {
        frame.points.insert(frame.points.end(), { x, y, 0 });
      }
    }
    stackLevels(frame, followsTerrain() ? terrainHeights() : flatHeights(fixed));
  }

  std::vector<float> readVelocity()
  {
    const Sampler ofU = sample(*components_.u);
    const Sampler ofV = sample(*components_.v);
    std::vector<float> u =
      ofU.atNodes(Gaps::WallAcrossI, metresPerSecondOf(*now_.variable, settings_));
    std::vector<float> v = ofV.atNodes(
      Gaps::WallAcrossJ, metresPerSecondOf(*recordOf(*components_.v).variable, settings_));
    if (grid_->isStaggered())
    {
      // A cell with a wall on every side is land.
      std::vector<float> either = ofU.atNodes(Gaps::Skip);
      const std::vector<float> other = ofV.atNodes(Gaps::Skip);
      std::transform(either.begin(), either.end(), other.begin(), either.begin(),
        [](float a, float b) { return std::fmax(a, b); });
      markMissingWhere(either, u);
    }
    for (const Variable* mask : masks_)
    {
      Sampler land = sample(*mask);
      land.markLand(*landIsZeroIn(*mask));
      markMissingWhere(land.atNodes(Gaps::Spread), u);
    }
    for (std::size_t first = 0; first < u.size(); first += patch_->nodeCount())
    {
      patch_->finishVelocity(&u[first], &v[first]);
    }
    const std::vector<float> w =
      w_ ? sample(*w_).atNodes(Gaps::Skip, upwardFactorOf(*recordOf(*w_).variable).value_or(NAN))
         : std::vector<float>();

    std::vector<float> velocity(3 * u.size(), NAN);
    for (std::size_t node = 0; node < u.size(); ++node)
    {
      if (!std::isnan(u[node] + v[node]))
      {
        velocity[3 * node] = u[node];
        velocity[3 * node + 1] = v[node];
        velocity[3 * node + 2] = w.empty() || std::isnan(w[node]) ? 0 : w[node];
      }
    }
    return velocity;
  }

  std::shared_ptr<const Catalog> catalog_;
  Settings settings_;
  std::vector<std::string> warnings_;
  Components components_;
  Timeline timeline_;
  std::unique_ptr<Grid> grid_;
  std::optional<Levels> levels_;
  std::vector<std::size_t> chosenLevels_; ///< From the lowest up.
  std::vector<Record> records_;           ///< Of u, at the times that v has too.
  const Variable* w_ = nullptr;
  Variables masks_;
  std::map<std::string, Field> fields_;
  FlowOutline outline_;
  Notes notes_;

  /// What is being read.
  /// @{
  Record now_;
  GridPart part_;
  std::unique_ptr<Patch> patch_;
  std::size_t firstLevel_ = 0;
  std::size_t levelCount_ = 1;
  /// @}
};

} // namespace

std::unique_ptr<FlowFiles> openFlow(
  const std::shared_ptr<const Catalog>& catalog, const Settings& settings)
{
  const Catalog::Visit visit(*catalog);
  return std::make_unique<Flow>(catalog, settings);
}

} // namespace ridgelcs::netcdf
