#pragma once

#include "Base/SamplingGrid.h"
#include "Ridges/Surface.h"

#include <array>
#include <cstdint>
#include <functional>
#include <vector>

namespace ridgelcs
{

class Monitor;

/// A point of a Surface, in index space.
struct Vertex
{
  Vec3 position;
  Eigen::Vector3f normal;
  float value;
  float strength;
  float errorBound;
  float repulsion;
  bool leftDomain;
};

/// The vertex that lies `share` of the way from one to another.
Vertex between(const Vertex& from, const Vertex& to, double share);

/// A triangle or, with the last corner unused, a segment.
using Simplex = std::array<std::int32_t, 3>;

/// A surface in the making. Vertices that no cell uses are harmless.
struct RidgeMesh
{
  int corners = 3; ///< Of every cell: 2 where the grid is flat.
  std::vector<Vertex> vertices;
  std::vector<Simplex> cells;
};

/// Throws an Error if that many vertices or cells are more than 32-bit indices can reach.
void checkMeshSize(std::size_t count);

/// Lets threads make cells for ranges of [0, count), and joins those in the order of the ranges.
std::vector<Simplex> gatherCells(std::size_t count, Monitor* monitor,
  const std::function<void(std::size_t begin, std::size_t end, std::vector<Simplex>&)>& make);

/// Keeps the part where a level, given at each vertex and linear between them, is not negative.
void clip(RidgeMesh& mesh, const std::vector<double>& levels);

/// Leaves index space, numbers the connected pieces, drops those of fewer than `minimumArea` grid
/// cells, and joins segments into polylines.
Surface toSurface(RidgeMesh mesh, const SamplingGrid& grid, double minimumArea, bool hasFlowMap);

/// Union-find in which every member also has a sign, relative to the others of its set.
class SignedSets
{
public:
  struct Root
  {
    std::int32_t member; ///< The least of the set.
    bool isOpposite;
  };

  explicit SignedSets(std::size_t size);

  Root find(std::int32_t member)
  {
    std::uint32_t sign = 0;
    auto at = static_cast<std::uint32_t>(member);
    while (links_[at] >> 1 != at)
    {
      links_[at] = links_[links_[at] >> 1] ^ (links_[at] & 1);
      sign ^= links_[at] & 1;
      at = links_[at] >> 1;
    }
    return { static_cast<std::int32_t>(at), sign != 0 };
  }

  /// Returns false, and changes nothing, if the two are already in one set with the other sign.
  bool join(std::int32_t a, std::int32_t b, bool areOpposite = false)
  {
    const Root first = find(a);
    const Root second = find(b);
    const bool flips = (first.isOpposite != second.isOpposite) != areOpposite;
    if (first.member == second.member)
    {
      return !flips;
    }
    const auto [least, other] = std::minmax(first.member, second.member);
    links_[other] = static_cast<std::uint32_t>(least) << 1 | (flips ? 1 : 0);
    return true;
  }

private:
  std::vector<std::uint32_t> links_; ///< Twice the parent, plus 1 if its sign is the opposite.
};

} // namespace ridgelcs
