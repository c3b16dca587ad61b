#include "Prepare/Folds.h"

#include "Base/Error.h"
#include "Base/Threads.h"
#include "Mesh/Shapes.h"
#include "Prepare/Sampling.h"

namespace ridgelcs
{
namespace
{

constexpr std::size_t foldSampleSize = 16384;

/// By the Jacobian at the cell's middle, with its sign. Zero if rounding could account for it.
double volumeOf(const Block& block, const Cell& cell)
{
  const Vec3& origin = block.points[cell.nodes[0]];
  CellCorners corners;
  std::transform(cell.begin(), cell.end(), corners.begin(),
    [&](std::int32_t node) -> Vec3 { return block.points[node] - origin; });
  const auto [r, s, t] = tangentsAtMiddle(cell.shape, corners);
  const bool isFlat = cell.table().dimension == 2;
  const double size = r.norm() + s.norm() + (isFlat ? 0 : t.norm());
  const double surface = s.cross(t).norm() + t.cross(r).norm() + (isFlat ? 0 : r.cross(s).norm());
  const double volume = r.dot(s.cross(t));
  const double rounding = 2 * block.precision + 1e-14 * origin.norm() + 1e-9 * size;
  return std::abs(volume) > rounding * surface ? volume : 0;
}

/// Whether some of the cell's corners are one, but for rounding.
bool isCollapsed(const Block& block, const Cell& cell)
{
  double nearest = std::numeric_limits<double>::infinity();
  double farthest = 0;
  for (int a = 0; a < cell.size(); ++a)
  {
    for (int b = 0; b < a; ++b)
    {
      const double distance = (block.points[cell.nodes[a]] - block.points[cell.nodes[b]]).norm();
      nearest = std::min(nearest, distance);
      farthest = std::max(farthest, distance);
    }
  }
  return nearest <= 1e-6 * farthest + 16 * block.precision;
}

/// Most of a structured grid's cells turn one way. Those that turn the other are folded back.
std::optional<Vec3> findFoldInGrid(const MeshPart& part)
{
  const std::size_t count = part.wholeCellCount();
  const std::vector<std::size_t> sample =
    part.ownCellsAmong(sampleOfIndices(count, 1 + count / foldSampleSize));
  std::vector<double> volumes(sample.size());
  forEachIndex(sample.size(), 1024,
    [&](std::size_t at) { volumes[at] = volumeOf(part, part.cell(sample[at])); });
  std::vector<std::size_t> positive;
  std::vector<std::size_t> negative;
  std::vector<std::size_t> flattened;
  for (std::size_t at = 0; at < sample.size(); ++at)
  {
    if (volumes[at] != 0 || !isCollapsed(part, part.cell(sample[at])))
    {
      (volumes[at] > 0 ? positive : volumes[at] < 0 ? negative : flattened).push_back(sample[at]);
    }
  }
  const auto total = [&](const auto& cells) { return part.communicator().sum(cells.size()); };
  const std::size_t allSampled = total(sample);
  const std::size_t allFlattened = total(flattened);
  const std::size_t allPositive = total(positive);
  const std::size_t allNegative = total(negative);
  const auto& minority = allPositive < allNegative ? positive : negative;
  // Where one of two swapped counts divides the other, rows lie along each other and none turns.
  const auto& folded = allFlattened > allSampled / 4 ? flattened : minority;
  return firstOfRanks(
    folded.empty() ? std::nullopt : std::optional(part.centre(part.cell(folded.front()))),
    part.communicator());
}

/// A face at some node, with its distinct nodes in order.
struct Side
{
  std::array<std::int32_t, 4> key;
  std::int32_t cell;
  std::int32_t face;

