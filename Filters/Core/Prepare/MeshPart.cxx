#include "Prepare/MeshPart.h"

#include "Base/Hash.h"
#include "Prepare/Parcels.h"

#include <cstring>
#include <numeric>

namespace ridgelcs
{

MeshPart::MeshPart(Block block, Communicator& communicator)
  : Block(std::move(block))
  , communicator_(&communicator)
{
}

Index3 MeshPart::wholeSize() const
{
  Index3 whole = size;
  whole[slabs.axis] = isWhole() ? size[slabs.axis] : slabs.layers;
  return whole;
}

int MeshPart::ownerOfNode(std::size_t node) const
{
  if (isWhole())
  {
    return 0;
  }
  if (isStructured())
  {
    return slabs.ownerOf((first + structuredIndex(node, size))[slabs.axis]);
  }
  return nodeIds[node].owner;
}

int MeshPart::ownerOfCell(std::size_t cell) const
{
  if (isWhole())
  {
    return 0;
  }
  if (isStructured())
  {
    return slabs.ownerOf((first + structuredIndex(cell, cellSize()))[slabs.axis]);
  }
  return cellIds[cell].owner;
}

std::int64_t MeshPart::numberOfNode(std::size_t node) const
{
  if (isWhole())
  {
    return static_cast<std::int64_t>(node);
  }
  if (isStructured())
  {
    return static_cast<std::int64_t>(flatIndex(first + structuredIndex(node, size), wholeSize()));
  }
  return nodeIds[node].number;
}

std::int64_t MeshPart::numberOfCell(std::size_t cell) const
{
  if (isWhole())
  {
    return static_cast<std::int64_t>(cell);
  }
  if (isStructured())
  {
    return static_cast<std::int64_t>(
      flatIndex(first + structuredIndex(cell, cellSize()), wholeCellSize()));
  }
  return cellIds[cell].number;
}

std::size_t MeshPart::nodeNumbered(std::int64_t number) const
{
  if (isWhole())
  {
    return number;
  }
  if (isStructured())
  {
    return flatIndex(structuredIndex(number, wholeSize()) - first, size);
  }
  const auto isLower = [number](const Identity& id) { return id.number < number; };
  return std::partition_point(nodeIds.begin(), nodeIds.end(), isLower) - nodeIds.begin();
}

std::vector<std::size_t> MeshPart::ownCellsAmong(std::vector<std::size_t> numbers) const
{
  if (isWhole())
  {
    return numbers;
  }
  std::vector<std::size_t> own;
  for (const std::size_t number : numbers)
  {
    if (const Index3 at = structuredIndex(number, wholeCellSize()); owns(at))
    {
      own.push_back(flatIndex(at - first, cellSize()));
    }
  }
  return own;
}

std::vector<std::int32_t> MeshPart::ghostNodes() const
{
  // A whole row has one owner.
  const std::size_t run = isStructured() ? size.x() : 1;
  std::vector<std::int32_t> ghosts;
  for (std::size_t node = 0; !isWhole() && node < pointCount(); node += run)
  {
    if (!ownsNode(node))
    {
      ghosts.resize(ghosts.size() + run);
      std::iota(ghosts.end() - static_cast<std::ptrdiff_t>(run), ghosts.end(), node);
    }
  }
  return ghosts;
}

Box MeshPart::wholeBounds() const
{
  return layout == Layout::Lattice ? bounds() : boundsOverRanks(bounds(), *communicator_);
}

std::size_t MeshPart::countOverRanks(const std::vector<Identity>& ids) const
{
  const auto isOwn = [&](const Identity& id) { return id.owner == rank(); };
  return communicator_->sum<std::size_t>(std::count_if(ids.begin(), ids.end(), isOwn));
}

std::size_t MeshPart::wholePointCount() const
{
  if (isStructured())
  {
    return countOf(wholeSize());
  }
  return isWhole() ? pointCount() : countOverRanks(nodeIds);
}

std::size_t MeshPart::wholeCellCount() const
{
  if (isStructured())
  {
    return countOf(wholeCellSize());
  }
  return isWhole() ? cellCount() : countOverRanks(cellIds);
}

Fingerprint MeshPart::wholeFingerprint() const
{
  if (isWhole())
  {
    return fingerprintOf(*this);
  }
  Block frame;
  frame.layout = layout;
  frame.size = wholeSize();
  frame.lattice = lattice;
  Fingerprint own;
  for (std::size_t index = 0; index < cells.size(); ++index)
  {
    std::uint64_t hash = mix(cellIds[index].number, static_cast<int>(cells[index].shape));
    for (const std::int32_t node : cells[index])
    {
      hash = mix(hash, nodeIds[node].number);
    }
    own.cells += ownsCell(index) ? hash : 0;
  }
  for (std::size_t node = 0; node < points.size(); ++node)
  {
    std::array<std::uint64_t, 3> bits{};
    std::memcpy(bits.data(), points[node].data(), sizeof bits);
    const std::uint64_t seed = mix(numberOfNode(node), 0);
    own.points += ownsNode(node) ? std::accumulate(bits.begin(), bits.end(), seed, mix) : 0;
  }
  Fingerprint whole = fingerprintOf(frame);
  for (const Fingerprint& each : communicator_->allGather(own))
  {
    whole = { whole.cells + each.cells, whole.points + each.points };
  }
  return whole;
}

Vec3 MeshPart::wholePoint(const Index3& at) const
{
  const Vec3 mine = owns(at) ? point(flatIndex(at - first, size)) : Vec3::Zero();
  return communicator_->allGather(mine)[isWhole() ? 0 : slabs.ownerOf(at[slabs.axis])];
}

Vec3 MeshPart::farthestPoint(const std::function<double(const Vec3&)>& distance) const
{
  Located<double> best{ Vec3::Zero(), -std::numeric_limits<double>::infinity() };
  const auto consider = [&](const Located<double>& other)
  {
    if (other.item > best.item || (other.item == best.item && comesBefore(other.point, best.point)))
    {
      best = other;
    }
  };
  for (std::size_t node = 0, count = pointCount(); node < count; ++node)
  {
    const Vec3 place = point(node);
    consider({ place, distance(place) });
  }
  const std::vector<Located<double>> ofRanks = communicator_->allGather(best);
  std::for_each(ofRanks.begin(), ofRanks.end(), consider);
  return best.point;
}

void MeshPart::keepLayers(int axis, std::vector<int> kept)
{
  Layers wanted = layersOf(Index3::Zero(), wholeSize());
  wanted[axis] = std::move(kept);
  std::vector<int>& dealt = wanted[slabs.axis];
  const Slabs next{ slabs.axis, static_cast<int>(dealt.size()), slabs.ranks };
  const auto [begin, end] = isWhole() ? std::pair(0, next.layers) : next.heldBy(rank());
  dealt = std::vector(dealt.begin() + begin, dealt.begin() + end);
  values = fetchLayers(values, wanted);
  if (layout == Layout::Curvilinear)
  {
    points = fetchLayers(points, wanted);
  }
  slabs = next;
  first[slabs.axis] = begin;
  size = countsOf(wanted);
}

void MeshPart::listCells()
{
  if (isStructured() && !isWhole())
  {
    checkItemCount(wholePointCount());
    for (std::size_t node = 0; node < pointCount(); ++node)
    {
      nodeIds.push_back({ static_cast<std::int32_t>(numberOfNode(node)), ownerOfNode(node) });
    }
    for (std::size_t cell = 0; cell < cellCount(); ++cell)
    {
      cellIds.push_back({ static_cast<std::int32_t>(numberOfCell(cell)), ownerOfCell(cell) });
    }
  }
  makeUnstructured(*this);
}

void MeshPart::keepCells(const std::vector<std::int32_t>& kept)
{
  if (isWhole())
  {
    *this = MeshPart(extractCells(*this, kept));
    return;
  }
  listCells();
  *this = sorted(std::move(parcelsOf(*this, { kept }).front()));
}

} // namespace ridgelcs
