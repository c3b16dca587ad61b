#include "Formats/PIV/Series.h"

#include "Base/Error.h"
#include "Base/Limits.h"
#include "Base/Units.h"
#include "Base/Words.h"
#include "Formats/PIV/VectorGrid.h"
#include "Formats/Paths.h"

#include <algorithm>
#include <cmath>
#include <fstream>

namespace ridgelcs::piv
{
namespace
{

std::string startOf(const std::string& path, std::uintmax_t bytes)
{
  std::string contents(std::min(bytes, sizeOfFile(path)), '\0');
  std::ifstream file(nativePath(path), std::ios::binary);
  if (!file.read(contents.data(), static_cast<std::streamsize>(contents.size())))
  {
    throw Error("Cannot read ", path, ". Check that you may.");
  }
  return contents;
}

void checkSize(const std::string& path)
{
  if (const std::uintmax_t size = sizeOfFile(path); size > limits::pivFileBytes)
  {
    throw Error("", fileNameOf(path), " has ", size, " bytes, past the limit of ",
      limits::pivFileBytes >> 20,
      " MB for one frame of PIV. Export each frame to a file of its own.");
  }
}

/// Whether the one number that differs between the names goes up in even steps.
bool areEvenlyNumbered(const std::vector<std::string>& paths)
{
  std::optional<double> step;
  for (std::size_t index = 1; index < paths.size(); ++index)
  {
    const std::string& before = paths[index - 1];
    const std::string& after = paths[index];
    auto at = static_cast<std::size_t>(
      std::mismatch(before.begin(), before.end(), after.begin(), after.end()).first -
      before.begin());
    while (at > 0 && isDigit(before[at - 1]))
    {
      --at;
    }
    const auto numberIn = [at](std::string_view path)
    {
      std::string_view digits = path.substr(at, path.find_first_not_of("0123456789", at) - at);
      return takeNumber(digits).value_or(NAN);
    };
    const double rise = numberIn(after) - numberIn(before);
    if (std::abs(rise - step.value_or(rise)) > 0)
    {
      return false;
    }
    step = rise;
  }
  return true;
}

bool isInPixels(const std::string& unit)
{
  return isOneOf(lowered(unit), { "px", "pix", "pixel", "pixels" });
}

class Series final : public FlowFiles
{
public:
  Series(const std::vector<std::string>& paths, const Settings& settings)
    : paths_(inNaturalOrder(paths))
    , flipV_(settings.flipV)
    , interval_(settings.frameInterval == 0 ? 1 : settings.frameInterval)
  {
    if (!(interval_ > 1e-30 && interval_ < 1e30))
    {
      throw Error("Frame Interval is ", interval_, ". Set the seconds from one frame to the next.");
    }
    std::for_each(paths_.begin(), paths_.end(), checkSize);
    if (settings.frameInterval == 0 && paths_.size() > 1)
    {
      warnings_.emplace_back(
        "Frame Interval is 0, and the files do not give it, so the frames are taken as 1 s apart. "
        "Set it to the seconds from one frame to the next.");
    }
    if (!areEvenlyNumbered(paths_))
    {
      warnings_.emplace_back("The files' numbers do not rise evenly, as if some were left out, but "
                             "the frames are taken as one Frame Interval apart.");
    }
    std::vector<std::string> ignored; // They are given when the frame is read.
    axes_ = load(paths_.front(), ignored).axes;
    outline_.size = { static_cast<int>(axes_[0].size()), static_cast<int>(axes_[1].size()), 1 };
    for (std::size_t step = 0; step < paths_.size(); ++step)
    {
      outline_.times.push_back(static_cast<double>(step) * interval_);
    }
  }

  const FlowOutline& outline() const override { return outline_; }