  bool operator<(const Side& other) const { return key < other.key; }
};

/// Adds the faces of the cell that have the node.
void listSides(const Block& block, std::int32_t node, std::int32_t index, std::vector<Side>& sides)
{
  const Cell& cell = block.cells[index];
  for (int at = 0; at < cell.table().faceCount; ++at)
  {
    const Face& face = cell.table().faces[at];
    Side side{ { -1, -1, -1, -1 }, index, at };
    for (int corner = 0; corner < face.size; ++corner)
    {
      side.key[corner] = cell.nodes[face.corners[corner]];
    }
    if (std::find(side.key.begin(), side.key.end(), node) != side.key.end())
    {
      std::sort(side.key.begin(), side.key.end());
      sides.push_back(side);
    }
  }
}

bool lieOnOneSide(const Block& block, const Side& first, const Side& second)
{
  const Cell& cell = block.cells[first.cell];
  const Cell& other = block.cells[second.cell];
  const Face& face = cell.table().faces[first.face];
  const auto at = [&](int corner) -> const Vec3&
  { return block.points[cell.nodes[face.corners[corner % face.size]]]; };
  const Vec3 normal = face.size == 2 ? Vec3::UnitZ().cross(at(1) - at(0))
                                     : Vec3((at(2) - at(0)).cross(at(3) - at(1)));
  const Vec3 middle = (at(0) + at(1) + at(2) + at(3)) / 4;
  // A cell that comes twice, as in blocks that share a layer, does no harm.
  return normal.dot(block.centre(cell) - middle) * normal.dot(block.centre(other) - middle) > 0 &&
         !std::is_permutation(cell.begin(), cell.end(), other.begin(), other.end());
}

/// Whether two of the cells around a node lie on one side of the face between them.
bool isFoldedAt(const Block& block, std::int32_t node, const std::vector<std::int32_t>& cells)
{
  std::vector<Side> sides;
  for (const std::int32_t cell : cells)
  {
    listSides(block, node, cell, sides);
  }
  std::sort(sides.begin(), sides.end());
  const auto sizeOf = [&](std::int32_t cell)
  { return std::abs(volumeOf(block, block.cells[cell])); };
  for (auto side = sides.begin(); side != sides.end();)
  {
    const auto end = std::upper_bound(side, sides.end(), *side);
    if (end - side == 2 && lieOnOneSide(block, side[0], side[1]))
    {
      // Meshers, and readers that split polyhedra, leave inverted slivers, which hide nothing.
      std::vector<double> sizes(cells.size());
      std::transform(cells.begin(), cells.end(), sizes.begin(), sizeOf);
      std::sort(sizes.begin(), sizes.end());
      if (std::min(sizeOf(side[0].cell), sizeOf(side[1].cell)) > sizes[(sizes.size() - 1) / 2] / 2)
      {
        return true;
      }
    }
    side = end;
  }
  return false;
}

/// Unstructured cells may turn either way, so a fold shows only at its crease.
std::optional<Vec3> findCrease(const MeshPart& part)
{
  Communicator& communicator = part.communicator();
  const std::optional<int> corners = firstOfRanks(
    part.cells.empty() ? std::nullopt : std::optional(part.cells.front().size()), communicator);
  const std::size_t stride = 1 + part.wholeCellCount() * corners.value_or(0) / (4 * foldSampleSize);
  std::vector<std::int32_t> slots(part.points.size(), -1);
  std::vector<std::int32_t> nodes;
  for (std::size_t node = 0; node < slots.size(); ++node)
  {
    if (isSampled(part.points[node], stride) && part.ownsNode(node))
    {
      slots[node] = static_cast<std::int32_t>(nodes.size());
      nodes.push_back(static_cast<std::int32_t>(node));
    }
  }
  std::vector<std::vector<std::int32_t>> around(nodes.size());
  for (std::int32_t cell = 0; cell < static_cast<std::int32_t>(part.cells.size()); ++cell)
  {
    for (const std::int32_t node : part.cells[cell])
    {
      if (slots[node] >= 0 && (around[slots[node]].empty() || around[slots[node]].back() != cell))
      {
        around[slots[node]].push_back(cell);
      }
    }
  }
  std::vector<std::uint8_t> isFolded(nodes.size());
  forEachIndex(nodes.size(), 256,
    [&](std::size_t at) { isFolded[at] = isFoldedAt(part, nodes[at], around[at]); });

  // Clip inverts a few of the pieces that it cuts, which does no harm. A crease has a good part of
  // the nodes that a section through the mesh would.
  const double dimension = part.wholeDimension();
  const double section = std::pow(static_cast<double>(part.wholePointCount()), 1 - 1 / dimension);
  const std::size_t folded =
    stride * communicator.sum(std::count(isFolded.begin(), isFolded.end(), 1));
  if (static_cast<double>(folded) <= 0.1 * section)
  {
    return std::nullopt;
  }
  const std::size_t first = std::find(isFolded.begin(), isFolded.end(), 1) - isFolded.begin();
  return firstOfRanks(
    first < nodes.size() ? std::optional(part.points[nodes[first]]) : std::nullopt, communicator);
}

} // namespace

void FoldCheck::warn(const MeshPart& part, const Fingerprint& fingerprint,
  const CoordinateSystem& coordinates, std::vector<std::string>& warnings)
{
  if (part.layout == Layout::Lattice)
  {
    return;
  }
  if (!(searched_ == fingerprint))
  {
    fold_ = part.isStructured() ? findFoldInGrid(part) : findCrease(part);
    searched_ = fingerprint;
  }
  if (!fold_)
  {
    return;
  }
  const Vec3 place = coordinates.geometry().toInput(coordinates, *fold_);
  warnings.push_back(text("Cells overlap: the mesh folds over itself near (", roughly(place.x()),
    ", ", roughly(place.y()), ", ", roughly(place.z()), "), so the results are not to be trusted. ",
    part.isStructured()
      ? "The grid's counts of nodes may be swapped: the first is of the index that runs fastest."
      : "Its cells may name the wrong points, or come from a grid whose counts of nodes are "
        "swapped.",
    " Look at it as a Wireframe."));
}

} // namespace ridgelcs
