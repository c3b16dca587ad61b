#include "Formats/NetCDF/StructuredPatch.h"

#include <algorithm>

namespace ridgelcs::netcdf
{
namespace
{

/// The two points between which a node lies. They are the same if it lies on one.
using Neighbours = std::array<std::size_t, 2>;

float blend(const std::array<double, 4>& values, bool spreadsGaps, bool gapsAreZero)
{
  double sum = 0;
  int count = 0;
  for (const double value : values)
  {
    sum += std::isnan(value) ? 0 : value;
    count += std::isnan(value) ? 0 : 1;
  }
  count = gapsAreZero ? 4 : count;
  return count < (spreadsGaps ? 4 : 1) ? NAN : static_cast<float>(sum / count);
}

class StructuredPatch final : public Patch
{
public:
  StructuredPatch(const Sheet& sheet, const std::array<NodeRun, 2>& nodes, bool turnsComponents)
    : sheet_(sheet)
    , nodes_(nodes)
    , circlesGlobe_(sheet.circlesGlobe())
  {
    for (int row = 0; row < nodes[1].count; ++row)
    {
      for (int column = 0; column < nodes[0].count; ++column)
      {
        const int i = nodes[0].at(column);
        const int j = nodes[1].at(row);
        isPlaced_.push_back(sheet.isGiven(i / 2, j / 2) && sheet.isGiven((i + 1) / 2, (j + 1) / 2));
        if (!sheet.hasAxes())
        {
          const auto [x, y] = sheet.placeAt(i / 2.0, j / 2.0);
          points_.insert(points_.end(), { x, y, 0 });
        }
        if (turnsComponents)
        {
          axes_.push_back(sheet.axesAt(i / 2.0, j / 2.0));
        }
      }
    }
  }

  std::size_t nodeCount() const override { return isPlaced_.size(); }

  void describe(FlowFrame& frame) const override
  {
    frame.points = points_;
    for (int axis = 0; axis < 2 && sheet_.hasAxes(); ++axis)
    {
      for (int node = 0; node < nodes_[axis].count; ++node)
      {
        frame.axes[axis].push_back(sheet_.alongAxis(axis, nodes_[axis].at(node) / 2.0));
      }
    }
  }

  std::vector<Range> windowOf(const Location& location) const override
  {
    std::vector<Range> window;
    for (int axis = 0; axis < 2; ++axis)
    {
      std::size_t first = SIZE_MAX;
      std::size_t last = 0;
      for (const auto& [before, after] : neighboursAlong(location, axis))
      {
        first = std::min({ first, before, after });
        last = std::max({ last, before, after });
      }
      window.push_back({ location.dimensions[axis].name, first, last - first + 1 });
    }
    return window;
  }

  std::vector<float> toNodes(
    const Location& location, const double* values, Gaps gaps) const override
  {
    const std::vector<Range> window = windowOf(location);
    const std::vector<Neighbours> columns = neighboursAlong(location, 0);
    const auto at = [&](std::size_t i, std::size_t j)
    { return values[(j - window[1].first) * window[0].count + i - window[0].first]; };
    std::vector<float> result;
    result.reserve(nodeCount());
    for (const auto& [below, above] : neighboursAlong(location, 1))
    {
      for (const auto& [left, right] : columns)
      {
        const bool isBetweenWalls = (gaps == Gaps::WallAcrossI && left != right) ||
                                    (gaps == Gaps::WallAcrossJ && below != above);
        result.push_back(
          blend({ at(left, below), at(right, below), at(left, above), at(right, above) },
            gaps != Gaps::Skip, isBetweenWalls));
      }
    }
    return result;
  }

  void finishVelocity(float* u, float* v) const override
  {
    for (std::size_t node = 0; node < nodeCount(); ++node)
    {
      const float alongX = isPlaced_[node] ? u[node] : NAN;
      const float alongY = v[node];
      u[node] = axes_.empty() ? alongX : axes_[node][0] * alongX + axes_[node][2] * alongY;
      v[node] = axes_.empty() ? alongY : axes_[node][1] * alongX + axes_[node][3] * alongY;
    }
  }

private:
  std::vector<Neighbours> neighboursAlong(const Location& location, int axis) const
  {
    const auto size = static_cast<int>(location.dimensions[axis].size);
    const bool wraps = axis == 0 && circlesGlobe_ && size == sheet_.size()[0];
    const auto held = [&](double index)
    {
      const auto point = static_cast<int>(index);
      return static_cast<std::size_t>(
        wraps ? (point + size) % size : std::clamp(point, 0, size - 1));
    };
    std::vector<Neighbours> neighbours;
    for (int node = 0; node < nodes_[axis].count; ++node)
    {
      const double index = (nodes_[axis].at(node) - location.shift[axis]) / 2.0;
      neighbours.push_back({ held(std::floor(index)), held(std::ceil(index)) });
    }
    return neighbours;
  }

  const Sheet& sheet_;
  std::array<NodeRun, 2> nodes_;
  bool circlesGlobe_;
  std::vector<bool> isPlaced_;
  std::vector<double> points_;
  std::vector<std::array<float, 4>> axes_;
};

} // namespace

std::unique_ptr<Patch> structuredPatch(
  const Sheet& sheet, const std::array<NodeRun, 2>& nodes, bool turnsComponents)
{
  return std::make_unique<StructuredPatch>(sheet, nodes, turnsComponents);
}

} // namespace ridgelcs::netcdf
