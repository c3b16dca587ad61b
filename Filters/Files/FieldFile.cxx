#include "Base/Error.h"
#include "Base/Words.h"
#include "Files/SeriesFile.h"
#include "Formats/Calendar.h"
#include "Formats/Paths.h"

#include <vtkImageData.h>
#include <vtkMatrix3x3.h>
#include <vtkPointData.h>
#include <vtk_netcdf.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace ridgelcs
{
namespace
{

constexpr const char* validMask = "vtkValidPointMask";
constexpr const char* integrationTime = "IntegrationTime";

/// A variable's attributes. Empty ones are left out.
using Texts = std::vector<std::pair<const char*, std::string>>;

/// "days", of "days since 2020-01-01".
std::string durationUnitOf(const Notes& notes)
{
  const std::string units = valueOf(notes, note::timeUnits);
  return units.substr(0, lowered(units).find(" since"));
}

Texts describeAxis(int axis, const Notes& notes)
{
  const bool isGeographic = statesGeographic(notes);
  const std::string length = isGeographic ? "" : valueOf(notes, note::lengthUnits);
  if (axis == 2)
  {
    const std::string units = valueOf(notes, note::levelUnits);
    const bool isPressure = units == "hPa";
    return { { "axis", "Z" }, { "units", units.empty() ? length : units },
      { "positive", isPressure ? "down" : "up" },
      { "standard_name", isPressure ? "air_pressure" : "" } };
  }
  if (!isGeographic)
  {
    return { { "axis", axis == 0 ? "X" : "Y" }, { "units", length } };
  }
  return { { "axis", axis == 0 ? "X" : "Y" },
    { "units", axis == 0 ? "degrees_east" : "degrees_north" },
    { "standard_name", axis == 0 ? "longitude" : "latitude" } };
}

Texts describeArray(const std::string& name, const Notes& notes)
{
  const std::string duration = durationUnitOf(notes);
  const std::string rate = duration.empty()          ? ""
                           : contains(duration, " ") ? "1/(" + duration + ")"
                                                     : duration + "-1";
  const std::string direction = lowered(valueOf(notes, note::timeDirection));
  const std::string way = direction.empty() ? "" : direction + " ";
  if (name == "FTLE" || name == "FSLE")
  {
    return { { "long_name",
               text(way, "finite-", name == "FTLE" ? "time" : "size", " Lyapunov exponent") },
      { "units", rate } };
  }
  if (name == "PathLength")
  {
    return { { "long_name", way + "path length" },
      { "units", statesGeographic(notes) ? "m" : valueOf(notes, note::lengthUnits) } };
  }
  return { { "long_name",
    name == "LeftDomain" ? "1 where the value rests on particles that left the data" : name } };
}

class FieldFile final : public SeriesFile
{
public:
  explicit FieldFile(const std::string& path)
    : file_(path)
  {
    // HDF5 may crash on a full disk, and every program reads this format.
    check(nc_create(file_.path().c_str(), NC_NOCLOBBER | NC_64BIT_OFFSET, &id_));
  }
  ~FieldFile() override
  {
    if (id_ >= 0)
    {
      nc_abort(id_);
    }
  }
  FieldFile(const FieldFile&) = delete;
  void operator=(const FieldFile&) = delete;

  void add(vtkDataSet& data, double time, const Notes& notes) override
  {
    vtkImageData& image = *vtkImageData::SafeDownCast(&data);
    if (image.GetNumberOfPoints() == 0)
    {
      throw Error("The input is empty at time ", time, ", so ", file_.target(),
        " is not written. If no time is left for the window there, set Outside Time Range, or use "
        "ridgelcs-batch, which leaves such frames out.");
    }
    if (!image.GetDirectionMatrix()->IsIdentity())
    {
      throw Error("The field's grid is tilted, which CF's axes cannot say. Save it as .vti, or use "
                  "Resample To Image.");
    }
    if (records_ == 0)
    {
      axes_ = axesOf(image);
      define(image, notes);
    }
    if (axesOf(image) != axes_)
    {
      throw Error("The field's grid at time ", time,
        " differs from the first. Turn off Use Input Bounds and give Sampling Bounds.");
    }
    check(nc_put_var1_double(id_, time_, &records_, &time));
    if (vtkDataArray* window = image.GetFieldData()->GetArray(integrationTime);
        window && window_ >= 0)
    {
      const double duration = window->GetComponent(0, 0);
      check(nc_put_var1_double(id_, window_, &records_, &duration));
    }
    for (const Column& column : columns_)
    {
      write(column, *image.GetPointData());
    }
    ++records_;
  }

  void finish() override
  {
    check(nc_close(std::exchange(id_, -1)));
    file_.finish();
  }

private:
  /// One component of an array.
  struct Column
  {
    std::string array;
    int component;
    int variable;
  };

  static std::array<std::vector<double>, 3> axesOf(vtkImageData& image)
  {
    std::array<std::vector<double>, 3> axes;
    for (int axis = 0; axis < 3; ++axis)
    {
      for (int node = image.GetExtent()[2 * axis]; node <= image.GetExtent()[2 * axis + 1]; ++node)
      {
        axes[axis].push_back(image.GetOrigin()[axis] + node * image.GetSpacing()[axis]);
      }
    }
    return axes;
  }

  void check(int status) const
  {
    if (status != NC_NOERR)
    {
      throw Error("Cannot write ", file_.target(), ": ", nc_strerror(status), ".");
    }
  }

  void describe(int variable, const Texts& texts) const
  {
    for (const auto& [name, words] : texts)
    {
      if (!words.empty())
      {
        check(nc_put_att_text(id_, variable, name, words.size(), words.data()));
      }
    }
  }

  int defineVariable(const std::string& name, nc_type type, const std::vector<int>& dimensions,
    const Texts& texts) const
  {
    int variable = 0;
    check(nc_def_var(
      id_, name.c_str(), type, static_cast<int>(dimensions.size()), dimensions.data(), &variable));
    describe(variable, texts);
    return variable;
  }

  int defineDimension(const char* name, std::size_t size)
  {
    check(nc_def_dim(id_, name, size, &dimensions_.emplace_back()));
    counts_.push_back(std::max<std::size_t>(size, 1));
    return dimensions_.back();
  }

  void define(vtkImageData& image, const Notes& notes)
  {
    describe(NC_GLOBAL, { { "Conventions", "CF-1.8" }, { "source", "RidgeLCS" } });
    const std::string timeUnits = valueOf(notes, note::timeUnits);
    const bool hasDates = !epochIn(timeUnits).empty();
    const int time = defineDimension("time", NC_UNLIMITED);
    time_ = defineVariable("time", NC_DOUBLE, { time },
      { { "long_name", "time at which the particles start" }, { "axis", "T" },
        { "units", timeUnits }, { "standard_name", hasDates ? "time" : "" },
        { "calendar", hasDates ? valueOf(notes, note::calendar) : "" } });
    if (image.GetFieldData()->GetArray(integrationTime))
    {
      window_ = defineVariable(integrationTime, NC_DOUBLE, { time },
        { { "long_name", "length of the window" }, { "units", durationUnitOf(notes) } });
    }

    const bool isGeographic = statesGeographic(notes);
    const bool isPressure = valueOf(notes, note::levelUnits) == "hPa";
    const std::array names{ isGeographic ? "lon" : "x", isGeographic ? "lat" : "y",
      isPressure ? "pressure" : "z" };
    // One level is a scalar coordinate, if its height means anything.
    const bool isLevel = axes_[2].size() == 1;
    const bool hasZ = !isLevel || axes_[2][0] != 0 || notes.count(note::levelUnits) > 0;
    std::array<int, 3> coordinates{};
    for (int axis = hasZ ? 2 : 1; axis >= 0; --axis)
    {
      const std::vector<int> own =
        axis == 2 && isLevel ? std::vector<int>()
                             : std::vector{ defineDimension(names[axis], axes_[axis].size()) };
      coordinates[axis] = defineVariable(names[axis], NC_DOUBLE, own, describeAxis(axis, notes));
    }
    defineArrays(*image.GetPointData(), notes, hasZ && isLevel ? names[2] : "");
    check(nc_enddef(id_));

    for (int axis = 0; axis < (hasZ ? 3 : 2); ++axis)
    {
      std::vector<double> values = axes_[axis];
      if (axis == 2 && isPressure)
      {
        std::transform(values.begin(), values.end(), values.begin(), std::negate<>());
      }
      check(nc_put_var_double(id_, coordinates[axis], values.data()));
    }
  }

  void defineArrays(vtkPointData& arrays, const Notes& notes, const char* scalarCoordinate)
  {
    for (int index = 0; index < arrays.GetNumberOfArrays(); ++index)
    {
      vtkDataArray* array = arrays.GetArray(index);
      const std::string name = array && array->GetName() ? array->GetName() : "";
      const int components =
        name.empty() || startsWith(name, "vtk") ? 0 : array->GetNumberOfComponents();
      for (int component = 0; component < components; ++component)
      {
        std::string own = components == 1 ? name : text(name, "_", component);
        std::replace_if(
          own.begin(), own.end(), [](char letter) { return !isLetter(letter) && !isDigit(letter); },
          '_');
        const nc_type type = array->GetDataType() == VTK_DOUBLE ? NC_DOUBLE : NC_FLOAT;
        const int variable = defineVariable(own, type, dimensions_, describeArray(name, notes));
        describe(variable, { { "coordinates", scalarCoordinate } });
        const double fill = NC_FILL_FLOAT;
        check(nc_put_att_double(id_, variable, "_FillValue", type, 1, &fill));
        columns_.push_back({ name, component, variable });
      }
    }
    if (columns_.empty())
    {
      throw Error("The input has no point arrays to write. Apply Cell Data to Point Data first.");
    }
  }

  void write(const Column& column, vtkPointData& arrays) const
  {
    vtkDataArray* array = arrays.GetArray(column.array.c_str());
    vtkDataArray* valid = arrays.GetArray(validMask);
    std::vector<double> values(axes_[0].size() * axes_[1].size() * axes_[2].size());
    if (!array || array->GetNumberOfComponents() <= column.component ||
        static_cast<std::size_t>(array->GetNumberOfTuples()) != values.size())
    {
      throw Error("The array ", inQuotes(column.array), " is not alike at every time.");
    }
    for (vtkIdType node = 0; node < array->GetNumberOfTuples(); ++node)
    {
      const double value = array->GetComponent(node, column.component);
      const bool isValid = std::isfinite(value) && (!valid || valid->GetComponent(node, 0) != 0);
      values[node] = isValid ? value : NC_FILL_FLOAT;
    }
    const std::array<std::size_t, 4> first{ records_ };
    check(nc_put_vara_double(id_, column.variable, first.data(), counts_.data(), values.data()));
  }

  PendingFile file_;
  int id_ = -1;
  int time_ = -1;
  int window_ = -1;
  std::array<std::vector<double>, 3> axes_;
  std::vector<int> dimensions_;
  std::vector<std::size_t> counts_; ///< Of one record, along each dimension.
  std::vector<Column> columns_;
  std::size_t records_ = 0;
};

} // namespace

std::unique_ptr<SeriesFile> createFieldFile(const std::string& path)
{
  return std::make_unique<FieldFile>(path);
}

} // namespace ridgelcs
