#include "Snapshots/MeshDecomposition.h"

#include "Mesh/CellTopology.h"
#include "Mesh/LatticeMesh.h"

#include <algorithm>
#include <cmath>

namespace ridgelcs
{

MeshDecomposition::MeshDecomposition(
  const Block& block, const CoordinateSystem& coordinates, int ranks)
  : cuts_(ranks)
{
  std::vector<Vec3> centres;
  const std::size_t count = block.cellCount();
  const std::size_t wanted = std::min<std::size_t>(count, 4096 + 256 * ranks);
  for (std::size_t taken = 0; taken < wanted; ++taken)
  {
    // The golden ratio keeps the sample off the rows of a structured grid.
    const double fraction = std::fmod(0.6180339887498949 * static_cast<double>(taken), 1.0);
    const std::size_t cell = wanted == count ? taken : static_cast<std::size_t>(fraction * count);
    centres.push_back(block.centre(block.cell(cell)));
  }
  // Near a pole one step can reach any longitude, so a rank holds whole circles of latitude.
  const Vec3 allowed = coordinates.geometry().traits().hasPoles ? Vec3(0, 1, 0) : Vec3(1, 1, 1);
  split(0, ranks, centres.data(), centres.data() + centres.size(), allowed);
}

void MeshDecomposition::split(int first, int last, Vec3* begin, Vec3* end, const Vec3& allowed)
{
  if (last - first < 2 || begin == end)
  {
    return;
  }
  Box box;
  std::for_each(begin, end, [&](const Vec3& centre) { box.extend(centre); });
  const int middle = (first + last) / 2;
  Cut& cut = cuts_[middle];
  (box.sizes().cwiseProduct(allowed) + allowed * std::numeric_limits<double>::min())
    .maxCoeff(&cut.axis);
  Vec3* median = begin + (end - begin) * (middle - first) / (last - first);
  std::nth_element(
    begin, median, end, [&](const Vec3& a, const Vec3& b) { return a[cut.axis] < b[cut.axis]; });
  cut.position = (*median)[cut.axis];
  split(first, middle, begin, median, allowed);
  split(middle, last, median, end, allowed);
}

int MeshDecomposition::ownerOf(const Vec3& position) const
{
  int first = 0;
  for (int last = size(); last - first > 1;)
  {
    const int middle = (first + last) / 2;
    (position[cuts_[middle].axis] < cuts_[middle].position ? last : first) = middle;
  }
  return first;
}

Box MeshDecomposition::boxOf(int rank) const
{
  const Vec3 far = Vec3::Constant(std::numeric_limits<double>::infinity());
  Box box(-far, far);
  for (int first = 0, last = size(); last - first > 1;)
  {
    const int middle = (first + last) / 2;
    const auto& [axis, position] = cuts_[middle];
    (rank < middle ? box.max() : box.min())[axis] = position;
    (rank < middle ? last : first) = middle;
  }
  return box;
}

void MeshDecomposition::collect(const Box& box, std::vector<int>& ranks) const
{
  collect(0, size(), box, ranks);
}

void MeshDecomposition::collect(int first, int last, const Box& box, std::vector<int>& ranks) const
{
  if (last - first < 2)
  {
    ranks.push_back(first);
    return;
  }
  const int middle = (first + last) / 2;
  const auto& [axis, position] = cuts_[middle];
  if (box.min()[axis] <= position)
  {
    collect(first, middle, box, ranks);
  }
  if (box.max()[axis] >= position)
  {
    collect(middle, last, box, ranks);
  }
}

namespace
{

/// The box, and those of its copies one period away that reach into the first period.
std::vector<Box> imagesOf(const Box& box, const CoordinateSystem& coordinates)
{
  std::vector<Box> images{ box };
  for (int axis = 0; axis < 3; ++axis)
  {
    const Vec3 shift = coordinates.period[axis] * Vec3::Unit(axis);
    for (std::size_t image = images.size(); coordinates.period[axis] > 0 && image-- > 0;)
    {
      if (box.min()[axis] < coordinates.periodStart[axis])
      {
        images.push_back(images[image].translated(shift));
      }
      if (box.max()[axis] > coordinates.periodStart[axis] + coordinates.period[axis])
      {
        images.push_back(images[image].translated(-shift));
      }
    }
  }
  return images;
}

} // namespace

Cutter::Cutter(MeshDecomposition decomposition, Vec3 halo)
  : decomposition_(std::move(decomposition))
  , halo_(std::move(halo))
{
}

double Cutter::plan(
  const Block& whole, const CoordinateSystem& coordinates, const Fingerprint& fingerprint)
{
  if (whole.layout == Layout::Lattice)
  {
    return 0;
  }
  // A sliding interface is welded where it lines up, which numbers the same cells' nodes afresh.
  const auto isAlike = [](const Cell& a, const Cell& b) { return a.shape == b.shape; };
  const bool hasPlannedCells =
    whole.isStructured()
      ? plan_.cellsFingerprint == fingerprint.cells && plan_.points.size() == whole.points.size()
      : std::equal(
          whole.cells.begin(), whole.cells.end(), plan_.cells.begin(), plan_.cells.end(), isAlike);
  if (hasPlannedCells)
  {
    double drift = 0;
    for (std::size_t index = 0; index < whole.cellCount(); ++index)
    {
      const Cell cell = whole.cell(index);
      const Cell& planned = whole.isStructured() ? cell : plan_.cells[index];
      for (int corner = 0; corner < cell.size(); ++corner)
      {
        const Vec3 move = whole.points[cell.nodes[corner]] - plan_.points[planned.nodes[corner]];
        drift = std::max(drift, move.squaredNorm());
      }
    }
    return std::sqrt(drift);
  }

  plan_ = { fingerprint.cells, whole.cells, whole.points, {} };
  plan_.cellsOfRank.resize(decomposition_.size());
  std::vector<int> ranks;
  for (std::int32_t cell = 0; cell < static_cast<std::int32_t>(whole.cellCount()); ++cell)
  {
    const Box box = ridgelcs::boxOf(whole.cell(cell), whole.points);
    // A wall's bend is measured on the cells around.
    const Vec3 margin = halo_ + Vec3::Constant(box.sizes().maxCoeff() / 2);
    ranks.clear();
    for (const Box& image : imagesOf({ box.min() - margin, box.max() + margin }, coordinates))
    {
      decomposition_.collect(image, ranks);
    }
    for (const int rank : ranks)
    {
      std::vector<std::int32_t>& cells = plan_.cellsOfRank[rank];
      if (cells.empty() || cells.back() != cell)
      {
        cells.push_back(cell);
      }
    }
  }
  return 0;
}

Block Cutter::cut(const Block& whole, const CoordinateSystem& coordinates, int rank) const
{
  if (whole.layout == Layout::Lattice)
  {
    return cutLattice(whole, coordinates, rank);
  }
  // Any one cell spares a rank that has none from being a special case.
  const std::vector<std::int32_t>& cells = plan_.cellsOfRank[rank];
  std::vector<std::int32_t> taken = cells.empty() ? std::vector<std::int32_t>{ 0 } : cells;
  Block piece = extractCells(whole, taken);
  piece.wholeNumbers = std::move(taken);
  return piece;
}

Block Cutter::cutLattice(const Block& whole, const CoordinateSystem& coordinates, int rank) const
{
  const Lattice& lattice = whole.lattice;
  const Box bounds = whole.bounds();
  const Box region = decomposition_.boxOf(rank);
  const auto within = [&](const Vec3& point)
  { return Vec3(point.cwiseMax(bounds.min()).cwiseMin(bounds.max())); };
  const Vec3 halo = halo_.cwiseMin(bounds.sizes());
  const Box reach(within(region.min()) - halo, within(region.max()) + halo);
  Box local;
  for (int corner = 0; corner < 8; ++corner)
  {
    local.extend(lattice.direction.inverse() *
                 (reach.corner(static_cast<Box::CornerType>(corner)) - lattice.origin));
  }

  Block piece;
  piece.layout = Layout::Lattice;
  piece.lattice = lattice;
  piece.precision = whole.precision;
  Layers layers = layersOf(Index3::Zero(), whole.size);
  const LatticeMesh mesh(whole, coordinates.period);
  for (int a = 0; a < mesh.dimension(); ++a)
  {
    const LatticeMesh::Axis& axis = mesh.axis(a);
    const int cells = axis.cellCount();
    const double span = axis.nodes.back() - axis.nodes.front();
    const auto cellAt = [&](double coordinate)
    {
      const double turns = axis.periodic ? std::floor((coordinate - axis.nodes.front()) / span) : 0;
      const auto above =
        std::upper_bound(axis.nodes.begin(), axis.nodes.end(), coordinate - turns * span);
      return static_cast<int>(above - axis.nodes.begin()) - 1 + static_cast<int>(turns) * cells;
    };
    int first = cellAt(local.min()[a]) - 1;
    int last = cellAt(local.max()[a]) + 1;
    if (!axis.periodic || last - first + 1 >= cells)
    {
      first = axis.periodic ? 0 : std::clamp(first, 0, cells - 1);
      last = axis.periodic ? cells - 1 : std::clamp(last, first, cells - 1);
    }
    piece.first[a] = (first % cells + cells) % cells;
    piece.size[a] = last - first + 2;
    layers[a].resize(piece.size[a]);
    for (int layer = 0; layer < piece.size[a]; ++layer)
    {
      const int node = piece.first[a] + layer;
      layers[a][layer] = node > cells ? node - cells : node;
    }
  }
  piece.values = takeLayers(whole.values, whole.size, layers);
  return piece;
}

} // namespace ridgelcs
