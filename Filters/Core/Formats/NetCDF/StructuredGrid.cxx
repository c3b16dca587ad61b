#include "Base/Error.h"
#include "Base/Limits.h"
#include "Base/Words.h"
#include "Formats/NetCDF/Grid.h"
#include "Formats/NetCDF/Stagger.h"
#include "Formats/NetCDF/StructuredPatch.h"

#include <algorithm>

namespace ridgelcs::netcdf
{
namespace
{

bool areOfOneGrid(const std::vector<Dimension>& a, const std::vector<Dimension>& b)
{
  return a.size() == 2 && std::equal(a.begin(), a.end(), b.begin(), b.end(),
                            [](const Dimension& one, const Dimension& other)
                            { return one.size <= other.size + 1 && other.size <= one.size + 1; });
}

std::array<int, 2> sizesOf(const std::vector<Dimension>& dimensions, const Variable& variable)
{
  checkRoomFor(
    variable, static_cast<double>(dimensions[0].size) * static_cast<double>(dimensions[1].size));
  if (std::max(dimensions[0].size, dimensions[1].size) > limits::fileAxisPoints)
  {
    throw Error("", variable.title(), " is past the limit of ", limits::fileAxisPoints,
      " points along an axis.");
  }
  return { static_cast<int>(dimensions[0].size), static_cast<int>(dimensions[1].size) };
}

/// Where u and v are staggered, the nodes lie half a cell apart, so that the points of both are
/// among them. Interpolating between those nodes is then interpolating each on its own points.
class StructuredGrid final : public Grid
{
public:
  StructuredGrid(const Catalog& catalog, const Components& components, const Settings& settings)
    : catalog_(catalog)
    , settings_(settings)
  {
    findSheet(*components.u);
    std::optional<Location> u = locate(*components.u);
    std::optional<Location> v = locate(*components.v);
    if (!u || !v)
    {
      throw Error("", components.u->title(), " and ", components.v->title(),
        " are not on one grid. Name a pair that is, in Velocity X and Velocity Y.");
    }
    // NEMO's files, once merged, keep only one set of coordinates.
    if (u->shift == v->shift && components.u->dimension("depthu") &&
        components.v->dimension("depthv"))
    {
      v->shift = { u->shift[0] - 1, u->shift[1] + 1 };
    }
    components_ = { { components.u->name, *u }, { components.v->name, *v } };
    placeNodes(*u, *v);
    turnsComponents_ = !sheet_->hasAxes() && followsGrid(components);
  }

  GridKind kind() const override
  {
    return sheet_->hasAxes() ? GridKind::Rectilinear : GridKind::Curvilinear;
  }
  bool isGeographic() const override { return sheet_->isGeographic(); }
  bool isStaggered() const override { return std::abs(nodes_[0].step * nodes_[1].step) < 4; }
  std::array<int, 2> size() const override { return { nodes_[0].count, nodes_[1].count }; }

  std::optional<Location> locate(const Variable& variable) const override
  {
    if (const auto component = components_.find(variable.name); component != components_.end())
    {
      return component->second;
    }
    for (const CoordinatePair& pair : coordinatesOf(catalog_, variable))
    {
      if (pair.dimensions.size() != 2 || isInDegrees(pair, settings_) != isGeographic())
      {
        continue;
      }
      if (!areOfOneGrid(pair.dimensions, anchor_.dimensions))
      {
        return std::nullopt;
      }
      if (const Alignment& alignment = alignmentOf(pair, variable); alignment.hasPlaces)
      {
        return alignment.shift ? std::optional(Location{ pair.dimensions, *alignment.shift })
                               : std::nullopt;
      }
    }
    Location location{ likelyDimensionsOf(variable) };
    if (!areOfOneGrid(location.dimensions, anchor_.dimensions))
    {
      return std::nullopt;
    }
    for (int axis = 0; axis < 2; ++axis)
    {
      location.shift[axis] = conventionalShift(
        catalog_, *variable.file, location.dimensions[axis], anchor_.dimensions[axis]);
    }
    return location;
  }

  std::unique_ptr<Patch> patch(const GridPart& part) const override
  {
    std::array<NodeRun, 2> nodes;
    for (std::size_t axis = 0; axis < 2; ++axis)
    {
      const int first = part.extent[2 * axis];
      nodes[axis] = { nodes_[axis].at(first), nodes_[axis].step,
        part.extent[2 * axis + 1] - first + 1 };
    }
    return structuredPatch(*sheet_, nodes, turnsComponents_);
  }

private:
  /// How the points of a pair of coordinates lie to the sheet's.
  struct Alignment
  {
    bool hasPlaces = false;
    std::optional<std::array<int, 2>> shift; ///< Nothing if they are of another grid.
  };

  /// Nothing if the coordinates were never filled in.
  std::optional<Sheet> sheetOf(const CoordinatePair& pair, const Variable& variable) const
  {
    const std::array<int, 2> size = sizesOf(pair.dimensions, variable);
    if (std::min(size[0], size[1]) < 2)
    {
      return std::nullopt;
    }
    Places places = readPlaces(catalog_, pair, variable, settings_);
    if (!places.areSpreadOut())
    {
      return std::nullopt;
    }
    return Sheet(std::move(places), size, pair.x->name + " and " + pair.y->title());
  }