  FlowFrame read(std::size_t step, const GridPart& part,
    const std::vector<std::string>& /*otherVariables*/) override
  {
    FlowFrame frame;
    frame.warnings = warnings_;
    VectorGrid grid = load(paths_.at(step), frame.warnings);
    requireSameGrid(grid, paths_[step]);
    if (seemsMirrored(grid))
    {
      frame.warnings.push_back(text("Flipping the sign of v would remove most of this flow's "
                                    "divergence. If v is in the image's axes and y is not, "
                                    "vortices show as false saddles: turn ",
        flipV_ ? "off" : "on", " Flip V."));
    }
    if (const std::size_t left = fillDropouts(grid); left > 0)
    {
      frame.warnings.push_back(text("Patches of ", widthOfBody, " x ", widthOfBody,
        " vectors or more were not measured: ", left, " of ", grid.states.size(), " in ",
        fileNameOf(paths_[step]), ". They are not filled, and act as solid bodies."));
    }

    const auto [i0, i1, j0, j1, k0, k1] = part.extent;
    frame.axes = { std::vector(axes_[0].begin() + i0, axes_[0].begin() + i1 + 1),
      std::vector(axes_[1].begin() + j0, axes_[1].begin() + j1 + 1), { 0 } };
    frame.arrays = { { "velocity", 3, {} }, { "Filled", 1, {} } };
    for (int j = j0; j <= j1; ++j)
    {
      for (int i = i0; i <= i1; ++i)
      {
        const std::size_t node = j * axes_[0].size() + i;
        const auto [u, v] = grid.vectors[node];
        std::vector<float>& velocity = frame.arrays[0].values;
        velocity.insert(velocity.end(),
          { static_cast<float>(u), static_cast<float>(v), std::isnan(u) ? NAN : 0 });
        frame.arrays[1].values.push_back(
          grid.states[node] == VectorState::Dropout && !std::isnan(u) ? 1 : 0);
      }
    }
    frame.notes = { { note::geometry, note::cartesian }, { note::timeUnits, "seconds" } };
    if (parseLengthUnit(*lengthUnit_))
    {
      frame.notes[note::lengthUnits] = *lengthUnit_;
      frame.notes[note::velocityUnits] = *lengthUnit_ + " s-1";
    }
    return frame;
  }

private:
  VectorGrid load(const std::string& path, std::vector<std::string>& warnings)
  {
    const std::string contents = startOf(path, limits::pivFileBytes);
    try
    {
      const Table table = parseTable(contents);
      const Columns columns = columnsOf(table);
      if (!columns.areNamed)
      {
        warnings.push_back(text("No header names the columns of ", fileNameOf(path),
          ", so the first four are taken as x, y, u and v, in one unit of length and seconds, with "
          "no flags."));
      }
      if (columns.units[0] != columns.units[1] ||
          columns.units[0] != lengthUnit_.value_or(columns.units[0]))
      {
        throw Error("Its x is in ", inQuotes(columns.units[0]), " and its y in ",
          inQuotes(columns.units[1]), ". Both must be in one unit, and in that of the first file.");
      }
      lengthUnit_ = columns.units[0];
      VectorGrid grid = gridOf(table, columns);
      const double forU = factorOf(columns, 0, warnings);
      const double forV = factorOf(columns, 1, warnings) * (flipV_ ? -1 : 1);
      if (!(std::abs(forU) < 1e25 && std::abs(forV) < 1e25))
      {
        throw Error(
          "Its units make the velocity too large to compute with. Check them, and Frame Interval.");
      }
      for (auto& [u, v] : grid.vectors)
      {
        u *= forU;
        v *= forV;
      }
      if (grid.absentCount > 0)
      {
        warnings.push_back(text("Rows are absent for ", grid.absentCount, " nodes of the grid in ",
          fileNameOf(path), ", and are taken as dropouts. The file may be cut short."));
      }
      return grid;
    }
    catch (const Error& error)
    {
      throw Error("", fileNameOf(path), ": ", error.what());
    }
  }

  /// What turns a component into the positions' lengths a second.
  double factorOf(const Columns& columns, int axis, std::vector<std::string>& warnings) const
  {
    const std::string& length = columns.units[axis];
    const std::string& speed = columns.units[2 + axis];
    if (length.empty() && speed.empty())
    {
      return 1;
    }
    const std::optional<double> metres = parseLengthUnit(length);
    if (const std::optional<SpeedUnit> unit = parseSpeedUnit(speed); unit && metres)
    {
      return unit->metres / unit->seconds / *metres;
    }
    const std::size_t slash = std::min(speed.find('/'), speed.size());
    const std::string moved = speed.substr(0, slash);
    const std::string per = lowered(trimmed(speed.substr(slash), "/ "));
    const std::optional<double> movedMetres = parseLengthUnit(moved);
    const bool isDisplacement = isOneOf(per, { "", "frame", "dt" });
    if (!((isInPixels(length) && isInPixels(moved)) || (metres && movedMetres)) ||
        !(isDisplacement || parseTimeUnit(per)))
    {
      throw Error("Its positions are in ", inQuotes(length), " and its velocity in ",
        inQuotes(speed),
        ", which cannot be reconciled. Export both calibrated, or both in pixels.");
    }
    if (isDisplacement && !columns.secondsPerPulses && axis == 0)
    {
      warnings.push_back(text("The vectors are displacements, in ", inQuotes(speed),
        ", and are taken to span one Frame Interval. If the two images of a pair are closer in "
        "time than that, set the filter's Velocity Scale to the ratio."));
    }
    const double seconds =
      isDisplacement ? columns.secondsPerPulses.value_or(interval_) : *parseTimeUnit(per);
    return movedMetres.value_or(1) / metres.value_or(1) / seconds;
  }

  void requireSameGrid(const VectorGrid& grid, const std::string& path) const
  {
    for (int axis = 0; axis < 2; ++axis)
    {
      const std::vector<double>& own = grid.axes[axis];
      const double slack = 1e-4 * (own.back() - own.front());
      if (!std::equal(own.begin(), own.end(), axes_[axis].begin(), axes_[axis].end(),
            [slack](double a, double b) { return std::abs(a - b) <= slack; }))
      {
        throw Error("", fileNameOf(path), " has another grid than ", fileNameOf(paths_.front()),
          ": ", own.size(), " values of ", "xy"[axis], " from ", own.front(), " to ", own.back(),
          ". It may be cut short, or of another run.");
      }
    }
  }

  std::vector<std::string> paths_;
  bool flipV_;
  double interval_;
  std::vector<std::string> warnings_;
  std::array<std::vector<double>, 2> axes_;
  std::optional<std::string> lengthUnit_;
  FlowOutline outline_;
};

} // namespace

std::unique_ptr<FlowFiles> openSeries(
  const std::vector<std::string>& paths, const Settings& settings)
{
  return std::make_unique<Series>(paths, settings);
}

bool looksLikeVectors(const std::string& path)
{
  try
  {
    constexpr std::uintmax_t enough = 16384;
    const std::string start = startOf(path, enough);
    return columnsOf(parseTable(start.substr(0, start.find_last_of("\r\n")))).areNamed;
  }
  catch (const Error&)
  {
    return false;
  }
}

} // namespace ridgelcs::piv
