#include "Transport/MaterialSurface.h"

#include "Base/Checks.h"
#include "Base/Limits.h"
#include "Extraction/Field.h"
#include "Transport/EdgeFlips.h"

#include <algorithm>
#include <numeric>
#include <unordered_map>

namespace ridgelcs
{
namespace
{

Ancestry halfway(const Ancestry& first, const Ancestry& second)
{
  // Both lie in one of the seeds' triangles, so a slot is always free for a seed that is new.
  Ancestry middle{ first.seeds, first.weights / 2 };
  for (int i = 0; i < 3; ++i)
  {
    int slot = 0;
    while (slot < 3 && !(middle.weights[slot] > 0 && middle.seeds[slot] == second.seeds[i]))
    {
      ++slot;
    }
    if (second.weights[i] > 0)
    {
      if (slot == 3)
      {
        middle.weights.minCoeff(&slot);
      }
      middle.seeds[slot] = second.seeds[i];
      middle.weights[slot] += second.weights[i] / 2;
    }
  }
  return middle;
}

int edgeCountOf(const MaterialCell& cell)
{
  return cell.size == 3 ? 3 : cell.size - 1;
}

bool hasTriangles(const MaterialSeeds& seeds, Communicator& communicator)
{
  return communicator.any(std::any_of(seeds.cells.begin(), seeds.cells.end(),
    [](const MaterialCell& cell) { return cell.size == 3; }));
}

class Refinement
{
public:
  Refinement(MaterialSeeds seeds, double longest, Itinerary& itinerary, Monitor& monitor)
    : itinerary_(itinerary)
    , space_(itinerary.space())
    , monitor_(monitor)
    , longest_(longest)
  {
    // A tear costs a curve one edge for each halving, and a surface twice as many as before.
    const bool isSurface = hasTriangles(seeds, itinerary.communicator());
    shortest_ = longest * (isSurface ? 1e-4 : 1e-7);
    deepestBend_ = longest * (isSurface ? 0.1 : 0.02);
    MaterialMesh mesh = unmoved(std::move(seeds));
    starts_ = std::move(mesh.vertices.points);
    ancestries_ = std::move(mesh.ancestries);
    cells_ = std::move(mesh.cells);
    isSettled_.resize(cells_.size());
    familyEnds_.resize(cells_.size());
    std::iota(familyEnds_.begin(), familyEnds_.end(), 1);
    ends_ = itinerary.carry(starts_, monitor);
  }

  const std::vector<Arrival>& ends() const { return ends_; }

  /// Judges the edges that are new. Gives the cells that halving would add.
  std::int64_t judge()
  {
    std::vector<Edge> edges;
    std::vector<Vec3> middles;
    forEachOpenEdge(
      [&](const Edge& edge)
      {
        if (middles_.emplace(keyOf(edge), whole).second)
        {
          edges.push_back(edge);
          middles.emplace_back((starts_[edge[0]] + starts_[edge[1]]) / 2);
        }
      });
    const std::vector<Arrival> ends = itinerary_.carry(middles, monitor_);
    for (std::size_t i = 0; i < edges.size(); ++i)
    {
      const auto [first, second] = edges[i];
      const std::int32_t verdict = middles_[keyOf(edges[i])] = verdictOn(edges[i], ends[i]);
      if (verdict >= 0)
      {
        checkMeshSize(starts_.size() + 1);
        starts_.push_back(middles[i]);
        ends_.push_back(ends[i]);
        ancestries_.push_back(halfway(ancestries_[first], ancestries_[second]));
      }
    }
    std::int64_t added = 0;
    forEachOpenEdge([&](const Edge& edge) { added += middles_.at(keyOf(edge)) >= 0 ? 1 : 0; });
    return added;
  }

  void halve()
  {
    const std::vector<MaterialCell> cells = std::exchange(cells_, {});
    const std::vector<bool> wasSettled = std::exchange(isSettled_, {});
    const bool mayFlip = ++rounds_ <= mostRounds / 2;
    std::size_t i = 0;
    for (std::size_t& end : familyEnds_)
    {
      const std::size_t first = cells_.size();
      const std::size_t count = end - i;
      for (; i < end; ++i)
      {
        const std::size_t before = cells_.size();
        if (wasSettled[i])
        {
          cells_.push_back(cells[i]);
        }
        else
        {
          split(cells[i]);
        }
        isSettled_.resize(cells_.size(), cells_.size() == before + 1);
      }
      end = cells_.size();
      if (mayFlip && end - first > count && cells_[first].size == 3)
      {
        shortenEdges(first, end);
      }
    }
  }