  const Alignment& alignmentOf(const CoordinatePair& pair, const Variable& variable) const
  {
    if (const auto known = alignments_.find({ pair.x, pair.y }); known != alignments_.end())
    {
      return known->second;
    }
    const std::optional<Sheet> sheet = sheetOf(pair, variable);
    return alignments_[{ pair.x, pair.y }] = { sheet.has_value(),
      sheet ? sheet_->shiftOf(*sheet) : std::nullopt };
  }

  /// From u's own coordinates, or failing them from those of other points of its grid.
  void findSheet(const Variable& u)
  {
    std::vector<CoordinatePair> pairs = coordinatesOf(catalog_, u);
    const std::vector<Dimension> dimensions =
      pairs.empty() ? likelyDimensionsOf(u) : pairs[0].dimensions;
    for (const CoordinatePair& pair : allCoordinates(catalog_, *u.file))
    {
      if (areOfOneGrid(pair.dimensions, dimensions))
      {
        pairs.push_back(pair);
      }
    }
    std::stable_partition(pairs.begin(), pairs.end(),
      [&](const CoordinatePair& pair) { return isInDegrees(pair, settings_); });
    for (const CoordinatePair& pair : pairs)
    {
      sheet_ = pair.dimensions.size() == 2 ? sheetOf(pair, u) : std::nullopt;
      if (sheet_)
      {
        anchor_ = pair;
        alignments_[{ pair.x, pair.y }] = { true, std::array{ 0, 0 } };
        return;
      }
    }
    if (dimensions.size() == 1)
    {
      throw Error("", u.title(),
        " is given at scattered points, and no file has their cells, as FVCOM's nv or a UGRID mesh "
        "would. Open the mesh's file too.");
    }
    if (dimensions.size() != 2 || !makeSheetFromSpacing(u, dimensions))
    {
      throw Error("No variables give the places of the points of ", u.title(),
        ", at least two each way. If the grid has a file of its own, add that to File Name.");
    }
  }

  /// WRF's idealised runs have only a spacing, in metres.
  bool makeSheetFromSpacing(const Variable& u, const std::vector<Dimension>& dimensions)
  {
    const std::array<int, 2> size = sizesOf(dimensions, u);
    const std::array spacing{ u.file->number("DX").value_or(0), u.file->number("DY").value_or(0) };
    if (!startsWith(dimensions[0].name, "west_east") || !(spacing[0] > 0 && spacing[1] > 0) ||
        std::min(size[0], size[1]) < 2)
    {
      return false;
    }
    Places places{ {}, {}, false, true };
    for (int axis = 0; axis < 2; ++axis)
    {
      const double start = endsWith(dimensions[axis].name, "_stag") ? 0 : 0.5;
      for (int point = 0; point < size[axis]; ++point)
      {
        (axis == 0 ? places.x : places.y).push_back((start + point) * spacing[axis]);
      }
    }
    sheet_.emplace(std::move(places), size, "DX and DY");
    anchor_.dimensions = dimensions;
    return true;
  }

  void placeNodes(const Location& u, const Location& v)
  {
    for (int axis = 0; axis < 2; ++axis)
    {
      const auto lastOf = [axis](const Location& each)
      { return each.shift[axis] + 2 * (static_cast<int>(each.dimensions[axis].size) - 1); };
      const int first = std::min(u.shift[axis], v.shift[axis]);
      const int last = std::max(lastOf(u), lastOf(v));
      const int step = (u.shift[axis] - v.shift[axis]) % 2 == 0 ? 2 : 1;
      // Some of VTK's filters need axes that rise.
      const bool falls =
        sheet_->hasAxes() && sheet_->alongAxis(axis, 1) < sheet_->alongAxis(axis, 0);
      nodes_[axis] = { falls ? last : first, falls ? -step : step, (last - first) / step + 1 };
    }
  }

  bool followsGrid(const Components& components) const
  {
    if (isStaggered() && settings_.velocityAxes == ComponentAxes::Automatic)
    {
      return true;
    }
    if (components.axes != ComponentAxes::Automatic)
    {
      return components.axes == ComponentAxes::Grid;
    }
    constexpr int samples = 16;
    for (int sample = 0; sample < samples * samples; ++sample)
    {
      const int i = sample % samples * (sheet_->size()[0] - 1) / (samples - 1);
      const int j = sample / samples * (sheet_->size()[1] - 1) / (samples - 1);
      if (sheet_->axesAt(i, j)[0] < std::cos(sphere::degree))
      {
        throw Error("The grid is curvilinear, and nothing says whether ", components.u->title(),
          " points east or along the grid. Set Velocity Axes to EastNorth or Grid.");
      }
    }
    return false;
  }

  const Catalog& catalog_;
  const Settings& settings_;
  CoordinatePair anchor_;
  std::optional<Sheet> sheet_;
  std::map<std::string, Location> components_;
  std::array<NodeRun, 2> nodes_;
  bool turnsComponents_ = false;
  mutable std::map<std::pair<const Variable*, const Variable*>, Alignment> alignments_;
};

} // namespace

std::unique_ptr<Grid> findStructuredGrid(
  const Catalog& catalog, const Components& components, const Settings& settings)
{
  return std::make_unique<StructuredGrid>(catalog, components, settings);
}

} // namespace ridgelcs::netcdf
