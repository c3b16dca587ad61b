#include "Prepare/FlowBins.h"

#include "Base/Threads.h"
#include "Mesh/CellTopology.h"
#include "Mesh/Shapes.h"
#include "Prepare/Sampling.h"

#include <algorithm>

namespace ridgelcs
{
namespace
{

/// Some eight cells to a bin, and more in a large mesh, so that the bins cost little. Every rank
/// holds them all.
double binsFor(const MeshPart& part)
{
  const auto cells = static_cast<double>(part.wholeCellCount());
  return std::min(cells / 8, std::clamp(cells / 256, 0x1p14, 0x1p18));
}

/// Shares the bins among the axes as the cells are.
Index3 binCounts(const Vec3& cellsAlong, double bins)
{
  Vec3 counts = cellsAlong.cwiseMax(1);
  for (int round = 0; round < 3 && counts.prod() > std::max(bins, 1.0); ++round)
  {
    const auto divided = static_cast<double>((counts.array() > 1).count());
    counts = (counts * std::pow(bins / counts.prod(), 1 / divided)).cwiseMax(1);
  }
  return (counts.array() + 0.501).cast<int>();
}

/// Rates of one cell, in the coordinates of the mesh.
class CellGauge
{
public:
  CellGauge(const CoordinateSystem& coordinates, double fastestTrusted)
    : hasPoles_(coordinates.geometry().traits().hasPoles)
    , isFlat_(coordinates.flat)
    , isLevelled_(coordinates.flat || coordinates.geometry().traits().hasLevels)
    , fastestSquared_(fastestTrusted * fastestTrusted)
  {
  }

  bool trusts(const Vec3& velocity) const { return velocity.squaredNorm() <= fastestSquared_; }

  /// The factors from velocity to the rate of position.
  Vec3 ratesAt(double y) const
  {
    constexpr double nearPole = 0.17; // Beyond, steps are taken on a polar map.
    return { hasPoles_ ? 1 / std::max(std::cos(y * radiansPerDegree), nearPole) : 1, 1,
      isFlat_ ? 0.0 : 1.0 };
  }