  /// Without the cells that are not all in the fluid, or that it has torn.
  MaterialMesh finish(std::int64_t& tornCells) const
  {
    MaterialMesh mesh;
    std::vector<std::int32_t> numbers(starts_.size(), -1);
    std::vector<std::uint8_t> leftDomain;
    for (MaterialCell cell : cells_)
    {
      const auto isLost = [&](std::int32_t vertex) { return !ends_[vertex].isValid(); };
      if (std::any_of(cell.corners.begin(), cell.corners.begin() + cell.size, isLost))
      {
        continue;
      }
      if (isTorn(cell))
      {
        ++tornCells;
        continue;
      }
      for (int corner = 0; corner < cell.size; ++corner)
      {
        const std::int32_t vertex = cell.corners[corner];
        if (numbers[vertex] < 0)
        {
          numbers[vertex] = static_cast<std::int32_t>(mesh.vertices.size());
          mesh.vertices.points.push_back(ends_[vertex].place);
          mesh.ancestries.push_back(ancestries_[vertex]);
          leftDomain.push_back(ends_[vertex].status == Status::Left ? 1 : 0);
        }
        cell.corners[corner] = numbers[vertex];
      }
      mesh.cells.push_back(cell);
    }
    mesh.vertices.attributes.add(attribute::leftDomain, std::move(leftDomain));
    return mesh;
  }

private:
  /// In place of the vertex in an edge's middle.
  /// @{
  static constexpr std::int32_t whole = -1;
  static constexpr std::int32_t torn = -2;
  /// @}

  /// Beside an edge that will do, the parts of which would not, slivers can be halved for ever.
  static constexpr int mostRounds = 64;

  template <typename Visit>
  void forEachOpenEdge(const Visit& visit) const
  {
    for (std::size_t i = 0; i < cells_.size(); ++i)
    {
      for (int edge = 0; !isSettled_[i] && edge < edgeCountOf(cells_[i]); ++edge)
      {
        visit(edgeOf(cells_[i].corners, edge));
      }
    }
  }

  bool isTorn(const MaterialCell& cell) const
  {
    bool found = false;
    for (int edge = 0; edge < edgeCountOf(cell); ++edge)
    {
      found = found || middles_.at(keyOf(edgeOf(cell.corners, edge))) == torn;
    }
    return found;
  }

  /// The number that its middle is to get, or else `whole` or `torn`.
  std::int32_t verdictOn(const Edge& edge, const Arrival& middle) const
  {
    const auto next = static_cast<std::int32_t>(starts_.size());
    const double atStart = space_.distance(starts_[edge[0]], starts_[edge[1]]);
    const Arrival& first = ends_[edge[0]];
    const Arrival& second = ends_[edge[1]];
    if (rounds_ == mostRounds)
    {
      return space_.distance(first.place, second.place) > 2 * longest_ ? torn : whole;
    }
    if (!first.isValid() || !second.isValid() || !middle.isValid())
    {
      // Closes in on the edge of the fluid. An edge with no fluid may yet cross some.
      const bool hasFluid = first.isValid() || second.isValid() || middle.isValid();
      const bool isLong = atStart > longest_ * (hasFluid ? 0.25 : 4) && std::isfinite(atStart);
      return isLong ? next : first.isValid() && second.isValid() ? torn : whole;
    }
    const Vec3 centre = space_.embed(middle.place);
    const Vec3 back = space_.embed(first.place) - centre;
    const Vec3 on = space_.embed(second.place) - centre;
    const bool isLong = back.norm() + on.norm() > longest_;
    const double offChord = back.dot(on) < 0 ? back.cross(on).norm() / (on - back).norm()
                                             : std::min(back.norm(), on.norm());
    if (atStart <= shortest_)
    {
      return isLong ? torn : whole;
    }
    return isLong || offChord > deepestBend_ ? next : whole;
  }

  void split(const MaterialCell& cell)
  {
    int longestHalved = -1;
    double length = -1;
    for (int number = 0; number < edgeCountOf(cell); ++number)
    {
      const Edge edge = edgeOf(cell.corners, number);
      const auto found = middles_.find(keyOf(edge));
      if (found != middles_.end() && found->second >= 0)
      {
        const double own = space_.distance(ends_[edge[0]].place, ends_[edge[1]].place);
        longestHalved = longestHalved < 0 || own > length ? number : longestHalved;
        length = std::max(length, own);
      }
    }
    if (longestHalved < 0)
    {
      cells_.push_back(cell);
      return;
    }
    // The longest first, which keeps the new edges short.
    const std::int32_t middle = middles_.at(keyOf(edgeOf(cell.corners, longestHalved)));
    for (const int replaced : { (longestHalved + 1) % 3, longestHalved })
    {
      MaterialCell half = cell;
      half.corners[replaced] = middle;
      split(half);
    }
  }

