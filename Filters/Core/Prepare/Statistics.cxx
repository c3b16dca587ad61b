#include "Prepare/Statistics.h"

#include "Base/Threads.h"
#include "Prepare/FlowBins.h"
#include "Prepare/MissingData.h"
#include "Prepare/Sampling.h"
#include "Prepare/StepLimits.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>

namespace ridgelcs
{
namespace
{

struct CellScales
{
  double volume;
  double speed;
  double gradient;
  /// How fast the flow turns or stretches. Plain shear, as in a boundary layer, costs RK4 nothing.
  double stiffness;
  double crossing;
  double rounding;
  Vec3 size;
  Vec3 change;
  Vec3 perThickness; ///< One over how far the cell's middle can move along each axis.
};

/// Fits a linear field to the cell's corners.
std::optional<CellScales> scalesOf(
  const Block& block, const CoordinateSystem& coordinates, const Cell& cell, double fastestTrusted)
{
  const Vec3 centre = block.centre(cell);
  const double east =
    coordinates.geometry().traits().hasPoles ? std::cos(centre.y() * radiansPerDegree) : 1;
  const Vec3 counted(1, 1, coordinates.flat ? 0 : 1);
  Mat3 spread = Mat3::Zero();
  Mat3 change = Mat3::Zero();
  Vec3 mean = Vec3::Zero();
  Box box;
  for (const std::int32_t node : cell)
  {
    const Vec3 offset = (block.point(node) - centre).cwiseProduct(Vec3(east, 1, 1));
    const Vec3 velocity = block.values[node].cast<double>().cwiseProduct(counted);
    if (!(velocity.norm() <= fastestTrusted))
    {
      return std::nullopt;
    }
    spread += offset * offset.transpose() / cell.size();
    change += velocity * offset.transpose() / cell.size();
    mean += velocity / cell.size();
    box.extend(block.point(node));
  }
  spread(2, 2) = coordinates.flat ? 1 : spread(2, 2);
  // A cell that is flat across an axis still spreads along it, by the rounding of its centre.
  const bool isFlat =
    (box.sizes().array() < 1e-14 * centre.cwiseAbs().cwiseProduct(counted).array()).any();
  if (isFlat || !(spread.determinant() > 1e-12 * spread.diagonal().prod()))
  {
    return std::nullopt;
  }
  Mat3 inverse = spread.inverse();
  inverse(2, 2) = coordinates.flat ? 0 : inverse(2, 2);
  Mat3 gradient = change * inverse;
  if (coordinates.geometry().traits().hasLevels)
  {
    // Stretching is horizontal.
    gradient.row(2).setZero();
    gradient.col(2).setZero();
  }

  // A cube's corners spread by a quarter of its side squared.
  const double crossing = std::sqrt(mean.dot(inverse * mean)) / 2;
  const bool isLevelled = coordinates.geometry().traits().hasLevels;
  const double perLength = std::sqrt(inverse.trace() - (isLevelled ? inverse(2, 2) : 0)) / 2;
  const double velocityError = std::numeric_limits<float>::epsilon() / 2 * mean.norm();
  return CellScales{ std::sqrt(spread.determinant()), mean.norm(), gradient.norm(),
    std::sqrt((gradient * gradient).norm()), crossing,
    (velocityError + block.precision * gradient.norm()) * perLength, box.sizes(),
    gradient.colwise().norm().transpose().cwiseProduct(box.sizes()),
    inverse.diagonal().cwiseSqrt() };
}

template <typename Quantity>
double quantile(std::vector<CellScales>& cells, double fraction, const Quantity& quantity)
{
  const auto at = cells.begin() + std::lround(fraction * static_cast<double>(cells.size() - 1));
  std::nth_element(cells.begin(), at, cells.end(),
    [&](const CellScales& a, const CellScales& b)
    { return std::invoke(quantity, a) < std::invoke(quantity, b); });
  return std::invoke(quantity, *at);
}

Vec3 typicalSize(std::vector<CellScales>& cells)
{
  Vec3 size;
  for (int axis = 0; axis < 3; ++axis)
  {
    size[axis] = quantile(cells, 0.5, [axis](const CellScales& cell) { return cell.size[axis]; });
  }
  return size;
}

void dropSlivers(std::vector<CellScales>& cells)
{
  const Vec3 typical = typicalSize(cells);
  const auto kept = std::partition(cells.begin(), cells.end(),
    [&](const CellScales& cell)
    { return cell.perThickness.cwiseProduct(typical).maxCoeff() * thinnestCell < 1; });
  if (kept != cells.begin())
  {
    cells.erase(kept, cells.end());
  }
}

double longestStep(std::vector<CellScales>& cells)
{
  const double usual = std::min(turnPerStep / quantile(cells, 0.99, &CellScales::stiffness),
    cellsPerStep / quantile(cells, 0.99, &CellScales::crossing));
  // A small, fierce vortex shortens the step, but a few outliers must not stall the run.
  const double fiercest = 1 / quantile(cells, 1, &CellScales::stiffness);
  const double step = std::isfinite(usual) ? std::clamp(fiercest, usual / 4, usual) : fiercest;
  // Coarse rungs keep rounding in the sums above from changing the number of steps.
  return std::exp2(std::floor(4 * std::log2(step) + 0.01) / 4);
}

} // namespace

void Statistics::include(const Statistics& other)
{
  rmsGradient = std::max(rmsGradient, other.rmsGradient);
  rmsSpeed = std::max(rmsSpeed, other.rmsSpeed);
  fastestCrossing = std::max(fastestCrossing, other.fastestCrossing);
  stiffness = std::max(stiffness, other.stiffness);
  step = std::min(step, other.step);
  gradientRounding = std::max(gradientRounding, other.gradientRounding);
  cellSize = cellSize.cwiseMax(other.cellSize);
  largestRate = largestRate.cwiseMax(other.largestRate);
  largestChange = largestChange.cwiseMax(other.largestChange);
}

Statistics measure(const MeshPart& part, const CoordinateSystem& coordinates, double fastestTrusted)
{
  Statistics statistics;
  const Eigen::AlignedBox3f range = boundsOverRanks(rangeOf(part.values), part.communicator());
  statistics.largestRate = range.max().cwiseMax(range.min().cwiseAbs()).cast<double>();

  const std::vector<std::size_t> sample = sampleOfCells(part);
  std::vector<std::optional<CellScales>> sampled(sample.size());
  forEachIndex(sample.size(), 256,
    [&](std::size_t i)
    { sampled[i] = scalesOf(part, coordinates, part.cell(sample[i]), fastestTrusted); });
  std::vector<CellScales> cells;
  for (const std::optional<CellScales>& scales : sampled)
  {
    if (scales)
    {
      cells.push_back(*scales);
    }
  }
  cells = part.communicator().concatenate(std::move(cells));
  if (cells.empty())
  {
    return statistics;
  }
  // The sums go in an order that the mesh fixes.
  std::sort(cells.begin(), cells.end(),
    [](const CellScales& a, const CellScales& b)
    { return std::tie(a.volume, a.gradient, a.speed) < std::tie(b.volume, b.gradient, b.speed); });
  double volume = 0;
  for (const CellScales& cell : cells)
  {
    volume += cell.volume;
    statistics.largestChange = statistics.largestChange.cwiseMax(cell.change);
    statistics.rmsGradient += cell.volume * cell.gradient * cell.gradient;
    statistics.rmsSpeed += cell.volume * cell.speed * cell.speed;
  }
  dropSlivers(cells);
  statistics.rmsGradient = std::sqrt(statistics.rmsGradient / volume);
  statistics.rmsSpeed = std::sqrt(statistics.rmsSpeed / volume);
  statistics.fastestCrossing = quantile(cells, 1, &CellScales::crossing);
  statistics.gradientRounding = quantile(cells, 0.9, &CellScales::rounding);
  statistics.stiffness = quantile(cells, 0.99, &CellScales::stiffness);
  statistics.step = longestStep(cells);
  statistics.cellSize = typicalSize(cells);
  return statistics;
}

} // namespace ridgelcs
