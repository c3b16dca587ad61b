#include "Snapshots/Cutter.h"

#include "Base/Hash.h"
#include "Mesh/CellTopology.h"
#include "Mesh/LatticeMesh.h"
#include "Prepare/Parcels.h"
#include "Prepare/Tiling.h"

#include <algorithm>
#include <cmath>

namespace ridgelcs
{
namespace
{

/// Any one cell spares a rank that would have none from being a special case.
void giveToIdleRanks(const MeshPart& part, const std::vector<std::int32_t>& own, CellLists& lists)
{
  Communicator& communicator = part.communicator();
  std::vector<std::vector<char>> notices;
  for (const std::vector<std::int32_t>& list : lists)
  {
    notices.emplace_back(list.empty() ? 0 : 1);
  }
  notices = communicator.exchange(std::move(notices));
  const std::vector<char> areIdle = communicator.allGather<char>(
    std::all_of(notices.begin(), notices.end(), [](const auto& each) { return each.empty(); }));
  const std::int32_t lowest =
    own.empty() ? std::numeric_limits<std::int32_t>::max() : part.cellIds[own.front()].number;
  if (lowest == -communicator.largest(-lowest))
  {
    for (std::size_t rank = 0; rank < lists.size(); ++rank)
    {
      if (areIdle[rank])
      {
        lists[rank].push_back(own.front());
      }
    }
  }
}

} // namespace

Cutter::Cutter(const Prepared& first, Halo halo, bool mayMove)
  // Near a pole one step can reach any longitude, so a rank holds whole circles of latitude.
  : decomposition_(std::make_shared<MeshDecomposition>(first.part,
      first.summary.coordinates.geometry().traits().hasPoles ? Vec3(0, 1, 0) : Vec3(1, 1, 1)))
  , halo_(std::move(halo))
  , mayMove_(mayMove)
{
  if (!halo_.fractions.empty())
  {
    Communicator& communicator = first.part.communicator();
    binsOfRank_ = communicator.allGather(
      halo_.binsAround(decomposition_->boxOf(communicator.rank()), first.summary.coordinates));
  }
}

/// None if the cells are where they were planned.
std::vector<Box> Cutter::plannedBoxes(
  const MeshPart& part, const std::vector<std::int32_t>& own, const Fingerprint& fingerprint)
{
  if (!mayMove_ || fingerprint == plan_.fingerprint)
  {
    return {};
  }
  Communicator& communicator = part.communicator();
  // A sliding interface is welded where it lines up, which numbers the same cells' nodes afresh.
  std::uint64_t shapes = 0;
  std::vector<std::int32_t> numbers;
  std::vector<int> keepers;
  for (const std::int32_t cell : own)
  {
    constexpr int run = 256;
    numbers.push_back(part.cellIds[cell].number);
    keepers.push_back(numbers.back() / run % communicator.size());
    shapes += mix(numbers.back() + 1, static_cast<int>(part.cells[cell].shape));
  }
  shapes = communicator.sum(shapes);
  if (shapes == plan_.shapes)
  {
    return communicator.ask(keepers, numbers,
      [&](std::int32_t number)
      {
        const auto isLower = [number](const PlannedCell& cell) { return cell.number < number; };
        return std::partition_point(plan_.cells.begin(), plan_.cells.end(), isLower)->box;
      });
  }

  plan_ = { fingerprint, shapes, {} };
  std::vector<std::vector<PlannedCell>> parcels(communicator.size());
  for (std::size_t i = 0; i < own.size(); ++i)
  {
    parcels[keepers[i]].push_back({ numbers[i], boxOf(part.cells[own[i]], part.points) });
  }
  plan_.cells = joined(communicator.exchange(std::move(parcels)));
  std::sort(plan_.cells.begin(), plan_.cells.end(),
    [](const PlannedCell& a, const PlannedCell& b) { return a.number < b.number; });
  return {};
}

Cutter::Piece Cutter::cut(MeshPart part, const Summary& summary)
{
  if (part.layout == Layout::Lattice)
  {
    return { cutLattice(part, summary.coordinates) };
  }
  part.listCells();
  std::vector<std::int32_t> own;
  for (std::int32_t cell = 0; cell < static_cast<std::int32_t>(part.cells.size()); ++cell)
  {
    if (part.ownsCell(cell))
    {
      own.push_back(cell);
    }
  }

  std::vector<Box> planned = plannedBoxes(part, own, summary.fingerprint);
  double drift = 0;
  CellLists lists(decomposition_->size());
  std::vector<int> ranks;
  for (std::size_t i = 0; i < own.size(); ++i)
  {
    const Box now = boxOf(part.cells[own[i]], part.points);
    const Box& box = planned.empty() ? now : planned[i];
    drift =
      std::max({ drift, (box.min() - now.min()).maxCoeff(), (now.max() - box.max()).maxCoeff() });
    // A wall's bend is measured on the cells around.
    const Vec3 around = Vec3::Constant(box.sizes().maxCoeff() / 2);
    const Vec3 margin = halo_.width + around;
    ranks.clear();
    for (const Box& image :
      imagesOf({ box.min() - margin, box.max() + margin }, summary.coordinates))
    {
      decomposition_->collect(image, ranks);
    }
    for (const int rank : ranks)
    {
      if ((lists[rank].empty() || lists[rank].back() != own[i]) &&
          (binsOfRank_.empty() ||
            halo_.meets({ box.min() - around, box.max() + around }, binsOfRank_[rank])))
      {
        lists[rank].push_back(own[i]);
      }
    }
  }
  planned = std::vector<Box>();
  giveToIdleRanks(part, own, lists);
  drift = part.communicator().largest(drift);

  MeshPart piece = scatter(std::move(part), lists);
  piece.wholeNumbers.resize(piece.cells.size());
  std::transform(piece.cellIds.begin(), piece.cellIds.end(), piece.wholeNumbers.begin(),
    std::mem_fn(&Identity::number));
  return { std::move(static_cast<Block&>(piece)), drift };
}

Block Cutter::cutLattice(const MeshPart& slab, const CoordinateSystem& coordinates) const
{
  Block piece = outlineOf(slab);
  piece.first.setZero();
  piece.size = slab.wholeSize();
  const Lattice& lattice = piece.lattice;
  const Box bounds = piece.bounds();
  const Box region = decomposition_->boxOf(slab.communicator().rank());
  const auto within = [&](const Vec3& point)
  { return Vec3(point.cwiseMax(bounds.min()).cwiseMin(bounds.max())); };
  const Vec3 halo = halo_.width.cwiseMin(bounds.sizes());
  const Box reach(within(region.min()) - halo, within(region.max()) + halo);
  Box local;
  for (int corner = 0; corner < 8; ++corner)
  {
    local.extend(lattice.direction.inverse() *
                 (reach.corner(static_cast<Box::CornerType>(corner)) - lattice.origin));
  }

  Layers layers = layersOf(Index3::Zero(), piece.size);
  const LatticeMesh mesh(piece, coordinates.period);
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
  piece.values = slab.fetchLayers(slab.values, layers);
  return piece;
}

} // namespace ridgelcs