  /// Halving alone cuts a triangle that is stretched n times into n^2 slivers. With flips it takes
  /// n.
  void shortenEdges(std::size_t first, std::size_t end)
  {
    std::vector<Simplex> triangles(end - first);
    std::transform(cells_.data() + first, cells_.data() + end, triangles.begin(),
      std::mem_fn(&MaterialCell::corners));
    const auto lengthOf = [&](const Edge& edge)
    {
      return ends_[edge[0]].isValid() && ends_[edge[1]].isValid()
               ? space_.distance(ends_[edge[0]].place, ends_[edge[1]].place)
               : std::numeric_limits<double>::quiet_NaN();
    };
    const auto isBetter = [&](const Edge& edge, const Edge& diagonal)
    {
      // Across a fold a diagonal is short but bent, so an edge that will do is left alone.
      const double length = lengthOf(edge);
      return length > longest_ && lengthOf(diagonal) < 0.9 * length &&
             middles_.count(keyOf(edge)) == 0 && middles_.count(keyOf(diagonal)) == 0;
    };
    const std::vector<bool> isChanged = flipEdges(triangles, starts_, isBetter);
    for (std::size_t i = 0; i < triangles.size(); ++i)
    {
      cells_[first + i].corners = triangles[i];
      isSettled_[first + i] = isSettled_[first + i] && !isChanged[i];
    }
  }

  Itinerary& itinerary_;
  const InputSpace& space_;
  Monitor& monitor_;
  double longest_;
  double shortest_; ///< At the start, of an edge that may still be halved.
  double deepestBend_;
  int rounds_ = 0;
  std::vector<Vec3> starts_;
  std::vector<Arrival> ends_;
  std::vector<Ancestry> ancestries_;
  std::vector<MaterialCell> cells_;
  std::vector<std::size_t> familyEnds_; ///< Of the cells that each of the seeds' has become.
  std::vector<bool> isSettled_;         ///< Of each cell: that none of its edges is to be halved.
  std::unordered_map<std::uint64_t, std::int32_t> middles_;
};

void warnOfAbsentSeeds(
  const std::vector<Arrival>& ends, Communicator& communicator, Monitor& monitor)
{
  const auto absent = communicator.sum<std::int64_t>(std::count_if(
    ends.begin(), ends.end(), [](const Arrival& end) { return end.status == Status::Absent; }));
  const auto all = communicator.sum<std::int64_t>(ends.size());
  if (2 * absent > all)
  {
    monitor.warn(text(100 * absent / all,
      "% of the Seeds' points lie outside the data or in a solid at the Start Time. What is not in "
      "the fluid is left out."));
  }
}

} // namespace

void validate(const MaterialOptions& options)
{
  checkRange("Start Time", options.startTime, -1e100, 1e100);
  checkRange("Maximum Edge Length", options.maximumEdgeLength, 0, 1e100);
  checkRange("Maximum Cells", options.maximumCells, 1, limits::materialCells);
}

MaterialMesh unmoved(MaterialSeeds seeds)
{
  MaterialMesh mesh{ { std::move(seeds.places), {} }, {}, std::move(seeds.cells) };
  mesh.ancestries.resize(mesh.vertices.size());
  for (std::size_t vertex = 0; vertex < mesh.ancestries.size(); ++vertex)
  {
    mesh.ancestries[vertex].seeds.fill(static_cast<std::int32_t>(vertex));
  }
  mesh.vertices.attributes.add(
    attribute::leftDomain, std::vector<std::uint8_t>(mesh.vertices.size()));
  return mesh;
}

double automaticEdgeLength(const MaterialSeeds& seeds, double dataCell, const Itinerary& itinerary)
{
  Box mine;
  for (const Vec3& place : seeds.places)
  {
    if (place.allFinite())
    {
      mine.extend(itinerary.space().embed(place));
    }
  }
  Box all;
  for (const Box& box : itinerary.communicator().allGather(mine))
  {
    all.extend(box);
  }
  const double size = all.isEmpty() ? 0 : all.diagonal().norm();
  const bool isSurface = hasTriangles(seeds, itinerary.communicator());
  return size > 0 ? std::clamp(dataCell, size / (isSurface ? 200 : 2000), size / 20) : dataCell;
}

MaterialMesh carrySurface(
  MaterialSeeds seeds, const MaterialOptions& options, Itinerary& itinerary, Monitor& monitor)
{
  Communicator& communicator = itinerary.communicator();
  auto cells = communicator.sum<std::int64_t>(seeds.cells.size());
  Refinement refinement(std::move(seeds), options.maximumEdgeLength, itinerary, monitor);
  warnOfAbsentSeeds(refinement.ends(), communicator, monitor);
  for (double round = 1; const std::int64_t added = communicator.sum(refinement.judge()); ++round)
  {
    cells += added;
    if (cells > options.maximumCells)
    {
      monitor.warn(text("Refining stopped short of the Maximum Cells of ", options.maximumCells,
        ", so some edges are longer than ", roughly(options.maximumEdgeLength),
        " and cut across folds. Raise Maximum Cells or Maximum Edge Length, or go less far from "
        "the Start Time."));
      break;
    }
    refinement.halve();
    monitor.progress(round / (round + 8));
  }
  std::int64_t tornCells = 0;
  MaterialMesh mesh = refinement.finish(tornCells);
  if (const std::int64_t torn = communicator.sum(tornCells); torn > 0)
  {
    monitor.warn(text(torn,
      " cells are left out, where the flow parts neighbours further than refining can follow, as "
      "it does at a body or at the edge of the data."));
  }
  return mesh;
}

} // namespace ridgelcs