  /// `changes` are those of the rate along the cell's own coordinates, to which `inverse` leads.
  template <typename Inverse>
  FlowBin operator()(const Vec3& mean, const Vec3& fastest, const Mat3& changes,
    const Inverse& inverse, double volume, bool hasSolid) const
  {
    Mat3 gradient = changes * inverse;
    if (isLevelled_)
    {
      gradient.row(2).setZero();
      gradient.col(2).setZero();
    }
    const Vec3 crossing = inverse * mean;
    const Vec3 fastestCrossing =
      crossing.cwiseAbs() + (inverse * changes).cwiseAbs().rowwise().sum() / 2;
    // The ramp down to a solid's zero is no part of the flow.
    return { volume, volume * crossing.norm(), hasSolid ? 0 : volume * (gradient * gradient).norm(),
      fastest, fastestCrossing.maxCoeff(), hasSolid };
  }

private:
  bool hasPoles_;
  bool isFlat_;
  bool isLevelled_;
  double fastestSquared_;
};

/// Where a bin has many cells, every other one along each axis tells enough, but for a thin solid.
int strideThrough(const MeshPart& part, std::size_t binCount)
{
  const bool hasMany = part.wholeCellCount() >= (std::size_t(1) << 2 * part.dimension()) * binCount;
  return hasMany &&
             !part.communicator().any(std::any_of(part.values.begin(), part.values.end(), isSolid))
           ? 2
           : 1;
}

/// Each bin is a whole number of cells. A cell is judged by the edges from its first corner.
FlowBins binLattice(const MeshPart& part, const CellGauge& gauge)
{
  const Index3 cells = part.wholeCellSize();
  FlowBins binned{ part.lattice, binCounts(cells.cast<double>(), binsFor(part)), {} };
  const auto firstCellOf = [&](int bin, int axis)
  { return static_cast<int>(static_cast<std::int64_t>(bin) * cells[axis] / binned.size[axis]); };
  const int dimension = part.dimension();
  std::array<std::vector<double>, 3> perLength;
  for (int axis = 0; axis < 3; ++axis)
  {
    const std::vector<double>& nodes = part.lattice.axes[axis];
    for (int cell = 0; cell < cells[axis]; ++cell)
    {
      perLength[axis].push_back(axis < dimension ? 1 / (nodes[cell + 1] - nodes[cell]) : 1);
    }
    binned.lattice.axes[axis].clear();
    for (int bin = 0; bin <= binned.size[axis]; ++bin)
    {
      binned.lattice.axes[axis].push_back(axis < dimension ? nodes[firstCellOf(bin, axis)] : bin);
    }
  }

  const Mat3 toAxes = part.lattice.direction.inverse();
  const bool isTurned = !toAxes.isIdentity(0);
  const std::array<std::size_t, 3> strides{ 1, flatIndex({ 0, 1, 0 }, part.size),
    dimension == 3 ? flatIndex({ 0, 0, 1 }, part.size) : 0 };
  const auto addCell = [&](const Index3& at, const Vec3& rates, FlowBin& bin)
  {
    const Value* first = &part.values[flatIndex(at - part.first, part.size)];
    const Vec3 velocity = first->cast<double>();
    bool isTrusted = gauge.trusts(velocity);
    bool hasSolid = isSolid(*first);
    Mat3 changes;
    for (int axis = 0; axis < 3; ++axis)
    {
      const Vec3 next = first[strides[axis]].cast<double>();
      changes.col(axis) = (next - velocity).cwiseProduct(rates);
      isTrusted = isTrusted && gauge.trusts(next);
      hasSolid = hasSolid || isSolid(first[strides[axis]]);
    }
    Vec3 mean = velocity.cwiseProduct(rates) + changes.rowwise().sum() / 2;
    if (isTurned)
    {
      changes = toAxes * changes;
      mean = toAxes * mean;
    }
    const Vec3 inverse(perLength[0][at.x()], perLength[1][at.y()], perLength[2][at.z()]);
    if (isTrusted)
    {
      bin.add(gauge(mean, mean.cwiseAbs() + changes.cwiseAbs().rowwise().sum() / 2, changes,
                inverse.asDiagonal(), 1 / inverse.prod(), hasSolid),
        1);
    }
  };

  binned.bins.resize(countOf(binned.size));
  const int stride = strideThrough(part, binned.bins.size());
  forEachIndex(binned.bins.size(), 512,
    [&](std::size_t index)
    {
      const Index3 bin = structuredIndex(index, binned.size);
      const Index3 first = bin.binaryExpr(Index3(0, 1, 2), firstCellOf);
      const Index3 end = (bin + Index3::Ones()).binaryExpr(Index3(0, 1, 2), firstCellOf);
      const Vec3 rates = gauge.ratesAt(part.lattice.pointAt((first + end) / 2).y());
      for (int k = first.z(); k < end.z(); k += stride)
      {
        for (int j = first.y(); j < end.y(); j += stride)
        {
          for (int i = first.x(); i < end.x() && part.owns({ i, j, k }); i += stride)
          {
            addCell({ i, j, k }, rates, binned.bins[index]);
          }
        }
      }
    });
  return binned;
}

/// About as many cells start between any two neighbouring edges.
FlowBins binsAroundCells(const MeshPart& part)
{
  std::vector<Box> boxes;
  for (const std::size_t index : sampleOfCells(part))
  {
    boxes.push_back(boxOf(part.cell(index), part.points));
  }
  boxes = part.communicator().concatenate(std::move(boxes));
  Vec3 sizes = Vec3::Zero();
  std::for_each(boxes.begin(), boxes.end(), [&](const Box& box) { sizes += box.sizes(); });
  Box bounds = part.wholeBounds();
  Vec3 cellsAlong = static_cast<double>(boxes.size()) * bounds.sizes().cwiseQuotient(sizes);
  cellsAlong = (sizes.array() > 0).select(cellsAlong.cwiseMin(1e6), 1);
  bounds.max().z() += part.wholeDimension() == 2 ? 1 : 0;
  FlowBins binned{ {}, binCounts(cellsAlong, binsFor(part)), {} };
  std::vector<double> starts(boxes.size());
  for (int axis = 0; axis < 3; ++axis)
  {
    std::transform(boxes.begin(), boxes.end(), starts.begin(),
      [axis](const Box& box) { return box.min()[axis]; });
    std::sort(starts.begin(), starts.end());
    std::vector<double>& edges = binned.lattice.axes[axis];
    edges.push_back(bounds.min()[axis]);
    const double least = 1e-9 * bounds.sizes()[axis] + 4 * part.precision;
    for (int bin = 1; bin < binned.size[axis]; ++bin)
    {
      const double edge = starts[bin * starts.size() / binned.size[axis]];
      if (edge > edges.back() + least && edge < bounds.max()[axis] - least)
      {
        edges.push_back(edge);
      }
    }
    edges.push_back(std::max(bounds.max()[axis], std::nextafter(edges.back(), 1e300)));
    binned.size[axis] = static_cast<int>(edges.size()) - 1;
  }
  return binned;
}

/// For each shape and corner, the derivatives of its weight at the cell's middle.
std::array<CellCorners, shapeTables.size()> slopesOfWeights()
{
  std::array<CellCorners, shapeTables.size()> slopes;
  for (std::size_t shape = 0; shape < slopes.size(); ++shape)
  {
    for (std::size_t corner = 0; corner < slopes[shape].size(); ++corner)
    {
      CellCorners alone;
      alone.fill(Vec3::Zero());
      alone[corner].x() = 1;
      const auto [r, s, t] = tangentsAtMiddle(static_cast<Shape>(shape), alone);
      slopes[shape][corner] = { r.x(), s.x(), t.x() };
    }
  }
  return slopes;
}

/// Moves `bin` along an axis to the one that has the coordinate, if it is not there already.
void findBin(const FlowBins& binned, int axis, double coordinate, int& bin)
{
  const std::vector<double>& edges = binned.lattice.axes[axis];
  if (coordinate < edges[bin] || coordinate >= edges[bin + 1])
  {
    bin = static_cast<int>(
      std::upper_bound(edges.begin() + 1, edges.end() - 1, coordinate) - edges.begin() - 1);
  }
}

/// For how many cells this one stands. Where a bin has room for dozens like it, some tell enough.
int weightOf(
  const Cell& cell, const Box& box, const Block& block, const FlowBins& binned, Index3& hint)
{
  constexpr double samplesInABin = 8;
  // About how many of each shape fill their box.
  constexpr std::array<double, shapeTables.size()> inABox{ 2, 1, 5, 3, 2, 1 };
  double room = inABox[static_cast<std::size_t>(cell.shape)];
  double needed = samplesInABin;
  for (int axis = 0; axis < cell.table().dimension; ++axis)
  {
    findBin(binned, axis, box.center()[axis], hint[axis]);
    const std::vector<double>& edges = binned.lattice.axes[axis];
    room *= std::max(edges[hint[axis] + 1] - edges[hint[axis]], box.sizes()[axis]);
    needed *= box.sizes()[axis];
  }
  if (room < 3 * needed)
  {
    return 1;
  }
  const auto oneIn = [&](int stride) { return isSampled(block, cell, stride) ? stride : 0; };
  return room < 6 * needed ? oneIn(3) : oneIn(6);
}

/// Shares a cell among the bins that its box meets. `first` is a hint, and becomes the first.
void spread(const FlowBin& cell, const Box& box, const FlowBins& binned, Index3& first,
  std::vector<FlowBin>& bins)
{
  Index3 last;
  for (int axis = 0; axis < 3; ++axis)
  {
    const std::vector<double>& edges = binned.lattice.axes[axis];
    const double margin = 1e-3 * box.sizes()[axis];
    findBin(binned, axis, box.min()[axis] + margin, first[axis]);
    for (last[axis] = first[axis];
         last[axis] + 1 < binned.size[axis] && edges[last[axis] + 1] < box.max()[axis] - margin;)
    {
      ++last[axis];
    }
  }
  const auto part = [&](int axis, int bin)
  {
    const std::vector<double>& edges = binned.lattice.axes[axis];
    return first[axis] == last[axis]
             ? 1
             : (std::min(edges[bin + 1], box.max()[axis]) - std::max(edges[bin], box.min()[axis])) /
                 box.sizes()[axis];
  };
  for (int k = first.z(); k <= last.z(); ++k)
  {
    for (int j = first.y(); j <= last.y(); ++j)
    {
      const double row = part(2, k) * part(1, j);
      for (int i = first.x(); i <= last.x(); ++i)
      {
        bins[flatIndex({ i, j, k }, binned.size)].add(cell, row * part(0, i));
      }
    }
  }
}

FlowBins binCells(const MeshPart& part, const CellGauge& gauge, const Vec3& typicalCell)
{
  FlowBins binned = binsAroundCells(part);
  const auto slopes = slopesOfWeights();
  const bool isFlat = part.wholeDimension() == 2;
  const bool maySample = part.wholeCellCount() > 16 * countOf(binned.size);
  const auto isSolidAt = [&](std::int32_t node) { return isSolid(part.values[node]); };
  const bool hasSolids = std::any_of(part.values.begin(), part.values.end(), isSolid);
  const auto addCell = [&](const Cell& cell, Index3& hint, std::vector<FlowBin>& bins)
  {
    const bool hasSolid = hasSolids && std::any_of(cell.begin(), cell.end(), isSolidAt);
    const Box box = boxOf(cell, part.points);
    const int weight = maySample && !hasSolid ? weightOf(cell, box, part, binned, hint) : 1;
    if (weight == 0)
    {
      return;
    }
    const Vec3& origin = part.points[cell.nodes[0]];
    const Vec3 rates = gauge.ratesAt(origin.y());
    Mat3 tangents = Mat3::Zero();
    Mat3 changes = Mat3::Zero();
    Vec3 sum = Vec3::Zero();
    Vec3 fastest = Vec3::Zero();
    const Vec3* slope = slopes[static_cast<std::size_t>(cell.shape)].data();
    for (const std::int32_t node : cell)
    {
      const Vec3 rate = part.values[node].cast<double>().cwiseProduct(rates);
      tangents.noalias() += (part.points[node] - origin) * slope->transpose();
      changes.noalias() += rate * slope++->transpose();
      sum += rate;
      fastest = fastest.cwiseMax(rate.cwiseAbs());
    }
    tangents(2, 2) = isFlat ? 1 : tangents(2, 2);
    const Mat3 inverse = tangents.inverse();
    if ((inverse.cwiseAbs() * typicalCell).sum() * thinnestCell < 1 &&
        gauge.trusts(fastest.cwiseQuotient(rates.cwiseMax(1))))
    {
      const double volume = weight * std::abs(tangents.determinant());
      spread(gauge(sum / cell.size(), fastest, changes, inverse, volume, hasSolid), box, binned,
        hint, bins);
    }
  };

  // The runs do not depend on the threads, and so neither do the sums. Only those in hand have
  // bins.
  const std::size_t count = part.cellCount();
  const std::size_t grain = std::max<std::size_t>(count / 8 + 1, 16384);
  std::vector<std::vector<FlowBin>> runs(threadsInUse());
  binned.bins.resize(countOf(binned.size));
  for (std::size_t first = 0; first < count; first += runs.size() * grain)
  {
    parallelFor(std::min(runs.size() * grain, count - first), grain,
      [&](std::size_t begin, std::size_t end)
      {
        std::vector<FlowBin>& bins = runs[begin / grain];
        bins.resize(binned.bins.size());
        Index3 hint = Index3::Zero();
        for (std::size_t index = first + begin; index < first + end; ++index)
        {
          if (part.ownsCell(index))
          {
            addCell(part.cell(index), hint, bins);
          }
        }
      });
    for (std::vector<FlowBin>& run : runs)
    {
      for (std::size_t bin = 0; bin < run.size(); ++bin)
      {
        binned.bins[bin].add(run[bin], 1);
      }
      run.clear();
    }
  }
  return binned;
}

void addUpRanks(std::vector<FlowBin>& bins, Communicator& communicator)
{
  struct Entry
  {
    std::size_t index;
    FlowBin bin;
  };
  std::vector<Entry> own;
  for (std::size_t index = 0; index < bins.size(); ++index)
  {
    if (bins[index].volume != 0)
    {
      own.push_back({ index, std::exchange(bins[index], {}) });
    }
  }
  for (const auto& [index, bin] : communicator.concatenate(std::move(own)))
  {
    bins[index].add(bin, 1);
  }
}

} // namespace

FlowBins binFlow(const MeshPart& part, const CoordinateSystem& coordinates, const Vec3& typicalCell,
  double fastestTrusted)
{
  const CellGauge gauge(coordinates, fastestTrusted);
  FlowBins binned =
    part.layout == Layout::Lattice ? binLattice(part, gauge) : binCells(part, gauge, typicalCell);
  if (!part.isWhole())
  {
    addUpRanks(binned.bins, part.communicator());
  }
  return binned;
}

} // namespace ridgelcs
