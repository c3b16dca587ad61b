#include "Surface/Clipping.h"

#include <algorithm>
#include <unordered_map>

namespace ridgelcs
{
namespace
{

std::int64_t keyOf(std::int64_t first, std::int32_t second)
{
  return first << 32 | second;
}

class Clipper
{
public:
  Clipper(SurfaceMesh& mesh, const std::vector<double>& levels)
    : mesh_(mesh)
    , levels_(levels)
  {
  }

  void run()
  {
    std::vector<Simplex> cut;
    const auto isLostOrCut = [&](const Simplex& cell)
    {
      const auto kept = std::count_if(
        cell.begin(), cell.begin() + mesh_.corners, [&](std::int32_t v) { return isKept(v); });
      if (kept > 0 && kept < mesh_.corners)
      {
        cut.push_back(cell);
      }
      return kept < mesh_.corners;
    };
    mesh_.cells.erase(
      std::remove_if(mesh_.cells.begin(), mesh_.cells.end(), isLostOrCut), mesh_.cells.end());
    for (const Simplex& cell : cut)
    {
      addKeptPart(cell);
    }
    if (mesh_.hasGhosts())
    {
      identifyCuts();
    }
  }

private:
  bool isKept(std::int32_t vertex) const { return levels_[vertex] >= 0; }

  /// Where the edge from a kept vertex to a lost one ends.
  std::int32_t cutOf(std::int32_t kept, std::int32_t lost)
  {
    constexpr double sliver = 1e-3;
    const double fraction = levels_[kept] / (levels_[kept] - levels_[lost]);
    if (fraction < sliver)
    {
      return kept;
    }
    const auto [entry, isNew] = cuts_.try_emplace(keyOf(kept, lost));
    if (isNew)
    {
      entry->second = mesh_.addBetween(mesh_, kept, lost, fraction);
      edges_.push_back({ kept, lost });
    }
    return entry->second;
  }

  /// A cut goes with its kept end, whose owner has made it too, and gives it its id.
  void identifyCuts()
  {
    std::vector<std::int32_t> keptEnds;
    std::vector<std::array<GlobalId, 2>> edges;
    for (const auto& [kept, lost] : edges_)
    {
      keptEnds.push_back(kept);
      edges.push_back({ mesh_.idOf(kept), mesh_.idOf(lost) });
    }
    const std::vector<GlobalId> ids = mesh_.askOwners(keptEnds, edges,
      [&](const std::array<GlobalId, 2>& edge)
      {
        const std::int32_t cut = cuts_.at(keyOf(mesh_.find(edge[0]), mesh_.find(edge[1])));
        return globalId(Origin::Cut, keyOf(mesh_.part(), cut));
      });
    for (std::size_t cut = 0; cut < ids.size(); ++cut)
    {
      mesh_.identifyNext(ids[cut], mesh_.ownerOf(keptEnds[cut]));
    }
    mesh_.linkGhosts();
  }

  void addKeptPart(const Simplex& cell)
  {
    std::array<std::int32_t, 4> part{};
    int size = 0;
    const auto add = [&](std::int32_t vertex)
    {
      if (std::find(part.begin(), part.begin() + size, vertex) == part.begin() + size)
      {
        part[size++] = vertex;
      }
    };
    for (int corner = 0; corner < mesh_.corners; ++corner)
    {
      const std::int32_t from = cell[corner];
      const std::int32_t to = cell[(corner + 1) % mesh_.corners];
      if (isKept(from))
      {
        add(from);
      }
      if (isKept(from) != isKept(to))
      {
        add(isKept(from) ? cutOf(from, to) : cutOf(to, from));
      }
    }
    if (size >= mesh_.corners)
    {
      mesh_.cells.push_back({ part[0], part[1], part[2] });
    }
    if (size == 4)
    {
      mesh_.cells.push_back({ part[0], part[2], part[3] });
    }
  }

  SurfaceMesh& mesh_;
  const std::vector<double>& levels_;
  std::unordered_map<std::int64_t, std::int32_t> cuts_;
  std::vector<std::array<std::int32_t, 2>> edges_; ///< Of the cuts, in order.
};

} // namespace

void clip(SurfaceMesh& mesh, const std::vector<double>& levels)
{
  Clipper(mesh, levels).run();
}

} // namespace ridgelcs
